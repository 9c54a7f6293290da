// Finds the statements of a policy that no route matches.
import { type Bdd, FALSE, not, TRUE } from '../logic/bdd.js';
import type { Budget } from '../logic/budget.js';
import type { StageData, StatementsAnswer } from '../question.js';
import { ChainRun, Landmarks } from '../symbolic/chain.js';
import { SymbolicRoute } from '../symbolic/route.js';
import { Universe } from '../symbolic/universe.js';
import type { Workbench } from '../symbolic/workbench.js';

const MOST_DECIDERS = 5;

interface Matches {
  readonly name: string;
  readonly isFinal: boolean;
  /** The routes that it would match if no earlier statement decided any. */
  readonly routes: Bdd;
  /** Its call can change a route, whether or not its conditions then hold. */
  readonly hasActiveCall: boolean;
}

function listMatches(universe: Universe, stage: StageData, landmarks: Landmarks): Matches[] {
  const [policy = ''] = stage.chain.policies;
  const run = new ChainRun(new SymbolicRoute(universe), stage, landmarks);
  return run.statementsOf(policy).map((statement) => {
    const { actions } = run;
    const routes = run.match(policy, statement, TRUE);
    const hasActiveCall = run.actions > actions;
    const isFinal = statement.result !== undefined;
    if (!isFinal) run.apply(policy, statement, routes);
    return { name: statement.name, isFinal, routes, hasActiveCall };
  });
}

/** Earlier statements that between them decide the routes. With none, there are no such routes. */
function findDeciders({ solver, arena }: Universe, routes: Bdd, earlier: readonly Matches[]): Set<Matches> {
  const deciders = new Set<Matches>();
  for (let rest = routes; deciders.size <= MOST_DECIDERS; ) {
    const { model } = solver.solve(rest);
    const decider = model && earlier.find((each) => each.isFinal && solver.holds(each.routes, model));
    if (!decider) break;
    deciders.add(decider);
    rest = arena.and(rest, not(decider.routes));
  }
  return deciders;
}

export function answerStatements(
  stages: readonly StageData[],
  bench: Workbench,
  budget: Budget,
): StatementsAnswer {
  const universe = new Universe(bench, budget, { stages, isOpaque: true });
  const { arena, solver } = universe;
  const landmarks = new Landmarks();
  const [first = [], second = first] = stages.map((stage) => listMatches(universe, stage, landmarks));
  // A called policy may return the chain's default, which can be either.
  const isSecond = second === first ? FALSE : universe.unknown('default');
  const all = first.map((each, at) => ({
    ...each,
    hasActiveCall: each.hasActiveCall || second[at]?.hasActiveCall === true,
    routes: arena.choose(isSecond, second[at]?.routes ?? FALSE, each.routes),
  }));
  const idle: StatementsAnswer['idle'][number][] = [];
  let doubt: string | undefined;
  const isEmpty = (routes: Bdd): boolean => {
    const solution = solver.solve(routes);
    doubt ??= solution.doubt;
    return !solution.model && !solution.doubt;
  };
  let undecided = TRUE;
  for (const [at, { name, isFinal, routes, hasActiveCall }] of all.entries()) {
    const affected = hasActiveCall ? TRUE : routes;
    // The plainest route that it matches nearly always gets to it, and trying that is much faster than a search.
    const { model } = solver.solve(affected);
    if (!(model && solver.holds(undecided, model)) && isEmpty(arena.and(undecided, affected))) {
      const deciders = findDeciders(universe, affected, all.slice(0, at));
      const names = all.flatMap((each) => (deciders.has(each) ? each.name : []));
      idle.push({ name, deciders: names.slice(0, MOST_DECIDERS), hasMore: names.length > MOST_DECIDERS });
    } else if (isFinal) undecided = arena.and(undecided, not(routes));
  }
  return { idle, fallsThrough: solver.solve(undecided).model !== undefined, doubt };
}
