// The parameters that our own modules add to every operation that can change running.
import type { WritableDatastore } from '../../datastore/caller.js';
import type { CommitNotes } from '../../datastore/running.js';
import { invalidParameter, type Request } from './operation.js';

/** The name of the parameter, and of the operation that stands for the right to give it. */
const OVERRIDE = 'signalbox-impact:override-interlocks';

export function notesOf({ input, datastores, demand }: Request, target: WritableDatastore): CommitNotes {
  const comment = input.text('signalbox-history:comment');
  const override = input.text(OVERRIDE);
  if (target !== 'running' && comment !== undefined) {
    const message = `A comment is kept only for a change to running, and the target is ${target}.`;
    throw invalidParameter('comment', message);
  }
  if (override === undefined) return { comment };
  if (target !== 'running') {
    const message = `Interlocks are overridden only in a change to running, and the target is ${target}.`;
    throw invalidParameter('override-interlocks', message);
  }
  const right = datastores.schema.operations.find(
    ({ module, name }) => `${module.name}:${name}` === OVERRIDE,
  );
  if (!right) throw new Error(`The schema has no operation ${OVERRIDE}.`);
  demand(right);
  return { comment, override };
}
