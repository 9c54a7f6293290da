// The small values that routes carry. Like its neighbours, each parser throws a SyntaxError that names the cause.
import { formatAddress, formatIpv4, parseAddress, parseIpv4 } from '../../yang/index.js';

export const MAX_UINT16 = 0xffff;
export const MAX_UINT32 = 0xffffffff;

/** A decimal number from 0 to `max`. `what` names it in the error, as in "an AS number". */
export function parseUnsigned(text: string, max: number, what: string): number {
  if (/^\d+$/.test(text) && Number(text) <= max) return Number(text);
  throw new SyntaxError(`"${text}" is not ${what}, which is a number from 0 to ${max}.`);
}

/** RFC 5396: `65546`, or `1.10` as routers in asdot mode print it. */
export function parseAsNumber(text: string): number {
  const [, high, low] = (text.includes('.') && /^(\d+)\.(\d+)$/.exec(text)) || [];
  if (!high || !low) return parseUnsigned(text, MAX_UINT32, 'an AS number');
  const half = (part: string): number => parseUnsigned(part, MAX_UINT16, `a half of the AS number ${text}`);
  return half(high) * 0x10000 + half(low);
}

/** An address in canonical text. A zone is kept as written. */
export function canonicalAddress(text: string): string {
  const [bare = '', ...zone] = text.split('%');
  const address = parseAddress(bare);
  if (!address) throw new SyntaxError(`"${text}" is not an IP address.`);
  return [formatAddress(address), ...zone].join('%');
}

/** RFC 9067 §7.2: a number, or a string of hexadecimal octets. OpenConfig also writes those as `0x0a0b`. */
export function parseTag(value: number | string): bigint {
  if (typeof value === 'number') return BigInt(parseUnsigned(String(value), MAX_UINT32, 'a decimal tag'));
  if (/^0x[\da-f]{1,16}$/i.test(value)) return BigInt(value);
  if (/^[\da-f]{2}(:[\da-f]{2}){0,7}$/i.test(value)) return BigInt(`0x${value.replaceAll(':', '')}`);
  throw new SyntaxError(`"${value}" is not a tag, which is a number or 1 to 8 hexadecimal octets.`);
}

/** `0a0b` as `0a:0b`. */
export function withColons(hex: string): string {
  return hex.replace(/..(?=.)/g, '$&:');
}

export function formatTag(tag: bigint): number | string {
  if (tag <= MAX_UINT32) return Number(tag);
  const hex = tag.toString(16);
  return withColons(hex.length % 2 === 0 ? hex : `0${hex}`);
}

/** RFC 4364 §4.2: the layout of the six octets that route distinguishers and route targets share. */
export interface Administered {
  /** 0 for a two-octet AS number, 1 for an IPv4 address, 2 for a four-octet AS number. */
  readonly type: number;
  readonly global: number;
  readonly local: number;
}

/** `64500:1`, `192.0.2.1:1` or `4200000000:1`. In `64500L:1`, a small AS number takes four octets. */
export function parseAdministered(text: string): Administered {
  const [, head = '', long, tail = ''] = /^([\d.]+)(L?):(\d+)$/.exec(text) ?? [];
  if (head === '')
    throw new SyntaxError(`"${text}" has neither the form ASN:number nor IPv4-address:number.`);
  const address = long ? undefined : parseIpv4(head);
  const global = address ?? parseAsNumber(head);
  const type = address !== undefined ? 1 : long || global > MAX_UINT16 ? 2 : 0;
  const local = parseUnsigned(tail, type === 0 ? MAX_UINT32 : MAX_UINT16, `a local part for ${head}${long}`);
  return { type, global, local };
}

export function formatAdministered({ type, global, local }: Administered): string {
  if (type === 1) return `${formatIpv4(global)}:${local}`;
  return `${global}${type === 2 && global <= MAX_UINT16 ? 'L' : ''}:${local}`;
}

/** A route distinguisher in canonical text. RFC 8294's form, which starts with the type, is taken too. */
export function canonicalRd(text: string): string {
  const [, type, global, local] = /^([012]):([\d.]+):(\d+)$/.exec(text) ?? [];
  const rd = parseAdministered(type ? `${global}${type === '2' ? 'L' : ''}:${local}` : text);
  if (type && rd.type !== Number(type)) {
    throw new SyntaxError(`"${text}" is not a route distinguisher of type ${type}.`);
  }
  return formatAdministered(rd);
}

/** OpenConfig's names for what the IETF modules call otherwise. */
const ALIASES: ReadonlyMap<string, string> = new Map([
  ['directly-connected', 'direct'],
  ['ospf3', 'ospfv3'],
  ['nopeer', 'no-peer'],
]);

/** The name that routes know an identity by: `openconfig-policy-types:BGP` and `sb-pol:bgp` are both `bgp`. */
export function bareName(identity: string): string {
  const name = identity
    .slice(identity.indexOf(':') + 1)
    .toLowerCase()
    .replaceAll('_', '-');
  return ALIASES.get(name) ?? name;
}
