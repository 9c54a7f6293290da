// Random policies over a few values of a few attributes, with every route that those values make. The policies are
// built in the engine's own form, and nothing here uses the prover.
import { SortedMap } from '../../base/index.js';
import { parseCommunityLiteral, parseMember } from '../../routing/policy/matching/members.js';
import { PrefixTrie, PrefixTrieDraft } from '../../routing/policy/matching/prefix-trie.js';
import { emptyLibrary } from '../../routing/policy/model.js';
import { parseAsPath } from '../../routing/routes/as-path.js';
import { attributesOf, parseRoutePrefix } from '../../routing/routes/index.js';
import { compareValues } from '../../yang/index.js';
import { seededNumbers } from '../interop/support/seeded-vrps.js';

const MAX = 4294967295;

export function dice(seed) {
  const below = seededNumbers(1 + ((seed * 2654435761) % 2147483646));
  const one = (items) => items[below(items.length)];
  const some = (items, least, most) => [
    ...new Set(Array.from({ length: least + below(most - least + 1) }, () => one(items))),
  ];
  return { below, one, some };
}

const subsets = ([first, ...rest]) =>
  first === undefined ? [[]] : subsets(rest).flatMap((tail) => [tail, [first, ...tail]]);
const each = (name, values) => values.map((value) => ({ [name]: value }));
const product = (...axes) =>
  axes.reduce((all, axis) => all.flatMap((a) => axis.map((b) => ({ ...a, ...b }))), [{}]);
const words = (alphabet, most) =>
  most === 0
    ? ['']
    : ['', ...alphabet.flatMap((head) => words(alphabet, most - 1).map((tail) => `${head} ${tail}`))];

const anyOption = (d) => d.one(['any', 'any', 'all', 'invert']);
const plainOption = (d) => d.one(['any', 'any', 'invert']);
const compare = (of, values) => (d) => ({
  kind: 'compare',
  of,
  operator: d.one(['eq', 'le', 'ge']),
  value: d.one(values),
});
const assign = (attribute, values) => (d) => ({ kind: 'assign', attribute, value: d.one(values) });
const identity = (of, names) => (d) => {
  const chosen = d.some(names, 1, 2);
  return { kind: 'identity', of, names: chosen, matching: chosen, option: plainOption(d) };
};
/** A set stands in the condition or action, until `libraryOf` gives it a name. */
const memberSet =
  (of, members, { option = anyOption, raws = [false], dialect = undefined } = {}) =>
  (d) => ({
    kind: 'member-set',
    of,
    set: { members: d.some(members, 1, 2), dialect, option: d.one(['any', 'all', 'invert']) },
    option: d.below(8) === 0 && of.endsWith('community') ? 'of-set' : option(d),
    raw: d.one(raws),
  });
const metric = (of) => (d) => ({
  kind: 'metric',
  of,
  operation: d.one(['set', 'add', 'subtract']),
  value: d.one([0, 1, 2, MAX, 'igp-cost']),
});

function communities(of, attribute, literals, others, patterns, { raws = [false], count = undefined } = {}) {
  const parse = (texts) => texts.map((text) => parseCommunityLiteral(of, text));
  const change = (operation, inline, sets = []) => ({
    kind: 'communities',
    of,
    operation,
    inline: parse(inline),
    sets,
  });
  return {
    conditions: [
      memberSet(of, [...literals, ...patterns], { raws }),
      ...(count ? [compare(count, [0, 1, 2, 3])] : []),
    ],
    actions: [
      (d) => change(d.one(['add', 'add', 'remove', 'replace']), d.some(literals, 1, 2)),
      (d) => change(d.one(['add', 'replace']), [], [{ members: d.some(literals, 0, 2) }]),
      (d) =>
        change('remove', [], [{ members: d.some([...literals, ...patterns], 1, 2), option: plainOption(d) }]),
    ],
    routes: each(attribute, subsets(parse([...literals, ...others]))),
  };
}

const PREFIXES = [
  '0.0.0.0/0',
  '0.0.0.0/1',
  '128.0.0.0/1',
  '0.0.0.0/2',
  '64.0.0.0/2',
  '128.0.0.0/2',
  '192.0.0.0/2',
  '::/0',
  '::/1',
  '8000::/1',
];
const LONGER = [
  '0.0.0.0/3',
  '64.0.0.0/3',
  '128.0.0.0/3',
  '192.0.0.0/3',
  '0.0.0.0/32',
  '::/2',
  '8000::/2',
  '::/128',
];
const AMOUNTS = [undefined, 0, 1, 2, 3, 4, 5, 6, MAX - 2, MAX - 1, MAX];
const ADDRESSES = ['192.0.2.1', '192.0.2.2', '::ffff:192.0.2.1'];
export const OWN_ADDRESS = '192.0.2.9';
export const LOCAL_AS = 21;

function prefixRange(d) {
  const prefix = parseRoutePrefix(d.one(PREFIXES));
  const lower = prefix.length + d.below(2);
  return { prefix, lower, upper: d.one([lower, lower + 1, prefix.family === 4 ? 32 : 128]) };
}

const PATHS = [
  ...words(['1', '2', '12', '21'], 3),
  '{1}',
  '{1,2}',
  '1 {2}',
  '{2} 1',
  '(1) 2',
  '(1 2)',
  '[2,1] 12',
  '2 (12) 1',
  '65546',
  '1 65546',
];
const prepend = (d) => ({ kind: 'prepend', asn: d.one([1, 2, 'last', 'local']), times: 1 + d.below(2) });
const pathAspect = (conditions) => ({
  conditions: [...conditions, compare('as-path-length', [0, 1, 2, 3])],
  actions: [prepend],
  routes: each('asPath', PATHS.map(parseAsPath)),
});

export const ASPECTS = {
  prefix: {
    conditions: [
      (d) => ({
        kind: 'prefix-set',
        set: Array.from({ length: d.below(4) }, () => prefixRange(d)),
        option: plainOption(d),
      }),
    ],
    actions: [],
    routes: each('prefix', [...PREFIXES, ...LONGER].map(parseRoutePrefix)),
  },
  'path on numbers': pathAspect([
    memberSet(
      'as-path',
      ['1', '^1', '2$', '^$', '^. .$', '1 .* 2', '[^1 2]', '^1+$', '[2-12] 1', '^(1 1|2)', '21 21'],
      { dialect: 'as-numbers' },
    ),
    memberSet('as-path', ['1 .*', '. 2?', '(1|2)*'], { dialect: 'whole-path' }),
  ]),
  'path on characters': pathAspect([
    memberSet(
      'as-path',
      [
        '_2_',
        '^1',
        '^1_',
        '1$',
        '^$',
        '1 1',
        '2_1',
        '^[0-9]+$',
        '[{(]',
        '^[12]{2} ',
        '1}',
        ',[12]',
        '_1\\.10$',
        '^(1_)+$',
      ],
      { dialect: 'characters' },
    ),
    memberSet('as-path', ['^1 1', '12', '[^21]'], { dialect: 'as-numbers' }),
  ]),
  community: communities(
    'community',
    'communities',
    ['1:1', '1:2', 'no-export'],
    ['1:3', '2:2', '3:3'],
    ['^1:', ':2$', '^1:[12]$', '^no.e', '.'],
    {
      count: 'community-count',
    },
  ),
  'ext-community': communities(
    'ext-community',
    'extCommunities',
    ['route-target:1:1', 'link-bandwidth:1:1G', 'link-bandwidth:1:2G'],
    ['link-bandwidth:1:1G:transitive', 'color:00:1', 'route-origin:1:2', 'raw:43:00:00:00:00:00:00:01'],
    ['^route-', '^route-target:1:', '^color:', '^link-bandwidth:', '^raw:4'],
    { raws: [false, false, true], count: 'ext-community-count' },
  ),
  'ipv6-ext-community': communities(
    'ipv6-ext-community',
    'ipv6ExtCommunities',
    ['ipv6-route-target:2001:db8::1:1', 'ipv6-route-origin:2001:db8::1:1'],
    ['ipv6-route-target:2001:db8::2:2', `ipv6-raw:40${':00'.repeat(19)}`],
    ['^ipv6-route-target:', '^ipv6-raw:4'],
    { raws: [false, false, true] },
  ),
  'large-community': communities(
    'large-community',
    'largeCommunities',
    ['1:1:1', '1:2:2'],
    ['1:3:2', '2:2:2', '65546:1:1'],
    ['^1:', ':2$', '^1\\.10:'],
  ),
  med: {
    conditions: [compare('med', [0, 1, 2, MAX])],
    actions: [metric('med')],
    routes: each('med', AMOUNTS),
  },
  'local-pref': {
    conditions: [compare('local-pref', [0, 1, 100])],
    actions: [assign('localPref', [0, 1, 100])],
    routes: each('localPref', [undefined, 0, 1, 2, 100, 101]),
  },
  origin: {
    conditions: [(d) => ({ kind: 'origin', origin: d.one(['igp', 'egp', 'incomplete']) })],
    actions: [assign('origin', ['igp', 'egp'])],
    routes: each('origin', [undefined, 'igp', 'egp', 'incomplete']),
  },
  rpki: {
    conditions: [(d) => ({ kind: 'rpki', states: d.some(['valid', 'invalid', 'not-found'], 1, 2) })],
    actions: [],
    routes: each('rpki', ['valid', 'invalid', 'not-found']),
  },
  tag: {
    conditions: [memberSet('tag', [1, 2])],
    actions: [
      assign('tags', [[1n], [2n], [1n, 2n]]),
      (d) => ({ kind: 'tags-from-set', set: { members: d.some([1, 2], 1, 2) } }),
    ],
    routes: each('tags', subsets([1n, 2n, 3n])),
  },
  address: {
    conditions: [
      memberSet('neighbor', ADDRESSES, { option: plainOption }),
      memberSet('next-hop', [...ADDRESSES, 'self'], { option: plainOption }),
      ...['neighbor', 'next-hop'].map((of) => (d) => ({
        kind: 'address',
        of,
        addresses: d.some(ADDRESSES, 1, 2),
        option: plainOption(d),
      })),
    ],
    actions: [(d) => ({ kind: 'next-hop', to: d.one([...ADDRESSES, 'self', 'peer-address']) })],
    routes: product(
      each('neighbor', [...ADDRESSES, '192.0.2.3']),
      each('nextHop', [undefined, ...ADDRESSES, OWN_ADDRESS, '192.0.2.4']),
    ),
  },
  session: {
    conditions: [
      identity('protocol', ['bgp', 'static']),
      identity('route-type', ['bgp-internal', 'bgp-external', 'ospf-internal-type']),
    ],
    actions: [],
    routes: product(
      each('protocol', [undefined, 'bgp', 'static', 'ospf']),
      each('routeType', [undefined, 'bgp-internal', 'bgp-external', 'ospf-internal-type']),
      each('neighborAs', [undefined, 0, LOCAL_AS, 1]),
    ),
  },
  'afi-safi': {
    conditions: [identity('afi-safi', ['ipv4-unicast', 'ipv6-unicast', 'l3vpn-ipv4-unicast', 'l2vpn-evpn'])],
    actions: [],
    routes: product(
      each('afiSafi', [undefined, 'ipv4-unicast', 'ipv6-unicast', 'l2vpn-evpn']),
      each('rd', [undefined, '1:1']),
    ),
  },
  interface: {
    conditions: [
      (d) => ({ kind: 'interface', name: d.one(['a', 'b', undefined]), subinterface: d.one([1, undefined]) }),
    ],
    actions: [],
    routes: product(each('interface', [undefined, 'a', 'b']), each('subinterface', [undefined, 1, 2])),
  },
  metric: { conditions: [], actions: [metric('metric')], routes: each('metric', AMOUNTS) },
  others: {
    conditions: [],
    actions: [
      assign('metricType', ['ospf-type-1-metric', 'ospf-type-2-metric']),
      assign('routeLevel', ['isis-level-1']),
      assign('preference', [1, 2]),
      assign('applicationTag', [1n]),
      assign('aigp', [0n, 1n]),
    ],
    routes: [
      {},
      {
        metricType: 'ospf-type-1-metric',
        preference: 1,
        aigp: 1n,
        originatorId: '192.0.2.7',
        clusterList: ['192.0.2.8'],
      },
    ],
  },
};

/** Names a condition or an action down to what it is about. */
export function kindOf({ kind, of, attribute, operation, asn, to, value }) {
  const symbol = [asn, to, kind === 'metric' && value].find(
    (each) => /^[a-z-]+$/.test(each) && typeof each === 'string',
  );
  return [kind, of, attribute, operation, symbol].filter(Boolean).join(' ');
}

const MOST_ROUTES = 1500;

/** Aspects whose routes are few enough to try them all. Each aspect comes first in its turn. */
export function randomAspects(d, turn) {
  const names = Object.keys(ASPECTS);
  const chosen = new Set([names[turn % names.length]]);
  const size = () => [...chosen].reduce((routes, name) => routes * ASPECTS[name].routes.length, 1);
  for (const name of d.some(names, 3, 3)) {
    const isSecondPath = name.startsWith('path') && [...chosen].some((other) => other.startsWith('path'));
    if (chosen.size < 3 && !isSecondPath && size() * ASPECTS[name].routes.length <= MOST_ROUTES)
      chosen.add(name);
  }
  return [...chosen].map((name) => ASPECTS[name]);
}

export function routesOf(aspects, base = {}) {
  const all = product(
    [{ prefix: parseRoutePrefix('0.0.0.0/2'), ...base }],
    ...aspects.map(({ routes }) => routes),
  );
  return all.map(({ prefix, ...attributes }) => ({ prefix, attributes: attributesOf(attributes) }));
}

const POLICIES = ['p', 'q', 'r'];

export function randomStatement(d, aspects, policy) {
  const parts = (which, most) => {
    const makers = aspects.flatMap((aspect) => aspect[which]);
    return makers.length === 0 ? [] : Array.from({ length: d.below(most + 1) }, () => d.one(makers)(d));
  };
  const callees = POLICIES.slice(POLICIES.indexOf(policy) + 1);
  return {
    call: callees.length > 0 && d.below(5) === 0 ? d.one(callees) : undefined,
    conditions: [...parts('conditions', 2), ...parts('conditions', 1)],
    actions: parts('actions', 2),
    result: d.one([undefined, undefined, 'accept-route', 'reject-route']),
  };
}

/** By name, as lists of statements. */
export function randomPolicies(d, aspects) {
  return Object.fromEntries(
    POLICIES.map((name) => [
      name,
      Array.from({ length: 1 + d.below(4) }, () => randomStatement(d, aspects, name)),
    ]),
  );
}

/** The same policies with one thing in one statement changed, or with one statement moved, added or dropped. */
export function mutate(d, aspects, policies) {
  const name = d.one(['p', ...POLICIES]);
  const statements = policies[name];
  const at = d.below(statements.length);
  const other = randomStatement(d, aspects, name);
  const part = d.one(['call', 'conditions', 'actions', 'result']);
  const changed = d.one([
    () => statements.with(at, { ...statements[at], [part]: other[part] }),
    () => statements.with(at, { ...statements[at], conditions: statements[at].conditions.slice(1) }),
    () => statements.with(at, { ...statements[at], actions: statements[at].actions.toReversed() }),
    () => statements.toSpliced(at, 1).toSpliced(d.below(statements.length), 0, statements[at]),
    () => statements.toSpliced(at, 0, other),
    () => statements.toSpliced(at, 1),
  ])();
  return { ...policies, [name]: changed };
}

export function trieOf(ranges) {
  const draft = new PrefixTrieDraft(PrefixTrie.EMPTY);
  for (const range of ranges) draft.add(range);
  return draft.finish();
}

/** Gives each set a name. A statement without one is named by its position. */
export function libraryOf(policies, model = 'ietf') {
  const library = emptyLibrary(model);
  const memberSets = new Map();
  const names = new Map();
  const nameOf = (kind, set) => {
    const name = names.get(set) ?? `s${names.size}`;
    names.set(set, name);
    if (kind === 'prefix')
      library.prefixSets.set(name, { modes: ['mixed'], prefixes: Array.isArray(set) ? trieOf(set) : set });
    else {
      const { option = 'any', dialect } = set;
      const pairs = set.members.map((value) => [value, parseMember(kind, value, model, undefined, dialect)]);
      const patternCount = pairs.filter(([, member]) => member.kind === 'pattern').length;
      const members = new SortedMap(pairs, compareValues);
      if (!memberSets.has(kind)) memberSets.set(kind, new SortedMap());
      memberSets.get(kind).set(name, { name, members, patternCount, compiledBytes: 0, option, dialect });
    }
    return name;
  };
  const named = (part) => {
    if (part.kind === 'communities') return { ...part, sets: part.sets.map((set) => nameOf(part.of, set)) };
    const kind = { 'prefix-set': 'prefix', 'tags-from-set': 'tag', 'member-set': part.of }[part.kind];
    return kind ? { ...part, set: nameOf(kind, part.set) } : part;
  };
  for (const [name, list] of Object.entries(policies)) {
    const pairs = list.map(({ name = undefined, conditions = [], actions = [], ...rest }, at) => {
      const key = name ?? String(at + 1);
      return [key, { ...rest, name: key, conditions: conditions.map(named), actions: actions.map(named) }];
    });
    library.policies.set(name, {
      name,
      statements: new SortedMap(pairs),
      compiledBytes: 0,
      order: () => pairs.map(([key]) => key),
    });
  }
  return { ...library, memberSets };
}
