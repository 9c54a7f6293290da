import type { HeapGuard, Job, Work } from '../base/index.js';
import type { Rule } from '../validation/index.js';
import type {
  Change,
  Cursor,
  DataError,
  InstancePath,
  JsonObject,
  ModuleRequest,
  Schema,
} from '../yang/index.js';
import type { Access } from './access.js';
import type { Caller } from './caller.js';
import type { Feed } from './feed.js';
import type { Gauge } from './gauge.js';
import type { StateProvider, StateSource } from './state-source.js';

/**
 * Runs a part of the configuration. Its state is an immutable value that is prepared from each change
 * and swapped together with running, so commit, validate and the offline commands cannot disagree.
 * `Input` is what it can be fed between the commits, such as a route.
 */
export interface Application<State = unknown, Input = unknown> {
  readonly name: string;
  readonly modules: readonly ModuleRequest[];
  /** The names of the applications whose state it reads while preparing. When a feed changes one, it prepares again. */
  readonly after?: readonly string[];
  readonly rules?: readonly Rule[];
  /**
   * Its state for a valid tree. It alters nothing, since the result may be thrown away. An application that is fed,
   * or depends on one that is, should keep this short: feeds and commits wait for each other while it runs.
   */
  prepare(context: Preparation<State, Input>): Work<State>;
  /**
   * Its objections to a valid change, which refuse it unless the request overrides them. It is asked about every
   * write of running or startup and every validation, and afterwards about what cannot be refused, such as a start.
   * The path of an objection leads to the list entry that configures the guard.
   */
  review?(before: Snapshot, after: Snapshot, job: Job): Promise<readonly DataError[]>;
  /** The names of the guards that `review` judges by, so that one that has never objected is counted too. */
  guards?(root: Cursor): Iterable<string>;
  /** Told what became of a change that it objected to; returns the notifications to send. */
  reviewed?(verdict: ReviewVerdict): Iterable<Notification>;
  /**
   * What must be stored with a commit or a feed to outlive a restart. An undefined value forgets its key.
   * `remembered` is as `prepare` had it.
   */
  remember?(
    before: State | undefined,
    after: State,
    remembered: ReadonlyMap<string, string>,
  ): Iterable<readonly [string, string | undefined]>;
  /** Called once a state has become that of running; returns the notifications to send. */
  applied?(before: State | undefined, after: State): Iterable<Notification>;
  /** Called when the datastores have opened, to begin any work in the background. No offline command calls it. */
  started?(background: Background<Input>): void;
  /** Called with running's last state when the datastores close, to end any work in the background. */
  stopped?(state: State): void;
  /** What is valid but probably not meant. It may read the whole configuration, so no commit asks for it. */
  advise?(state: State, job: Job, root: Cursor): Promise<readonly Remark[]>;
  readonly sources?: readonly StateSource<State>[];
  readonly providers?: readonly StateProvider<State>[];
  readonly gauges?: readonly Gauge<State>[];
  readonly rpcs?: readonly Rpc<Input>[];
}

/** What a server gives an application for the work that no request waits for. */
export interface Background<Input> {
  readonly feed: Feed<Input>;
  readonly heap: HeapGuard;
}

/** What became of a change that met objections. */
export interface ReviewVerdict {
  /** `unenforced` is for a change that cannot be refused, such as a start. */
  readonly outcome: 'refused' | 'overridden' | 'unenforced';
  readonly datastore: 'running' | 'startup';
  /** As the history names it, or the name of an application's rpc. */
  readonly operation: string;
  readonly caller: Pick<Caller, 'user' | 'sessionId'>;
  /** The reason that was given. */
  readonly override?: string | undefined;
  readonly objections: readonly DataError[];
}

export interface Remark {
  /** A stable name for its kind, such as `unused-set`. */
  readonly kind: string;
  readonly path: InstancePath;
  readonly message: string;
}

export interface Preparation<State, Input = unknown> {
  /** At the root. The first change has no `before`, and in a feed both sides are the same. */
  readonly change: Change;
  readonly previous: State | undefined;
  /** What it is fed, oldest first. A commit has none. */
  readonly inputs: readonly Input[];
  /** What `remember` has stored. It is filled only for the first change after a start. */
  readonly remembered: ReadonlyMap<string, string>;
  /** The tree has been accepted before, and is read at a start or by an undo. No budget may refuse it. */
  readonly restoring: boolean;
  /** The time of the change. */
  readonly now: Date;
  /** The new state of an application named in `after`. */
  stateOf<Other>(application: Application<Other>): Other;
  /** What one of its own rules has returned for this tree. */
  madeBy<Memory>(rule: Rule<Memory>): Memory;
}

/** A valid configuration, with what the applications make of it. */
export interface Snapshot {
  readonly root: Cursor;
  stateOf<State>(application: Application<State>): State;
}

export interface Rpc<Input = unknown> {
  /** `module:name` for an rpc, or the schema path of an action. */
  readonly name: string;
  /** Gets validated input, whose parent is an action's node; returns RFC 7951 JSON, or throws a `Refusal`. */
  run(input: Cursor, context: RpcContext<Input>): Promise<JsonObject | undefined>;
}

export interface RpcContext<Input = unknown> {
  /** The caller's rights. The output must have no mention that they do not cover: see disclosure.ts. */
  readonly access: Access;
  /** Runs all that may take long. */
  readonly job: Job;
  /** As it was when the request came. The snapshots below are prepared from it, whatever is fed meanwhile. */
  readonly running: Snapshot;
  /** The candidate, as a commit would prepare it. An invalid one is refused with its errors. */
  candidate(): Promise<Snapshot>;
  /** What a rollback to a commit in the history would make running. */
  earlier(commit: number): Promise<Snapshot>;
  /** Feeds this application one input, which gets a snapshot of its own. The reviews judge that afterwards. */
  feed(input: Input): Promise<void>;
  notify(notification: Notification): void;
}

/** The configuration that the `datastore` leaf of an operation's input names. */
export async function chosenSnapshot(input: Cursor, context: RpcContext<never>): Promise<Snapshot> {
  return input.text('datastore') === 'candidate' ? context.candidate() : context.running;
}

export interface Notification {
  /** `module:name`, or for a nested one the instance-identifier of its parent, `/` and its name. */
  readonly name: string;
  /** RFC 7951 JSON. */
  readonly content: JsonObject;
  /** The data that it tells of. It is not sent to a user who may not read that at the time of delivery. */
  readonly mentions?: NotificationMentions | undefined;
  /** What single members of the content tell of besides. Such a user gets the notification without them. */
  readonly memberMentions?: Readonly<Record<string, NotificationMentions>> | undefined;
}

/** The replay log keeps these, so a function must not hold on to a tree or to an application's state. */
export type NotificationMentions = readonly InstancePath[] | ((schema: Schema) => readonly InstancePath[]);
