// RFC 7950 §10.2.1.

import type { Work } from '../../base/index.js';
import { quoted } from '../../base/index.js';
import { Refusal } from '../data/errors.js';
import { PatternAutomaton } from '../types/pattern/automaton.js';
import { type PatternNode, parsePattern } from '../types/pattern/syntax.js';
import type { Scene } from './context.js';
import { type FunctionCompiler, onStrings } from './core-functions.js';
import { begin } from './pausing.js';

const STEPS_PER_PATTERN = 1000;
const STEPS_PER_ATOM = 4;
const COMPARISONS_PER_STEP = 256;
/** The limits count comparisons cheaply, since few texts need them all. Those that are made take longer. */
const VISITS_PER_METERED_STEP = 32;
/** Groups within repeats multiply, though they add nothing to a pattern's size. */
const MOST_VISITS_PER_ATOM = 128;
/** A module's expression lasts as long as the server, and must keep no large pattern from data. */
const LARGEST_KEPT = 4096;

interface CompiledPattern {
  readonly source: string;
  readonly size: number;
  readonly automaton: PatternAutomaton | undefined;
}

function* compile(source: string, regexSize: number, { view, meter }: Scene): Work<CompiledPattern> {
  let pattern: PatternNode;
  try {
    pattern = parsePattern(source, { anchored: false, regexSize });
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    // The parser refuses a bad pattern that is written out. One that comes from data matches nothing.
    return { source, size: 0, automaton: undefined };
  }
  view?.spend(pattern.size * STEPS_PER_ATOM);
  let allowance = MOST_VISITS_PER_ATOM * regexSize;
  const automaton = yield* PatternAutomaton.build(pattern, (visits) => {
    allowance -= visits;
    if (allowance >= 0) return meter?.isDue(visits / VISITS_PER_METERED_STEP) ?? false;
    throw new Refusal({
      tag: 'resource-denied',
      message: `The pattern ${quoted(source)} is too complex to match.`,
    });
  });
  return { source, size: pattern.size, automaton };
}

interface PatternCache {
  last?: CompiledPattern;
  readonly regexSize: number;
  readonly isLiteral: boolean;
}

function* match(text: string, source: string, cache: PatternCache, scene: Scene): Work<boolean> {
  const { view, meter } = scene;
  if (!cache.isLiteral) view?.spend(STEPS_PER_PATTERN);
  if (meter?.isDue()) yield;
  const compiled =
    cache.last?.source === source ? cache.last : yield* compile(source, cache.regexSize, scene);
  const { size, automaton } = compiled;
  if (cache.isLiteral || view || size + source.length <= LARGEST_KEPT) cache.last = compiled;
  if (!automaton) return false;
  view?.spend(Math.floor((size * text.length) / COMPARISONS_PER_STEP));
  let visited = 0;
  return yield* automaton.matches(text, (visits) => {
    // Large classes and nested groups cost more than the size tells.
    visited += visits;
    if (visited > size * text.length) view?.spend(visits / COMPARISONS_PER_STEP);
    return meter?.isDue(visits / VISITS_PER_METERED_STEP) ?? false;
  });
}

export const reMatch: FunctionCompiler = (compiler, subject, pattern) => {
  const cache = { regexSize: compiler.xpath.limits.regexSize, isLiteral: pattern.kind === 'string' };
  return onStrings((scene, text, source) => begin(match(text, source, cache, scene)))(
    compiler,
    subject,
    pattern,
  );
};
