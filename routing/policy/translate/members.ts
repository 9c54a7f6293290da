// The members of sets, and the values in statements, as another model writes them.

import { runToEnd } from '../../../base/index.js';
import type { Value } from '../../../yang/index.js';
import {
  formatCommunity,
  formatExtCommunity,
  formatIetfExtCommunity,
  formatIpv6ExtCommunity,
  formatLargeCommunity,
  formatTag,
  parseCommunity,
} from '../../routes/index.js';
import { setNamed } from '../engine/sets.js';
import { canBeFound } from '../matching/intersection.js';
import { disputedLanguage } from '../matching/languages.js';
import { parseMember, untypedExtCommunityPattern } from '../matching/members.js';
import { insideKeyword } from '../matching/router-spellings.js';
import type { Library, Literal, Member, MemberSetKind, ModelName, Pattern } from '../model.js';
import { matchesEverything } from './as-path/syntax.js';
import { toNumberPattern } from './as-path/to-numbers.js';
import { toTextPattern } from './as-path/to-text.js';
import { refuse, type Target } from './writer.js';

const WELL_KNOWN: Readonly<Record<ModelName, string>> = {
  ietf: 'iana-bgp-community-types:bgp-well-known-std-community',
  openconfig: 'openconfig-bgp-types:BGP_WELL_KNOWN_STD_COMMUNITY',
};

/** OpenConfig's IPv6 addresses cannot end in a dotted quad. */
export function withoutDottedTail(address: string): string {
  return address.replace(/:(\d+)\.(\d+)\.(\d+)\.(\d+)/, (_, a, b, c, d) => {
    const group = (high: string, low: string): string => (256 * Number(high) + Number(low)).toString(16);
    return `:${group(a, b)}:${group(c, d)}`;
  });
}

function wellKnownName(community: number, { model, schema }: Target): string | undefined {
  const isMeant = (id: string): boolean => {
    try {
      return parseCommunity(id) === community;
    } catch {
      // Another module may add names that have no number here.
      return false;
    }
  };
  if (community >>> 16 !== 0xffff) return undefined;
  return [...schema.identities.values()].find(
    ({ id, ancestors }) => ancestors.has(WELL_KNOWN[model]) && isMeant(id),
  )?.id;
}

function openconfigExtCommunity(octets: string): string {
  const text = formatExtCommunity(octets);
  return /^raw:|L:|:transitive$/.test(text)
    ? refuse(`OpenConfig has no way to write the extended community ${text}.`)
    : text;
}

export function literalValue(kind: MemberSetKind, literal: Literal, target: Target): Value {
  const isIetf = target.model === 'ietf';
  const text = String(literal);
  switch (kind) {
    case 'tag':
      return formatTag(BigInt(literal));
    case 'neighbor':
    case 'next-hop':
      return isIetf ? text : withoutDottedTail(text);
    case 'as-path':
      return isIetf ? text : `_${text}_`;
    case 'community':
      return wellKnownName(Number(literal), target) ?? formatCommunity(Number(literal));
    case 'ext-community':
      return isIetf ? formatIetfExtCommunity(text) : openconfigExtCommunity(text);
    case 'ipv6-ext-community':
      return formatIpv6ExtCommunity(text);
    case 'large-community':
      return formatLargeCommunity(text);
  }
}

function extCommunityPattern(source: string, { expression }: Pattern, to: ModelName): string {
  // OpenConfig takes this for a whole community of either subtype, and the IETF model for a pattern.
  const untyped = untypedExtCommunityPattern(source);
  if (untyped && to === 'ietf') return untyped;
  if (matchesEverything(source) || !runToEnd(canBeFound(expression, disputedLanguage())))
    return untyped ? `(${source})` : source;
  return refuse(
    'The pattern might match a colour or a link bandwidth, which the two models spell differently. ' +
      'One that says route-target or route-origin carries over.',
  );
}

function patternValue(kind: MemberSetKind, source: string, pattern: Pattern, to: ModelName): string {
  if (kind === 'ext-community') return extCommunityPattern(source, pattern, to);
  if (kind !== 'as-path') return source;
  if (to === 'ietf') return toNumberPattern(insideKeyword(source) ?? source, pattern.expression);
  // In the IETF tree, such a member is on characters by its own keyword.
  if (pattern.over === 'text') return source;
  const text = matchesEverything(source) ? '.*' : toTextPattern(pattern);
  // Throws if it has grown too large.
  parseMember(kind, text, to);
  return text;
}

export function memberValue(
  kind: MemberSetKind,
  written: Value,
  member: Member,
  from: ModelName,
  target: Target,
): Value {
  if (member.kind === 'pattern')
    return from === target.model ? written : patternValue(kind, String(written), member, target.model);
  // The union of OpenConfig's community-member would take a well-known name for a pattern.
  if (kind === 'community' && target.model === 'openconfig') return formatCommunity(Number(member.value));
  return literalValue(kind, member.value, target);
}

/** Without repeats. */
export function memberValues(source: Library, kind: MemberSetKind, name: string, target: Target): Value[] {
  const values = new Set<Value>();
  setNamed(source, kind, name).members.forEachPair((written, member) => {
    values.add(memberValue(kind, written, member, source.model, target));
  });
  return [...values];
}
