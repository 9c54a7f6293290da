// Answers a comparison of two flows with examples.

import { ANNOUNCED, type Attributes } from '../../routes/index.js';
import { type Bdd, FALSE, not, TRUE } from '../logic/bdd.js';
import { type Budget, Undecided } from '../logic/budget.js';
import type {
  Change,
  ComparisonAnswer,
  ComparisonOf,
  Example,
  FlowData,
  Setting,
  StageData,
} from '../question.js';
import { listStages } from '../question.js';
import { Landmarks } from '../symbolic/chain.js';
import { type FlowResult, runFlow } from '../symbolic/flow.js';
import { SymbolicRoute } from '../symbolic/route.js';
import { listStatements } from '../symbolic/selectors.js';
import { Universe } from '../symbolic/universe.js';
import { agreesWithVrps } from '../symbolic/vrps.js';
import type { Workbench } from '../symbolic/workbench.js';
import { HAS_NUMBERS, HAS_SEGMENT, headedBy } from '../theories/path-machines.js';
import { describeExtent, pickPrefix } from '../theories/prefix-ranges.js';

type Question = ComparisonOf<FlowData, number>;

const SETTING_NAMES: Readonly<Record<Setting, string>> = {
  localAs: 'local-as',
  localAddresses: 'local-address',
  igpCost: 'igp-cost',
};

const isExport = (flow: FlowData | undefined): boolean =>
  flow?.stages.at(-1)?.environment.session?.direction === 'export';

class Comparison {
  readonly universe: Universe;
  private readonly stages: readonly StageData[];
  private readonly landmarks = new Landmarks();
  private old: FlowResult | undefined;
  private readonly after: FlowResult;
  private readonly within: Bdd;

  constructor(
    private readonly question: Question,
    bench: Workbench,
    budget: Budget,
    isOpaque: boolean,
  ) {
    const { before, after, within, fixed, vrps } = question;
    this.stages = [...listStages(after), ...listStages(before)];
    const scope = within === undefined ? [] : [bench.prefixes(within)];
    const isHarm = question.changes.every((change) => change === 'newly-accepted');
    if (isHarm && after?.unless && 'prefixes' in after.unless)
      scope.push(not(bench.prefixes(after.unless.prefixes)));
    this.universe = new Universe(bench, budget, { stages: this.stages, fixed, scope, isOpaque });
    this.after = runFlow(this.universe, after, this.landmarks);
    const { prefixes, solver } = this.universe;
    solver.order.cursor = solver.order.top;
    const localAs = this.stages[0]?.environment.localAs;
    this.within = prefixes.isEmpty ? FALSE : vrps ? agreesWithVrps(this.universe, vrps, localAs) : TRUE;
  }

  private get before(): FlowResult {
    this.old ??= runFlow(this.universe, this.question.before, this.landmarks);
    return this.old;
  }

  /** Adds examples up to the question's number. Returns why more may have been missed. */
  collect(change: Change, examples: Example[]): string | undefined {
    const { solver, arena, prefixes } = this.universe;
    const { space } = prefixes;
    let [uncovered, count] = [TRUE, 0];
    let doubt: string | undefined;
    for (const routes of this.listRoutes(change)) {
      while (routes !== FALSE) {
        const rest = arena.and(routes, prefixes.isIn(uncovered, solver.order.top));
        const { model, doubt: cause } = solver.solve(rest, () => this.listPreferences());
        doubt ??= cause;
        if (!model) break;
        const region = prefixes.findRegion(rest, model);
        const prefix = pickPrefix(space, region);
        const attributes = this.universe.describe(model);
        const extent = describeExtent(space, region, prefix);
        examples.push({ change, prefix, attributes, ...extent });
        // After more ranges than can be listed, another example would add little and cost much.
        if (++count >= this.question.most || extent.hasMoreRanges) return undefined;
        uncovered = space.arena.and(uncovered, not(region));
        if (!prefixes.canBeIn(uncovered, true)) return undefined;
      }
    }
    return doubt;
  }

  isImpossible(change: Change): boolean {
    for (const routes of this.listRoutes(change)) if (!this.universe.solver.refutes(routes)) return false;
    return true;
  }

  describeStandIns(): string {
    const names = new Set(this.stages.flatMap(({ assumed }) => assumed.map((each) => SETTING_NAMES[each])));
    return `it depends on the router's ${[...names].join(' or ')}, which is not given`;
  }

  private listRoutes(change: Change): Iterable<Bdd> {
    const { after, within, question } = this;
    const { arena, solver } = this.universe;
    // A claim that holds after a change needs no look at what was before.
    if (change === 'newly-accepted' && solver.refutes(arena.and(within, after.accepted))) return [];
    const { before } = this;
    const both = (a: Bdd, b: Bdd): Bdd => arena.and(within, arena.and(a, b));
    switch (change) {
      case 'newly-accepted':
        return [both(after.accepted, not(before.accepted))];
      case 'newly-rejected':
        return [both(before.accepted, not(after.accepted))];
      case 'rejected':
        return [both(after.rejected, TRUE)];
      case 'modified': {
        const isSent = isExport(question.before) && isExport(question.after);
        const counts = (name: keyof Attributes): boolean => !isSent || ANNOUNCED.has(name);
        const care = both(before.accepted, after.accepted);
        return care === FALSE ? [] : before.route.listDifferences(after.route, care, counts);
      }
    }
  }

  /** What makes a route look like one that a neighbour has sent, the weightiest first. */
  private listPreferences(): Bdd[] {
    const { universe, stages } = this;
    const { arena, solver } = universe;
    const route = new SymbolicRoute(universe);
    const { session, localAs } = stages[0]?.environment ?? {};
    const peerAs = session?.direction === 'import' && session.peerAs !== localAs ? session.peerAs : undefined;
    const statements = stages.flatMap((stage) => listStatements(universe.bench, stage));
    const needsNeighbor = statements.some(({ actions }) =>
      actions.some((each) => 'to' in each && each.to === 'peer-address'),
    );
    // The evaluator may come to a test of the state that the proof had no need to.
    if (statements.some(({ conditions }) => conditions.some(({ kind }) => kind === 'rpki')))
      universe.choice('rpki');
    solver.order.cursor = solver.order.top;
    const isBgp = route.isOneOf('protocol', ['bgp']);
    const ifBgp = (routes: Bdd): Bdd => arena.or(not(isBgp), routes);
    return [
      needsNeighbor ? not(route.lacks('neighbor')) : TRUE,
      not(route.hasPath(HAS_SEGMENT)),
      isBgp,
      peerAs === undefined ? TRUE : ifBgp(route.hasPath(headedBy(peerAs))),
      ifBgp(route.hasPath(HAS_NUMBERS)),
      ifBgp(route.isOneOf('origin', ['igp'])),
    ];
  }
}

export function answerComparison(question: Question, bench: Workbench, budget: Budget): ComparisonAnswer {
  const examples: Example[] = [];
  const doubts = new Map<Change, string>();
  const comparison = new Comparison(question, bench, budget, false);
  let opaque: Comparison | undefined;
  for (const change of question.changes) {
    const count = examples.length;
    let doubt: string | undefined;
    try {
      doubt = comparison.collect(change, examples);
      if (!doubt && examples.length === count && comparison.universe.reliesOnStandIn) {
        opaque ??= new Comparison(question, bench, budget, true);
        if (!opaque.isImpossible(change)) doubt = comparison.describeStandIns();
      }
    } catch (error) {
      // What has been found stands, even if the budget does not reach to the rest.
      if (!(error instanceof Undecided) || examples.length === 0) throw error;
      doubt = error.message;
    }
    if (doubt && examples.length === count) doubts.set(change, doubt);
  }
  return { examples, doubts };
}
