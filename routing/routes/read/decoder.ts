import type { JsonObject } from '../../../yang/value.js';
import type { Attributes } from '../route.js';
import type { RouteTableBuilder } from '../table.js';
import type { TableWarning } from '../warnings.js';

/** Adds the routes of one format to a table, a record or line at a time. */
export interface Decoder {
  /**
   * Takes the record at `start` and returns its end, or undefined if more bytes are needed, which
   * cannot be once `final` is set. Throws a SyntaxError for what is malformed or cut off.
   */
  take(bytes: Buffer, start: number, final: boolean): number | undefined;
  /** The record that is taken next, or was refused, as in `line 7`. */
  readonly place: string;
  /** What was passed over, once all is read. */
  readonly warnings?: readonly TableWarning[];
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

const MOST_REMEMBERED = 1_000_000;
const LONGEST_REMEMBERED = 4096;

/** Most routes repeat the attributes of an earlier one byte for byte, and need not be parsed. */
export class KnownAttributes {
  private readonly ids = new Map<string, number>();

  constructor(private readonly builder: RouteTableBuilder) {}

  get(source: string): number | undefined {
    return this.ids.get(source);
  }

  add(source: string, attributes: Attributes): number {
    const id = this.builder.share(attributes);
    if (this.ids.size === MOST_REMEMBERED) this.ids.clear();
    if (source.length <= LONGEST_REMEMBERED) this.ids.set(source, id);
    return id;
  }
}
