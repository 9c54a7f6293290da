// Finds the entries of a set that its others cover. Each is judged without those found before, so all can go together.
import { grouped } from '../../../base/index.js';
import { type CommunityKind, type Member, RANGE_COLUMNS } from '../../policy/index.js';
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

/** A literal that a pattern covers is the likelier mistake, so literals are judged first. */
function literalsFirst(members: readonly Member[]): (readonly [index: number, member: Member])[] {
  return [...members.entries()].sort(
    ([, a], [, b]) => Number(a.kind === 'pattern') - Number(b.kind === 'pattern'),
  );
}

function findCoveredCommunities(
  kind: CommunityKind,
  { model, forms }: MembersQuestion,
  members: readonly Member[],
  universe: Universe,
): CoveredAnswer {
  const selectors = members.map((member) =>
    forms.map((raw) => universe.selectors(kind).of(member, model, raw)),
  );
  const { classes } = universe.list(kind).theory;
  const selected = selectors.map((own) =>
    own.map((selector) => classes.select(selector).filter((each) => !each.isEmpty)),
  );
  /** By form and class: how many of the members that stay match it. */
  const counts = forms.map(() => new Uint32Array(classes.all.length));
  const count = (index: number, by: number): void => {
    for (const [form, tally] of counts.entries())
      for (const { id } of selected[index]?.[form] ?? []) tally[id] = (tally[id] ?? 0) + by;
  };
  for (const index of members.keys()) count(index, 1);
  const covered: number[] = [];
  for (const [index] of literalsFirst(members)) {
    const own = selected[index] ?? [];
    const isCovered = own.every((each, form) => each.every(({ id }) => (counts[form]?.[id] ?? 0) > 1));
    // A pattern that matches nothing has advice of its own.
    if (!isCovered || own.flat().length === 0) continue;
    covered.push(index);
    count(index, -1);
  }
  return { covered };
}

/** Each is tried against all the others. */
const MOST_PATH_PATTERNS = 500;

function findCoveredPaths(members: readonly Member[], universe: Universe): CoveredAnswer {
  const { solver, arena } = universe;
  if (members.filter(({ kind }) => kind === 'pattern').length > MOST_PATH_PATTERNS)
    return { covered: [], doubt: `it has more than ${grouped(MOST_PATH_PATTERNS)} patterns` };
  const route = new SymbolicRoute(universe);
  const sorted = literalsFirst(members);
  const matches = sorted.map(([, member]) => matchPathMember(route, member));
  const patterns = arena.any(matches.filter((_, at) => sorted[at]?.[1].kind === 'pattern'));
  const keptLiterals = new Set<Bdd>();
  const covered: number[] = [];
  let [kept, doubt]: [Bdd, string | undefined] = [FALSE, undefined];
  for (const [at, [index, member]] of sorted.entries()) {
    const own = matches[at] as Bdd;
    // A path with one AS number need have no other, so no literal helps to cover another.
    const others =
      member.kind === 'literal'
        ? keptLiterals.has(own)
          ? own
          : patterns
        : arena.or(kept, arena.any(matches.slice(at + 1)));
    const solution = solver.solve(arena.and(own, not(others)));
    doubt ??= solution.doubt;
    if (!solution.model && !solution.doubt && solver.solve(own).model) covered.push(index);
    else [kept] = [arena.or(kept, own), keptLiterals.add(own)];
  }
  return { covered, doubt };
}

export function findCoveredMembers(
  question: MembersQuestion,
  bench: Workbench,
  budget: Budget,
): CoveredAnswer {
  const universe = new Universe(bench, budget, { stages: [] });
  const { members } = bench.members(question.set);
  const { of } = question;
  return of === 'as-path'
    ? findCoveredPaths(members, universe)
    : findCoveredCommunities(of, question, members, universe);
}
