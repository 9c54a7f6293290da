// Finds the sets that conditions and actions name.

import { runToEnd, type Work } from '../../../base/index.js';
import { describeExcess, isOverBudget } from '../compiled-size.js';
import { type Spelling, spellingOf } from '../matching/notations.js';
import type { PrefixTrie } from '../matching/prefix-trie.js';
import { AsPathMatcher, Members, ValueMatcher } from '../matching/set-matchers.js';
import type { Library, MemberSet, MemberSetKind, SetKind } from '../model.js';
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

export function prefixesNamed(library: Library, name: string): PrefixTrie {
  return library.prefixSets.get(name)?.prefixes ?? missing('prefix', name);
}

export function setNamed(library: Library, kind: MemberSetKind, name: string): MemberSet {
  return library.memberSets.get(kind)?.get(name) ?? missing(kind, name);
}

interface CompiledSet {
  readonly members: Members;
  readonly paths: AsPathMatcher;
  readonly values: Map<Spelling, ValueMatcher>;
}

/** A set keeps its identity until it changes, so its matchers serve every library that has it. */
const compiledSets = new WeakMap<MemberSet, CompiledSet>();

/** Does the long part of compiling a set ahead of its use, in turns. */
export function* compileSet(library: Library, kind: MemberSetKind, name: string): Work<CompiledSet> {
  const set = setNamed(library, kind, name);
  // Only a store that was filled with a larger heap, or by a release without the budget, gets this far.
  if (set.patternCount > 0 && isOverBudget(library))
    throw new EvaluationError(`The ${kind}-set "${name}" cannot be used: ${describeExcess(library)}.`);
  let compiled = compiledSets.get(set);
  if (!compiled) {
    const members = yield* Members.of(set, library.workspace.cache);
    compiled = { members, paths: new AsPathMatcher(members), values: new Map() };
    compiledSets.set(set, compiled);
  }
  return compiled;
}

export function pathsNamed(library: Library, name: string): AsPathMatcher {
  return runToEnd(compileSet(library, 'as-path', name)).paths;
}

export function valuesNamed(library: Library, kind: MemberSetKind, name: string, raw = false): ValueMatcher {
  const { members, values } = runToEnd(compileSet(library, kind, name));
  const spelling = spellingOf(kind, library.model, raw);
  const matcher = values.get(spelling) ?? new ValueMatcher(members, spelling);
  values.set(spelling, matcher);
  return matcher;
}
