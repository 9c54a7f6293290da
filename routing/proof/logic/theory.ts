// A route has independent parts, such as its prefix and its AS path. Each has a theory, which knows how statements
// about that part are related.
import type { Budget } from './budget.js';

export interface Literal<Atom> {
  readonly atom: Atom;
  readonly holds: boolean;
}

/** `doubt` says why a value that was not found may still exist. */
export type Finding<Value> = { readonly value: Value } | { readonly doubt?: string };

export interface Theory<Atom = unknown, Value = unknown> {
  holds(atom: Atom, value: Value): boolean;
  /** The plainest value with these properties. In a hurry, it soon gives up with a doubt. */
  find(literals: readonly Literal<Atom>[], isHurried: boolean): Finding<Value>;
}

/** One route, as a value for each of its parts. */
export class Model {
  constructor(private readonly values: Map<Theory, unknown>) {}

  /** A part that nothing was asked of has its plainest value. */
  of<Value>(theory: Theory<never, Value>): Value {
    const part = theory as Theory;
    if (!this.values.has(part)) this.values.set(part, (theory.find([], false) as { value: Value }).value);
    return this.values.get(part) as Value;
  }
}

/** Literals that no value has together. With a doubt, none was found. */
export interface Conflict<L> {
  readonly core: readonly L[];
  readonly doubt?: string | undefined;
}

/** With more literals, a search that must fail can take too long, so pairs of them are tried first. */
const FEW_LITERALS = 4;

function isRefuted(theory: Theory, literals: readonly Literal<unknown>[]): boolean {
  const found = theory.find(literals, true);
  return !('value' in found) && found.doubt === undefined;
}

/** A smaller conflict rules more out. */
function shrink<L extends Literal<unknown>>(theory: Theory, conflict: readonly L[]): readonly L[] {
  let core = conflict;
  for (const literal of conflict) {
    const others = core.filter((each) => each !== literal);
    if (others.length > 0 && isRefuted(theory, others)) core = others;
  }
  return core;
}

/** Most atoms that must not hold do not anyway, so the theory is told only of those that a value has run into. */
export function satisfy<L extends Literal<unknown>>(
  theory: Theory,
  literals: readonly L[],
  isHurried: boolean,
  budget: Budget,
): { readonly value: unknown } | Conflict<L> {
  const active = literals.filter(({ holds }) => holds);
  for (;;) {
    const latest = active.at(-1) as L;
    const other =
      active.length > FEW_LITERALS &&
      active.findLast((each) => each !== latest && isRefuted(theory, [each, latest]));
    if (other) return { core: shrink(theory, [other, latest]) };
    const found = theory.find(active, isHurried);
    if (!('value' in found))
      return { core: found.doubt ? active : shrink(theory, active), doubt: found.doubt };
    budget.spend(literals.length);
    const broken = literals.find(({ atom, holds }) => !holds && theory.holds(atom, found.value));
    if (!broken) return found;
    if (active.includes(broken)) throw new Error('A theory has given a value that it was told not to.');
    active.push(broken);
  }
}
