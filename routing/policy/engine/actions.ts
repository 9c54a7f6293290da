import type { Work } from '../../../base/index.js';
import {
  type AsPath,
  type Draft,
  MAX_UINT32,
  otherBandwidthType,
  singularKindOf,
  sortedSet,
} from '../../routes/index.js';
import { Turn } from '../matching/search.js';
import type { ValueMatcher } from '../matching/set-matchers.js';
import type { Action, ActionOf, Environment, Library, Literal } from '../model.js';
import type { Destination } from './destination.js';
import { needed, Obstacle } from './errors.js';
import { LISTS, setNamed, valuesNamed } from './sets.js';

/** A compiled action. One that may take long returns the work of changing the draft. */
export type Effect = (draft: Draft, destination: Destination, environment: Environment) => Work | undefined;

type Literals = readonly Literal[];

/** No more four-octet AS numbers fit in an attribute's 65,535 octets (RFC 4271 §4.3). */
const LONGEST_AS_PATH = 16_383;
const MOST_QUICK_SETS = 8;
const MOST_COPIED = 64;

/** RFC 9067 §7.2: sums stop at the ends of the range. An absent metric counts as 0. */
function metricEffect({ of, operation, value }: ActionOf<'metric'>): Effect {
  return (draft, _, { igpCost }) => {
    const amount = value === 'igp-cost' ? needed(igpCost, 'the IGP cost to the next hop', 'igp-cost') : value;
    const base = operation === 'set' ? 0 : (draft[of] ?? 0);
    draft[of] = operation === 'subtract' ? Math.max(base - amount, 0) : Math.min(base + amount, MAX_UINT32);
  };
}

function ownAddress({ family }: Destination, { localAddresses }: Environment): string {
  const ofFamily = localAddresses?.find((address) => address.includes(':') === (family === 6));
  return needed(ofFamily ?? localAddresses?.[0], "the router's own address", 'local-address');
}

function nextHopEffect({ to }: ActionOf<'next-hop'>): Effect {
  return (draft, destination, environment) => {
    if (to === 'self') draft.nextHop = ownAddress(destination, environment);
    else if (to !== 'peer-address') draft.nextHop = to;
    else
      draft.nextHop = needed(environment.peerAddress ?? draft.neighbor, "the peer's address", 'peer-address');
  };
}

function prependEffect({ asn, times }: ActionOf<'prepend'>): Effect {
  return (draft, _, { localAs }) => {
    const chosen = asn === 'last' ? draft.asPath.find((element) => typeof element === 'number') : asn;
    const number = typeof chosen === 'number' ? chosen : needed(localAs, 'the local AS number', 'local-as');
    if (draft.asPath.length + times > LONGEST_AS_PATH) {
      throw new Obstacle(
        `it would make the AS path longer than the ${LONGEST_AS_PATH} numbers that BGP can carry`,
      );
    }
    const { asPath } = draft;
    const longer = new Array<AsPath[number]>(times + asPath.length);
    for (let i = 0; i < longer.length; i++)
      longer[i] = i < times ? number : (asPath[i - times] as AsPath[number]);
    draft.asPath = longer;
  };
}

function union(a: Literals, b: Literals): Literals {
  if (a.length === 0) return b;
  const merged: Literal[] = [];
  let j = 0;
  for (let i = 0; i < a.length; i++) {
    const value = a[i] as Literal;
    for (; j < b.length && (b[j] as Literal) <= value; j++) if (b[j] !== value) merged.push(b[j] as Literal);
    merged.push(value);
  }
  for (; j < b.length; j++) merged.push(b[j] as Literal);
  // The copy has no spare slots, which a RIB would keep.
  return merged.slice();
}

/** Routes that follow each other often share a list, and then go on sharing what an action makes of it. */
function rememberingLast<Result extends Literals | undefined>(
  change: (values: Literals) => Result,
): (values: Literals) => Result {
  let last: Literals | undefined;
  let result: Result | undefined;
  return (values) => {
    if (values !== last || result === undefined) {
      result = change(values);
      last = values;
    }
    return result as Result;
  };
}

type CommunitiesAction = ActionOf<'communities'>;
type Lists = Record<(typeof LISTS)[CommunitiesAction['of']], Literals>;

interface NamedSet {
  readonly matcher: ValueMatcher;
  /** In OpenConfig, removing a set whose own option is INVERT removes all that the set does not match. */
  readonly inverted: boolean;
}

/** The effects get their sets and not the library, which a compiled statement would keep alive. */
function namedSets({ of, sets }: CommunitiesAction, library: Library): NamedSet[] {
  return sets.map((name) => ({
    matcher: valuesNamed(library, of, name),
    inverted: setNamed(library, of, name).option === 'invert',
  }));
}

function removalEffect({ of, inline }: CommunitiesAction, named: readonly NamedSet[]): Effect {
  const list = LISTS[of];
  const aliases =
    of === 'ext-community' ? inline.flatMap((value) => otherBandwidthType(String(value)) ?? []) : [];
  const listed = new Set([...inline, ...aliases]);
  /** Undefined if only a search can tell. */
  const stays = (value: Literal): boolean | undefined => {
    if (listed.size > 0 && listed.has(value)) return false;
    for (let i = 0; i < named.length; i++) {
      const { matcher, inverted } = named[i] as NamedSet;
      const matches = matcher.recall(value);
      if (matches !== inverted) return matches === undefined ? undefined : false;
    }
    return true;
  };
  const without = rememberingLast((values) => {
    const kept: Literal[] = [];
    for (let i = 0; i < values.length; i++) {
      const verdict = stays(values[i] as Literal);
      if (verdict === undefined) return undefined;
      if (verdict) kept.push(values[i] as Literal);
    }
    return kept.length === values.length ? values : kept;
  });
  return (draft: Lists) => {
    const kept = named.length > MOST_QUICK_SETS ? undefined : without(draft[list]);
    if (!kept) return removeInTurns(draft, list, listed, named);
    draft[list] = kept;
    return undefined;
  };
}

function* removeInTurns(
  draft: Lists,
  list: keyof Lists,
  listed: ReadonlySet<Literal>,
  sets: readonly NamedSet[],
): Work {
  const turn = new Turn();
  const kept: Literal[] = [];
  for (const value of draft[list]) {
    let stays = !listed.has(value);
    for (const { matcher, inverted } of sets) stays &&= (yield* matcher.search(value, turn)) === inverted;
    if (stays) kept.push(value);
    if (turn.spend(sets.length)) yield;
  }
  draft[list] = kept;
}

function* addInTurns(draft: Lists, list: keyof Lists, first: Literals, parts: readonly Literals[]): Work {
  const turn = new Turn();
  let values = first;
  for (const part of parts) {
    values = union(values, part);
    if (turn.spend(values.length)) yield;
  }
  draft[list] = values;
}

/** Makes room for the extended communities that a route may have only one of. */
function displacing(add: Effect, kinds: ReadonlySet<string | undefined>): Effect {
  if (kinds.size === 0) return add;
  return (draft, destination, environment) => {
    draft.extCommunities = draft.extCommunities.filter((community) => !kinds.has(singularKindOf(community)));
    return add(draft, destination, environment);
  };
}

/** A set's literals are gone through once, however many statements add them. */
const singularKinds = new WeakMap<Literals, readonly string[]>();

function singularKindsIn(values: Literals): readonly string[] {
  const kinds = singularKinds.get(values) ?? [
    ...new Set(values.flatMap((value) => singularKindOf(String(value)) ?? [])),
  ];
  singularKinds.set(values, kinds);
  return kinds;
}

function unionEffect({ of, operation }: CommunitiesAction, parts: readonly Literals[]): Effect {
  const list = LISTS[of];
  // Each statement that joined large sets in advance would hold a copy of them.
  if (parts.length > 1 && parts.reduce((sum, part) => sum + part.length, 0) > MOST_COPIED)
    return (draft: Lists) => addInTurns(draft, list, operation === 'add' ? draft[list] : [], parts);
  const values = parts.reduce(union, sortedSet<Literal>());
  const add = rememberingLast((given) => union(given, values));
  return (draft: Lists) => {
    draft[list] = operation === 'add' ? add(draft[list]) : values;
  };
}

function additionEffect(action: CommunitiesAction, named: readonly NamedSet[]): Effect {
  const { of, inline } = action;
  const parts = [sortedSet(inline), ...named.map(({ matcher }) => matcher.members.sorted)].filter(
    (part) => part.length > 0,
  );
  const add = unionEffect(action, parts);
  return of === 'ext-community' ? displacing(add, new Set(parts.flatMap(singularKindsIn))) : add;
}

function assignEffect<K extends keyof Draft>(attribute: K, value: Draft[K]): Effect {
  return (draft) => {
    draft[attribute] = value;
  };
}

export function compileAction(action: Action, library: Library): Effect {
  switch (action.kind) {
    case 'assign':
      return assignEffect(action.attribute, action.value);
    case 'tags-from-set': {
      const tags = valuesNamed(library, 'tag', action.set).members.sorted;
      return assignEffect('tags', tags as readonly bigint[]);
    }
    case 'metric':
      return metricEffect(action);
    case 'next-hop':
      return nextHopEffect(action);
    case 'prepend':
      return prependEffect(action);
    case 'communities':
      return (action.operation === 'remove' ? removalEffect : additionEffect)(
        action,
        namedSets(action, library),
      );
  }
}
