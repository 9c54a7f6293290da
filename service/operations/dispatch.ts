// Gives each call to the operation that implements it: one of the service's own, or else an application's.

import type { Work } from '../../base/index.js';
import { operationName } from '../../datastore/index.js';
import { checkMessage } from '../../validation/index.js';
import type { DataError, Node, OperationSchema } from '../../yang/index.js';
import { buildTree, Cursor, dataOf, isEmptyNode, Refusal } from '../../yang/index.js';
import { COMPARE_OPERATIONS } from './compare.js';
import { HISTORY_OPERATIONS } from './history.js';
import type { Call, Operations, Outcome, RequestContext } from './operation.js';
import { READ_OPERATIONS } from './read.js';
import { SCHEMA_OPERATIONS } from './schemas.js';
import { SESSION_OPERATIONS } from './session.js';
import { SUBSCRIBE_OPERATIONS } from './subscribe.js';
import { WRITE_OPERATIONS } from './write.js';

const OWN_OPERATIONS: Operations = {
  ...READ_OPERATIONS,
  ...SCHEMA_OPERATIONS,
  ...COMPARE_OPERATIONS,
  ...WRITE_OPERATIONS,
  ...SESSION_OPERATIONS,
  ...HISTORY_OPERATIONS,
  ...SUBSCRIBE_OPERATIONS,
};

/** YANG names its errors for data. RFC 6241 has other names for the same errors in a parameter. */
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

function* validateInput(operation: OperationSchema, input: Node, root: Cursor): Work<Cursor> {
  const cursor = new Cursor(operation.input, input, root, root.tree);
  const errors = yield* checkMessage(cursor);
  if (errors.length > 0) throw new Refusal(errors.map(asParameterError));
  return cursor;
}

export async function dispatch(call: Call, context: RequestContext): Promise<Outcome> {
  const { operation, target } = call;
  const { who, caller, datastores, sessions, subscriptions, demand } = context;
  call.errors?.throwIfAny();
  const node = await caller.job.run(buildTree(operation.input, call.parameters));
  const own = OWN_OPERATIONS[operationName(operation)];
  if (own) {
    const input = await caller.job.run(validateInput(operation, node, datastores.running.root));
    return (await own({ call, input, who, caller, datastores, sessions, subscriptions, demand })) ?? {};
  }
  const output = await datastores.invoke(caller, { operation, at: target, input: node });
  return isEmptyNode(output) ? {} : { output: dataOf(operation.output, output) };
}
