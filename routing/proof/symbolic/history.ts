// An attribute in the middle of a chain is what arrived, and a list of changes, each of which some routes get. Nothing
// is worked out until a condition asks, and that question is then carried back through the changes. So a hundred
// statements that each change the attribute make a hundred entries, and not 2^100 values.
import { type Arena, type Bdd, FALSE, TRUE } from '../logic/bdd.js';

export interface Entry<Op> {
  readonly op: Op;
  /** The routes that get it. */
  readonly guard: Bdd;
  /** Names the statement, so that two versions of a chain can be lined up. */
  readonly label: string;
  readonly previous: History<Op>;
  /** The routes for which this change or an earlier one has used a stand-in for a setting. */
  readonly assumed: Bdd;
  /** The tests that have been carried back from here. */
  readonly answers: Map<unknown, Bdd>;
}

/** The latest change. Histories are shared, and never altered. */
export type History<Op> = Entry<Op> | undefined;

/** Where and for which routes an action runs. */
export interface Occasion {
  readonly guard: Bdd;
  readonly label: string;
  readonly isAssumed?: boolean | undefined;
}

export function record<Op>(arena: Arena, previous: History<Op>, op: Op, occasion: Occasion): History<Op> {
  const { guard, label, isAssumed } = occasion;
  if (guard === FALSE) return previous;
  const assumed = arena.or(previous?.assumed ?? FALSE, isAssumed ? guard : FALSE);
  return { op, guard, label, previous, assumed, answers: new Map() };
}

/** Oldest first. */
export function listEntries<Op>(history: History<Op>): Entry<Op>[] {
  const entries: Entry<Op>[] = [];
  for (let entry = history; entry; entry = entry.previous) entries.push(entry);
  return entries.reverse();
}

export interface TestRules<Op, Test extends object> {
  keyOf(test: Test): unknown;
  /** What must hold before the change for the test to hold after it: the same object, another test, or an answer. */
  before(op: Op, test: Test): Test | Bdd;
  /** `change` is the earliest that the test has been carried through. */
  atArrival(test: Test, change?: Entry<Op>): Bdd;
}

export function carryBack<Op, Test extends object>(
  arena: Arena,
  rules: TestRules<Op, Test>,
  history: History<Op>,
  test: Test,
  through?: Entry<Op>,
): Bdd {
  for (let entry = history; entry; entry = entry.previous) {
    arena.budget.spend();
    const earlier = rules.before(entry.op, test);
    if (earlier === test) continue;
    const key = rules.keyOf(test);
    let answer = entry.answers.get(key);
    if (answer === undefined) {
      let { guard, previous } = entry;
      // Changes in a row that all lead to the same test, and then leave it alone, count as one.
      for (; previous && guard !== TRUE; previous = previous.previous) {
        arena.budget.spend();
        const other = rules.before(previous.op, test);
        const isKept = typeof earlier === 'number' || rules.before(previous.op, earlier) === earlier;
        if (!isKept || (other !== earlier && other !== test) || previous.answers.has(key)) break;
        if (other === earlier) guard = arena.or(guard, previous.guard);
      }
      const unchanged = guard === TRUE ? FALSE : carryBack(arena, rules, previous, test, entry);
      const changed =
        typeof earlier === 'number' ? earlier : carryBack(arena, rules, previous, earlier, entry);
      answer = arena.choose(guard, changed, unchanged);
      entry.answers.set(key, answer);
    }
    return answer;
  }
  return rules.atArrival(test, through);
}
