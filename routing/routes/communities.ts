// The four kinds of BGP community, to and from text. A parser throws a SyntaxError that names the cause.
import { formatAddress, parseAddress } from '../../yang/index.js';
import { parseAsNumber } from './as-path.js';
import {
  formatLinkBandwidth,
  NON_TRANSITIVE_BANDWIDTH,
  parseLinkBandwidth,
  TRANSITIVE_BANDWIDTH,
} from './link-bandwidth.js';
import {
  bareName,
  formatAdministered,
  MAX_UINT16,
  MAX_UINT32,
  parseAdministered,
  parseUnsigned,
  withColons,
} from './scalars.js';

/** A community as it is on the wire, in lower-case hexadecimal: 8, 12 or 20 octets. */
export type Octets = string;

/** IANA's registry of RFC 1997, with the names that routers have besides: `gshut` and `local-as`. */
export const WELL_KNOWN_COMMUNITIES: ReadonlyMap<string, number> = new Map([
  ['graceful-shutdown', 0xffff0000],
  ['gshut', 0xffff0000],
  ['accept-own', 0xffff0001],
  ['route-filter-translated-v4', 0xffff0002],
  ['route-filter-v4', 0xffff0003],
  ['route-filter-translated-v6', 0xffff0004],
  ['route-filter-v6', 0xffff0005],
  ['llgr-stale', 0xffff0006],
  ['no-llgr', 0xffff0007],
  ['accept-own-nexthop', 0xffff0008],
  ['blackhole', 0xffff029a],
  ['no-export', 0xffffff01],
  ['no-advertise', 0xffffff02],
  ['no-export-subconfed', 0xffffff03],
  ['local-as', 0xffffff03],
  ['no-peer', 0xffffff04],
  ['nopeer', 0xffffff04],
]);

/** RFC 4360 §4 and §5, RFC 5701 §3. */
const SUBTYPES = { '02': 'route-target', '03': 'route-origin' } as const;
/** RFC 9012 §4.3. */
const COLOR = '030b';

/** What IOS, EOS, FRR and Junos call the kinds. */
const ROUTER_NAMES: ReadonlyMap<string, string> = new Map([
  ['rt', 'route-target'],
  ['target', 'route-target'],
  ['soo', 'route-origin'],
  ['origin', 'route-origin'],
  ['lbw', 'link-bandwidth'],
  ['lb', 'bandwidth'],
]);

/** By type and subtype. The others are of RFC 8097, RFC 7432, RFC 9135 and RFC 8584. */
export const SINGULAR_KINDS: ReadonlyMap<string, string> = new Map([
  [NON_TRANSITIVE_BANDWIDTH, 'link bandwidth'],
  [TRANSITIVE_BANDWIDTH, 'link bandwidth'],
  ['4300', 'origin validation state'],
  ['0600', 'MAC mobility'],
  ['0603', "router's MAC"],
  ['0606', 'DF election'],
]);

function hex(value: number, octets: number): string {
  return value.toString(16).padStart(2 * octets, '0');
}

function numberAt(community: Octets, start: number, end: number): number {
  return Number.parseInt(community.slice(2 * start, 2 * end), 16);
}

function subtypeNamed(name: string): string | undefined {
  return Object.entries(SUBTYPES).find(([, each]) => each === name)?.[0];
}

function subtypeOf(community: Octets): string | undefined {
  return SUBTYPES[community.slice(2, 4) as keyof typeof SUBTYPES];
}

function parseRaw(text: string, octets: number): Octets {
  if (text.length === 3 * octets - 1 && /^[\da-f]{2}(:[\da-f]{2})*$/i.test(text)) {
    return text.replaceAll(':', '').toLowerCase();
  }
  throw new SyntaxError(`"${text}" is not ${octets} hexadecimal octets with colons between them.`);
}

function splitKind(text: string): [kind: string, rest: string] {
  const colon = text.indexOf(':');
  return [text.slice(0, Math.max(colon, 0)).toLowerCase(), text.slice(colon + 1)];
}

/** RFC 1997: `64500:1`, the same as one decimal or hexadecimal number, or a well-known name in any model's spelling. */
export function parseCommunity(text: string): number {
  const [, high, low] = /^(\d+):(\d+)$/.exec(text) ?? [];
  if (high && low) {
    const half = (part: string): number => parseUnsigned(part, MAX_UINT16, `a half of the community ${text}`);
    return half(high) * 0x10000 + half(low);
  }
  if (/^\d+$/.test(text)) return parseUnsigned(text, MAX_UINT32, 'a community');
  if (/^0x[\da-f]{1,8}$/i.test(text)) return Number(text);
  const known = WELL_KNOWN_COMMUNITIES.get(bareName(text));
  if (known !== undefined) return known;
  throw new SyntaxError(`"${text}" is neither a community such as 64500:1 nor the name of a well-known one.`);
}

export function formatCommunity(community: number): string {
  return `${community >>> 16}:${community & MAX_UINT16}`;
}

/** RFC 8092. Junos writes `large:` before it, and its first part is an AS number, which may be in asdot. */
export function parseLargeCommunity(text: string): Octets {
  const parts = text.replace(/^large:/i, '').split(':');
  if (parts.length !== 3) throw new SyntaxError(`"${text}" is not a large community such as 64500:1:2.`);
  const parse = (part: string, at: number): number =>
    at === 0 && part.includes('.')
      ? parseAsNumber(part)
      : parseUnsigned(part, MAX_UINT32, `a part of ${text}`);
  return parts.map((part, at) => hex(parse(part, at), 4)).join('');
}

export function formatLargeCommunity(community: Octets): string {
  return [0, 4, 8].map((start) => numberAt(community, start, start + 4)).join(':');
}

function parseColor(text: string): Octets {
  const [, bits, color] = /^([01]{2}|0):(\d+)$/.exec(text) ?? [];
  if (!bits || !color) throw new SyntaxError(`"color:${text}" is not a colour such as color:00:100.`);
  return (
    COLOR + hex(Number.parseInt(bits, 2) << 14, 2) + hex(parseUnsigned(color, MAX_UINT32, 'a colour'), 4)
  );
}

/** RFC 4360, in any of the forms that the IETF and OpenConfig models give it, or by a router's name for its kind. */
export function parseExtCommunity(text: string): Octets {
  const [written, rest] = splitKind(text.replace(/^([A-Za-z]+) /, '$1:'));
  const kind = ROUTER_NAMES.get(written) ?? written;
  if (kind === 'raw') return parseRaw(rest, 8);
  if (kind === 'color') return parseColor(rest);
  if (kind === 'link-bandwidth') return parseLinkBandwidth(rest, 'bits');
  if (kind === 'bandwidth') return parseLinkBandwidth(rest, 'bytes');
  const subtype = subtypeNamed(kind);
  if (!subtype) {
    throw new SyntaxError(
      `"${text}" does not say what kind of extended community it is: ` +
        'it must start with route-target:, route-origin:, color:, link-bandwidth: or raw:.',
    );
  }
  const { type, global, local } = parseAdministered(rest);
  const globalOctets = type === 0 ? 2 : 4;
  return hex(type, 1) + subtype + hex(global, globalOctets) + hex(local, 6 - globalOctets);
}

/** Equal for the extended communities of which a route may have only one, and undefined for the others. */
export function singularKindOf(community: Octets): string | undefined {
  return SINGULAR_KINDS.get(community.slice(0, 4));
}

/** RFC 4360 §2: the second bit of the type marks a community that stays within the AS. */
export function isTransitive(community: Octets): boolean {
  return (Number.parseInt(community.charAt(0), 16) & 4) === 0;
}

export function formatRawExtCommunity(community: Octets): string {
  return `raw:${withColons(community)}`;
}

/** As the IETF model writes it, which names only route targets and route origins. */
export function formatIetfExtCommunity(community: Octets): string {
  const type = numberAt(community, 0, 1);
  const name = subtypeOf(community);
  if (!name || type > 2) return formatRawExtCommunity(community);
  const split = type === 0 ? 4 : 6;
  const [global, local] = [numberAt(community, 2, split), numberAt(community, split, 8)];
  return `${name}:${formatAdministered({ type, global, local })}`;
}

/** RFC 9012 §4.3, with the color-only bits of RFC 9256 §8.8.1. Undefined for any other community. */
export function colorOf(community: Octets): { color: number; colorOnly: number } | undefined {
  if (!community.startsWith(COLOR)) return undefined;
  return { color: numberAt(community, 4, 8), colorOnly: numberAt(community, 2, 4) >>> 14 };
}

/** As OpenConfig writes it, which has one text for both types of link bandwidth. */
export function formatOpenconfigExtCommunity(community: Octets): string {
  const flags = numberAt(community, 2, 4);
  if (community.startsWith(COLOR) && flags % 0x4000 === 0) {
    return `color:${(flags >>> 14).toString(2).padStart(2, '0')}:${numberAt(community, 4, 8)}`;
  }
  return formatLinkBandwidth(community) ?? formatIetfExtCommunity(community);
}

/** In the most telling form that `parseExtCommunity` reads back to the same octets. */
export function formatExtCommunity(community: Octets): string {
  const text = formatOpenconfigExtCommunity(community);
  return community.startsWith(TRANSITIVE_BANDWIDTH) && !text.startsWith('raw:') ? `${text}:transitive` : text;
}

/** RFC 5701. */
export function parseIpv6ExtCommunity(text: string): Octets {
  const [kind, rest] = splitKind(text);
  if (kind === 'ipv6-raw') return parseRaw(rest, 20);
  const subtype = kind.startsWith('ipv6-') ? subtypeNamed(kind.slice('ipv6-'.length)) : undefined;
  const colon = rest.lastIndexOf(':');
  const address = parseAddress(rest.slice(0, colon));
  if (!subtype || address?.family !== 6) {
    throw new SyntaxError(
      `"${text}" is not an IPv6 extended community such as ipv6-route-target:2001:db8::1:5.`,
    );
  }
  const local = parseUnsigned(rest.slice(colon + 1), MAX_UINT16, `a local part of ${text}`);
  return `00${subtype}${address.words.map((word) => hex(word, 4)).join('')}${hex(local, 2)}`;
}

export function formatRawIpv6ExtCommunity(community: Octets): string {
  return `ipv6-${formatRawExtCommunity(community)}`;
}

export function formatIpv6ExtCommunity(community: Octets): string {
  const name = subtypeOf(community);
  if (!name || !community.startsWith('00')) return formatRawIpv6ExtCommunity(community);
  const words = [2, 6, 10, 14].map((start) => numberAt(community, start, start + 4));
  return `ipv6-${name}:${formatAddress({ family: 6, words })}:${numberAt(community, 18, 20)}`;
}
