import type { Caller, Datastores } from '../../../datastore/index.js';
import type { Cursor, Fragment, OperationSchema } from '../../../yang/index.js';
import { Refusal } from '../../../yang/index.js';
import type { WrittenXPath } from '../messages/call.js';
import type { Outcome } from '../session/answer.js';
import type { Session } from '../session/session.js';
import type { Sessions } from '../session/sessions.js';

export interface Request {
  /** Valid by its schema. */
  readonly input: Cursor;
  /** The content of its `<config>` parameter. */
  readonly config: readonly Fragment[];
  /** The content of its `<xpath-filter>` parameter. */
  readonly xpathFilter: WrittenXPath | undefined;
  readonly caller: Caller;
  readonly session: Session;
  readonly sessions: Sessions;
  readonly datastores: Datastores;
  /** Refuses the request unless the caller may invoke this operation too. */
  demand(operation: OperationSchema): void;
}

/**
 * An operation of the protocol, as opposed to one of an application. One that takes a lock asks for it
 * before its first await, so that the end of its session comes later in the datastores' queue.
 */
export type Operation = (request: Request) => Promise<Outcome | undefined> | Promise<void>;

/** By `module:name`. */
export type Operations = Readonly<Record<string, Operation>>;

export function invalidParameter(name: string, message: string): Refusal {
  return new Refusal({ tag: 'invalid-value', layer: 'protocol', info: { badElement: name }, message });
}
