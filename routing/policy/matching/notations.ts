// The texts that a pattern sees of a value: the model's own, and those of the other notations that it is written for.
import {
  formatCommunity,
  formatIetfExtCommunity,
  formatIpv6ExtCommunity,
  formatLargeCommunity,
  formatOpenconfigExtCommunity,
  formatRawExtCommunity,
  formatRawIpv6ExtCommunity,
  MAX_UINT16,
  type Octets,
  spellBandwidthInBits,
  spellBandwidthInBytes,
  TRANSITIVE_BANDWIDTH,
  WELL_KNOWN_COMMUNITIES,
} from '../../routes/index.js';
import type { MemberSetKind, ModelName, Notation } from '../model.js';

export type Spelling = (value: never, notations: readonly Notation[]) => readonly string[];

/** RFC 5396 §2. */
export function formatAsdot(asn: number | string): string {
  const number = Number(asn);
  return number > MAX_UINT16 ? `${number >>> 16}.${number & MAX_UINT16}` : String(number);
}

/** A name also comes with spaces for its hyphens, since the `_` of OpenConfig's NO_EXPORT matches a space. */
export function spellName(name: string): string[] {
  return [name, name.replaceAll('-', ' ')];
}

function spellCommunity(community: number, notations: readonly Notation[]): string[] {
  const names = notations.includes('named')
    ? [...WELL_KNOWN_COMMUNITIES].flatMap(([name, value]) => (value === community ? spellName(name) : []))
    : [];
  return [formatCommunity(community), ...names];
}

function spellLargeCommunity(community: Octets, notations: readonly Notation[]): string[] {
  const text = formatLargeCommunity(community);
  return notations.includes('asdot') ? [text, text.replace(/^\d+/, formatAsdot)] : [text];
}

function extCommunitySpelling(usual: (community: Octets) => string[]): Spelling {
  return (community: Octets, notations) => {
    const texts = usual(community);
    if (notations.includes('asdot'))
      texts.push(...(formatIetfExtCommunity(community).match(/^route-.*/) ?? []).map(withAsdotAdministrator));
    if (notations.includes('named')) {
      const named = formatOpenconfigExtCommunity(community);
      if (/^(color|link-bandwidth):/.test(named)) texts.push(named);
    }
    if (notations.includes('any-unit')) texts.push(...spellBandwidthInBits(community));
    if (notations.includes('bytes')) texts.push(...spellBandwidthInBytes(community));
    return texts;
  };
}

function withAsdotAdministrator(text: string): string {
  return text.replace(/(?<=:)\d+(?=:)/, formatAsdot);
}

/** OpenConfig's text does not tell the two types of link bandwidth apart, so the transitive one shows raw too. */
function openconfigTexts(community: Octets): string[] {
  const text = formatOpenconfigExtCommunity(community);
  return community.startsWith(TRANSITIVE_BANDWIDTH) ? [text, formatRawExtCommunity(community)] : [text];
}

/** Matchers are kept by their spelling, so each is made once. */
const SPELLINGS = {
  raw: extCommunitySpelling((community) => [formatRawExtCommunity(community)]),
  ietf: extCommunitySpelling((community) => [formatIetfExtCommunity(community)]),
  openconfig: extCommunitySpelling(openconfigTexts),
  rawIpv6: (community: Octets) => [formatRawIpv6ExtCommunity(community)],
  ipv6: (community: Octets) => [formatIpv6ExtCommunity(community)],
  none: () => [],
} as const;

export function spellingOf(kind: MemberSetKind, model: ModelName, raw: boolean): Spelling {
  switch (kind) {
    case 'community':
      return spellCommunity;
    case 'large-community':
      return spellLargeCommunity;
    case 'ext-community':
      return SPELLINGS[raw ? 'raw' : model];
    case 'ipv6-ext-community':
      return SPELLINGS[raw ? 'rawIpv6' : 'ipv6'];
    default:
      return SPELLINGS.none;
  }
}
