// The network with a Signalbox server as its router. The neighbours' routes are in one MRT dump.
import { routingEngines, withImpact } from '../../../../app/applications.js';
import { scratch } from '../../../support/cli.js';
import { attribute, bytes, entry, ip, nlri, peerTable, rib } from '../../../support/mrt.js';
import {
  contexts,
  ietf,
  ocPrefixSet,
  openconfig,
  prefixSet,
  prefixSets,
  xml,
} from '../../../support/policy.js';
import { caseXml } from '../../../support/random-policies.js';
import { serve } from '../../../support/server.js';
import { writeAttributes } from '../../support/bgp-updates.js';
import { familyOf, LOCAL_ADDRESS, LOCAL_AS, ROUTER_ID, THIRD_PARTY } from './network.js';

const NAMESPACE = { '@xmlns': 'urn:signalbox:signalbox-policy' };
const DIRECTIONS = ['import', 'export'];
/** The client gives an element that occurs once without an array around it. */
export const listOf = (value) => [value ?? []].flat();

/** It has a wrong BGP identifier where the context gives the right one. */
function dumpOf({ neighbors, prefixes }) {
  const entries = new Map(prefixes.map((prefix) => [prefix, []]));
  for (const [peer, { routes }] of neighbors.entries()) {
    for (const route of routes) {
      const nextHop = familyOf(route.prefix) === 6 ? attribute(14, [16], ip(route['next-hop'])) : [];
      entries.get(route.prefix).push(entry({ peer }, writeAttributes(route), nextHop));
    }
  }
  const peers = neighbors.map(({ address, asn, routerId, context }) => [
    address,
    asn,
    context.hasPeerRouterId ? '0.0.0.1' : routerId,
  ]);
  const records = [...entries].map(([prefix, all]) =>
    rib(familyOf(prefix) === 4 ? 2 : 4, nlri(prefix), ...all),
  );
  return bytes(peerTable(...peers), ...records);
}

/** One case with the sets and policies of all chains, each under a name that begins with its chain's. */
function mergedCase(network) {
  const merged = { prefixSets: {}, pathSets: {}, communitySets: {}, policies: {} };
  for (const context of network.contexts) {
    for (const direction of DIRECTIONS) {
      const own = (name) => `${context.name}-${direction}-${name}`;
      const rename = (key, value) => (value && (key === 'set' || key === 'call') ? own(value) : value);
      for (const [kind, into] of Object.entries(merged)) {
        for (const [name, value] of Object.entries(context[direction][kind])) {
          into[own(name)] = JSON.parse(JSON.stringify(value, rename));
        }
      }
    }
  }
  return merged;
}

/** The policies `self` and `third-party`, which set the next hop and decide nothing. */
function nextHopPolicies() {
  const ranges = { 4: ['0.0.0.0/0', 32], 6: ['::/0', 128] };
  const policies = (config) => {
    const setting = (value) => ({ 'bgp-actions': config({ 'set-next-hop': value }) });
    const thirdParty = [4, 6].map((family) => ({
      conditions: { 'match-prefix-set': config({ 'prefix-set': `ipv${family}` }) },
      actions: setting(THIRD_PARTY[family]),
    }));
    return (self) => ({ self: [{ actions: setting(self) }], 'third-party': thirdParty });
  };
  const sets = (make) =>
    prefixSets(...Object.entries(ranges).map(([family, range]) => make(`ipv${family}`, ...range)));
  return (
    ietf({
      sets: sets((name, prefix, upper) => prefixSet(name, name, `${prefix} 0 ${upper}`)),
      policies: policies((leaves) => leaves)('self'),
    }) +
    openconfig({
      sets: sets((name, prefix, upper) => ocPrefixSet(name, name.toUpperCase(), `${prefix} 0..${upper}`)),
      policies: policies((config) => ({ config }))('SELF'),
    })
  );
}

function contextOf(context, { neighbors }) {
  const own = neighbors.filter((neighbor) => neighbor.context === context);
  const isIetf = context.model === 'ietf';
  const chains = {};
  for (const direction of DIRECTIONS) {
    const { chain, fallback } = context[direction];
    const first = direction === 'export' ? listOf(context.nextHop) : [];
    chains[`${direction}-policy`] = [
      ...first,
      ...chain.map((name) => `${context.name}-${direction}-${name}`),
    ];
    chains[`default-${direction}-policy`] = isIetf ? `${fallback}-route` : `${fallback.toUpperCase()}_ROUTE`;
  }
  return {
    name: context.name,
    rib: 'main',
    'route-table': 'dump.mrt',
    neighbor: own.map(({ address }) => address),
    'peer-as': context.asn,
    'peer-router-id': context.hasPeerRouterId && own[0].routerId,
    'route-reflector-client': context.isClient,
    'local-address': Object.values(LOCAL_ADDRESS),
    'igp-cost': context.igpCost,
    [context.model]: { 'apply-policy': isIetf ? chains : { config: chains } },
  };
}

/** Commits the network over SSH. Gives ways to call an operation and to read state. */
export async function startSignalbox(network) {
  const routesDir = scratch({ 'dump.mrt': dumpOf(network) });
  const server = await serve({ applications: withImpact(routingEngines({ routesDir })) });
  const client = await server.connect();
  const main = {
    name: 'main',
    'local-as': LOCAL_AS,
    'router-id': ROUTER_ID,
    'cluster-id': network.clusterId,
    originate: network.originated,
  };
  const edits = [
    caseXml(mergedCase(network)),
    nextHopPolicies(),
    xml({ ribs: { ...NAMESPACE, rib: main } }),
    contexts(...network.contexts.map((context) => contextOf(context, network))),
  ];
  for (const edit of edits)
    await client.must(`<edit-config><target><candidate/></target><config>${edit}</config></edit-config>`);
  await client.must('<commit/>');
  const call = async (name, input) => (await client.must(xml({ [name]: { ...NAMESPACE, ...input } }))).body;
  return {
    bestPath: (prefix) => call('get-best-path', { rib: 'main', prefix }),
    async routes(input) {
      const results = [];
      let cursor: string | undefined;
      do {
        const page = await call('get-context-routes', { ...input, limit: 200, cursor });
        results.push(...listOf(page.result));
        cursor = page['next-cursor'];
      } while (cursor);
      return results;
    },
    async state() {
      const filter = xml({ 'subtree-filter': { ribs: NAMESPACE, 'policy-contexts': NAMESPACE } });
      const { data } = await client.getData('operational', filter);
      return { rib: data.ribs.rib, contexts: data['policy-contexts'].context };
    },
  };
}
