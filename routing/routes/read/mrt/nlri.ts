import { addressBits, type Prefix, withoutHostBits } from '../../../../yang/types/addresses.js';
import { formatAdministered } from '../../scalars.js';
import type { Fields } from './fields.js';

export const UNICAST = 1;
export const MULTICAST = 2;
const LABELED = 4;
const VPN = 128;
const VPN_MULTICAST = 129;

export interface Nlri {
  readonly prefix: Prefix;
  /** Left out for unicast, where the prefix and the route distinguisher tell. */
  readonly afiSafi?: string | undefined;
  readonly rd?: string | undefined;
}

export function familyOf(afi: number): Prefix['family'] | undefined {
  return afi === 1 ? 4 : afi === 2 ? 6 : undefined;
}

export function holdsPrefixes(safi: number): boolean {
  return [UNICAST, MULTICAST, LABELED, VPN, VPN_MULTICAST].includes(safi);
}

export function prefixOf(family: Prefix['family'], length: number, words: () => number[]): Prefix {
  if (length < 0 || length > addressBits(family)) {
    throw new SyntaxError(`An IPv${family} prefix has the length ${length}.`);
  }
  return withoutHostBits({ family, words: words(), length });
}

/** RFC 4364 §4.2. */
function readRd(fields: Fields): string {
  const type = fields.uint16();
  if (type > 2) throw new SyntaxError(`A route distinguisher has the unknown type ${type}.`);
  const global = type === 0 ? fields.uint16() : fields.uint32();
  return formatAdministered({ type, global, local: type === 0 ? fields.uint32() : fields.uint16() });
}

function afiSafiName(family: Prefix['family'], safi: number): string | undefined {
  if (safi === MULTICAST) return `ipv${family}-multicast`;
  if (safi === LABELED) return `ipv${family}-labeled-unicast`;
  return safi === VPN_MULTICAST ? `l3vpn-ipv${family}-multicast` : undefined;
}

/** RFC 4760 §5. The length also counts the labels (RFC 8277 §2) and the route distinguisher. */
export function readNlri(fields: Fields, family: Prefix['family'], safi: number): Nlri {
  const bits = fields.uint8();
  const start = fields.at;
  for (let last = safi !== LABELED && safi !== VPN; !last; last = (fields.uint8() & 1) === 1) fields.skip(2);
  const rd = safi === VPN || safi === VPN_MULTICAST ? readRd(fields) : undefined;
  const length = bits - 8 * (fields.at - start);
  const prefix = prefixOf(family, length, () => fields.words(family, Math.ceil(length / 8)));
  return { prefix, afiSafi: afiSafiName(family, safi), rd };
}
