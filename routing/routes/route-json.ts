// A route as users write and read it. The member names are those of the `route` grouping in signalbox-policy.
import { isIPv4 } from 'node:net';
import { grouped } from '../../base/index.js';
import type { Json, JsonObject } from '../../yang/index.js';
import { describeJson, formatPrefix, type Prefix, parsePrefix, withoutHostBits } from '../../yang/index.js';
import { type AsPath, formatAsPath, parseAsPath } from './as-path.js';
import { ATTRIBUTE_NAMES, attributesOf } from './attributes.js';
import {
  formatCommunity,
  formatExtCommunity,
  formatIpv6ExtCommunity,
  formatLargeCommunity,
  parseCommunity,
  parseExtCommunity,
  parseIpv6ExtCommunity,
  parseLargeCommunity,
} from './communities.js';
import type { AttributeName, Attributes, Origin, Route } from './route.js';
import {
  bareName,
  canonicalAddress,
  canonicalRd,
  formatTag,
  MAX_UINT16,
  MAX_UINT32,
  parseAsNumber,
  parseTag,
  parseUnsigned,
} from './scalars.js';

type Scalar = string | number;

interface Member<T> {
  readonly name: string;
  readonly repeated: boolean;
  parse(json: Json): T;
  format(value: T): Json | undefined;
}

function scalarOf(json: Json): Scalar {
  if (typeof json === 'string' || typeof json === 'number') return json;
  throw new SyntaxError(`A value is ${describeJson(json)}, which is neither a string nor a number.`);
}

function one<T>(
  name: string,
  parse: (value: Scalar) => T,
  format: (value: T) => Json | undefined,
): Member<T> {
  return { name, repeated: false, parse: (json) => parse(scalarOf(json)), format };
}

/** No more communities fit in an attribute's 65,535 octets (RFC 4271 §4.3). */
const MOST_VALUES = 16_383;

function many<T>(
  name: string,
  parse: (value: Scalar) => T,
  format: (value: T) => Json,
): Member<readonly T[]> {
  return {
    name,
    repeated: true,
    parse(json) {
      const items: readonly Json[] = Array.isArray(json) ? json : [json];
      if (items.length > MOST_VALUES)
        throw new SyntaxError(`A route has at most ${grouped(MOST_VALUES)} values of ${name}.`);
      return items.map((item) => parse(scalarOf(item)));
    },
    format: (values) => (values.length > 0 ? values.map(format) : undefined),
  };
}

function fromText<T>(parse: (text: string) => T): (value: Scalar) => T {
  return (value) => parse(String(value));
}

function text<T extends string>(name: string, parse: (text: string) => T): Member<T> {
  return one(name, fromText(parse), String);
}

function unsigned(name: string, max = MAX_UINT32): Member<number> {
  return one(name, (value) => parseUnsigned(String(value), max, `a value for ${name}`), Number);
}

export function parseOrigin(value: string): Origin {
  const origin = value.toLowerCase();
  if (origin === 'igp' || origin === 'egp' || origin === 'incomplete') return origin;
  throw new SyntaxError(`"${value}" is not an origin, which is igp, egp or incomplete.`);
}

/** JSON reads the number 1.10 as 1.1, and "64500.0" is a float's text, so neither is taken for asdot. */
function parseAsMember(value: Scalar): number {
  return typeof value === 'string' && !/^\d{3,}\.0$/.test(value)
    ? parseAsNumber(value)
    : parseUnsigned(String(value), MAX_UINT32, 'an AS number');
}

function parsePathMember(value: Scalar): AsPath {
  return typeof value === 'string' ? parseAsPath(value) : [parseAsMember(value)];
}

function parseAigp(value: string): bigint {
  if (/^\d{1,20}$/.test(value) && BigInt(value) < 2n ** 64n) return BigInt(value);
  throw new SyntaxError(`"${value}" is not an AIGP metric, which is an unsigned 64-bit number.`);
}

export function parseRouterId(value: string): string {
  if (isIPv4(value)) return value;
  throw new SyntaxError(`"${value}" is not a BGP identifier such as 192.0.2.1.`);
}

const MEMBERS: { readonly [K in AttributeName]: Member<NonNullable<Attributes[K]>> } = {
  neighbor: text('neighbor', canonicalAddress),
  neighborAs: one('neighbor-as', parseAsMember, Number),
  interface: text('interface', String),
  subinterface: unsigned('subinterface'),
  protocol: text('protocol', bareName),
  routeType: text('route-type', bareName),
  afiSafi: text('afi-safi', bareName),
  rd: text('route-distinguisher', canonicalRd),
  tags: many('tag', parseTag, formatTag),
  applicationTag: one('application-tag', parseTag, formatTag),
  metric: unsigned('metric'),
  metricType: text('metric-type', bareName),
  routeLevel: text('route-level', bareName),
  preference: unsigned('preference', MAX_UINT16),
  nextHop: text('next-hop', canonicalAddress),
  asPath: one('as-path', parsePathMember, (path) => formatAsPath(path) || undefined),
  origin: text('origin', parseOrigin),
  med: unsigned('med'),
  localPref: unsigned('local-pref'),
  aigp: one('aigp', fromText(parseAigp), String),
  communities: many('community', fromText(parseCommunity), formatCommunity),
  extCommunities: many('ext-community', fromText(parseExtCommunity), formatExtCommunity),
  ipv6ExtCommunities: many('ipv6-ext-community', fromText(parseIpv6ExtCommunity), formatIpv6ExtCommunity),
  largeCommunities: many('large-community', fromText(parseLargeCommunity), formatLargeCommunity),
  originatorId: text('originator-id', parseRouterId),
  clusterList: many('cluster-list', fromText(parseRouterId), String),
};

const ATTRIBUTES_BY_MEMBER = new Map(ATTRIBUTE_NAMES.map((key) => [MEMBERS[key].name, key]));

/** The members that a route may have beside `prefix`. */
export const ATTRIBUTE_MEMBERS: readonly Pick<Member<unknown>, 'name' | 'repeated'>[] =
  Object.values(MEMBERS);

export function parseRoutePrefix(value: string): Prefix {
  const prefix = parsePrefix(value);
  if (!prefix) throw new SyntaxError(`"${value}" is not an IP prefix such as 192.0.2.0/24.`);
  return withoutHostBits(prefix);
}

/** Only those that it has members for. Throws a SyntaxError for a member that is unknown or malformed. */
export function givenAttributesFromJson(json: JsonObject): Partial<Attributes> {
  const given: Partial<Record<AttributeName, unknown>> = {};
  for (const [name, value] of Object.entries(json)) {
    const key = ATTRIBUTES_BY_MEMBER.get(name);
    if (!key) throw new SyntaxError(`A route has no attribute named "${name}".`);
    if (value !== undefined) given[key] = MEMBERS[key].parse(value);
  }
  return given as Partial<Attributes>;
}

export function attributesFromJson(json: JsonObject): Attributes {
  return attributesOf(givenAttributesFromJson(json));
}

export function routeFromJson({ prefix, ...attributes }: JsonObject): Route {
  if (prefix === undefined) throw new SyntaxError('A route needs a prefix.');
  return { prefix: parseRoutePrefix(String(scalarOf(prefix))), attributes: attributesFromJson(attributes) };
}

function formatMember<K extends AttributeName>(key: K, attributes: Attributes): Json | undefined {
  const value = attributes[key];
  return value === undefined ? undefined : MEMBERS[key].format(value as NonNullable<Attributes[K]>);
}

/** Absent attributes are left out. */
export function attributesToJson(attributes: Attributes): JsonObject {
  const json: Record<string, Json> = {};
  for (const key of ATTRIBUTE_NAMES) {
    const value = formatMember(key, attributes);
    if (value !== undefined) json[MEMBERS[key].name] = value;
  }
  return json;
}

export function routeToJson({ prefix, attributes }: Route): JsonObject {
  return { prefix: formatPrefix(prefix), ...attributesToJson(attributes) };
}

function describeMember(key: AttributeName, attributes: Attributes): string {
  return [formatMember(key, attributes) ?? 'none'].flat().join(' ');
}

/** One line for each attribute that differs: `local-pref: 100 -> 200`. */
export function describeChanges(before: Attributes, after: Attributes): string[] {
  return ATTRIBUTE_NAMES.filter((key) => before[key] !== after[key]).flatMap((key) => {
    const [was, is] = [describeMember(key, before), describeMember(key, after)];
    return was === is ? [] : [`${MEMBERS[key].name}: ${was} -> ${is}`];
  });
}
