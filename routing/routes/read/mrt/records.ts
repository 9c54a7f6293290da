// The table dumps of MRT: RFC 6396, and RFC 8050 for additional paths.
import type { Prefix } from '../../../../yang/types/addresses.js';
import { attributesOf } from '../../route.js';
import type { RouteTableBuilder } from '../../table.js';
import type { TableWarning } from '../../warnings.js';
import { type Decoder, KnownAttributes } from '../decoder.js';
import { Fields } from './fields.js';
import { familyOf, holdsPrefixes, MULTICAST, type Nlri, prefixOf, readNlri, UNICAST } from './nlri.js';
import { readPathAttributes } from './path-attributes.js';

const HEADER = 12;
/** A prefix with thousands of paths takes well under a megabyte. */
const LONGEST_RECORD = 16 * 1024 * 1024;

const TABLE_DUMP = 12;
const TABLE_DUMP_V2 = 13;
const BGP4MP_TYPES = [16, 17];
const PEER_INDEX_TABLE = 1;
/** RFC 6397: where the peers are, and no routes. */
const GEO_PEER_TABLE = 7;

interface Rib {
  /** A generic record names its own. */
  readonly kind?: readonly [family: Prefix['family'], safi: number];
  readonly addPath: boolean;
}

const RIB_SUBTYPES: ReadonlyMap<number, Rib> = new Map<number, Rib>([
  [2, { kind: [4, UNICAST], addPath: false }],
  [3, { kind: [4, MULTICAST], addPath: false }],
  [4, { kind: [6, UNICAST], addPath: false }],
  [5, { kind: [6, MULTICAST], addPath: false }],
  [6, { addPath: false }],
  [8, { kind: [4, UNICAST], addPath: true }],
  [9, { kind: [4, MULTICAST], addPath: true }],
  [10, { kind: [6, UNICAST], addPath: true }],
  [11, { kind: [6, MULTICAST], addPath: true }],
  [12, { addPath: true }],
]);

interface Peer {
  readonly neighbor: string;
  readonly neighborAs: number;
  readonly asOctets: 2 | 4;
  /** Equal for equal peers. */
  readonly key: string;
}

/** No text has a zero where a record has the first octet of its type. */
export function isMrt(head: Buffer): boolean {
  return head[4] === 0;
}

function peerOf(neighbor: string, neighborAs: number, asOctets: Peer['asOctets']): Peer {
  return { neighbor, neighborAs, asOctets, key: `${neighbor} ${neighborAs} ${asOctets}|` };
}

/** RFC 6396 §4.3.1. */
function readPeers(record: Fields): Peer[] {
  record.skip(4);
  record.skip(record.uint16());
  return Array.from({ length: record.uint16() }, () => {
    const type = record.uint8();
    record.skip(4);
    return peerOf(record.address(type & 1 ? 6 : 4), type & 2 ? record.uint32() : record.uint16(), 4);
  });
}

function checkType(type: number): void {
  if (type === TABLE_DUMP || type === TABLE_DUMP_V2) return;
  throw new SyntaxError(
    BGP4MP_TYPES.includes(type)
      ? 'The record holds BGP messages (BGP4MP), not a table. Use a RIB dump, not an updates file.'
      : `The record has the MRT type ${type}, which is neither TABLE_DUMP nor TABLE_DUMP_V2.`,
  );
}

export class MrtDecoder implements Decoder {
  private readonly known: KnownAttributes;
  private peers: readonly Peer[] | undefined;
  private records = 0;
  private skipped = 0;
  private firstSkipped = '';

  constructor(private readonly builder: RouteTableBuilder) {
    this.known = new KnownAttributes(builder);
  }

  get place(): string {
    return `record ${this.records + 1}`;
  }

  get warnings(): TableWarning[] {
    if (this.skipped === 0) return [];
    const message = `Records of address families without IP prefixes were left out: ${this.skipped}.`;
    return [{ cause: 'other-family', count: this.skipped, first: this.firstSkipped, message }];
  }

  take(bytes: Buffer, start: number, final: boolean): number | undefined {
    let end = start + HEADER;
    if (end <= bytes.length) {
      checkType(bytes.readUInt16BE(start + 4));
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
    const subtype = bytes.readUInt16BE(start + 6);
    if (bytes.readUInt16BE(start + 4) === TABLE_DUMP) this.readTableDump(record, subtype);
    else if (subtype === PEER_INDEX_TABLE) this.peers = readPeers(record);
    else if (subtype === GEO_PEER_TABLE) record.skip(record.left);
    else this.readRib(record, subtype);
    record.expectEnd();
    this.records++;
    return end;
  }

  /** RFC 6396 §4.2. */
  private readTableDump(record: Fields, subtype: number): void {
    const family = familyOf(subtype);
    if (!family) throw new SyntaxError(`TABLE_DUMP has no subtype ${subtype}.`);
    record.skip(4);
    const words = record.words(family);
    const prefix = prefixOf(family, record.uint8(), () => words);
    record.skip(5);
    this.addRoute(record, { prefix }, peerOf(record.address(family), record.uint16(), 2));
  }

  /** RFC 6396 §4.3.2 to §4.3.4. */
  private readRib(record: Fields, subtype: number): void {
    const rib = RIB_SUBTYPES.get(subtype);
    if (!rib) throw new SyntaxError(`TABLE_DUMP_V2 has no subtype ${subtype}.`);
    if (!this.peers) throw new SyntaxError('Routes come before any PEER_INDEX_TABLE: the start is missing.');
    record.skip(4);
    const [family, safi] = rib.kind ?? [familyOf(record.uint16()), record.uint8()];
    if (!family || !holdsPrefixes(safi)) {
      record.skip(record.left);
      if (this.skipped++ === 0) this.firstSkipped = this.place;
      return;
    }
    // RFC 8050 §4: a generic record has its path identifier in the NLRI, the others in each entry.
    if (rib.addPath && !rib.kind) record.skip(4);
    const nlri = readNlri(record, family, safi);
    for (let count = record.uint16(); count > 0; count--) {
      const index = record.uint16();
      const peer = this.peers[index];
      if (!peer) throw new SyntaxError(`A route is from peer ${index}, which the PEER_INDEX_TABLE lacks.`);
      record.skip(rib.addPath && rib.kind ? 8 : 4);
      this.addRoute(record, nlri, peer);
    }
  }

  private addRoute(record: Fields, { prefix, afiSafi, rd }: Nlri, peer: Peer): void {
    const fields = record.part(record.uint16(), 'The list of attributes');
    const kind = afiSafi || rd ? `${afiSafi} ${rd} ` : '';
    const source = kind + peer.key + fields.bytes.toString('latin1', fields.at, fields.end);
    let id = this.known.get(source);
    if (id === undefined) {
      const { neighbor, neighborAs, asOctets } = peer;
      const origin = { neighbor, neighborAs, protocol: 'bgp', afiSafi, rd };
      id = this.known.add(source, attributesOf(Object.assign(readPathAttributes(fields, asOctets), origin)));
    }
    this.builder.addShared(prefix, id);
  }
}
