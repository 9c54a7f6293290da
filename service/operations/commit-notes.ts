// The comment and the override, which our own modules add to every operation that can change running or startup.

import type { CommitNotes, WritableDatastore } from '../../datastore/index.js';
import { operationName } from '../../datastore/index.js';
import type { OperationSchema, Schema } from '../../yang/index.js';
import { Cursor, ErrorList, hasExtension, readJson, treeOf } from '../../yang/index.js';
import { invalidParameter, type Request, type RequestContext } from './operation.js';

const COMMENT = 'signalbox-history:comment';

/** This operation stands for the right to give the parameter of the same name. */
function findOverrideRight(schema: Schema): OperationSchema | undefined {
  return schema.operations.find((operation) =>
    hasExtension(operation, 'signalbox-extensions', 'overrides-review'),
  );
}

export function notesOf(
  { input, datastores, demand }: Pick<Request, 'input' | 'datastores' | 'demand'>,
  target: WritableDatastore,
): CommitNotes {
  const comment = input.text(COMMENT);
  if (target !== 'running' && comment !== undefined) {
    const message = `A comment is kept only for a change to running, and the target is ${target}.`;
    throw invalidParameter('comment', message);
  }
  const right = findOverrideRight(datastores.schema);
  const override = right && input.text(operationName(right));
  if (!right || override === undefined) return { comment };
  if (target === 'candidate') {
    throw invalidParameter(
      right.name,
      `${right.name} applies only to a change to running or startup, and the target is ${target}.`,
    );
  }
  demand(right);
  return { comment, override };
}

/** For notes that did not come as parameters. They are read as those of `operation`, to get the same checks. */
export function checkNotes(
  context: RequestContext,
  operation: OperationSchema,
  { comment, override }: CommitNotes,
  target: WritableDatastore,
): void {
  if (comment === undefined && override === undefined) return;
  const { schema } = context.datastores;
  const right = findOverrideRight(schema);
  if (override !== undefined && !right)
    throw invalidParameter('override', 'This server has no interlocks to override.');
  const errors = new ErrorList(schema.limits);
  const json = { [COMMENT]: comment, ...(right && { [operationName(right)]: override }) };
  const fragment = readJson(operation.input, json, { report: errors.report });
  errors.throwIfAny();
  const { root } = context.datastores.running;
  const input = new Cursor(operation.input, treeOf(operation.input, [fragment]), root, root.tree);
  notesOf({ ...context, input }, target);
}
