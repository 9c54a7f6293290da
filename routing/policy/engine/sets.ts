// Finds the sets that conditions and actions name.
import {
  formatCommunity,
  formatExtCommunity,
  formatIetfExtCommunity,
  formatIpv6ExtCommunity,
  formatLargeCommunity,
  formatRawExtCommunity,
  formatRawIpv6ExtCommunity,
} from '../../routes/communities.js';
import type { PrefixTrie } from '../matching/prefix-trie.js';
import { type Spelling, type ValueMatcher, valueMatcherOf } from '../matching/set-matchers.js';
import type { Library, MemberSet, MemberSetKind, ModelName, SetKind } from '../model.js';
import { EvaluationError } from './errors.js';

/** The attribute that holds each kind of list. */
export const LISTS = {
  tag: 'tags',
  community: 'communities',
  'ext-community': 'extCommunities',
  'ipv6-ext-community': 'ipv6ExtCommunities',
  'large-community': 'largeCommunities',
} as const;

function missing(kind: SetKind, name: string): never {
  throw new EvaluationError(`There is no ${kind}-set named "${name}".`);
}

function spellingOf(kind: MemberSetKind, model: ModelName, raw: boolean): Spelling {
  switch (kind) {
    case 'community':
      return formatCommunity;
    case 'large-community':
      return formatLargeCommunity;
    case 'ext-community':
      return raw ? formatRawExtCommunity : model === 'ietf' ? formatIetfExtCommunity : formatExtCommunity;
    case 'ipv6-ext-community':
      return raw ? formatRawIpv6ExtCommunity : formatIpv6ExtCommunity;
    default:
      return String;
  }
}

export function prefixesNamed(library: Library, name: string): PrefixTrie {
  return library.prefixSets.get(name)?.prefixes ?? missing('prefix', name);
}

export function setNamed(library: Library, kind: MemberSetKind, name: string): MemberSet {
  return library.memberSets.get(kind)?.get(name) ?? missing(kind, name);
}

export function valuesNamed(library: Library, kind: MemberSetKind, name: string, raw = false): ValueMatcher {
  return valueMatcherOf(setNamed(library, kind, name), spellingOf(kind, library.model, raw));
}
