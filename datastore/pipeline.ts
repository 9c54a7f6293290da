import type { Work } from '../base/index.js';
import type { Indexes, Rule } from '../validation/index.js';
import { Plan, validateChange } from '../validation/index.js';
import type { Cursor, Node, Schema } from '../yang/index.js';
import { Change, ErrorList, rootCursor } from '../yang/index.js';
import type { Application, Snapshot } from './application.js';

/** By application name, what each has asked to have stored. */
export type Remembered = ReadonlyMap<string, ReadonlyMap<string, string>>;

export interface PrepareOptions {
  readonly remembered?: Remembered;
  /** As `Preparation` has it. */
  readonly restoring?: boolean;
}

function stateIn<State>(states: ReadonlyMap<string, unknown>, { name }: Application<State>): State {
  if (!states.has(name)) throw new Error(`The application "${name}" has no state yet.`);
  return states.get(name) as State;
}

/** A valid tree and all that was derived from it. Making it running is one assignment. */
export class Prepared implements Snapshot {
  constructor(
    readonly root: Cursor,
    readonly indexes: Indexes,
    readonly memories: ReadonlyMap<Rule, unknown>,
    readonly states: ReadonlyMap<string, unknown>,
    /** How many snapshots lie before it. */
    readonly generation: number,
  ) {}

  get tree(): Node {
    return this.root.node;
  }

  stateOf<State>(application: Application<State>): State {
    return stateIn(this.states, application);
  }
}

/** What the applications of one snapshot prepare from. */
interface Basis extends PrepareOptions {
  readonly change: Change;
  readonly previous: Prepared | undefined;
  readonly memories: ReadonlyMap<Rule, unknown>;
  readonly fed?: { readonly application: Application; readonly inputs: readonly unknown[] };
}

const NOTHING_REMEMBERED: ReadonlyMap<string, string> = new Map();

function inDependencyOrder(applications: readonly Application[]): Application[] {
  const ordered = new Map<string, Application>();
  const waiting = [...applications];
  while (waiting.length > 0) {
    const index = waiting.findIndex(({ after = [] }) => after.every((name) => ordered.has(name)));
    const next = waiting[index];
    if (!next) {
      const names = waiting.map(({ name }) => name).join(', ');
      throw new Error(`These applications wait for each other, or for one that is missing: ${names}.`);
    }
    if (ordered.has(next.name)) throw new Error(`There are two applications named "${next.name}".`);
    ordered.set(next.name, next);
    waiting.splice(index, 1);
  }
  return [...ordered.values()];
}

/** The part of a commit that needs no store: YANG's constraints, the rules, and the applications' next states. */
export class Pipeline {
  readonly applications: readonly Application[];
  private readonly rules: readonly Rule[];
  private readonly plan: Plan;

  constructor(
    readonly schema: Schema,
    applications: readonly Application[],
  ) {
    this.applications = inDependencyOrder(applications);
    this.rules = this.applications.flatMap(({ rules = [] }) => rules);
    this.plan = new Plan(schema);
  }

  /** Throws a `Refusal` with all of the tree's errors. Neither way does it alter `previous`. */
  *prepare(previous: Prepared | undefined, tree: Node, options: PrepareOptions = {}): Work<Prepared> {
    if (previous?.tree === tree) return previous;
    const change = new Change(previous?.root, rootCursor(this.schema, tree));
    const errors = new ErrorList(this.schema.limits);
    const indexes = yield* validateChange(this.plan, change, previous?.indexes ?? new Map(), errors.report);
    const memories = new Map<Rule, unknown>();
    for (const rule of this.rules) {
      memories.set(rule, yield* rule.check(change, errors.report, previous?.memories.get(rule)));
    }
    errors.throwIfAny();

    const states = yield* this.prepareStates(
      { change, previous, memories, ...options },
      undefined,
      () => true,
    );
    return new Prepared(change.cursor, indexes, memories, states, previous ? previous.generation + 1 : 0);
  }

  /** The snapshot after an application has had these inputs. It is `previous` itself if they change nothing. */
  *feed(previous: Prepared, application: Application, inputs: readonly unknown[]): Work<Prepared> {
    const { root, indexes, memories } = previous;
    const basis = { change: new Change(root, root), previous, memories, fed: { application, inputs } };
    const states = yield* this.prepareStates(basis, previous, (each) => each === application);
    if (stateIn(states, application) === previous.stateOf(application)) return previous;
    return new Prepared(root, indexes, memories, states, previous.generation + 1);
  }

  /**
   * The same commit, made after the feeds that have turned `before` into `current`. Only the applications that
   * those have changed prepare again, with their dependants.
   */
  *rebase(
    { before, after }: { readonly before: Prepared; readonly after: Prepared },
    current: Prepared,
    options: PrepareOptions,
  ): Work<Prepared> {
    const { root, indexes, memories } = after;
    const basis = { ...options, change: new Change(before.root, root), previous: current, memories };
    const wasFed = (each: Application): boolean => before.stateOf(each) !== current.stateOf(each);
    const states = yield* this.prepareStates(basis, after, wasFed);
    return new Prepared(root, indexes, memories, states, current.generation + 1);
  }

  /** The application, and all that depend on it however indirectly. */
  withDependants(application: Application): Application[] {
    const found = [application];
    for (const each of this.applications)
      if (found.some(({ name }) => each.after?.includes(name))) found.push(each);
    return found;
  }

  /** An application keeps its state in `kept`, unless it is due or one that it depends on has another state now. */
  private *prepareStates(
    { change, previous, memories, fed, remembered, restoring = false }: Basis,
    kept: Prepared | undefined,
    isDue: (application: Application) => boolean,
  ): Work<Map<string, unknown>> {
    const states = new Map(kept?.states);
    const now = new Date();
    for (const application of this.applications) {
      const { name, after = [], rules = [] } = application;
      if (!isDue(application) && after.every((other) => states.get(other) === kept?.states.get(other)))
        continue;
      const state = yield* application.prepare({
        change,
        previous: previous?.stateOf(application),
        inputs: fed?.application === application ? fed.inputs : [],
        remembered: remembered?.get(name) ?? NOTHING_REMEMBERED,
        restoring,
        now,
        stateOf(other) {
          // A feed of the other would leave this one stale.
          if (!after.includes(other.name))
            throw new Error(
              `The application "${name}" reads "${other.name}", but does not name it in "after".`,
            );
          return stateIn(states, other);
        },
        madeBy<Memory>(rule: Rule<Memory>): Memory {
          if (!rules.includes(rule))
            throw new Error(`The application "${name}" asks for a rule that is not its own.`);
          return memories.get(rule) as Memory;
        },
      });
      states.set(name, state);
    }
    return states;
  }
}
