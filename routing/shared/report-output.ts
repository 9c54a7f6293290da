// A report as the output of an operation.

import { assertFitsHeap, due, type Work } from '../../base/index.js';
import { isJsonArray, isJsonObject, type Json, type JsonObject, Refusal } from '../../yang/index.js';
import { type Item, toText } from './outline.js';

/** The leaves of type uint64, which RFC 7951 §6.1 writes as strings. */
const WIDE = new Set(['newly-accepted', 'newly-rejected', 'modified', 'weight']);

/** Of names and values. A long name may be repeated in every entry, so the configuration's size is no bound. */
const MOST_MEBIBYTES = 64;
const LONG_VALUE = 1000;
/** A value is copied as it is quoted, escaped, and joined into a section and into the whole text. */
const TEXT_BYTES_PER_CHARACTER = 8;

class ReportEncoder {
  private size = 0;
  /** Of the long values alone. */
  longSize = 0;

  *encode(json: Json | undefined, name: string): Work<Json | undefined> {
    if (due()) yield;
    if (isJsonArray(json)) {
      const entries: Json[] = [];
      for (const entry of json) entries.push((yield* this.encode(entry, name)) ?? null);
      return entries.length > 0 ? entries : undefined;
    }
    if (isJsonObject(json)) {
      const members: Record<string, Json | undefined> = {};
      for (const [member, value] of Object.entries(json)) members[member] = yield* this.encode(value, member);
      return members;
    }
    if (json !== undefined) this.charge(name.length + String(json).length);
    return typeof json === 'number' && WIDE.has(name) ? String(json) : json;
  }

  private charge(size: number): void {
    this.size += size;
    if (size > LONG_VALUE) this.longSize += size;
    if (this.size <= MOST_MEBIBYTES * 2 ** 20) return;
    const message = `The report would be larger than ${MOST_MEBIBYTES} MiB. Ask for fewer examples, or about a smaller change.`;
    throw new Refusal({ tag: 'too-big', message });
  }
}

export function* encodeReport<Report extends JsonObject>(
  report: Report,
  describe: (report: Report) => Item[],
): Work<JsonObject> {
  const encoder = new ReportEncoder();
  const data = (yield* encoder.encode(report, '')) as JsonObject;
  // The text is made in one step. Its lists are cut short, so only long values can make it large.
  assertFitsHeap(TEXT_BYTES_PER_CHARACTER * encoder.longSize);
  return { ...data, text: toText(describe(report)) };
}
