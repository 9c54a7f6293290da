// The table dumps of MRT: RFC 6396 §4.2 and §4.3, and RFC 8050 §4 for additional paths.
import type { Prefix } from '../../../../yang/index.js';
import { defineFault, unlessMalformed } from '../faults.js';
import type { Destination, Parsed, RouteIntake } from '../intake.js';
import type { Session } from '../journal.js';
import { MALFORMED_REACH, type Peering } from './attribute-rules.js';
import { readNextHop } from './attribute-values.js';
import type { Fields } from './fields.js';
import {
  familyOf,
  holdsPrefixes,
  MULTICAST,
  OTHER_FAMILY,
  prefixOf,
  readNlri,
  UNICAST,
  UNKNOWN_RD,
} from './nlri.js';
import { hasMandatory, readPathAttributes } from './path-attributes.js';

const PEER_INDEX_TABLE = 1;
/** RFC 6397: where the peers are, and no routes. */
const GEO_PEER_TABLE = 7;

/** A router's table also has routes that did not come by BGP, so RFC 7606 §3(d) cannot be held against one. */
const INCOMPLETE = defineFault('note', 'incomplete-attributes', 'a missing ORIGIN or AS_PATH');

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

interface Peer extends Session, Peering {
  /** Equal for equal peers. */
  readonly key: string;
}

function peerOf(neighbor: string, neighborAs: number, asOctets: Peer['asOctets']): Peer {
  return { neighbor, neighborAs, asOctets, kind: 'dump', key: `${neighbor} ${neighborAs} ${asOctets}|` };
}

/** RFC 6396 §4.3.1. */
function readPeers(intake: RouteIntake, record: Fields): Peer[] {
  record.skip(4);
  record.skip(record.uint16());
  return Array.from({ length: record.uint16() }, () => {
    const type = record.uint8();
    const routerId = record.address(4);
    const neighbor = record.address(type & 1 ? 6 : 4);
    intake.routerIds.note(neighbor, routerId);
    return peerOf(neighbor, type & 2 ? record.uint32() : record.uint16(), 4);
  });
}

/** RFC 6396 §4.3.4 keeps only the next hop, but many collectors write all of RFC 4760 §3. */
function nextHopField(reach: Fields): Fields {
  if (reach.bytes[reach.at] !== reach.left - 1) reach.skip(3);
  return reach.part(reach.uint8(), 'The next hop');
}

function readEntryAttributes(fields: Fields, peer: Peer): Parsed {
  const parsed = readPathAttributes(fields, peer);
  const { attributes, faults, codes } = parsed;
  const { reach } = attributes;
  if (reach) {
    const found = unlessMalformed(() => ({ nextHop: readNextHop(nextHopField(reach)) }));
    if (found) attributes.nextHop = found.nextHop ?? attributes.nextHop;
    else faults.push(MALFORMED_REACH);
  }
  if (codes.length > 0 && peer.neighborAs !== 0 && !hasMandatory(parsed)) faults.push(INCOMPLETE);
  return parsed;
}

export class DumpReader {
  private peers: readonly Peer[] | undefined;

  constructor(private readonly intake: RouteIntake) {}

  readTableDump(record: Fields, subtype: number): void {
    const family = familyOf(subtype);
    if (!family) throw new SyntaxError(`TABLE_DUMP has no subtype ${subtype}.`);
    record.skip(4);
    const words = record.words(family);
    const prefix = prefixOf(family, record.uint8(), () => words);
    record.skip(5);
    this.addRoute(record, { prefix }, peerOf(record.address(family), record.uint16(), 2));
    record.expectEnd();
  }

  readTableDumpV2(record: Fields, subtype: number): void {
    if (subtype === PEER_INDEX_TABLE) this.peers = readPeers(this.intake, record);
    else if (subtype === GEO_PEER_TABLE) record.skip(record.left);
    else this.readRib(record, subtype);
    record.expectEnd();
  }

  /** RFC 6396 §4.3.2 to §4.3.4. */
  private readRib(record: Fields, subtype: number): void {
    const rib = RIB_SUBTYPES.get(subtype);
    if (!rib) throw new SyntaxError(`TABLE_DUMP_V2 has no subtype ${subtype}.`);
    if (!this.peers) throw new SyntaxError('Routes come before any PEER_INDEX_TABLE: the start is missing.');
    record.skip(4);
    const [family, safi] = rib.kind ?? [familyOf(record.uint16()), record.uint8()];
    const isKnown = family && holdsPrefixes(safi);
    // RFC 8050 §4: a generic record has its path identifier in the NLRI, the others in each entry.
    const destination = isKnown && readNlri(record, family, safi, { hasPathId: rib.addPath && !rib.kind });
    if (!destination) {
      if (isKnown) this.intake.tally.note(UNKNOWN_RD, record.uint16());
      else this.intake.tally.note(OTHER_FAMILY);
      record.skip(record.left);
      return;
    }
    for (let count = record.uint16(); count > 0; count--) {
      const index = record.uint16();
      const peer = this.peers[index];
      if (!peer) throw new SyntaxError(`A route is from peer ${index}, which the PEER_INDEX_TABLE lacks.`);
      record.skip(4);
      this.addRoute(
        record,
        rib.addPath && rib.kind ? { ...destination, pathId: record.uint32() } : destination,
        peer,
      );
    }
  }

  private addRoute(record: Fields, destination: Destination, peer: Peer): void {
    const { intake } = this;
    const { afiSafi, rd } = destination;
    const fields = record.part(record.uint16(), 'The list of attributes');
    const kind = afiSafi || rd ? `${afiSafi} ${rd} ` : '';
    const source = kind + peer.key + fields.bytes.toString('latin1', fields.at, fields.end);
    const id =
      intake.recall(source) ?? intake.admit(peer, destination, readEntryAttributes(fields, peer), source);
    intake.add(peer, destination, id);
  }
}
