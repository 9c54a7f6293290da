// What well-known typedefs say in prose: their canonical forms (RFC 6991), and what they are in words.
import type { Type } from '../schema/model.js';
import { formatAddress, formatPrefix, parseAddress, parsePrefix, withoutHostBits } from './addresses.js';

export interface KnownTypedef {
  /** Completes "... is not". */
  readonly expected: string;
  /** Undefined for a text that has no meaning, whatever the patterns say. */
  readonly canonical?: (text: string) => string | undefined;
  /** The patterns that every text without a zone matches if it has a canonical form, and so need not be run. */
  readonly impliedPatterns?: readonly string[];
}

const OCTET = '([0-9]|[1-9][0-9]|1[0-9][0-9]|2[0-4][0-9]|25[0-5])';
const IPV4 = String.raw`(${OCTET}\.){3}${OCTET}`;
const TAIL_OCTET = '(25[0-5]|2[0-4][0-9]|[01]?[0-9]?[0-9])';
const GROUP = '[0-9a-fA-F]{0,4}';
const IPV6 = String.raw`((:|${GROUP}):)(${GROUP}:){0,5}(((${GROUP}:)?(:|${GROUP}))|((${TAIL_OCTET}\.){3}${TAIL_OCTET}))`;
const IPV6_SHAPE = String.raw`(([^:]+:){6}(([^:]+:[^:]+)|(.*\..*)))|((([^:]+:)*[^:]+)?::(([^:]+:)*[^:]+)?)`;
const ZONE = String.raw`(%[\p{N}\p{L}]+)?`;

function canonicalAddress(family: 4 | 6, text: string): string | undefined {
  const percent = text.indexOf('%');
  const address = parseAddress(percent < 0 ? text : text.slice(0, percent));
  if (address?.family !== family) return undefined;
  return family === 4 ? text : formatAddress(address) + (percent < 0 ? '' : text.slice(percent));
}

function canonicalPrefix(family: 4 | 6, text: string): string | undefined {
  const prefix = parsePrefix(text);
  if (prefix?.family !== family) return undefined;
  const network = withoutHostBits(prefix);
  return family === 4 && network === prefix ? text : formatPrefix(network);
}

const DATE_AND_TIME = /^(\d{4}-\d\d-\d\dT\d\d:\d\d):((?:[0-5]\d|60)(?:\.\d+)?)(Z|[+-]\d\d:\d\d)$/;

/** The server's time zone is taken to be UTC, so that a value does not depend on where it was read. */
function canonicalTime(text: string): string | undefined {
  const [, minute, seconds, offset] = DATE_AND_TIME.exec(text) ?? [];
  const instant = new Date(`${minute}${offset}`);
  // Date takes 30 February for a day in March.
  if (Number.isNaN(instant.getTime()) || !new Date(`${minute}Z`).toISOString().startsWith(`${minute}:`)) {
    return undefined;
  }
  const utc = instant.toISOString();
  const isUnknownZone = offset === '-00:00';
  const hasFourDigitYear = /^\d/.test(utc);
  return isUnknownZone || !hasFourDigitYear ? text : `${utc.slice(0, 17)}${seconds}+00:00`;
}

const lowerCase = (text: string): string => text.toLowerCase();

const IPV4_ADDRESS = 'an IPv4 address such as 192.0.2.1';
const IPV6_ADDRESS = 'an IPv6 address such as 2001:db8::1';
const IPV4_PREFIX = 'an IPv4 prefix such as 192.0.2.0/24';
const IPV6_PREFIX = 'an IPv6 prefix such as 2001:db8::/32';
const OCTETS = 'a string of hexadecimal octets such as 0a:ff';
const MAC_ADDRESS = 'a MAC address such as 00:00:5e:00:53:01';
const DOTTED_QUAD = 'a dotted quad such as 192.0.2.1';
const DOMAIN_NAME = 'a domain name such as example.com';
const TIME = 'a date and time such as 2026-01-31T12:00:00Z';

const KNOWN: ReadonlyMap<string, KnownTypedef> = new Map(
  Object.entries<KnownTypedef>({
    'ietf-inet-types:ipv4-address': {
      expected: IPV4_ADDRESS,
      canonical: (text) => canonicalAddress(4, text),
      impliedPatterns: [IPV4 + ZONE, String.raw`[0-9\.]*`],
    },
    'ietf-inet-types:ipv6-address': {
      expected: IPV6_ADDRESS,
      canonical: (text) => canonicalAddress(6, text),
      impliedPatterns: [IPV6 + ZONE, `${IPV6_SHAPE}(%.+)?`, String.raw`[0-9a-fA-F:\.]*`],
    },
    'ietf-inet-types:ipv4-prefix': {
      expected: IPV4_PREFIX,
      canonical: (text) => canonicalPrefix(4, text),
      impliedPatterns: [`${IPV4}/(([0-9])|([1-2][0-9])|(3[0-2]))`],
    },
    'ietf-inet-types:ipv6-prefix': {
      expected: IPV6_PREFIX,
      canonical: (text) => canonicalPrefix(6, text),
      impliedPatterns: [`${IPV6}(/(([0-9])|([0-9]{2})|(1[0-1][0-9])|(12[0-8])))`, `${IPV6_SHAPE}(/.+)`],
    },
    'ietf-inet-types:domain-name': { expected: DOMAIN_NAME, canonical: lowerCase },
    'ietf-yang-types:date-and-time': { expected: TIME, canonical: canonicalTime },
    'ietf-yang-types:hex-string': { expected: OCTETS, canonical: lowerCase },
    'ietf-yang-types:phys-address': { expected: OCTETS, canonical: lowerCase },
    'ietf-yang-types:mac-address': { expected: MAC_ADDRESS, canonical: lowerCase },
    'ietf-yang-types:uuid': {
      expected: 'a UUID such as f81d4fae-7dec-11d0-a765-00a0c91e6bf6',
      canonical: lowerCase,
    },
    'ietf-yang-types:dotted-quad': { expected: DOTTED_QUAD },
    'ietf-yang-types:object-identifier': { expected: 'an object identifier such as 1.3.6.1' },
    'ietf-yang-types:yang-identifier': { expected: 'a YANG identifier such as my-name' },
    'ietf-routing-types:route-distinguisher': { expected: 'a route distinguisher such as 0:64496:1' },
    'ietf-routing-types:route-target': { expected: 'a route target such as 0:64496:1' },
    'iana-bgp-community-types:bgp-std-community-type': { expected: 'a community such as 64496:1' },
    'iana-bgp-community-types:bgp-large-community-type': { expected: 'a large community such as 64496:1:2' },
    'iana-bgp-community-types:bgp-ext-community-type': {
      expected: 'an extended community such as route-target:64496:1',
    },
    'openconfig-bgp-types:bgp-std-community-type': { expected: 'a community such as 64496:1' },
    'openconfig-bgp-types:bgp-ext-community-type': {
      expected: 'an extended community such as route-target:64496:1',
    },
    'openconfig-inet-types:ipv4-address': { expected: IPV4_ADDRESS },
    'openconfig-inet-types:ipv6-address': { expected: IPV6_ADDRESS },
    'openconfig-inet-types:ipv4-prefix': { expected: IPV4_PREFIX },
    'openconfig-inet-types:ipv6-prefix': { expected: IPV6_PREFIX },
    'openconfig-inet-types:domain-name': { expected: DOMAIN_NAME },
    'openconfig-yang-types:date-and-time': { expected: TIME },
    'openconfig-yang-types:dotted-quad': { expected: DOTTED_QUAD },
    'openconfig-yang-types:hex-string': { expected: 'a string of hexadecimal digits such as 0aff' },
    'openconfig-yang-types:mac-address': { expected: MAC_ADDRESS },
  }),
);

export function knownTypedef(type: Type): KnownTypedef | undefined {
  return type.typedefs.map((name) => KNOWN.get(name)).find(Boolean);
}

const LONGEST_PATTERN_SHOWN = 80;

/** Whether a pattern is short enough to be of use in a message. */
export function isReadable(pattern: string): boolean {
  return pattern.length <= LONGEST_PATTERN_SHOWN;
}

/** For a message that cannot spell the type out. */
export function nameType({ typedefs: [nearest] }: Type): string {
  return nearest === undefined ? 'its type' : `the type ${nearest}`;
}
