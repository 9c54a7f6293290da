// Refusals as the status of a call (§2.5, §3.4.7).
import { Metadata, type StatusObject, status } from '@grpc/grpc-js';
import { counted } from '../../../base/index.js';
import { type DataError, type ErrorTag, isServersFault, Refusal } from '../../../yang/index.js';
import { TurnedAway } from '../../transport/index.js';

/** A refusal whose code its error tag alone does not tell. */
export class GrpcRefusal extends Refusal {
  constructor(
    readonly code: status,
    error: DataError,
  ) {
    super(error);
  }
}

export function invalid(message: string): Refusal {
  return new Refusal({ tag: 'invalid-value', layer: 'protocol', message });
}

export function unimplemented(message: string): Refusal {
  return new Refusal({ tag: 'operation-not-supported', layer: 'protocol', message });
}

/** Any other tag is INVALID_ARGUMENT. */
const CODES: Partial<Record<ErrorTag, status>> = {
  'access-denied': status.PERMISSION_DENIED,
  'in-use': status.FAILED_PRECONDITION,
  'lock-denied': status.FAILED_PRECONDITION,
  'data-missing': status.FAILED_PRECONDITION,
  'resource-denied': status.RESOURCE_EXHAUSTED,
  'too-big': status.RESOURCE_EXHAUSTED,
  'operation-not-supported': status.UNIMPLEMENTED,
};

/** Clients take 8 kB of trailers, in which a message is percent-encoded. More, and they show nothing of it. */
const MOST_ENCODED_LENGTH = 3000;

function codeOf(refusal: Refusal): status {
  if (refusal instanceof GrpcRefusal) return refusal.code;
  if (refusal instanceof TurnedAway)
    return refusal.reason === 'unavailable' ? status.UNAVAILABLE : status.UNAUTHENTICATED;
  const error = refusal.errors[0] as DataError;
  if (error.tag === 'operation-failed')
    return isServersFault(error) ? status.INTERNAL : status.FAILED_PRECONDITION;
  return CODES[error.tag] ?? status.INVALID_ARGUMENT;
}

/** One error a line, as many as fit. */
function summarise(errors: readonly DataError[]): string {
  const lines: string[] = [];
  let room = MOST_ENCODED_LENGTH;
  for (const { message } of errors) {
    // The round trip replaces half a surrogate pair, which cannot be encoded.
    const characters = [...Buffer.from(message.slice(0, MOST_ENCODED_LENGTH + 1)).toString()];
    const fitting = characters.filter((character) => {
      room -= encodeURI(character).length;
      return room >= 0;
    });
    if (room < 0 && lines.length > 0) break;
    lines.push(fitting.join('') + (room < 0 ? '...' : ''));
    room -= '%0A'.length;
  }
  const more = errors.length - lines.length;
  return [...lines, ...(more > 0 ? [`And ${counted(more, 'more error')}.`] : [])].join('\n');
}

/** The trailers have the tags of the first error, by which a program can tell an interlock from a lock. */
export function statusOf(refusal: Refusal): StatusObject {
  const { tag, appTag } = refusal.errors[0] as DataError;
  const metadata = new Metadata();
  metadata.set('error-tag', tag);
  if (appTag && /^[!-~]{1,200}$/.test(appTag)) metadata.set('error-app-tag', appTag);
  return { code: codeOf(refusal), details: summarise(refusal.errors), metadata };
}
