// What a table's file held that the table lacks, or that its user may not expect.
import type { JsonObject } from '../../yang/index.js';

/** All the occurrences of one cause in a file. */
export interface TableWarning {
  /** A name for programs, such as `malformed-communities`. A table has one warning for each. */
  readonly cause: string;
  readonly count: number;
  /** Where the first occurrence is, as in `record 7, byte 312`. */
  readonly first: string;
  /** Whole sentences, with the count and the place. They quote nothing but addresses and numbers from the file. */
  readonly message: string;
}

/** As the `warning-detail` list of signalbox-policy has them, or undefined if there are none. */
export function warningsToJson(warnings: readonly TableWarning[]): JsonObject[] | undefined {
  return warnings.length > 0 ? warnings.map((warning) => ({ ...warning })) : undefined;
}

/** All the messages as one text, or undefined if there are none. */
export function joinWarnings(warnings: readonly TableWarning[]): string | undefined {
  return warnings.map(({ message }) => message).join(' ') || undefined;
}
