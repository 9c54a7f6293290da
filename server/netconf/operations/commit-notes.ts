// The parameters that our own modules add to every operation that can change running or startup.

import type { CommitNotes, WritableDatastore } from '../../../datastore/index.js';
import { hasExtension } from '../../../yang/index.js';
import { invalidParameter, type Request } from './operation.js';

export function notesOf({ input, datastores, demand }: Request, target: WritableDatastore): CommitNotes {
  const comment = input.text('signalbox-history:comment');
  if (target !== 'running' && comment !== undefined) {
    const message = `A comment is kept only for a change to running, and the target is ${target}.`;
    throw invalidParameter('comment', message);
  }
  // The operation stands for the right to give the parameter of the same name.
  const right = datastores.schema.operations.find((operation) =>
    hasExtension(operation, 'signalbox-extensions', 'overrides-review'),
  );
  const override = right && input.text(`${right.module.name}:${right.name}`);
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
