// All routes at once, in the middle of a flow: the history of each attribute.

import type { Literal } from '../../policy/index.js';
import type { Attributes } from '../../routes/index.js';
import { type Bdd, FALSE } from '../logic/bdd.js';
import type { Machine } from '../theories/path-machines.js';
import { PathTest } from '../theories/path-tests.js';
import type { Choice } from '../theories/scalars.js';
import type { ListKind, Selector } from '../theories/value-classes.js';
import { CHOICES, type ChoiceName, type ChoiceOp, oneOf } from './choices.js';
import { Contrast, type TermRules } from './contrast.js';
import { carryBack, type History, listEntries, type Occasion, record, type TestRules } from './history.js';
import type { ListOp } from './list-changes.js';
import { NUMBERS, type NumberName, type NumberOp } from './numbers.js';
import type { PathOp } from './prepends.js';
import { LIST_ATTRIBUTES, type Universe } from './universe.js';

/** How the routes came into a RIB. A route is of none of these kinds if it is external. */
export interface SenderKinds {
  readonly local: Bdd;
  readonly internal: Bdd;
  readonly client: Bdd;
}

export interface SymbolicSender extends SenderKinds {
  readonly routerId?: string | undefined;
  readonly igpCost?: number | undefined;
}

type Keyed<Op> = Pick<TermRules<Op, unknown>, 'keyOfOp'>;

const keysOf = <Key extends string>(table: Readonly<Record<Key, unknown>>): Key[] =>
  Object.keys(table) as Key[];

export class SymbolicRoute {
  sender: SymbolicSender | undefined;
  /** The routes whose cluster list an export has lengthened, even if it had the id already (RFC 4456 §8). */
  reflection: { readonly routes: Bdd; readonly clusterId?: string } = { routes: FALSE };
  private choices: Partial<Record<ChoiceName, History<ChoiceOp>>> = {};
  private numbers: Partial<Record<NumberName, History<NumberOp>>> = {};
  private lists: Partial<Record<ListKind, History<ListOp>>> = {};
  private path: History<PathOp>;

  constructor(readonly universe: Universe) {}

  /** A copy whose later changes are its own. */
  fork(): SymbolicRoute {
    const copy = Object.assign(new SymbolicRoute(this.universe), this);
    [copy.choices, copy.numbers, copy.lists] = [{ ...this.choices }, { ...this.numbers }, { ...this.lists }];
    return copy;
  }

  /** Among the values, undefined stands for an absent attribute. */
  isOneOf(name: ChoiceName, values: readonly Choice[]): Bdd {
    return this.ask(name, this.universe.choice(name), this.choices[name], oneOf(values));
  }

  lacks(name: ChoiceName): Bdd {
    return this.isOneOf(name, [undefined]);
  }

  reaches(name: NumberName, least: number): Bdd {
    return this.ask(name, this.universe.number(name), this.numbers[name], {
      least: BigInt(least),
      orAbsent: false,
    });
  }

  hasPath(machine: Machine): Bdd {
    return this.ask('asPath', this.universe.path, this.path, PathTest.fromStart(machine));
  }

  hasAny(kind: ListKind, selector: Selector): Bdd {
    const list = this.universe.list(kind);
    return list.hasAny(this.lists[kind], list.theory.classes.select(selector));
  }

  /** The values are among the kind's singles. */
  hasValue(kind: ListKind, ...literals: Literal[]): Bdd {
    return this.hasAny(kind, { literals, probes: [] });
  }

  hasAtLeast(kind: ListKind, least: number): Bdd {
    return this.universe.list(kind).hasAtLeast(this.lists[kind], least);
  }

  /** Whether the next hop is one of the router's addresses, which are not known. */
  mayHaveOwnNextHop(): Bdd {
    const { universe } = this;
    return universe.unknown(`self ${sign(universe.choice('nextHop').terms, this.choices.nextHop)}`);
  }

  assign(name: ChoiceName, op: ChoiceOp, occasion: Occasion): void {
    this.choices[name] = record(this.universe.arena, this.choices[name], op, occasion);
  }

  adjust(name: NumberName, op: NumberOp, occasion: Occasion): void {
    this.numbers[name] = record(this.universe.arena, this.numbers[name], op, occasion);
  }

  prepend(op: PathOp, occasion: Occasion): void {
    this.path = record(this.universe.arena, this.path, op, occasion);
  }

  changeList(kind: ListKind, op: ListOp, occasion: Occasion): void {
    this.lists[kind] = record(this.universe.arena, this.lists[kind], op, occasion);
  }

  /** Between them, the formulas have exactly the routes of `care` that have another value of an attribute that counts. */
  *listDifferences(
    other: SymbolicRoute,
    care: Bdd,
    counts: (name: keyof Attributes) => boolean,
  ): Generator<Bdd> {
    const { universe } = this;
    const { arena, solver } = universe;
    for (const name of keysOf(NUMBERS)) {
      const histories = [this.numbers[name], other.numbers[name]] as const;
      if (!counts(name) || !histories.some(Boolean)) continue;
      const contrast = new Contrast(solver, universe.number(name).terms, histories, care);
      yield* contrast.listDifferences();
      // Two sums may agree for the stand-in of the IGP cost alone.
      const assumed = arena.any(histories.map((history) => history?.assumed ?? FALSE));
      universe.reliesOnStandIn ||= assumed !== FALSE;
      if (universe.isOpaque) yield arena.and(assumed, contrast.findSuspects());
    }
    for (const name of keysOf(CHOICES)) {
      const histories = [this.choices[name], other.choices[name]] as const;
      if (counts(name) && histories.some(Boolean))
        yield* new Contrast(solver, universe.choice(name).terms, histories, care).listDifferences();
    }
    for (const kind of keysOf(LIST_ATTRIBUTES)) {
      const histories = [this.lists[kind], other.lists[kind]] as const;
      if (counts(LIST_ATTRIBUTES[kind]) && histories.some(Boolean))
        yield* universe.list(kind).listDifferences(histories, care);
    }
    yield* new Contrast(solver, universe.path.terms, [this.path, other.path], care).listDifferences();
    const [ours, theirs] = [this.reflection, other.reflection];
    const join = ours.clusterId === theirs.clusterId ? 'xor' : 'or';
    if (counts('clusterList')) yield arena.and(care, arena[join](ours.routes, theirs.routes));
  }

  private ask<Op, Test extends object>(
    name: keyof Attributes,
    rules: TestRules<Op, Test> & { readonly terms: Keyed<Op> },
    history: History<Op>,
    test: Test,
  ): Bdd {
    const { universe } = this;
    const answer = carryBack(universe.arena, rules, history, test);
    if (!history || history.assumed === FALSE) return answer;
    universe.reliesOnStandIn = true;
    if (!universe.isOpaque) return answer;
    const unknown = universe.unknown(`${name} ${rules.keyOf(test)} ${sign(rules.terms, history)}`);
    return universe.arena.choose(history.assumed, unknown, answer);
  }
}

/** Equal for histories that make the same changes to the same routes. */
function sign<Op>({ keyOfOp }: Keyed<Op>, history: History<Op>): string {
  return listEntries(history)
    .map(({ op, guard, assumed }) => `${guard} ${assumed} ${keyOfOp(op)}`)
    .join();
}
