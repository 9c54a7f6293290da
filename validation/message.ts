import type { Work } from '../base/work.js';
import type { Cursor } from '../yang/data/cursor.js';
import { type DataError, ErrorList } from '../yang/data/errors.js';
import { limitsOf } from '../yang/schema/navigate.js';
import { checkWhole } from './whole.js';

/** Checks an operation's input or output, or a notification (RFC 7950 §8.1). */
export function* checkMessage(message: Cursor): Work<readonly DataError[]> {
  const errors = new ErrorList(limitsOf(message.schema));
  yield* checkWhole(message, errors.report);
  return errors.errors;
}
