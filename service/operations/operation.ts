import type { Caller, Datastores } from '../../datastore/index.js';
import type { Cursor, Data, Fragment, InstancePath, OperationSchema, XmlTag } from '../../yang/index.js';
import { Refusal } from '../../yang/index.js';
import type { Subscription } from '../notifications/subscription.js';
import type { Subscriptions } from '../notifications/subscriptions.js';
import type { Principal, Sessions } from '../sessions.js';

export interface WrittenXPath {
  readonly text: string;
  readonly prefixes: XmlTag['prefixes'];
}

/** One call of an rpc or an action, as a protocol has decoded it. */
export interface Call {
  readonly operation: OperationSchema;
  /** The node that an action is called on. It is empty for an rpc. */
  readonly target: InstancePath;
  readonly parameters: readonly Fragment[];
  /** The content of a `config` parameter, if the protocol has decoded it on arrival and left the parameter empty. */
  readonly config?: readonly Fragment[] | undefined;
  /** Likewise an `xpath-filter` parameter, whose prefixes may stand for namespaces that no module has. */
  readonly xpathFilter?: WrittenXPath | undefined;
  /** What was wrong with the parameters. Only a user who may make the call is told. */
  readonly errors?: { throwIfAny(): void };
}

/** What a call gives. With neither member, it has simply succeeded. */
export interface Outcome {
  /** The children of the operation's output. */
  readonly output?: Data;
  /** The notifications that are to follow the reply. */
  readonly subscription?: Subscription;
}

/** What a request that has passed access control works with. */
export interface RequestContext {
  readonly who: Principal;
  readonly caller: Caller;
  readonly datastores: Datastores;
  readonly sessions: Sessions;
  readonly subscriptions: Subscriptions;
  /** Refuses the request unless the caller may invoke this operation too. */
  demand(operation: OperationSchema): void;
}

export interface Request extends RequestContext {
  readonly call: Call;
  /** Valid by its schema. */
  readonly input: Cursor;
}

/**
 * An operation that the service implements itself, as opposed to one of an application. One that takes a lock
 * asks for it before its first await, so that the end of its session comes later in the datastores' queue.
 */
export type Operation = (request: Request) => Promise<Outcome | undefined> | Promise<void>;

/** By `module:name`. */
export type Operations = Readonly<Record<string, Operation>>;

export function invalidParameter(name: string, message: string): Refusal {
  return new Refusal({ tag: 'invalid-value', layer: 'protocol', info: { badElement: name }, message });
}
