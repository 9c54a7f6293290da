// The records of an updates file: RFC 6396 §4.4 and §B.2.1, and RFC 8050 §3 for additional paths.
import { defineFault, unlessMalformed } from '../faults.js';
import { type RouteIntake, SENT_UPDATES, scopeOfSent } from '../intake.js';
import type { Session } from '../journal.js';
import type { WarningKind } from '../tally.js';
import type { AsOctets } from './attribute-values.js';
import type { Fields } from './fields.js';
import { familyOf } from './nlri.js';
import { applyUpdate, type Sender } from './update.js';

interface Subtype {
  readonly holds: 'state' | 'received' | 'sent';
  readonly asOctets: AsOctets;
  readonly addPath: boolean;
}

const SUBTYPES: ReadonlyMap<number, Subtype> = new Map<number, Subtype>([
  [0, { holds: 'state', asOctets: 2, addPath: false }],
  [1, { holds: 'received', asOctets: 2, addPath: false }],
  [4, { holds: 'received', asOctets: 4, addPath: false }],
  [5, { holds: 'state', asOctets: 4, addPath: false }],
  [6, { holds: 'sent', asOctets: 2, addPath: false }],
  [7, { holds: 'sent', asOctets: 4, addPath: false }],
  [8, { holds: 'received', asOctets: 2, addPath: true }],
  [9, { holds: 'received', asOctets: 4, addPath: true }],
  [10, { holds: 'sent', asOctets: 2, addPath: true }],
  [11, { holds: 'sent', asOctets: 4, addPath: true }],
]);
const DEPRECATED_SUBTYPES = [2, 3];

const MARKER = 'ff'.repeat(16);
const OPEN = 1;
const UPDATE = 2;
const NOTIFICATION = 3;
const BGP_VERSION = 4;
const SHORTEST_OPEN = 10;
const LEGACY = { update: 1, stateChange: 3, open: 5, notification: 6 } as const;

const MALFORMED_HEADER = defineFault(
  'reset',
  'malformed-header',
  'a message with a malformed header (RFC 4271 §6.1)',
);
const NO_PEER: WarningKind = { cause: 'no-peer', unit: 'record', outcome: 'left out for not naming a peer' };

interface Ends {
  readonly peer: Session;
  readonly local: Session;
}

function readEnds(record: Fields, asOctets: AsOctets): Ends | undefined {
  const readAs = (): number => (asOctets === 4 ? record.uint32() : record.uint16());
  const [peerAs, localAs] = [readAs(), readAs()];
  record.skip(2);
  const family = familyOf(record.uint16());
  if (!family) return undefined;
  const peer = { neighbor: record.address(family), neighborAs: peerAs };
  return { peer, local: { neighbor: record.address(family), neighborAs: localAs } };
}

function senderOf({ peer, local }: Ends, { holds, asOctets, addPath }: Subtype): Sender {
  const isExternal = peer.neighborAs !== local.neighborAs && peer.neighborAs !== 0 && local.neighborAs !== 0;
  const { neighbor, neighborAs } = holds === 'sent' ? local : peer;
  const scope = holds === 'sent' ? scopeOfSent(peer.neighbor) : undefined;
  return { neighbor, neighborAs, scope, asOctets, addPath, kind: isExternal ? 'external' : 'internal' };
}

/**
 * RFC 4271 §4.5: a NOTIFICATION closes its connection. An OPEN error (2), a state machine error (5), and a Cease
 * for a rejected or colliding connection (6/5, 6/7) are about one that was being set up, perhaps beside a live one.
 */
function applyNotification(intake: RouteIntake, message: Fields, peer: Session): void {
  const [code, subcode] = message.bytes.subarray(message.at, message.end);
  if (code !== 2 && code !== 5 && !(code === 6 && (subcode === 5 || subcode === 7))) intake.endSession(peer);
}

/** RFC 4271 §4.2: the BGP identifier follows the version, the AS and the hold time. */
function applyOpen(intake: RouteIntake, message: Fields, { neighbor }: Session): void {
  if (message.left < SHORTEST_OPEN || message.uint8() !== BGP_VERSION) return;
  message.skip(4);
  intake.routerIds.note(neighbor, message.address(4));
}

/** RFC 4271 §4.1. Returns the type. */
function readHeader(message: Fields): number | undefined {
  const length = message.left;
  return message.text('hex', 16) === MARKER && message.uint16() === length ? message.uint8() : undefined;
}

export function readBgp4mp(intake: RouteIntake, record: Fields, code: number): void {
  const subtype = SUBTYPES.get(code);
  if (!subtype) {
    throw new SyntaxError(
      DEPRECATED_SUBTYPES.includes(code)
        ? 'The record is of the deprecated BGP4MP_ENTRY format: dump the table as TABLE_DUMP_V2 ("dump table-v2" in OpenBGPD).'
        : `BGP4MP has no subtype ${code}.`,
    );
  }
  // Zebra leaves out the addresses of a connection that is not up yet.
  const ends = unlessMalformed(() => readEnds(record, subtype.asOctets));
  if (!ends) intake.tally.note(NO_PEER);
  else if (subtype.holds === 'state') intake.changeState(ends.peer, record.uint16(), record.uint16());
  else {
    const sender = senderOf(ends, subtype);
    const type = unlessMalformed(() => readHeader(record));
    if (type === undefined) intake.resetSession(sender, MALFORMED_HEADER);
    else if (type === OPEN) applyOpen(intake, record, sender);
    else if (type === NOTIFICATION) applyNotification(intake, record, ends.peer);
    else if (type === UPDATE) {
      if (subtype.holds === 'sent') intake.tally.note(SENT_UPDATES);
      applyUpdate(intake, record, sender);
    }
  }
}

/** The type that collectors wrote until 2000. Its messages have no header. */
export function readLegacyBgp(intake: RouteIntake, record: Fields, subtype: number): void {
  const readEnd = (): Session => ({ neighborAs: record.uint16(), neighbor: record.address(4) });
  if (subtype === LEGACY.stateChange) intake.changeState(readEnd(), record.uint16(), record.uint16());
  if (subtype !== LEGACY.update && subtype !== LEGACY.open && subtype !== LEGACY.notification) return;
  const ends = { peer: readEnd(), local: readEnd() };
  if (subtype === LEGACY.open) applyOpen(intake, record, ends.peer);
  else if (subtype === LEGACY.notification) applyNotification(intake, record, ends.peer);
  else applyUpdate(intake, record, senderOf(ends, { holds: 'received', asOctets: 2, addPath: false }));
}
