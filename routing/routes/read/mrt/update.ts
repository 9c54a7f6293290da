// One BGP UPDATE message (RFC 4271 §4.3, RFC 4760), applied as RFC 7606 has a receiver apply it.
import type { Prefix } from '../../../../yang/index.js';
import {
  decisiveFaults,
  defineFault,
  type Fault,
  isFatal,
  MALFORMED_NLRI,
  unlessMalformed,
} from '../faults.js';
import type { Destination, RouteIntake } from '../intake.js';
import type { Session } from '../journal.js';
import type { WarningKind } from '../tally.js';
import { MALFORMED_REACH, MALFORMED_UNREACH, type Peering } from './attribute-rules.js';
import { isConfederation, readNextHop, refuseValue } from './attribute-values.js';
import type { Fields } from './fields.js';
import { familyOf, holdsPrefixes, isVpn, OTHER_FAMILY, readNlri, UNICAST, UNKNOWN_RD } from './nlri.js';
import { hasMandatory, type PathAttributes, readPathAttributes } from './path-attributes.js';

/** The session of a message, as its record tells of it. */
export interface Sender extends Session, Peering {
  readonly addPath: boolean;
}

const NEXT_HOP = 3;

const MALFORMED_LENGTHS = defineFault(
  'reset',
  'malformed-update',
  'an UPDATE whose parts are longer than it is (RFC 7606 §3(b))',
);
const MISSING = defineFault(
  'withdraw',
  'missing-attribute',
  'a missing ORIGIN, AS_PATH or NEXT_HOP (RFC 7606 §3(d))',
);
const UNMARKED_ADD_PATH: WarningKind = {
  cause: 'unmarked-add-path',
  unit: 'route',
  outcome: 'read with a path identifier, although the subtype of the record has none (RFC 8050 §3)',
};

/** The routes of one field or attribute. */
interface RouteList {
  /** Undefined stands for a route with an unknown type of route distinguisher. */
  readonly destinations: readonly (Destination | undefined)[];
  readonly nextHop?: string | undefined;
  readonly isOtherFamily?: boolean;
  readonly hasUnmarkedPathIds?: boolean;
}

const NO_ROUTES: RouteList = { destinations: [] };

/**
 * Older versions of BIRD and FRR write path identifiers under a subtype that has none. An identifier's
 * leading zeros then read as the default route twice, or as the default route and a malformed one.
 */
function readRoutes(
  fields: Fields,
  family: Prefix['family'],
  safi: number,
  addPath: boolean,
  isWithdrawal: boolean,
): RouteList {
  const { at, bytes } = fields;
  const read = (hasPathId: boolean): RouteList['destinations'] => {
    fields.at = at;
    return fields.list(() => readNlri(fields, family, safi, { hasPathId, isWithdrawal }));
  };
  const mayHaveIds = !addPath && fields.left > 4 && bytes[at] === 0;
  const withIds =
    mayHaveIds &&
    (bytes[at + 1] === 0 || !unlessMalformed(() => read(false))) &&
    unlessMalformed(() => read(true));
  return withIds ? { destinations: withIds, hasUnmarkedPathIds: true } : { destinations: read(addPath) };
}

/** RFC 7606 §7.11. An IPv4 route may have an IPv6 next hop (RFC 8950), but not the other way round. */
function nextHopLengths(family: Prefix['family'], safi: number): number[] {
  return (isVpn(safi) ? [12, 24, 48] : [4, 16, 32]).slice(family === 4 ? 0 : 1);
}

/** RFC 4760 §3 and §4. */
function readMultiprotocol(value: Fields | undefined, addPath: boolean, isWithdrawal: boolean): RouteList {
  if (!value) return NO_ROUTES;
  const family = familyOf(value.uint16());
  const safi = value.uint8();
  const nextHop = isWithdrawal ? undefined : value.part(value.uint8(), 'The next hop');
  if (nextHop) value.skip(1);
  if (!family || !holdsPrefixes(safi)) return { destinations: [], isOtherFamily: value.left > 0 };
  if (nextHop && !nextHopLengths(family, safi).includes(nextHop.left)) refuseValue();
  return {
    ...readRoutes(value, family, safi, addPath, isWithdrawal),
    nextHop: nextHop && readNextHop(nextHop),
  };
}

/** A peer in another member AS of the confederation counts as internal (RFC 5065 §5.2), and only its path shows that. */
function readAttributes(fields: Fields, sender: Sender): PathAttributes {
  const { at } = fields;
  const parsed = readPathAttributes(fields, sender);
  if (sender.kind !== 'external' || !isConfederation(parsed.attributes.asPath?.[0])) return parsed;
  fields.at = at;
  return readPathAttributes(fields, { asOctets: sender.asOctets, kind: 'internal' });
}

interface Update {
  readonly withdrawn: readonly RouteList[];
  readonly announced: readonly RouteList[];
  readonly attributes: PathAttributes['attributes'];
  readonly faults: readonly Fault[];
}

/** Returns a fault if the session has to be reset. */
function parseUpdate(message: Fields, sender: Sender): Update | Fault {
  const { addPath } = sender;
  const nextPart = (): Fields => message.part(message.uint16(), 'The field');
  const parts = unlessMalformed(() => [nextPart(), nextPart()] as const);
  if (!parts) return MALFORMED_LENGTHS;
  const parsed = readAttributes(parts[1], sender);
  const { attributes, faults, codes } = parsed;
  const withdrawn = unlessMalformed(() => readRoutes(parts[0], 4, UNICAST, addPath, true));
  const plain = unlessMalformed(() => readRoutes(message, 4, UNICAST, addPath, false));
  if (!withdrawn || !plain) return MALFORMED_NLRI;
  const reach = unlessMalformed(() => readMultiprotocol(attributes.reach, addPath, false));
  const unreach = unlessMalformed(() => readMultiprotocol(attributes.unreach, addPath, true));
  if (!reach || !unreach) return reach ? MALFORMED_UNREACH : MALFORMED_REACH;
  const hasPlain = plain.destinations.length > 0;
  const announces = hasPlain || reach.destinations.length > 0 || reach.isOtherFamily;
  if (announces && (!hasMandatory(parsed) || (hasPlain && !codes.includes(NEXT_HOP)))) faults.push(MISSING);
  const [strongest] = decisiveFaults(faults);
  // RFC 7606 §5.2: where no route is found beside a faulty attribute, the fault may be hiding them.
  if (strongest && (strongest.action === 'reset' || (isFatal(strongest) && !announces))) return strongest;
  return {
    withdrawn: [withdrawn, unreach],
    announced: [{ ...plain, nextHop: attributes.nextHop }, reach],
    attributes,
    faults,
  };
}

function knownRoutes({ tally }: RouteIntake, list: RouteList): Destination[] {
  const known = list.destinations.filter((destination) => destination !== undefined);
  tally.note(UNKNOWN_RD, list.destinations.length - known.length);
  if (list.hasUnmarkedPathIds) tally.note(UNMARKED_ADD_PATH, known.length);
  return known;
}

/** `message` starts after the header. RFC 4271 §4.3: a route that is both withdrawn and announced is announced. */
export function applyUpdate(intake: RouteIntake, message: Fields, sender: Sender): void {
  const update = parseUpdate(message, sender);
  if ('action' in update) {
    intake.resetSession(sender, update);
    return;
  }
  const { withdrawn, announced, attributes, faults } = update;
  if ([...withdrawn, ...announced].some((list) => list.isOtherFamily)) intake.tally.note(OTHER_FAMILY);
  for (const list of withdrawn) {
    for (const destination of knownRoutes(intake, list)) intake.withdraw(sender, destination);
  }
  for (const list of announced) {
    attributes.nextHop = list.nextHop;
    // The routes of a list differ in their attributes only by their route distinguisher.
    const ids = new Map<string | undefined, number>();
    for (const destination of knownRoutes(intake, list)) {
      const known = ids.get(destination.rd);
      if (known !== undefined) intake.noteFaults(sender, destination, faults);
      const id = known ?? intake.admit(sender, destination, { attributes, faults });
      ids.set(destination.rd, id);
      intake.announce(sender, destination, id);
    }
  }
}
