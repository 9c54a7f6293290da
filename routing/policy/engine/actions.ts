import { type Draft, sortedSet } from '../../routes/route.js';
import { MAX_UINT32 } from '../../routes/scalars.js';
import type { Action, ActionOf, Environment, Library, Literal } from '../model.js';
import type { Destination } from './destination.js';
import { needed, Obstacle } from './errors.js';
import { LISTS, setNamed, valuesNamed } from './sets.js';

/** A compiled action. */
export type Effect = (draft: Draft, destination: Destination, environment: Environment) => void;

type Literals = readonly Literal[];

/** No more four-octet AS numbers fit in an attribute's 65,535 octets (RFC 4271 §4.3). */
const LONGEST_AS_PATH = 16_383;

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
    draft.asPath = [...new Array<number>(times).fill(number), ...draft.asPath];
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
  return merged;
}

function removal(
  { of, inline, sets }: ActionOf<'communities'>,
  library: Library,
): (list: Literals) => Literals {
  const listed = new Set(inline);
  // In OpenConfig, removing a set whose own option is INVERT removes all that the set does not match.
  const named = sets.map((name) => ({
    members: valuesNamed(library, of, name),
    inverted: setNamed(library, of, name).option === 'invert',
  }));
  const stays = (value: Literal): boolean =>
    !listed.has(value) && named.every(({ members, inverted }) => members.has(value) === inverted);
  return (list) => (list.every(stays) ? list : list.filter(stays));
}

function listChange(action: ActionOf<'communities'>, library: Library): (list: Literals) => Literals {
  const { of, operation, inline, sets } = action;
  if (operation === 'remove') return removal(action, library);
  const values = sortedSet([...inline, ...sets.flatMap((name) => valuesNamed(library, of, name).literals)]);
  return operation === 'add' ? (list) => union(list, values) : () => values;
}

function communitiesEffect(action: ActionOf<'communities'>, library: Library): Effect {
  const change = listChange(action, library);
  const list = LISTS[action.of];
  return (draft: Record<typeof list, Literals>) => {
    draft[list] = change(draft[list]);
  };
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
      const tags = sortedSet(valuesNamed(library, 'tag', action.set).literals.map(BigInt));
      return assignEffect('tags', tags);
    }
    case 'metric':
      return metricEffect(action);
    case 'next-hop':
      return nextHopEffect(action);
    case 'prepend':
      return prependEffect(action);
    case 'communities':
      return communitiesEffect(action, library);
  }
}
