import type { Work } from '../../../base/index.js';
import { type Attributes, afiSafiOf, asPathLength } from '../../routes/index.js';
import { inBothSpellings, otherAddressSpelling } from '../matching/addresses.js';
import type { PrefixTrie } from '../matching/prefix-trie.js';
import type { Answer, Members } from '../matching/set-matchers.js';
import type { Condition, ConditionOf, Environment, Library, MatchOption, Quantity } from '../model.js';
import type { Destination } from './destination.js';
import { needed, Obstacle } from './errors.js';
import { routeTypeOf } from './route-type.js';
import { LISTS, pathsNamed, prefixesNamed, setNamed, valuesNamed } from './sets.js';

/** A compiled condition. */
export type Test = (attributes: Attributes, destination: Destination, environment: Environment) => Answer;

const QUANTITIES: Readonly<Record<Quantity, (attributes: Attributes) => number | undefined>> = {
  med: ({ med }) => med,
  'local-pref': ({ localPref }) => localPref,
  'community-count': ({ communities }) => communities.length,
  'ext-community-count': ({ extCommunities }) => extCommunities.length,
  'as-path-length': ({ asPath }) => asPathLength(asPath),
};

function* negated(work: Work<boolean>): Work<boolean> {
  return !(yield* work);
}

/** RFC 9067 §4.2: invert is the negation of any. So an absent attribute, which matches nothing, satisfies it. */
function withOption(option: MatchOption, any: Test, all: Test = any): Test {
  if (option !== 'invert') return option === 'all' ? all : any;
  return (attributes, destination, environment) => {
    const answer = any(attributes, destination, environment);
    return typeof answer === 'boolean' ? !answer : negated(answer);
  };
}

function isOwn(address: string, own: readonly string[]): boolean {
  return own.includes(address) || own.includes(otherAddressSpelling(address) ?? address);
}

function nextHopTest(addresses: Members): Test {
  const hasSelf = addresses.hasLiteral('self');
  return ({ nextHop }, _, { localAddresses }) =>
    nextHop !== undefined &&
    (addresses.hasLiteral(nextHop) ||
      (hasSelf && isOwn(nextHop, needed(localAddresses, "the router's own address", 'local-address'))));
}

function memberSetTest({ of, set, option: given, raw }: ConditionOf<'member-set'>, library: Library): Test {
  const members = setNamed(library, of, set);
  const option = given === 'of-set' ? members.option : given;
  if (of === 'as-path') {
    const paths = pathsNamed(library, set);
    return withOption(
      option,
      ({ asPath }) => paths.any(asPath),
      ({ asPath }) => paths.all(asPath),
    );
  }
  const values = valuesNamed(library, of, set, raw);
  if (of === 'next-hop') return withOption(option, nextHopTest(values.members));
  if (of === 'neighbor')
    return withOption(
      option,
      ({ neighbor }) => neighbor !== undefined && values.members.hasLiteral(neighbor),
    );
  const list = LISTS[of];
  return withOption(
    option,
    (attributes) => values.any(attributes[list]),
    (attributes) => values.all(attributes[list]),
  );
}

function oneOfTest(of: ConditionOf<'address' | 'identity'>['of'], values: readonly string[]): Test {
  const set = new Set<string | undefined>(values);
  switch (of) {
    case 'neighbor':
      return ({ neighbor }) => set.has(neighbor);
    case 'next-hop':
      return ({ nextHop }) => set.has(nextHop);
    case 'protocol':
      return ({ protocol }) => set.has(protocol);
    case 'route-type':
      return (attributes, _, { localAs }) => set.has(routeTypeOf(attributes, localAs));
    case 'afi-safi':
      return (attributes, { family }) => set.has(afiSafiOf(family, attributes));
  }
}

function compareTest({ of, operator, value }: ConditionOf<'compare'>): Test {
  const quantity = QUANTITIES[of];
  const least = operator === 'le' ? 0 : value;
  const most = operator === 'ge' ? Number.POSITIVE_INFINITY : value;
  return (attributes) => {
    const actual = quantity(attributes);
    return actual !== undefined && least <= actual && actual <= most;
  };
}

/** A route has no state without VRPs, or if its state depends on a local AS that was not given. */
function missingState({ asPath }: Attributes, { localAs }: Environment): Obstacle {
  const last = asPath.at(-1);
  const startsHere = typeof last !== 'number' && last?.kind !== 'set';
  const other =
    startsHere && localAs === undefined
      ? ', or the route starts in the local AS and no local-as is given'
      : '';
  return new Obstacle(
    `it needs the route's RPKI state, and no VRPs are loaded (rpki/vrp-file, or --vrps)${other}`,
  );
}

function rpkiTest({ states }: ConditionOf<'rpki'>): Test {
  return (attributes, _, environment) => {
    if (attributes.rpki === undefined) throw missingState(attributes, environment);
    return states.includes(attributes.rpki);
  };
}

/** `enlist` gives a prefix set its index in the program. */
export function compileCondition(
  condition: Condition,
  library: Library,
  enlist: (set: PrefixTrie) => number,
): Test {
  switch (condition.kind) {
    case 'prefix-set': {
      const set = enlist(prefixesNamed(library, condition.set));
      return withOption(condition.option, (_, destination) => destination.isIn(set));
    }
    case 'member-set':
      return memberSetTest(condition, library);
    case 'address':
      return withOption(condition.option, oneOfTest(condition.of, inBothSpellings(condition.addresses)));
    case 'identity':
      return withOption(condition.option, oneOfTest(condition.of, condition.matching));
    case 'interface': {
      const { name, subinterface } = condition;
      return (attributes) =>
        (name === undefined || attributes.interface === name) &&
        (subinterface === undefined || attributes.subinterface === subinterface);
    }
    case 'compare':
      return compareTest(condition);
    case 'origin':
      return ({ origin }) => origin === condition.origin;
    case 'rpki':
      return rpkiTest(condition);
  }
}
