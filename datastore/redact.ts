// RFC 8341 §3.2.5 and §3.4.3: an error must not expose data that the user may not read.
import { countsMoreErrors, type DataError, describePath, type InstancePath, Refusal } from '../yang/index.js';
import { type Access, maySee } from './access.js';
import { mayReadAll } from './disclosure.js';

/** Stands for every error about hidden data, so that one cannot be told from another. */
export const WITHHELD: DataError = {
  tag: 'access-denied',
  message: 'The request is refused because of data that you may not read.',
};

/** An operation's parameters are the caller's own words. */
function isStored(path: InstancePath): boolean {
  return path.length > 0 && !path.some(({ schema }) => schema.kind === 'input');
}

function redacted(error: DataError, access: Access): DataError {
  const { tag, appTag, path = [], mentions = [] } = error;
  const places = [path, ...mentions].filter(isStored);
  if (!places.every((place) => maySee(access, place))) return WITHHELD;
  // These two speak of the node at their path alone. Any other message may quote what lies within it.
  const isAboutNode = tag === 'access-denied' || tag === 'data-exists';
  if (mayReadAll(access, isAboutNode ? mentions.filter(isStored) : places)) return error;
  const message = `The request is refused at ${describePath(path)}. The details may concern data that you may not read.`;
  return { tag, appTag, path, message, edit: error.edit };
}

export function redact(error: unknown, access: Access): unknown {
  if (!(error instanceof Refusal)) return error;
  const errors = error.errors.map((each) => redacted(each, access));
  if (errors.every((each, index) => each === error.errors[index])) return error;
  const shown = errors.filter((each) => each !== WITHHELD);
  if (shown.length === errors.length) return new Refusal(shown);
  // The number of further errors would tell how much hidden data there is.
  return new Refusal([...shown.filter((each) => !countsMoreErrors(each)), WITHHELD]);
}
