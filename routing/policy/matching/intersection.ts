// Decides whether a pattern is found in any text of a language. Each part of the pattern takes the set of
// the language's states in which a match can have arrived before that part, and gives the set after it.
import { due, type Work } from '../../../base/index.js';
import { complement, merged } from './decimal.js';
import type { Expression, SymbolRange } from './expression.js';
import type { LanguageState } from './language-parts.js';
import type { Language } from './languages.js';

type States = ReadonlySet<LanguageState>;
type Advance = (from: States) => Work<States>;

/** Where a match stands once it has passed a `$`. Only in an empty text can a `^` follow that. */
const AT_END: LanguageState = { edges: [], isFinal: true };
const AT_END_OF_EMPTY: LanguageState = { edges: [], isFinal: true };

/** An advance that moves each state by itself. */
function stepping(step: (state: LanguageState, reached: Set<LanguageState>) => void): Advance {
  return function* (from) {
    const reached = new Set<LanguageState>();
    for (const state of from) {
      step(state, reached);
      if (due()) yield;
    }
    return reached;
  };
}

type Symbols = Extract<Expression, { kind: 'symbols' }>;

/** A counted repeat has many copies of one bracket expression, which may list very many ranges. */
const sortedRanges = new WeakMap<Symbols, readonly SymbolRange[]>();

function rangesOf(symbols: Symbols): readonly SymbolRange[] {
  if (symbols.ranges.length === 1 && !symbols.negated) return symbols.ranges;
  const ranges = sortedRanges.get(symbols) ?? (symbols.negated ? complement : merged)(symbols.ranges);
  sortedRanges.set(symbols, ranges);
  return ranges;
}

function reading(symbols: Symbols): Advance {
  const ranges = rangesOf(symbols);
  return stepping(({ edges }, reached) => {
    for (const [first, last, next] of edges) {
      // Edges start in ASCII, so the first range that does not end before one is among the first few.
      const [low = Number.POSITIVE_INFINITY] = ranges.find(([, high]) => high >= first) ?? [];
      if (low <= last) reached.add(next);
    }
  });
}

/** Parts are compiled once they are reached, since most of a long pattern may never be. */
function lazily(expression: Expression, language: Language): Advance {
  let advance: Advance | undefined;
  return (from) => {
    advance ??= compile(expression, language);
    return advance(from);
  };
}

function inSequence(parts: readonly Advance[]): Advance {
  return function* (from) {
    let states = from;
    for (const part of parts) if (states.size > 0) states = yield* part(states);
    return states;
  };
}

function inParallel(parts: readonly Advance[]): Advance {
  return function* (from) {
    const reached = new Set<LanguageState>();
    for (const part of parts) for (const state of yield* part(from)) reached.add(state);
    return reached;
  };
}

/** A state that it has given once has gone on through the rest already, so nested loops stay polynomial. */
function looping(body: Advance): Advance {
  const seen = new Set<LanguageState>();
  return function* (from) {
    const reached = new Set<LanguageState>();
    for (let states = from; ; ) {
      const fresh = new Set([...states].filter((state) => !seen.has(state)));
      if (fresh.size === 0) return reached;
      for (const state of fresh) {
        seen.add(state);
        reached.add(state);
      }
      states = yield* body(fresh);
    }
  };
}

function hasLoop(expression: Expression): boolean {
  if (expression.kind === 'repeat') return !Number.isFinite(expression.max) || hasLoop(expression.body);
  return 'parts' in expression && expression.parts.some(hasLoop);
}

/** Only for a body without loops, which gives the same for the same states. So it can stop once they settle. */
function repeatedUntilSettled(body: Advance, count: number): Advance {
  return function* (from) {
    let states = from;
    for (let done = 0; done < count; done++) {
      const next = yield* body(states);
      if (next.size === states.size && [...states].every((state) => next.has(state))) break;
      states = next;
    }
    return states;
  };
}

function repeating({ body, min, max }: Extract<Expression, { kind: 'repeat' }>, language: Language): Advance {
  const copy = (): Advance => lazily(body, language);
  const times = (count: number, make: () => Advance): Advance =>
    hasLoop(body) ? inSequence(Array.from({ length: count }, make)) : repeatedUntilSettled(make(), count);
  const optional = Number.isFinite(max)
    ? times(max - min, () => inParallel([inSequence([]), copy()]))
    : looping(copy());
  return inSequence([times(min, copy), optional]);
}

function compile(expression: Expression, language: Language): Advance {
  const isAtStart = (state: LanguageState): boolean => state === language.start || state === AT_END_OF_EMPTY;
  switch (expression.kind) {
    case 'symbols':
      return reading(expression);
    case 'start':
      return stepping((state, reached) => isAtStart(state) && reached.add(state));
    case 'end':
      return stepping(
        (state, reached) => state.isFinal && reached.add(isAtStart(state) ? AT_END_OF_EMPTY : AT_END),
      );
    case 'sequence':
      return inSequence(expression.parts.map((part) => lazily(part, language)));
    case 'either':
      return inParallel(expression.parts.map((part) => lazily(part, language)));
    case 'repeat':
      return repeating(expression, language);
  }
}

export function* canBeFound(expression: Expression, language: Language): Work<boolean> {
  return (yield* compile(expression, language)(language.states)).size > 0;
}
