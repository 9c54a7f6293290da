// A router with neighbours of every kind, the real routes that they send it, and random policies between them.
import fc from 'fast-check';
import { readRouteTable } from '../../../../routing/routes/read/file.js';
import { routeToJson } from '../../../../routing/routes/route-json.js';
import { seeded } from '../../../support/documents/generate.js';
import { ip } from '../../../support/mrt.js';
import { randomCase } from '../../../support/random-policies.js';
import { reference } from '../../support/outside.js';

export const LOCAL_AS = 64496;
export const ROUTER_ID = '10.255.0.1';
/** An address of each family. They are only ever next hops. */
export const addressPair = (host) => ({ 4: `192.0.2.${host}`, 6: `2001:db8::${host}` });
export const LOCAL_ADDRESS = addressPair(254);
export const THIRD_PARTY = addressPair(253);
export const familyOf = (prefix) => (prefix.includes(':') ? 6 : 4);

/**
 * Each context's neighbours, as the last octets of their address and of their BGP identifier. Both order otherwise
 * as text than as numbers, and some routers have two sessions. The AS numbers are those that random policies match.
 */
const CONTEXTS = [
  { name: 'transit_a', asn: 1, igpCost: 10, sessions: [[10, 20]] },
  { name: 'transit_b', asn: 1, igpCost: 10, sessions: [[9, 20]] },
  { name: 'transit_c', asn: 1, igpCost: 20, sessions: [[11, 3]], nextHop: 'third-party' },
  { name: 'customer', asn: 4200000000, igpCost: 10, sessions: [[12, 100]], hasPeerRouterId: true },
  {
    name: 'peer_group',
    asn: 2,
    igpCost: 10,
    sessions: [
      [13, 9],
      [100, 21],
    ],
  },
  {
    name: 'exchange',
    igpCost: 10,
    sessions: [
      [14, 22, 12],
      [15, 8, 21],
    ],
  },
  { name: 'route_server', asn: 64511, igpCost: 10, sessions: [[16, 23]], isTransparent: true },
  { name: 'core_a', asn: LOCAL_AS, igpCost: 5, sessions: [[20, 30]] },
  { name: 'core_b', asn: LOCAL_AS, igpCost: 5, sessions: [[21, 7]], nextHop: 'self' },
  { name: 'client_a', asn: LOCAL_AS, igpCost: 5, sessions: [[22, 31]], isClient: true },
  {
    name: 'clients',
    asn: LOCAL_AS,
    igpCost: 30,
    sessions: [
      [23, 32],
      [3, 6],
    ],
    isClient: true,
  },
];

const FILES = ['routeviews-20140523-ipv4-head.mrt.gz', 'routeviews-20151101-ipv6-head.mrt.gz'];
const WELL_KNOWN = ['65535:65281', '65535:65282', '65535:65283'];
/** The last two are not transitive. */
const EXT_COMMUNITIES = [
  'route-target:1:2',
  'color:00:7',
  'link-bandwidth:1:100M',
  'raw:43:01:00:00:00:00:00:01',
];

/** For each family, a list of the collector's paths to each prefix. */
export function readRealPaths() {
  return Promise.all(
    FILES.map(async (file) => {
      const table = await readRouteTable(reference('data/mrt', file));
      const starts = [...table.prefixIds.keys()].filter((i) => table.prefixIds[i] !== table.prefixIds[i - 1]);
      return starts.map((start, i) => () => {
        const length = (starts[i + 1] ?? table.size) - start;
        return Array.from({ length }, (_, offset) => routeToJson(table.routeAt(start + offset)));
      });
    }),
  );
}

/** What only a router's own AS would show of a route, and no collector sees. An external neighbour should not send it. */
function internalAttributes(random, { context }, clusterId) {
  const sometimes = (chance, ...values) => (random.chance(chance) ? random.pick(values) : undefined);
  const isInternal = context.asn === LOCAL_AS;
  const reflection = random.chance(isInternal ? 0.7 : 0.1) && {
    'originator-id':
      sometimes(0.05, ROUTER_ID) ?? random.pick(['10.0.0.4', '10.0.0.4', '10.0.0.30', '200.0.0.1']),
    'cluster-list': ['10.9.0.2', '10.9.0.1', '10.9.0.3'].slice(random.pick([0, 1, 2])),
  };
  if (reflection && random.chance(0.06)) reflection['cluster-list'].push(random.pick([clusterId, ROUTER_ID]));
  return {
    'local-pref': sometimes(0.1, 0, 99, 101, 4294967295) ?? (isInternal ? 100 : undefined),
    aigp: sometimes(0.08, 0, 20, 25, 50),
    ...reflection,
  };
}

/** A real route, as a neighbour passes it on. */
function passedOn(random, real, neighbor, clusterId) {
  const { context, asn, nextHop } = neighbor;
  const isInternal = asn === LOCAL_AS;
  const some = (chance, values) => values.filter(() => random.chance(chance));
  const head = isInternal || context.isTransparent ? random.pick([[1], [1], [2], [12], []]) : [asn];
  const loop = random.chance(0.03) ? [random.pick([LOCAL_AS, `{7,${LOCAL_AS}}`])] : [];
  const isAggregate = isInternal && random.chance(0.04);
  const path = isAggregate
    ? random.pick([[], ['{7,8}'], ['{8,9}']])
    : [...head, real['as-path'] ?? [], ...loop].flat();
  return {
    prefix: real.prefix,
    'as-path': path.join(' '),
    origin: random.chance(0.1) ? random.pick(['egp', 'incomplete']) : real.origin,
    'next-hop': (random.chance(0.02) ? LOCAL_ADDRESS : nextHop)[familyOf(real.prefix)],
    med: random.chance(0.5) ? random.pick([0, 1, 2, 100, 4294967295]) : real.med,
    community: [
      ...new Set([
        ...(real.community ?? []),
        ...some(0.2, ['1:1', '1:2', '2:2']),
        ...some(0.025, WELL_KNOWN),
      ]),
    ],
    'ext-community': some(0.1, EXT_COMMUNITIES),
    'large-community': some(0.1, ['4200000000:1:2']),
    ...internalAttributes(random, neighbor, clusterId),
  };
}

/** The sets of a random case, with prefixes, AS numbers and communities that these routes have. */
function withRealSets(random, given, routes) {
  const range = () => {
    const { prefix } = random.pick(routes);
    const [address, length] = prefix.split('/');
    const octets = ip(address).map((octet) => octet.toString(2).padStart(8, '0'));
    const family = familyOf(prefix);
    const bits = octets
      .join('')
      .slice(0, Math.min(length, random.pick(family === 4 ? [6, 8, 10] : [14, 22, 26])));
    return {
      family,
      bits,
      lower: Math.max(bits.length, random.pick([0, 20, 24])),
      upper: family === 4 ? 24 : 48,
    };
  };
  const pathMember = () => {
    const asn = random.pick(random.pick(routes)['as-path'].match(/\d{2,}(?![,}\d])/g) ?? ['3356']);
    return { ietf: asn, oc: `_${asn}_`, bird: `* ${asn} *` };
  };
  const communityMember = () => {
    const text = random.pick(routes).community[0] ?? '3356:3';
    return { text, bird: text.replace(':', ',') };
  };
  const distinct = (members) => [
    ...new Map(members.map((each) => [each.bird ?? JSON.stringify(each), each])).values(),
  ];
  const each = (sets, members) =>
    Object.fromEntries(Object.entries(sets).map(([name, old]) => [name, distinct(members(old))]));
  return {
    ...given,
    prefixSets: each(given.prefixSets, (old) => old.map(range)),
    // The three dialects of "two hops" differ on an AS_SET, which is one symbol to BIRD alone.
    pathSets: each(given.pathSets, (old) => [...old.filter(({ bird }) => bird !== '? ?'), pathMember()]),
    communitySets: each(given.communitySets, (old) => [...old, communityMember()]),
  };
}

/** `policyShare` of the chains are random, and the rest accept all, so that ties are left to break. */
export function randomNetwork(realPaths, { seed, prefixes, policyShare }) {
  const random = seeded(seed);
  const clusterId = seed % 2 === 0 ? '10.255.0.99' : undefined;
  const contexts = CONTEXTS.map((context) => ({ ...context }));
  const neighbors = contexts.flatMap((context) =>
    context.sessions.map(([host, id, asn = context.asn]) => ({
      context,
      asn,
      address: `127.0.0.${host}`,
      routerId: `10.0.0.${id}`,
      nextHop: addressPair(host),
      routes: [],
    })),
  );
  const chosen = realPaths.flatMap((all) => [
    ...new Set(Array.from({ length: prefixes / 2 }, () => random.pick(all))),
  ]);
  const destinations = chosen.map((read) => {
    const paths = read();
    const offered = [random.pick(paths), random.pick(paths)];
    const [externalShare, internalShare] = random.pick([
      [0.5, 0.5],
      [0.15, 0.15],
      [0.5, 0],
      [0, 0.7],
    ]);
    // Where the neighbours of a kind pass on one and the same route, only the last steps tell their paths apart.
    const copies = random.chance(0.3) ? new Map() : undefined;
    for (const neighbor of neighbors) {
      if (!random.chance(neighbor.asn === LOCAL_AS ? internalShare : externalShare)) continue;
      const route = passedOn(random, random.pick(offered), neighbor, clusterId ?? ROUTER_ID);
      const copy = copies?.get(neighbor.asn) ?? route;
      copies?.set(neighbor.asn, copy);
      const clusterList = copy['cluster-list']?.slice(random.pick([0, 1]));
      neighbor.routes.push({ ...copy, 'next-hop': route['next-hop'], 'cluster-list': clusterList });
    }
    return paths[0].prefix;
  });
  const originated = [
    '198.51.100.0/24',
    '2001:db8:100::/48',
    ...destinations.filter(() => random.chance(0.03)),
  ];
  const routes = neighbors.flatMap((neighbor) => neighbor.routes);
  const cases = fc.sample(randomCase, { seed, numRuns: 2 * contexts.length });
  const randomChain = () => {
    const given = withRealSets(random, cases.pop(), routes);
    return random.chance(policyShare)
      ? { ...given, chain: [...new Set(given.chain)] }
      : { ...given, chain: [], fallback: 'accept' };
  };
  for (const context of contexts) {
    const model = random.pick(['ietf', 'openconfig']);
    Object.assign(context, { model, import: randomChain(), export: randomChain() });
  }
  return {
    clusterId,
    contexts,
    neighbors,
    originated,
    prefixes: [...new Set([...destinations, ...originated])],
  };
}
