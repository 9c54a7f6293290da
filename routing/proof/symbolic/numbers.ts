// The attributes that are compared by size, or added to.
import { MOST_AIGP } from '../../rib/index.js';
import { MAX_UINT32 } from '../../routes/index.js';
import { type Arena, type Bdd, constant, FALSE, not, TRUE } from '../logic/bdd.js';
import type { Amount, NumberTheory } from '../theories/scalars.js';
import type { TermRules } from './contrast.js';
import type { TestRules } from './history.js';

/** The greatest value of each. */
export const NUMBERS = {
  metric: BigInt(MAX_UINT32),
  med: BigInt(MAX_UINT32),
  localPref: BigInt(MAX_UINT32),
  aigp: MOST_AIGP,
} as const;

export type NumberName = keyof typeof NUMBERS;

/** Adds `shift`, and stops at `low` and `high`. */
interface Slope {
  readonly shift: bigint;
  readonly low: bigint;
  readonly high: bigint;
}

/** What becomes of an absent number, and of one that is present. Any sequence of changes is again one of these. */
export interface NumberOp {
  readonly absent: Amount;
  readonly present: Slope | undefined;
}

function clamp(value: bigint, low: bigint, high: bigint): bigint {
  return value < low ? low : value > high ? high : value;
}

function evaluate({ absent, present }: NumberOp, value: Amount): Amount {
  return value === undefined ? absent : present && clamp(value + present.shift, present.low, present.high);
}

export function setting(value: Amount): NumberOp {
  return { absent: value, present: value === undefined ? undefined : { shift: 0n, low: value, high: value } };
}

/** `absent` is what an absent number becomes. */
export function shifting(shift: bigint, most: bigint, absent: Amount): NumberOp {
  return { absent, present: { shift, low: clamp(shift, 0n, most), high: clamp(most + shift, 0n, most) } };
}

function compose(first: NumberOp, second: NumberOp): NumberOp {
  const absent = evaluate(second, first.absent);
  const [low, high] = [evaluate(second, first.present?.low), evaluate(second, first.present?.high)];
  if (low === undefined || high === undefined) return { absent, present: undefined };
  const shift = low === high ? 0n : (first.present?.shift ?? 0n) + (second.present?.shift ?? 0n);
  return { absent, present: { shift, low, high } };
}

function keyOf({ absent, present }: NumberOp): string {
  return `${absent} ${present && [present.shift, present.low, present.high]}`;
}

/** The number is at least `least`, or it is absent and `orAbsent`. With no `least`, no number will do. */
export interface NumberTest {
  readonly least: Amount;
  readonly orAbsent: boolean;
  /** It has been carried back through a sum. */
  readonly isShifted?: boolean;
}

function carry(op: NumberOp, test: NumberTest): NumberTest | Bdd {
  const passes = (value: Amount): boolean =>
    value === undefined ? test.orAbsent : test.least !== undefined && value >= test.least;
  const { present } = op;
  const orAbsent = passes(op.absent);
  const least = passes(present?.low)
    ? 0n
    : passes(present?.high)
      ? (test.least ?? 0n) - (present?.shift ?? 0n)
      : undefined;
  if (least === (orAbsent ? 0n : undefined)) return constant(orAbsent);
  if (least === test.least && orAbsent === test.orAbsent) return test;
  return { least, orAbsent, isShifted: test.isShifted === true || least !== test.least };
}

/** Between two of these points both functions are straight, and they do not cross. */
function findBends(ops: readonly NumberOp[], most: bigint): bigint[] {
  const slopes = ops.flatMap(({ present }) => present ?? []);
  const bends = slopes.flatMap(({ shift }) => slopes.flatMap(({ low, high }) => [low - shift, high - shift]));
  const points = [0n, ...bends.flatMap((bend) => [bend, bend + 1n])].filter(
    (each) => each >= 0n && each <= most,
  );
  return [...new Set(points)].sort((a, b) => (a < b ? -1 : 1));
}

type Rules = TestRules<NumberOp, NumberTest> & { readonly terms: TermRules<NumberOp, NumberOp> };

export function numberRules(arena: Arena, theory: NumberTheory): Rules {
  // Sums make many bounds, among which the changes' guards choose. A diagram stays small only with those above them.
  const reaches = (bound: bigint, isShifted = true): Bdd => theory.reaches(bound, isShifted ? 0 : undefined);
  return {
    keyOf: ({ least, orAbsent }) => `${least} ${orAbsent}`,
    before: carry,
    atArrival: ({ least, orAbsent, isShifted = false }) =>
      arena.or(
        least === undefined ? FALSE : reaches(least, isShifted),
        orAbsent ? not(reaches(0n, isShifted)) : FALSE,
      ),
    terms: {
      unchanged: shifting(0n, theory.most, undefined),
      apply: compose,
      keyOf,
      keyOfOp: keyOf,
      commute: (ops) =>
        [1n, -1n].some((sign) =>
          ops.every((op) => {
            const shift = op.present?.shift ?? 0n;
            return (
              sign * shift > 0n && keyOf(op) === keyOf(shifting(shift, theory.most, shift > 0n ? shift : 0n))
            );
          }),
        ),
      differ(a, b) {
        const differs = (value: Amount): Bdd => (evaluate(a, value) === evaluate(b, value) ? FALSE : TRUE);
        const bends = findBends([a, b], theory.most);
        return bends.reduce(
          (below, bend, at) =>
            differs(bend) === differs(bends[at - 1])
              ? below
              : arena.choose(reaches(bend), differs(bend), below),
          differs(undefined),
        );
      },
    },
  };
}
