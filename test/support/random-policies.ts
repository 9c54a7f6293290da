// Random policies and routes in a form of their own, written out for either model.
// Nothing here uses the engine.
import fc from 'fast-check';
import { ietf, keyed, ocPrefixSet, openconfig, prefixSet } from './policy.js';

const MAX = 4294967295;
const SETS = ['a', 'b', 'c'];
const POLICIES = ['p0', 'p1', 'p2', 'p3'];

const some = (item, maxLength) =>
  fc.uniqueArray(item, { maxLength, selector: (each) => JSON.stringify(each) });
const maybe = (item, oneIn = 2) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: oneIn - 1 }, { arbitrary: item, weight: 1 });
const named = (item) =>
  fc.record(Object.fromEntries(SETS.map((name) => [name, item])), { noNullPrototype: true });

const asn = fc.constantFrom(1, 2, 12, 21, 4200000000);
const amount = fc.constantFrom(0, 1, 2, 100, MAX - 1, MAX);
const community = fc.constantFrom('1:1', '1:2', '2:2', '11:1', '65535:65281');
const origin = fc.constantFrom('igp', 'egp', 'incomplete');

/** A prefix is a family and a string of bits. Mostly zeros, so that prefixes often enclose each other. */
const prefix = (longest) =>
  fc.record({
    family: fc.constantFrom(4, 4, 6),
    bits: fc
      .string({ unit: fc.constantFrom('0', '0', '0', '1'), maxLength: longest })
      .map((tail) => `001${tail}`),
  });

export function prefixText({ family, bits }) {
  const [width, radix] = family === 4 ? [8, 10] : [16, 16];
  const groups = bits.padEnd(family === 4 ? 32 : 128, '0').match(new RegExp(`.{${width}}`, 'g'));
  const address = groups
    .map((group) => Number.parseInt(group, 2).toString(radix))
    .join(family === 4 ? '.' : ':');
  return `${address}/${bits.length}`;
}

const range = fc.tuple(prefix(5), fc.nat(2), fc.nat(6)).map(([own, skip, span]) => {
  const lower = own.bits.length + skip;
  return { ...own, lower, upper: lower + span };
});

/** Each in three dialects, and as a function. */
const pathMember = fc.tuple(fc.nat(4), asn, asn).map(
  ([kind, a, b]) =>
    [
      { ietf: `${a}`, oc: `${a}`, bird: `* ${a} *`, test: (path) => path.includes(a) },
      { ietf: `^${a}`, oc: `^${a}_`, bird: `${a} *`, test: (path) => path[0] === a },
      { ietf: `${a}$`, oc: `_${a}$`, bird: `* ${a}`, test: (path) => path.at(-1) === a },
      { ietf: '^. .$', oc: '^[0-9]+ [0-9]+$', bird: '? ?', test: (path) => path.length === 2 },
      {
        ietf: `${a} .* ${b}`,
        oc: `_${a} (.* )?${b}_`,
        bird: `* ${a} * ${b} *`,
        test: (path) => path.includes(a) && path.indexOf(a) < path.lastIndexOf(b),
      },
    ][kind],
);

const communityMember = fc.oneof(
  community.map((text) => ({ text, bird: text.replace(':', ','), test: (each) => each === text })),
  fc.constant({ text: '^1:', bird: '1,*', test: (each) => each.startsWith('1:') }),
  fc.constant({ text: '^[12]:2$', bird: '1..2,2', test: (each) => each === '1:2' || each === '2:2' }),
);

const matching = (...options) =>
  fc.record({ set: fc.constantFrom(...SETS), option: fc.constantFrom(...options) });
const compared = fc.record({ operator: fc.constantFrom('eq', 'le', 'ge'), value: fc.nat(3) });

const statement = (callees) =>
  fc.record({
    call: callees.length > 0 ? maybe(fc.constantFrom(...callees), 3) : fc.constant(undefined),
    prefixes: maybe(matching('any', 'invert'), 3),
    paths: maybe(matching('any', 'all', 'invert'), 5),
    communities: maybe(matching('any', 'all', 'invert'), 5),
    pathLength: maybe(compared, 8),
    communityCount: maybe(compared, 8),
    med: maybe(amount, 10),
    origin: maybe(origin, 10),
    setLocalPref: maybe(amount, 3),
    setOrigin: maybe(origin, 6),
    setMed: maybe(fc.record({ operation: fc.constantFrom('set', 'add', 'subtract'), value: amount }), 3),
    prepend: maybe(fc.record({ asn, times: fc.integer({ min: 1, max: 2 }) }), 4),
    setCommunities: maybe(
      fc.oneof(
        fc.record({
          operation: fc.constantFrom('add', 'remove', 'replace'),
          inline: fc.uniqueArray(community, { minLength: 1, maxLength: 2 }),
        }),
        fc.record({ operation: fc.constant('remove'), set: fc.constantFrom(...SETS) }),
      ),
    ),
    result: maybe(fc.constantFrom('accept', 'accept', 'reject')),
  });

export const randomCase = fc.record({
  prefixSets: named(some(range, 6)),
  pathSets: named(some(pathMember, 2)),
  communitySets: named(some(communityMember, 2)),
  policies: fc.record(
    Object.fromEntries(
      POLICIES.map((name, i) => [name, fc.array(statement(POLICIES.slice(i + 1)), { maxLength: 4 })]),
    ),
  ),
  chain: fc.array(fc.constantFrom(...POLICIES), { minLength: 1, maxLength: 3 }),
  fallback: fc.constantFrom('accept', 'reject'),
});

const attributes = fc.record({
  path: fc.array(asn, { maxLength: 4 }),
  communities: some(community, 3),
  med: maybe(amount),
  localPref: maybe(amount),
  origin,
});

/** Their prefixes differ, and their attributes repeat, as in a real table. */
export function randomRoutes(count) {
  const shared = fc.sample(attributes, { seed: 2, numRuns: count / 8 });
  const prefixes = fc.sample(prefix(10), { seed: 3, numRuns: 20 * count });
  const distinct = [...new Map(prefixes.map((each) => [prefixText(each), each])).values()].slice(0, count);
  return distinct.map((each, i) => ({ ...each, ...shared[i % shared.length] }));
}

export const routeJson = (route) => ({
  prefix: prefixText(route),
  'as-path': route.path.join(' '),
  community: route.communities,
  med: route.med,
  'local-pref': route.localPref,
  origin: route.origin,
});

const replacing = (text) => text.replace('<routing-policy ', '<routing-policy nc:operation="replace" ');
const setList = (kind, sets, entry) => ({
  [`${kind}-sets`]: { [`${kind}-set`]: Object.entries(sets).flatMap(entry) },
});
const policiesOf = (policies, write) =>
  Object.fromEntries(Object.entries(policies).map(([name, statements]) => [name, statements.map(write)]));

function ietfStatement(s) {
  const match = (kind, given) => given && { [`${kind}-set`]: given.set, 'match-set-options': given.option };
  const compare = (given) =>
    given && { value: given.value, [{ eq: 'eq', le: 'lt-or-eq', ge: 'gt-or-eq' }[given.operator]]: null };
  const { operation, inline, set } = s.setCommunities ?? {};
  return {
    conditions: {
      'call-policy': s.call,
      'match-prefix-set': match('prefix', s.prefixes),
      'bgp-conditions': {
        'match-as-path-set': match('as-path', s.paths),
        'match-community-set': match('community', s.communities),
        'as-path-length': compare(s.pathLength),
        'community-count': compare(s.communityCount),
        med: s.med === undefined ? undefined : { value: s.med, eq: null },
        'origin-eq': s.origin,
      },
    },
    actions: {
      'policy-result': s.result && `${s.result}-route`,
      'bgp-actions': {
        'set-local-pref': s.setLocalPref,
        'set-route-origin': s.setOrigin,
        'set-med': s.setMed && `${{ set: '', add: '+', subtract: '-' }[s.setMed.operation]}${s.setMed.value}`,
        'set-as-path-prepend': s.prepend && { asn: s.prepend.asn, 'repeat-n': s.prepend.times },
        'set-community': { options: operation, communities: inline, 'community-set-ref': set },
      },
    },
  };
}

function openconfigStatement(s) {
  const upper = (text) => text?.toUpperCase();
  const match = (kind, given) =>
    given && { config: { [`${kind}-set`]: given.set, 'match-set-options': upper(given.option) } };
  const compare = (given) =>
    given && {
      config: { value: given.value, operator: `openconfig-policy-types:ATTRIBUTE_${upper(given.operator)}` },
    };
  const { operation, inline, set } = s.setCommunities ?? {};
  return {
    conditions: {
      config: { 'call-policy': s.call },
      'match-prefix-set': match('prefix', s.prefixes),
      'bgp-conditions': {
        config: { 'med-eq': s.med, 'origin-eq': upper(s.origin) },
        'match-as-path-set': match('as-path', s.paths),
        'match-community-set': match('community', s.communities),
        'as-path-length': compare(s.pathLength),
        'community-count': compare(s.communityCount),
      },
    },
    actions: {
      config: { 'policy-result': s.result && `${upper(s.result)}_ROUTE` },
      'bgp-actions': {
        config: {
          'set-local-pref': s.setLocalPref,
          'set-route-origin': upper(s.setOrigin),
          'set-med': s.setMed?.value,
          'set-med-action': upper(s.setMed?.operation),
        },
        'set-as-path-prepend': s.prepend && { config: { asn: s.prepend.asn, 'repeat-n': s.prepend.times } },
        'set-community': operation && {
          config: { method: inline ? 'INLINE' : 'REFERENCE', options: upper(operation) },
          inline: inline && { config: { communities: inline } },
          reference: set && { config: { 'community-set-refs': set } },
        },
      },
    },
  };
}

/** An edit that replaces both trees with the case. */
export function caseXml({ prefixSets, pathSets, communitySets, policies }) {
  const entries = (ranges, between) =>
    ranges.map((each) => `${prefixText(each)} ${each.lower}${between}${each.upper}`);
  const texts = (members, dialect) => members.map((member) => member[dialect]);
  const byMode = ([name, ranges]) =>
    [4, 6].map((family) =>
      prefixSet(
        name,
        `ipv${family}`,
        ...entries(
          ranges.filter((each) => each.family === family),
          ' ',
        ),
      ),
    );
  const ietfSets = {
    ...setList('prefix', prefixSets, byMode),
    'bgp-defined-sets': {
      ...setList('as-path', pathSets, ([name, members]) => ({ name, member: texts(members, 'ietf') })),
      ...setList('community', communitySets, ([name, members]) => ({ name, member: texts(members, 'text') })),
    },
  };
  const ocSets = {
    ...setList('prefix', prefixSets, ([name, ranges]) =>
      ocPrefixSet(name, 'MIXED', ...entries(ranges, '..')),
    ),
    'bgp-defined-sets': {
      ...setList('as-path', pathSets, ([name, members]) =>
        keyed({ 'as-path-set-name': name }, { 'as-path-set-member': texts(members, 'oc') }),
      ),
      ...setList('community', communitySets, ([name, members]) =>
        keyed({ 'community-set-name': name }, { 'community-member': texts(members, 'text') }),
      ),
    },
  };
  return (
    replacing(ietf({ sets: ietfSets, policies: policiesOf(policies, ietfStatement) })) +
    replacing(openconfig({ sets: ocSets, policies: policiesOf(policies, openconfigStatement) }))
  );
}

/** What a test compares of a route after a chain. */
export const summary = (accepted, { path, communities, med, localPref, origin }) =>
  accepted
    ? [path.join(' '), communities.toSorted().join(' '), med, localPref, origin].join('|')
    : 'rejected';

export function summaryOfResult({ disposition, route }) {
  const { 'as-path': path = '', community: communities = [], 'local-pref': localPref, ...rest } = route;
  return summary(disposition === 'accept-route', { ...rest, path: [path], communities, localPref });
}
