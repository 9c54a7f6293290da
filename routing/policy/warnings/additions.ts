// Finds the actions that give a route several extended communities of a kind that it should have only one of.
import { due, type Work } from '../../../base/index.js';
import { formatExtCommunity, otherBandwidthType, singularKindOf } from '../../routes/index.js';
import type { Action, Library, MemberSet } from '../model.js';

/** By kind, the first two values that contradict each other, or the only value. */
type Rivals = Map<string, readonly string[]>;

/** One bandwidth in both its types is no contradiction: that serves receivers which know only one type. */
function enlist(rivals: Rivals, community: string): void {
  const kind = singularKindOf(community);
  if (kind === undefined) return;
  const known = rivals.get(kind) ?? [];
  if (known.length < 2 && known.every((each) => each !== community && each !== otherBandwidthType(community)))
    rivals.set(kind, [...known, community]);
}

const rivalsBySet = new WeakMap<MemberSet, Rivals>();

function* findRivals(set: MemberSet): Work<Rivals> {
  const known = rivalsBySet.get(set);
  if (known) return known;
  const rivals: Rivals = new Map();
  for (const member of set.members.values()) {
    if (member.kind === 'literal') enlist(rivals, String(member.value));
    if (due()) yield;
  }
  rivalsBySet.set(set, rivals);
  return rivals;
}

/** What follows the statement's name, without a full stop. Undefined if the actions have no such conflict. */
export function* describeConflict(actions: readonly Action[], library: Library): Work<string | undefined> {
  for (const action of actions) {
    if (action.kind !== 'communities' || action.of !== 'ext-community' || action.operation === 'remove')
      continue;
    const rivals: Rivals = new Map();
    for (const value of action.inline) enlist(rivals, String(value));
    for (const name of action.sets) {
      const set = library.memberSets.get(action.of)?.get(name);
      if (set) for (const value of [...(yield* findRivals(set)).values()].flat()) enlist(rivals, value);
      if (due()) yield;
    }
    for (const [kind, values] of rivals) {
      if (values.length > 1)
        return `gives a route both ${values.map(formatExtCommunity).join(' and ')}, though a router heeds only one ${kind}`;
    }
  }
  return undefined;
}
