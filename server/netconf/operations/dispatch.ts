import type { Work } from '../../../base/index.js';
import type { Access, Datastores } from '../../../datastore/index.js';
import { checkMessage } from '../../../validation/index.js';
import type { OperationSchema } from '../../../yang/index.js';
import {
  buildTree,
  Cursor,
  type DataError,
  isEmptyNode,
  type Node,
  Refusal,
  writeXml,
} from '../../../yang/index.js';
import type { Call } from '../messages/call.js';
import type { Perform } from '../session/answer.js';
import type { Session } from '../session/session.js';
import type { Sessions } from '../session/sessions.js';
import { COMPARE_OPERATIONS } from './compare.js';
import type { Operations } from './operation.js';
import { READ_OPERATIONS } from './read.js';
import { SESSION_OPERATIONS } from './session.js';
import { WRITE_OPERATIONS } from './write.js';

export const BASE_OPERATIONS: Operations = {
  ...READ_OPERATIONS,
  ...COMPARE_OPERATIONS,
  ...WRITE_OPERATIONS,
  ...SESSION_OPERATIONS,
};

export interface DispatchOptions {
  readonly datastores: Datastores;
  readonly sessions: Sessions;
  readonly operations: Operations;
  /** Refuses a call that the session's user may not make, or returns that user's rights to data. */
  authorize(session: Session, call: Pick<Call, 'operation' | 'target'>): Access;
}

/** YANG's errors are named for data, and the protocol has its own names for a parameter's. */
function asParameterError(error: DataError): DataError {
  const { tag, info } = error;
  if (info?.missingChoice !== undefined) {
    return {
      ...error,
      layer: 'protocol',
      tag: 'missing-element',
      appTag: undefined,
      info: { badElement: info.missingChoice },
    };
  }
  // A false `when`, such as that of with-origin (RFC 8526 §4).
  return { ...error, layer: 'protocol', tag: tag === 'unknown-element' ? 'invalid-value' : tag };
}

function* validated(operation: OperationSchema, input: Node, root: Cursor): Work<Cursor> {
  const cursor = new Cursor(operation.input, input, root, root.tree);
  const errors = yield* checkMessage(cursor);
  if (errors.length > 0) throw new Refusal(errors.map(asParameterError));
  return cursor;
}

/** Gives each call to an operation of the protocol, or else to the application that implements it. */
export function dispatcher({ datastores, sessions, operations, authorize }: DispatchOptions): Perform {
  return async (call, session) => {
    const { operation, target } = call;
    const caller = {
      sessionId: session.id,
      user: session.user,
      sourceHost: session.sourceHost,
      access: authorize(session, call),
      job: session.startJob(),
    };
    call.errors.throwIfAny();
    const node = await caller.job.run(buildTree(operation.input, call.parameters));
    const own = target.length === 0 ? operations[`${operation.module.name}:${operation.name}`] : undefined;
    if (own) {
      const input = await caller.job.run(validated(operation, node, datastores.running.root));
      const demand = (other: OperationSchema): Access => authorize(session, { operation: other, target: [] });
      return (
        (await own({
          input,
          config: call.config,
          xpathFilter: call.xpathFilter,
          caller,
          session,
          sessions,
          datastores,
          demand,
        })) ?? {}
      );
    }
    const output = await datastores.invoke(caller, { operation, at: target, input: node });
    return isEmptyNode(output) ? {} : { content: writeXml(operation.output, output, { indent: 1 }) };
  };
}
