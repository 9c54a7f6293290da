// The records of an MRT file (RFC 6396 §2 and §3), each handed to the reader of its type.
import type { Decoder } from '../decoder.js';
import type { RouteIntake } from '../intake.js';
import type { WarningKind } from '../tally.js';
import { Fields } from './fields.js';
import { readBgp4mp, readLegacyBgp } from './messages.js';
import { DumpReader } from './table-dump.js';

const HEADER = 12;
/** A prefix with thousands of paths takes well under a megabyte. */
const LONGEST_RECORD = 16 * 1024 * 1024;

const TYPES = { legacyBgp: 5, tableDump: 12, tableDumpV2: 13, bgp4mp: 16, bgp4mpEt: 17 } as const;
/** OSPFv2, IS-IS and OSPFv3, whose packets hold link states and not routes. */
const IGP_TYPES = [11, 32, 33, 48, 49];
const KNOWN_TYPES: ReadonlySet<number> = new Set([...Object.values(TYPES), ...IGP_TYPES]);

const OTHER_PROTOCOL: WarningKind = {
  cause: 'other-protocol',
  unit: 'record',
  outcome: 'left out for holding OSPF or IS-IS packets, and not BGP routes',
};

/** No text has a zero where a record has the first octet of its type. */
export function isMrt(head: Buffer): boolean {
  return head[4] === 0 && (head.length < 6 || KNOWN_TYPES.has(head.readUInt16BE(4)));
}

export class MrtDecoder implements Decoder {
  private readonly dumps: DumpReader;
  private records = 0;

  constructor(private readonly intake: RouteIntake) {
    this.dumps = new DumpReader(intake);
  }

  get place(): string {
    return `record ${this.records + 1}`;
  }

  take(bytes: Buffer, start: number, final: boolean): number | undefined {
    let end = start + HEADER;
    if (end <= bytes.length) {
      const type = bytes.readUInt16BE(start + 4);
      if (!KNOWN_TYPES.has(type)) {
        throw new SyntaxError(
          `The record has the MRT type ${type}, which holds no routes: the file is damaged.`,
        );
      }
      const length = bytes.readUInt32BE(start + 8);
      if (length > LONGEST_RECORD) {
        throw new SyntaxError(`The record claims ${length} bytes, and the limit is ${LONGEST_RECORD}.`);
      }
      end += length;
    }
    if (end > bytes.length) {
      if (final) throw new SyntaxError('The file is cut off within the record.');
      return undefined;
    }
    const record = new Fields(bytes, start + HEADER, end, 'The record');
    this.read(record, bytes.readUInt16BE(start + 4), bytes.readUInt16BE(start + 6));
    this.records++;
    return end;
  }

  private read(record: Fields, type: number, subtype: number): void {
    if (type === TYPES.bgp4mpEt) record.skip(4);
    if (type === TYPES.tableDumpV2) this.dumps.readTableDumpV2(record, subtype);
    else if (type === TYPES.tableDump) this.dumps.readTableDump(record, subtype);
    else if (type === TYPES.bgp4mp || type === TYPES.bgp4mpEt) readBgp4mp(this.intake, record, subtype);
    else if (type === TYPES.legacyBgp) readLegacyBgp(this.intake, record, subtype);
    else this.intake.tally.note(OTHER_PROTOCOL);
  }
}
