// Finds the entries of a set that its others cover. Each is judged without those found before, so all can go together.
import { grouped } from '../../../base/index.js';
import { type Member, RANGE_COLUMNS } from '../../policy/index.js';
import { type Bdd, FALSE, not } from '../logic/bdd.js';
import type { Budget } from '../logic/budget.js';
import type { CoveredAnswer, Question } from '../question.js';
import { matchPathMember } from '../symbolic/conditions.js';
import { SymbolicRoute } from '../symbolic/route.js';
import { Universe } from '../symbolic/universe.js';
import type { Workbench } from '../symbolic/workbench.js';
import { type PrefixSpace, partition, splitRows } from '../theories/prefix-space.js';

const { FAMILY, LENGTH, LOWER, UPPER, COUNT } = RANGE_COLUMNS;

export function findCoveredEntries(rows: Uint32Array, space: PrefixSpace): CoveredAnswer {
  const { arena } = space;
  const covered: number[] = [];
  const ids = Uint32Array.from({ length: rows.length / COUNT }, (_, id) => id);
  const lengthsOf = (id: number): Bdd =>
    space.lengths(rows[id * COUNT + LOWER] ?? 0, rows[id * COUNT + UPPER] ?? 0);
  /** Gives the lengths that the entries which stay have for every address here. */
  const visit = (start: number, end: number, bit: number, inherited: Bdd): Bdd => {
    arena.budget.spend();
    if (start === end) return FALSE;
    if (end - start === 1 && inherited === FALSE && rows[(ids[start] ?? 0) * COUNT + LENGTH] !== bit)
      return FALSE;
    const longer = partition(ids, start, end, (id) => rows[id * COUNT + LENGTH] === bit);
    const own = longer === start ? [] : Array.from(ids.subarray(start, longer));
    const passed = own.reduce((lengths, id) => arena.or(lengths, lengthsOf(id)), inherited);
    const middle = splitRows(rows, ids, longer, end, bit);
    let kept = arena.and(visit(longer, middle, bit + 1, passed), visit(middle, end, bit + 1, passed));
    for (const [at, id] of own.entries()) {
      const others = own
        .slice(at + 1)
        .reduce((lengths, other) => arena.or(lengths, lengthsOf(other)), arena.or(inherited, kept));
      if (arena.and(lengthsOf(id), not(others)) === FALSE) covered.push(id);
      else kept = arena.or(kept, lengthsOf(id));
    }
    return kept;
  };
  const ipv6 = partition(ids, 0, ids.length, (id) => rows[id * COUNT + FAMILY] === 4);
  visit(0, ipv6, 0, FALSE);
  visit(ipv6, ids.length, 0, FALSE);
  return { covered: covered.sort((a, b) => a - b) };
}

type MembersQuestion = Extract<Question, { kind: 'members' }>;

/** Each is tried against all the others. */
const MOST_PATTERNS = 500;

/** For each member, the routes that it matches: once for each form of text that the set is used with. */
function matchMembers(
  { of, model, forms }: MembersQuestion,
  members: readonly Member[],
  universe: Universe,
): Bdd[] {
  const route = new SymbolicRoute(universe);
  if (of === 'as-path') return members.map((member) => matchPathMember(route, member));
  const selectors = members.map((member) =>
    forms.map((raw) => universe.selectors(of).of(member, model, raw)),
  );
  return selectors.map((own) => {
    const [first = FALSE, second = first] = own.map((selector) => route.hasAny(of, selector));
    return second === first ? first : universe.arena.choose(universe.unknown('form'), first, second);
  });
}

export function findCoveredMembers(
  question: MembersQuestion,
  bench: Workbench,
  budget: Budget,
): CoveredAnswer {
  const universe = new Universe(bench, budget, { stages: [] });
  const { solver, arena } = universe;
  const { members } = bench.members(question.set);
  const indexesOf = (kind: Member['kind']): number[] =>
    [...members.keys()].filter((at) => members[at]?.kind === kind);
  const [literals, patterns] = [indexesOf('literal'), indexesOf('pattern')];
  if (patterns.length > MOST_PATTERNS)
    return { covered: [], doubt: `it has more than ${grouped(MOST_PATTERNS)} patterns` };
  const matches = matchMembers(question, members, universe);
  const anyOf = (indexes: readonly number[]): Bdd => arena.any(indexes.map((at) => matches[at] as Bdd));
  const covered: number[] = [];
  const kept = new Set<Bdd>();
  let doubt: string | undefined;
  const judge = (index: number, others: Bdd): void => {
    const own = matches[index] as Bdd;
    const solution = solver.solve(kept.has(own) ? FALSE : arena.and(own, not(others)));
    doubt ??= solution.doubt;
    // A pattern that matches nothing has advice of its own.
    if (!solution.model && !solution.doubt && !solver.refutes(own)) covered.push(index);
    else kept.add(own);
  };
  // A literal that a pattern covers is the likelier mistake, so literals come first. None helps to cover another.
  const anyPattern = anyOf(patterns);
  for (const index of literals) judge(index, anyPattern);
  let earlier = arena.any([...kept]);
  for (const [at, index] of patterns.entries()) {
    judge(index, arena.or(earlier, anyOf(patterns.slice(at + 1))));
    if (covered.at(-1) !== index) earlier = arena.or(earlier, matches[index] as Bdd);
  }
  return { covered, doubt };
}
