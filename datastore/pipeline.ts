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
  ) {}

  get tree(): Node {
    return this.root.node;
  }

  stateOf<State>(application: Application<State>): State {
    return stateIn(this.states, application);
  }

  withState<State>(application: Application<State>, state: State): Prepared {
    return new Prepared(
      this.root,
      this.indexes,
      this.memories,
      new Map(this.states).set(application.name, state),
    );
  }
}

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
  private readonly plan: Plan;

  constructor(
    readonly schema: Schema,
    applications: readonly Application[],
  ) {
    this.applications = inDependencyOrder(applications);
    this.plan = new Plan(schema);
  }

  /** Throws a `Refusal` with all of the tree's errors. Neither way does it alter `previous`. */
  *prepare(
    previous: Prepared | undefined,
    tree: Node,
    { remembered, restoring = false }: PrepareOptions = {},
  ): Work<Prepared> {
    if (previous?.tree === tree) return previous;
    const change = new Change(previous?.root, rootCursor(this.schema, tree));
    const errors = new ErrorList(this.schema.limits);
    const indexes = yield* validateChange(this.plan, change, previous?.indexes ?? new Map(), errors.report);
    const memories = new Map<Rule, unknown>();
    for (const rule of this.applications.flatMap(({ rules = [] }) => rules)) {
      memories.set(rule, yield* rule.check(change, errors.report, previous?.memories.get(rule)));
    }
    errors.throwIfAny();

    const states = new Map<string, unknown>();
    const now = new Date();
    for (const application of this.applications) {
      const state = yield* application.prepare({
        change,
        previous: previous?.stateOf(application),
        remembered: remembered?.get(application.name) ?? new Map(),
        restoring,
        now,
        stateOf: (other) => stateIn(states, other),
      });
      states.set(application.name, state);
    }
    return new Prepared(change.cursor, indexes, memories, states);
  }
}
