// What the members of a validator's JSON mean. Each fault is a SyntaxError that names the cause.
import { counted, grouped, jsonText, quoted, shortened, type Work } from '../../base/index.js';
import { addressBits, formatPrefix, type Prefix, parsePrefix, withoutHostBits } from '../../yang/index.js';
import { MAX_UINT32 } from '../routes/index.js';
import type { JsonPieces } from './json-splitter.js';
import { VrpIndexBuilder } from './vrp-index.js';
import { Vrps } from './vrps.js';

type Members = Readonly<Record<string, unknown>>;

/** Ten times all of the RPKI. VRPs lie outside the heap, so its guard would not stop an endless file. */
const MOST_ENTRIES = 10_000_000;
/** The last second of the year 9999, after which a time has no form in RFC 3339. */
const LATEST_SECOND = 253_402_300_799;
const DATE_AND_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/;

function isObject(value: unknown): value is Members {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function shown(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? '[...]' : '{...}';
  return typeof value === 'string' ? shortened(jsonText(value)) : String(value);
}

function required(entry: Members, name: string): unknown {
  if (entry[name] === undefined) throw new SyntaxError(`The entry has no "${name}".`);
  return entry[name];
}

/** A whole number in a range, written as a number or as a string of digits. */
function readInteger(value: unknown, least: number, most: number): number | undefined {
  const number = typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value;
  return typeof number === 'number' && Number.isInteger(number) && number >= least && number <= most
    ? number
    : undefined;
}

function readPrefix(entry: Members): Prefix {
  const text = required(entry, 'prefix');
  const prefix = typeof text === 'string' ? parsePrefix(text) : undefined;
  if (!prefix) throw new SyntaxError(`${shown(text)} is not an IP prefix such as 192.0.2.0/24.`);
  const network = withoutHostBits(prefix);
  if (network === prefix) return prefix;
  throw new SyntaxError(`The prefix ${text} has host bits set: its network is ${formatPrefix(network)}.`);
}

function readAs(entry: Members): number {
  const asn = required(entry, 'asn');
  const as = readInteger(typeof asn === 'string' ? asn.replace(/^AS/i, '') : asn, 0, MAX_UINT32);
  if (as !== undefined) return as;
  throw new SyntaxError(
    `The asn ${shown(asn)} is not a number from 0 to ${MAX_UINT32}, with or without "AS".`,
  );
}

function readMaxLength(entry: Members, prefix: Prefix): number {
  if (entry.maxLength === undefined) {
    // As in a ROA, only the prefix itself is then allowed. A misspelt member must not pass for that.
    const misspelt = Object.keys(entry).find((name) => /max/i.test(name));
    if (misspelt) throw new SyntaxError(`The entry has ${quoted(misspelt)} in place of "maxLength".`);
    return prefix.length;
  }
  const bits = addressBits(prefix.family);
  const maxLength = readInteger(entry.maxLength, prefix.length, bits);
  if (maxLength !== undefined) return maxLength;
  throw new SyntaxError(
    `The maxLength ${shown(entry.maxLength)} of ${entry.prefix} is not a number from ${prefix.length} to ${bits}.`,
  );
}

/** A time of RFC 3339, or seconds since 1970. */
function readTime(value: unknown): Date | undefined {
  const isText = typeof value === 'string' && DATE_AND_TIME.test(value);
  const seconds = isText ? Date.parse(value) / 1000 : readInteger(value, 0, LATEST_SECOND);
  return seconds !== undefined && seconds >= 0 && seconds <= LATEST_SECOND
    ? new Date(seconds * 1000)
    : undefined;
}

export class VrpDocument implements JsonPieces {
  private readonly builders = { 4: new VrpIndexBuilder(4), 6: new VrpIndexBuilder(6) };
  private readonly nowInSeconds = Date.now() / 1000;
  private hasRoas = false;
  private isSlurm = false;
  private entries = 0;
  private expired = 0;
  private writtenTime: unknown;

  member(name: string, value: unknown): void {
    if (name === 'slurmVersion') this.isSlurm = true;
    // rpki-client and StayRTR write the first of these, and Routinator the other two.
    if (name === 'metadata' && isObject(value))
      this.writtenTime = value.buildtime ?? value.generatedTime ?? value.generated;
    if (name !== 'roas') return;
    if (this.hasRoas) throw new SyntaxError('The file has "roas" twice.');
    if (!Array.isArray(value)) throw new SyntaxError(`"roas" is ${shown(value)}, and not a list.`);
    this.hasRoas = true;
  }

  element(name: string, entry: unknown): void {
    if (name !== 'roas') return;
    if (!isObject(entry))
      throw new SyntaxError(
        `The entry is ${shown(entry)}, and not an object with asn, prefix and maxLength.`,
      );
    if (++this.entries > MOST_ENTRIES)
      throw new SyntaxError(`A VRP file may hold at most ${grouped(MOST_ENTRIES)} entries.`);
    const prefix = readPrefix(entry);
    this.builders[prefix.family].add({ prefix, maxLength: readMaxLength(entry, prefix), as: readAs(entry) });
    if (typeof entry.expires === 'number' && entry.expires < this.nowInSeconds) this.expired++;
  }

  *finish(): Work<Vrps> {
    if (!this.hasRoas && this.isSlurm)
      throw new SyntaxError(
        'The file holds local exceptions (SLURM): give it to the validator, and use its output.',
      );
    if (!this.hasRoas)
      throw new SyntaxError('The file has no "roas", the list in which a validator writes VRPs.');
    // A validator that has fetched nothing must not make every route not-found.
    if (this.entries === 0)
      throw new SyntaxError('The list "roas" is empty: check that the validator has run.');
    const generatedAt = readTime(this.writtenTime);
    const warnings = [];
    if (this.expired > 0)
      warnings.push(
        `${counted(this.expired, 'entry', 'entries')} of ${grouped(this.entries)} had expired when the file was read. Expired VRPs still count: have the validator write the file again.`,
      );
    if (this.writtenTime !== undefined && !generatedAt)
      warnings.push('The time in "metadata" cannot be read, so the age of the VRPs is not known.');
    const ipv4 = yield* this.builders[4].finish();
    const ipv6 = yield* this.builders[6].finish();
    return new Vrps(ipv4, ipv6, generatedAt, warnings.join(' ') || undefined);
  }
}
