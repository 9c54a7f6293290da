import type { JsonObject } from '../../../yang/index.js';
import type { Attributes } from '../route.js';

/** Hands the routes of one format to an intake, a record or line at a time. */
export interface Decoder {
  /**
   * Takes the record at `start` and returns its end, or undefined if more bytes are needed, which
   * cannot be once `final` is set. Throws a SyntaxError for what is malformed or cut off.
   */
  take(bytes: Buffer, start: number, final: boolean): number | undefined;
  /** The record that is taken next, or was refused, as in `line 7`. */
  readonly place: string;
}

/** What a file says should become of one of its routes. */
export interface Expected {
  /** The route's index in the table. */
  readonly index: number;
  readonly line: number;
  readonly result: string | JsonObject;
}

/** What a caller may do with the lines that people write. A SyntaxError is reported with the line. */
export interface LineHooks {
  check?(attributes: Attributes): void;
  onExpected?(expected: Expected): void;
}
