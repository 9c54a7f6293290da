// A provider with two transits and a customer, which tags routes on import and announces them by their tags.
import { impactOf, jsonLines } from './impact.js';
import { ACCEPT, bgpSet, contexts, ietf, xml } from './policy.js';

const POLICY = 'urn:signalbox:signalbox-policy';
export const LOCAL_AS = 64496;
export const [T1, T2, CUSTOMER] = ['192.0.2.1', '192.0.2.2', '192.0.2.9'];

export const ribs = (...rib) => xml({ ribs: { '@xmlns': POLICY, rib } });
export const main = (members = {}) => ribs({ name: 'main', 'local-as': LOCAL_AS, ...members });
export const vrpFile = (name) => xml({ rpki: { '@xmlns': POLICY, 'vrp-file': name } });

export const chains = (importPolicy, exportPolicy?) => ({
  ietf: { 'apply-policy': { 'import-policy': importPolicy, 'export-policy': exportPolicy } },
});

export const session = (name, neighbor, members = {}) => ({
  name,
  rib: 'main',
  'route-table': 'table',
  neighbor,
  ...chains('all', 'all'),
  ...members,
});

/** Replaces a policy with one that accepts every route, with these actions. */
export const accepting = (name, actions = {}, conditions?) =>
  ietf({
    policies: { [name]: [{ conditions, actions: { ...ACCEPT, 'bgp-actions': actions } }] },
  }).replace('<policy-definition>', '<policy-definition nc:operation="replace">');

export const tagging = (name, community, actions = {}) =>
  accepting(name, { 'set-community': { options: 'replace', communities: community }, ...actions });

export const learnt = (prefix, neighbor, path, more = {}) => ({
  prefix,
  neighbor,
  'neighbor-as': Number(path.split(' ')[0]),
  'as-path': path,
  origin: 'igp',
  ...more,
});

export const PROVIDER_ROUTES = [
  ...[0, 1, 2, 3].map((i) => learnt(`10.${i}.0.0/16`, T1, '64500 1')),
  ...[2, 3, 4].map((i) => learnt(`10.${i}.0.0/16`, T2, '64501 2 1')),
  learnt('203.0.113.0/24', CUSTOMER, '64509'),
  learnt('203.0.113.0/24', T1, '64500 64509'),
];

export const PROVIDER_POLICIES =
  ietf({ sets: { 'bgp-defined-sets': bgpSet('community', 'customers', '64496:100') } }) +
  accepting('all') +
  tagging('transit-in', '64496:300') +
  tagging('customer-in', '64496:100', { 'set-local-pref': 200 }) +
  accepting(
    'transit-out',
    {},
    { 'bgp-conditions': { 'match-community-set': { 'community-set': 'customers' } } },
  );

export const PROVIDER =
  PROVIDER_POLICIES +
  main({ originate: '198.51.100.0/24' }) +
  contexts(
    session('t1', T1, chains('transit-in', 'transit-out')),
    session('t2', T2, chains('transit-in', 'transit-out')),
    session('customer', CUSTOMER, chains('customer-in', 'all')),
  );

export const MISTYPED_TAG = tagging('transit-in', '64496:100');

export async function ribOf(configuration, routes = PROVIDER_ROUTES, files = {}) {
  const system = await impactOf(configuration, { table: jsonLines(routes), ...files });
  return Object.assign(system, {
    bestPath: (prefix, more = {}) => system.rpc('get-best-path', xml({ rib: 'main', prefix, ...more })),
    routes: async (context, direction, more = {}) =>
      (await system.rpc('get-context-routes', xml({ context, direction, limit: 10_000, ...more }))).result ??
      [],
    contexts: async () =>
      (await system.state('/signalbox-policy:policy-contexts'))['signalbox-policy:policy-contexts'].context,
    rib: async () => (await system.state('/signalbox-policy:ribs'))['signalbox-policy:ribs'].rib[0],
  });
}
