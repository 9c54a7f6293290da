import type { Work } from '../base/index.js';
import type { Cursor } from '../yang/index.js';
import { type DataError, ErrorList, limitsOf } from '../yang/index.js';
import { checkWhole } from './whole.js';

/** Checks an operation's input or output, or a notification (RFC 7950 §8.1). */
export function* checkMessage(message: Cursor): Work<readonly DataError[]> {
  const errors = new ErrorList(limitsOf(message.schema));
  yield* checkWhole(message, errors.report);
  return errors.errors;
}
