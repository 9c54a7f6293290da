// A router with a session to each neighbour of the evaluator's routes, and its policies for Signalbox and for BIRD.
import { draftOf } from '../../build/routing/routes/attributes.js';
import { birdFilter, birdSets, ietfPolicy } from './evaluator-workload.js';

export const LOCAL_AS = 64496;
export const EXPORTS = 20;
const ROUTER_ID = '10.255.0.1';
const LOCAL_ADDRESS = '192.0.2.254';
const [CUSTOMER, PEER, TRANSIT] = [1, 2, 3];
const REGIONS = [11, 12, 13];
const FULL_TABLES = 2;

/** Those with the most routes first. The first 20, whose names begin with `peer_a`, are announced to. */
export function neighborsOf(table) {
  const byAddress = new Map();
  for (let index = 0; index < table.size; index++) {
    const { neighbor: address, neighborAs: asn } = table.attributesAt(index);
    if (!byAddress.has(address)) byAddress.set(address, { address, asn, routes: 0 });
    byAddress.get(address).routes++;
  }
  return [...byAddress.values()]
    .sort((a, b) => b.routes - a.routes)
    .map((neighbor, rank) => ({
      ...neighbor,
      rank,
      name: `peer_${rank < EXPORTS ? 'a' : 'b'}${rank}`,
      routerId: `10.0.0.${rank + 1}`,
      tags: [rank < FULL_TABLES ? TRANSIT : [CUSTOMER, PEER][rank % 2], REGIONS[rank % REGIONS.length]],
      isExported: rank < EXPORTS,
    }));
}

/**
 * No neighbour gets routes that ask not to go there, that have passed its AS, or that are longer than it takes.
 * A customer gets all others, and the rest get those of customers. Routes of another region get a prepend and a MED.
 */
const exportTerms = ({ rank, asn, tags: [relation, region] }) => ({
  optOut: [`0:${rank + 1}`, `${LOCAL_AS}:${5000 + rank}`],
  asn,
  shortestRefused: rank % 5 === 0 ? 23 : 25,
  wanted: relation === CUSTOMER ? [CUSTOMER, PEER, TRANSIT] : [CUSTOMER],
  region,
  prepends: 1 + (rank % 4),
  med: 100 + rank,
});

const own = (values) => values.map((value) => `${LOCAL_AS}:${value}`);
const BGP = 'ietf-bgp-policy:bgp-';
const policyOf = (name, ...statements) => ({
  name,
  statements: { statement: statements.map((statement, i) => ({ name: `${i + 1}`, ...statement })) },
});

function ietfExport(name, terms) {
  const matching = (kind, set, option) => ({
    [`${BGP}conditions`]: {
      [`match-${kind}-set`]: { [`${kind}-set`]: `${name}-${set}`, 'match-set-options': option },
    },
  });
  const reject = (conditions) => ({ conditions, actions: { 'policy-result': 'reject-route' } });
  const long = {
    'ip-prefix': '0.0.0.0/0',
    'mask-length-lower': terms.shortestRefused,
    'mask-length-upper': 32,
  };
  const farther = {
    'set-med': terms.med,
    'set-as-path-prepend': { asn: LOCAL_AS, 'repeat-n': terms.prepends },
  };
  const untag = { 'set-community': { options: 'remove', 'community-set-ref': 'OWN' } };
  return {
    prefixSet: { name: `${name}-long`, mode: 'ipv4', prefixes: { 'prefix-list': [long] } },
    pathSet: { name: `${name}-passed`, member: [`${terms.asn}`] },
    communitySets: [
      { name: `${name}-opt-out`, member: terms.optOut },
      { name: `${name}-wanted`, member: own(terms.wanted) },
      { name: `${name}-region`, member: own([terms.region]) },
    ],
    policy: policyOf(
      name,
      reject(matching('community', 'opt-out')),
      reject(matching('community', 'wanted', 'invert')),
      reject(matching('as-path', 'passed')),
      reject({ 'match-prefix-set': { 'prefix-set': `${name}-long` } }),
      { conditions: matching('community', 'region', 'invert'), actions: { [`${BGP}actions`]: farther } },
      { actions: { 'policy-result': 'accept-route', [`${BGP}actions`]: untag } },
    ),
  };
}

function birdExport(name, terms) {
  const anyOf = (communities) =>
    `bgp_community ~ [ ${communities.map((each) => `(${each.replace(':', ',')})`)} ]`;
  return `filter ${name} {
    if ${anyOf(terms.optOut)} then reject;
    if !(${anyOf(own(terms.wanted))}) then reject;
    if bgp_path ~ [ ${terms.asn} ] then reject;
    if net.len >= ${terms.shortestRefused} then reject;
    if !(${anyOf(own([terms.region]))}) then { bgp_med = ${terms.med}; ${`bgp_path.prepend(${LOCAL_AS});`.repeat(terms.prepends)} }
    bgp_community.delete([ (${LOCAL_AS},*) ]);
    accept;
  }`;
}

/** The evaluator's filter F, and for each neighbour a policy that tags its routes and perhaps one for export. */
export function ietfPolicies(big, neighbors) {
  const policy = ietfPolicy(big);
  const sets = policy['defined-sets'];
  const communitySets = sets[`${BGP}defined-sets`]['community-sets']['community-set'];
  const definitions = policy['policy-definitions']['policy-definition'];
  communitySets.push({ name: 'OWN', member: [`^${LOCAL_AS}:`] });
  for (const neighbor of neighbors) {
    const tag = { 'set-community': { options: 'add', communities: own(neighbor.tags) } };
    definitions.push(policyOf(`${neighbor.name}-tag`, { actions: { [`${BGP}actions`]: tag } }));
    if (!neighbor.isExported) continue;
    const parts = ietfExport(`${neighbor.name}-out`, exportTerms(neighbor));
    sets['prefix-sets']['prefix-set'].push(parts.prefixSet);
    sets[`${BGP}defined-sets`]['as-path-sets']['as-path-set'].push(parts.pathSet);
    communitySets.push(...parts.communitySets);
    definitions.push(parts.policy);
  }
  return { 'ietf-routing-policy:routing-policy': policy };
}

const RIB = {
  'signalbox-policy:ribs': { rib: [{ name: 'main', 'local-as': LOCAL_AS, 'router-id': ROUTER_ID }] },
};
const contextsOf = (contexts) => ({
  'signalbox-policy:policy-contexts': {
    context: contexts.map((context) => ({
      'route-table': 'table',
      'local-address': [LOCAL_ADDRESS],
      ...context,
    })),
  },
});
const chainsOf = ({ name, isExported }) => ({
  'apply-policy': {
    'import-policy': [`${name}-tag`, 'F'],
    'export-policy': isExported ? [`${name}-out`] : undefined,
  },
});

export function routerContexts(neighbors) {
  const contexts = neighbors.map((neighbor) => ({
    name: neighbor.name,
    rib: 'main',
    neighbor: [neighbor.address],
    'peer-as': neighbor.asn,
    'peer-router-id': neighbor.routerId,
    ietf: chainsOf(neighbor),
  }));
  return { ...RIB, ...contextsOf(contexts) };
}

const dealtAddress = (number) => `10.1.${number >> 8}.${number & 255}`;

/** The same routes from `count` neighbours. Routes that shared their attributes still do. */
export function dealtOver(table, count) {
  const sets = table.attributeSets.map((set, id) =>
    Object.assign(draftOf(set), { neighbor: dealtAddress(id % count) }),
  );
  return table.derive(table.prefixIds, table.attributeIds, sets);
}

/** A context for each neighbour of that table, or with a count of 1 a context for all. All have the chains of `like`. */
export function dealtContexts(count, like, hasRib) {
  const contexts = Array.from({ length: count }, (_, number) => ({
    name: `c${number}`,
    rib: hasRib ? 'main' : undefined,
    neighbor: count > 1 ? [dealtAddress(number)] : undefined,
    ietf: chainsOf(like),
  }));
  return { ...(hasRib && RIB), ...contextsOf(contexts) };
}

export const sessionAddress = ({ rank }) => `127.0.1.${rank + 1}`;

/** Each session keeps the routes as they came, so a `reload` runs them through a filter that was closed before. */
export function birdRouter({ big, neighbors, port }, { imports, exports }) {
  const session = (neighbor) => {
    const { name, asn, tags, isExported } = neighbor;
    return `
      ${birdFilter(`${name}_in`, tags.map((tag) => `bgp_community.add((${LOCAL_AS},${tag}));`).join(' '))}
      ${birdExport(`${name}_out`, exportTerms(neighbor))}
      protocol bgp ${name} {
        local 127.0.0.1 port ${port} as ${LOCAL_AS}; strict bind; passive; multihop;
        neighbor ${sessionAddress(neighbor)} as ${asn}; router id ${ROUTER_ID}; deterministic med;
        ipv4 {
          import table; igp table igp4; next hop address ${LOCAL_ADDRESS};
          import ${imports ? `filter ${name}_in` : 'none'};
          export ${exports && isExported ? `filter ${name}_out` : 'none'};
        };
      }`;
  };
  return `${birdSets(big)}
    ipv4 table master4; ipv4 table igp4;
    protocol static { ipv4 { table igp4; }; route 0.0.0.0/0 blackhole; }
    ${neighbors.map(session).join('\n')}`;
}
