// Runs a chain on all routes at once, by the flow of RFC 9067 §4.4 and §5. It follows policy/engine/evaluate.ts.
import { type Condition, type Statement, subjectKey } from '../../policy/index.js';
import { type Bdd, FALSE, isConstant, not, TRUE } from '../logic/bdd.js';
import type { StageData } from '../question.js';
import { applyAction } from './actions.js';
import { matchCondition } from './conditions.js';
import type { SymbolicRoute } from './route.js';
import { isListKind, prefixesIn } from './selectors.js';

/** Where earlier statements have left the order's cursor, so that a second version of a chain gets the same order. */
export class Landmarks {
  readonly byStatement = new Map<string, number>();
  readonly bySet = new Map<string, number>();
  readonly byPosition: number[] = [];
  /** How many statements of the present flow have run. */
  position = 0;
}

function setOf(condition: Condition): string {
  if (condition.kind === 'prefix-set') return subjectKey({ kind: 'prefix', name: condition.set });
  return condition.kind === 'member-set' ? subjectKey({ kind: condition.of, name: condition.set }) : '';
}

const testsList = (condition: Condition): boolean =>
  condition.kind === 'member-set' && isListKind(condition.of);

export class ChainRun {
  /** The routes whose MED and whose next hop the chain has set, which BGP then leaves alone. */
  setsMed = FALSE;
  setsNextHop = FALSE;
  /** How many actions have run. */
  actions = 0;

  constructor(
    private readonly route: SymbolicRoute,
    private readonly stage: StageData,
    private readonly landmarks: Landmarks,
  ) {}

  /** Gives those of the routes that it accepts. */
  run(routes: Bdd): Bdd {
    const { arena } = this.route.universe;
    let [accepted, undecided] = [FALSE, routes];
    for (const policy of this.stage.chain.policies) {
      const result = this.runPolicy(policy, undecided);
      [accepted, undecided] = [arena.or(accepted, result.accepted), result.undecided];
    }
    return this.withDefault({ accepted, undecided });
  }

  /** True if that can be seen without running it: each statement that accepts needs a prefix that is out of the question. */
  acceptsNothing(): boolean {
    const { route, stage } = this;
    const { prefixes, bench } = route.universe;
    const isHopeless = (condition: Condition): boolean =>
      condition.kind === 'prefix-set' &&
      !prefixes.canBeIn(prefixesIn(bench, stage, condition.set), condition.option !== 'invert');
    const mayAccept = ({ result, conditions }: Statement): boolean =>
      result === 'accept-route' && !conditions.some(isHopeless);
    const { policies, defaultDisposition } = stage.chain;
    return (
      defaultDisposition === 'reject-route' &&
      !policies.some((policy) => this.statementsOf(policy).some(mayAccept))
    );
  }

  statementsOf(policy: string): readonly Statement[] {
    const id = this.stage.definitions.get(subjectKey({ kind: 'policy', name: policy }));
    return this.route.universe.bench.statements(id ?? -1);
  }

  /** Runs the statement's call on the routes, and gives those of them that then match. */
  match(policy: string, { name, call, conditions }: Statement, routes: Bdd): Bdd {
    const { route, stage, landmarks } = this;
    const { arena, solver } = route.universe;
    const { order } = solver;
    const called = call === undefined ? routes : this.withDefault(this.runPolicy(call, routes));
    if (conditions.length === 0 || called === FALSE) return called;
    const label = `${policy}\0${name}`;
    const known = conditions.flatMap((condition) => landmarks.bySet.get(setOf(condition)) ?? []);
    order.cursor =
      landmarks.byStatement.get(label) ??
      (known.length > 0 ? Math.max(...known) : (landmarks.byPosition[landmarks.position] ?? order.top));
    // A list's variables may have been placed by an earlier test of a whole set, so the others go by them.
    const parts = conditions
      .toSorted((a, b) => Number(testsList(b)) - Number(testsList(a)))
      .map((condition) => {
        const set = setOf(condition);
        order.cursor = landmarks.bySet.get(set) ?? order.cursor;
        const holds = matchCondition(condition, route, stage);
        if (!isConstant(holds)) order.cursor = arena.variableOf(holds);
        if (set !== '') landmarks.bySet.set(set, order.cursor);
        return holds;
      });
    landmarks.byStatement.set(label, order.cursor);
    landmarks.byPosition[landmarks.position++] ??= order.cursor;
    return arena.and(called, parts.length === 1 ? (parts[0] ?? TRUE) : arena.all(parts));
  }

  apply(policy: string, { name, actions }: Statement, guard: Bdd): void {
    const { arena } = this.route.universe;
    for (const action of guard === FALSE ? [] : actions) {
      this.actions++;
      applyAction(action, this.route, this.stage, { guard, label: `${policy}\0${name}` });
      if (this.stage.environment.session?.direction !== 'export') continue;
      if (action.kind === 'next-hop') this.setsNextHop = arena.or(this.setsNextHop, guard);
      if (action.kind === 'metric' && action.of === 'med') this.setsMed = arena.or(this.setsMed, guard);
    }
  }

  private withDefault({ accepted, undecided }: PolicyResult): Bdd {
    const isAccepting = this.stage.chain.defaultDisposition === 'accept-route';
    return isAccepting ? this.route.universe.arena.or(accepted, undecided) : accepted;
  }

  private runPolicy(policy: string, routes: Bdd): PolicyResult {
    const { arena } = this.route.universe;
    let [accepted, undecided] = [FALSE, routes];
    for (const statement of this.statementsOf(policy)) {
      if (undecided === FALSE) break;
      arena.budget.spend(16);
      const matched = this.match(policy, statement, undecided);
      this.apply(policy, statement, matched);
      if (statement.result === 'accept-route') accepted = arena.or(accepted, matched);
      if (statement.result !== undefined) undecided = arena.and(undecided, not(matched));
    }
    return { accepted, undecided };
  }
}

interface PolicyResult {
  readonly accepted: Bdd;
  readonly undecided: Bdd;
}
