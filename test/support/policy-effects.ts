// Walks the conditions and actions of a schema, and tries each leaf out on real routes.
import { fileURLToPath } from 'node:url';
import { readGivenVrps } from '../../routing/policy/contexts/given-vrps.js';
import { Refusal } from '../../yang/data/errors.js';
import { descendantsOf, findDescendant, lineageOf, schemaPath } from '../../yang/schema/navigate.js';
import { InvalidValue } from '../../yang/types/invalid-value.js';
import { parseValue } from '../../yang/types/parse.js';
import { jsonScope } from '../../yang/types/scope.js';
import {
  ACCEPT,
  bgpSet,
  ietf,
  keyed,
  OC_ACCEPT,
  OURS,
  ocBgpSet,
  ocPrefixSet,
  openconfig,
  prefixSet,
  prefixSets,
  xml,
} from './policy.js';

/** Set `a` has the first member, which the first route has too. Set `b` has the others. */
const MEMBERS = {
  'as-path': ['1', '2', '3'],
  community: ['1:1', '2:2', '3:3'],
  'ext-community': ['route-target:1:1', '^route-'],
  'ipv6-ext-community': ['ipv6-route-target:2001:db8::1:1', '^ipv6-route-'],
  'large-community': ['1:1:1', '2:2:2'],
  'next-hop': ['192.0.2.1', '192.0.2.2'],
};
const FIRSTS = Object.fromEntries(Object.entries(MEMBERS).map(([kind, [first]]) => [kind, first]));
export const ROUTES = [
  {
    ...FIRSTS,
    prefix: '10.0.0.0/8',
    neighbor: '192.0.2.1',
    interface: 'a',
    subinterface: 1,
    tag: 1,
    metric: 1,
    med: 1,
    'local-pref': 1,
    origin: 'igp',
    protocol: 'bgp',
    'route-type': 'bgp-internal',
  },
  {
    prefix: '11.0.0.0/8',
    'as-path': '2 2',
    community: ['2:2', '4:4'],
    'ext-community': ['color:00:1', 'route-target:2:2'],
    tag: 2,
    med: 2,
    'local-pref': 2,
  },
  { prefix: '::/0', med: 0, 'local-pref': 0 },
];
/** They make the first route valid and the second invalid. */
export const VRPS = await readGivenVrps(fileURLToPath(new URL('fixtures/vrps.json', import.meta.url)));
const ENVIRONMENT = {
  'local-as': 9,
  'local-address': '192.0.2.9',
  'peer-address': '192.0.2.8',
  'igp-cost': 9,
};

function twoSets(kind, make, [first, ...others]) {
  const sets = [make('a', [first]), make('b', others)];
  return {
    [`${kind}-sets`]: { [`${kind}-set`]: sets.map((set) => set[`${kind}-sets`]?.[`${kind}-set`] ?? set) },
  };
}

function ietfBase(schema) {
  const IETF = 'urn:ietf:params:xml:ns:yang:';
  const isDraft = schema.modules.get('ietf-routing-policy').revision === '2018-06-25';
  const sets = {
    ...prefixSets(prefixSet('a', 'ipv4', '10.0.0.0/8 8 8'), prefixSet('b', 'ipv4')),
    ...twoSets('neighbor', (name, address) => ({ name, address }), MEMBERS['next-hop']),
    ...twoSets('tag', (name, tags) => ({ name, 'tag-value': tags }), [1, 2, 3]),
    'bgp-defined-sets': Object.assign(
      {},
      ...Object.entries(MEMBERS).map(([kind, all]) =>
        twoSets(kind, (name, members) => bgpSet(kind, name, ...members), all),
      ),
    ),
  };
  const vlan = (id) => ({
    '@xmlns': `${IETF}ietf-interfaces-common`,
    'dot1q-vlan': {
      '@xmlns': `${IETF}ietf-if-l3-vlan`,
      'outer-tag': { 'tag-type': 'ieee802-dot1q-types:c-vlan', 'vlan-id': id },
    },
  });
  const entries = ['a', 'b'].map((name, i) => ({
    name,
    type: 'iana-if-type:ethernetCsmacd',
    encapsulation: isDraft ? vlan(i + 1) : undefined,
  }));
  const policy = ietf({ sets, policies: { a: [{ actions: ACCEPT }], b: [] } });
  return (
    xml({ interfaces: { '@xmlns': `${IETF}ietf-interfaces`, interface: entries } }) +
    (isDraft ? policy.replaceAll('mask-length', 'masklength') : policy)
  );
}

function openconfigBase() {
  const bgpKinds = ['as-path', 'community', 'ext-community'];
  const sets = {
    ...prefixSets(ocPrefixSet('a', 'IPV4', '10.0.0.0/8 exact'), ocPrefixSet('b', 'IPV4')),
    ...twoSets('neighbor', (name, address) => keyed({ name }, { address }), MEMBERS['next-hop']),
    ...twoSets('tag', (name, tags) => keyed({ name }, { 'tag-value': tags }), [1, 2, 3]),
    'bgp-defined-sets': Object.assign(
      {},
      ...bgpKinds.map((kind) =>
        twoSets(kind, (name, members) => ocBgpSet(kind, name, members), MEMBERS[kind]),
      ),
    ),
  };
  const large = twoSets(
    'large-community',
    (name, members) => ocBgpSet('large-community', name, members),
    MEMBERS['large-community'],
  );
  sets['bgp-defined-sets']['large-community-sets'] = { ...OURS, ...large['large-community-sets'] };
  const entries = ['a', 'b'].map((name) => ({
    ...keyed({ name }, { type: 'iana-if-type:ethernetCsmacd' }),
    subinterfaces: { subinterface: [1, 2].map((index) => keyed({ index })) },
  }));
  return (
    xml({ interfaces: { '@xmlns': 'http://openconfig.net/yang/interfaces', interface: entries } }) +
    openconfig({ sets, policies: { a: [{ actions: OC_ACCEPT }], b: [] } })
  );
}

function samplesOf(type, schema) {
  if (type.kind === 'enumeration') return [...type.enums.keys()];
  if (type.kind === 'boolean') return ['true', 'false'];
  if (type.kind === 'empty') return [''];
  if (type.kind === 'identityref') {
    const derived = [...schema.identities.values()].filter(({ ancestors }) =>
      ancestors.has(type.bases[0].id),
    );
    return derived.map(({ id }) => id);
  }
  const candidates =
    type.kind === 'leafref' ? ['a', 'b', '1', '2'] : ['1', '2', ...Object.values(FIRSTS).slice(1)];
  const fitting = candidates.filter(
    (text) => !(parseValue(type, text, jsonScope(schema)) instanceof InvalidValue),
  );
  return type.kind === 'leafref' ? fitting.slice(0, 2) : fitting;
}

const isLeaf = (node) => node.config && 'type' in node;
const isGroup = ({ name }) => /^(conditions|actions|config|bgp-conditions|bgp-actions)$/.test(name);

/** The leaves that are tried together: those of one container, or a leaf and the `-action` that qualifies it. */
function unitsOf(group) {
  return group.children.flatMap((child) => {
    if (isGroup(child)) return unitsOf(child);
    if (!isLeaf(child)) return [[...descendantsOf(child)].filter(isLeaf)];
    if (child.name.endsWith('-action')) return [];
    return [group.children.filter(({ name }) => name === child.name || name === `${child.name}-action`)];
  });
}

function combinations([values, ...rest]) {
  return values
    ? combinations(rest).flatMap((tail) => [undefined, ...values].map((value) => [value, ...tail]))
    : [[]];
}

/** The statement that has these values in these leaves. */
function statementOf(list, leaves, values) {
  const statement = {};
  for (const [i, leaf] of leaves.entries()) {
    if (values[i] === undefined) continue;
    let parent = statement;
    for (const { name, module } of lineageOf(leaf).slice(lineageOf(list).length, -1)) {
      parent[name] ??= module.name === 'signalbox-policy' ? { ...OURS } : {};
      parent = parent[name];
    }
    parent[leaf.name] = leaf.module.name.includes('policy') ? values[i] : { '@xmlns': leaf.module.namespace };
  }
  return statement;
}

/** What a policy of this one statement does to the routes, or nothing if the commit is refused. */
function behaviour(base, model, statement, onValid) {
  try {
    const policies = base.edit({ ietf, openconfig }[model]({ policies: { p: [statement] } }));
    onValid(policies);
    const results = policies.evaluate({ policy: 'p', ...ENVIRONMENT, route: ROUTES }, undefined, VRPS);
    return JSON.stringify(
      results.map(({ disposition, route, step }) => [disposition, route, step.at(-1).matched]),
    );
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/**
 * A leaf takes effect if two valid statements that differ in it alone, or in it and the other cases of
 * its choice, treat some route differently. Gives the paths of all leaves, and of those that do not.
 * `onValid` gets each configuration that is tried, whose policy `p` has the one statement.
 */
export function tryEveryLeaf(empty, model, onValid = (_policies) => {}) {
  const { schema } = empty;
  const base = empty.edit(model === 'ietf' ? ietfBase(schema) : openconfigBase());
  const list = findDescendant(
    schema,
    `${model}-routing-policy:routing-policy/policy-definitions/policy-definition/statements/statement`,
  );
  const groups = ['conditions', 'actions'].map((name) => findDescendant(list, name));
  const effective = new Set();
  for (const leaves of groups.flatMap(unitsOf)) {
    const valid = combinations(leaves.map(({ type }) => samplesOf(type, schema)))
      .map((values) => ({ values, does: behaviour(base, model, statementOf(list, leaves, values), onValid) }))
      .filter(({ does }) => does);
    for (const [i, leaf] of leaves.entries()) {
      const isRival = (other) =>
        other === leaf || (leaf.cases.length > 0 && other.cases[0]?.choice === leaf.cases[0].choice);
      const differOnlyHere = (a, b) =>
        a[i] !== b[i] && leaves.every((other, j) => isRival(other) || a[j] === b[j]);
      if (valid.some((a) => valid.some((b) => a.does !== b.does && differOnlyHere(a.values, b.values))))
        effective.add(leaf);
    }
  }
  const all = groups.flatMap((group) => [...descendantsOf(group)].filter(isLeaf));
  const pathOf = (leaf) =>
    schemaPath(leaf)
      .slice(schemaPath(list).length + 1)
      .replace(/[\w-]+:/g, '');
  return { count: all.length, withoutEffect: all.filter((leaf) => !effective.has(leaf)).map(pathOf) };
}

/** These cannot vary alone: a method only says which sibling may exist, and set-aigp-action has one value. */
export const OPENCONFIG_SELECTORS = [
  'actions/bgp-actions/config/set-aigp-action',
  'actions/bgp-actions/set-community/config/method',
  'actions/bgp-actions/set-ext-community/config/method',
  'actions/bgp-actions/set-large-community/config/method',
];
