import { addressBits, type Prefix, withoutHostBits } from '../../../../yang/index.js';
import { formatAdministered } from '../../scalars.js';
import type { Destination } from '../intake.js';
import type { WarningKind } from '../tally.js';
import type { Fields } from './fields.js';

export const UNICAST = 1;
export const MULTICAST = 2;
const LABELED = 4;
const VPN = 128;
const VPN_MULTICAST = 129;

const LABEL_OCTETS = 3;
const RD_OCTETS = 8;
/** RFC 8277 §2.4: what a withdrawal has in place of its labels. */
const NO_LABELS = [0x800000, 0];

export const OTHER_FAMILY: WarningKind = {
  cause: 'other-family',
  unit: 'record',
  outcome: 'read without the routes of address families that have no IP prefixes, such as EVPN and flowspec',
};

export const UNKNOWN_RD: WarningKind = {
  cause: 'unknown-route-distinguisher',
  unit: 'route',
  outcome: 'left out for a route distinguisher of a type that RFC 4364 §4.2 does not define',
};

export function familyOf(afi: number): Prefix['family'] | undefined {
  return afi === 1 ? 4 : afi === 2 ? 6 : undefined;
}

export function holdsPrefixes(safi: number): boolean {
  return [UNICAST, MULTICAST, LABELED, VPN, VPN_MULTICAST].includes(safi);
}

export function isVpn(safi: number): boolean {
  return safi === VPN || safi === VPN_MULTICAST;
}

export function prefixOf(family: Prefix['family'], length: number, words: () => number[]): Prefix {
  if (length < 0 || length > addressBits(family)) {
    throw new SyntaxError(`An IPv${family} prefix has the length ${length}.`);
  }
  return withoutHostBits({ family, words: words(), length });
}

/** RFC 4364 §4.2. Undefined for any other type. */
function readRd(fields: Fields): string | undefined {
  const type = fields.uint16();
  const global = type === 0 ? fields.uint16() : fields.uint32();
  const local = type === 0 ? fields.uint32() : fields.uint16();
  return type > 2 ? undefined : formatAdministered({ type, global, local });
}

function afiSafiName(family: Prefix['family'], safi: number): string | undefined {
  if (safi === MULTICAST) return `ipv${family}-multicast`;
  if (safi === LABELED) return `ipv${family}-labeled-unicast`;
  return safi === VPN_MULTICAST ? `l3vpn-ipv${family}-multicast` : undefined;
}

/** Up to the bottom of the stack. A lone label need not be marked as that (RFC 8277 §2.2). */
function skipLabels(fields: Fields, octets: number, isWithdrawal: boolean): void {
  const first = fields.skip(LABEL_OCTETS);
  if (isWithdrawal && NO_LABELS.includes(fields.bytes.readUIntBE(first, LABEL_OCTETS))) return;
  for (let end = fields.at; end <= Math.min(first + octets, fields.end); end += LABEL_OCTETS) {
    if ((fields.bytes.readUInt8(end - 1) & 1) === 0) continue;
    fields.at = end;
    return;
  }
}

/**
 * RFC 4760 §5. The length also counts the labels (RFC 8277 §2) and the route distinguisher.
 * Returns undefined for a route whose distinguisher has an unknown type.
 */
export function readNlri(
  fields: Fields,
  family: Prefix['family'],
  safi: number,
  { hasPathId = false, isWithdrawal = false } = {},
): Destination | undefined {
  const pathId = hasPathId ? fields.uint32() : 0;
  const bits = fields.uint8();
  const start = fields.at;
  if (safi === LABELED || safi === VPN)
    skipLabels(fields, (bits >> 3) - (safi === VPN ? RD_OCTETS : 0), isWithdrawal);
  const rd = isVpn(safi) ? readRd(fields) : undefined;
  const length = bits - 8 * (fields.at - start);
  const prefix = prefixOf(family, length, () => fields.words(family, Math.ceil(length / 8)));
  return isVpn(safi) && !rd ? undefined : { prefix, afiSafi: afiSafiName(family, safi), rd, pathId };
}
