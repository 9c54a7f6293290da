import { RE2JS, RE2JSException } from 're2js';
import { Refusal } from '../data/errors.js';
import { DEFAULT_INPUT_LIMITS, type InputLimits } from '../limits.js';
import { quoted } from '../text/wording.js';
import { translatePattern } from './pattern/translate.js';

const STEPS_PER_ATOM = 4;
const COMPARISONS_PER_STEP = 256;

export interface PatternOptions {
  /** Reads `^` and `$` as anchors, as OpenConfig means them. To XML Schema they are ordinary characters. */
  readonly anchored?: boolean;
  readonly limits?: InputLimits | undefined;
  /** Is told what each test is about to cost, in steps, and may throw to prevent it. */
  readonly spend?: (steps: number) => void;
}

/** RE2 has limits of its own, which apply to a pattern as it has rewritten it. */
function engineFor(source: string, translated: string): RE2JS {
  try {
    return RE2JS.compile(translated);
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    throw new Refusal({
      tag: 'resource-denied',
      message: `The pattern ${quoted(source)} is too complex to match.`,
    });
  }
}

/**
 * RFC 7950 §9.4.5: a test of the whole text, in time linear in its length.
 * Throws a SyntaxError that gives the cause.
 */
export function compilePattern(
  source: string,
  { anchored = false, limits = DEFAULT_INPUT_LIMITS, spend }: PatternOptions = {},
): (text: string) => boolean {
  const { text: translated, size } = translatePattern(source, anchored, limits.regexSize);
  // Most patterns of a schema are never used.
  let compiled: RE2JS | undefined;
  return (text) => {
    spend?.((compiled ? 0 : size * STEPS_PER_ATOM) + Math.floor((size * text.length) / COMPARISONS_PER_STEP));
    compiled ??= engineFor(source, translated);
    return compiled.testExact(text);
  };
}
