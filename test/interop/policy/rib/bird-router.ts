// The network with BIRD as its router, and a BGP session on loopback for each neighbour.
import { onTestFinished } from 'vitest';
import { freePort, Speaker } from '../../support/bgp-speaker.js';
import { applyUpdate, updateOf } from '../../support/bgp-updates.js';
import { startBird } from '../../support/bird.js';
import { filterOf } from '../../support/bird-filters.js';
import { program } from '../../support/outside.js';
import { familyOf, LOCAL_ADDRESS, LOCAL_AS, ROUTER_ID, THIRD_PARTY } from './network.js';

const FAMILIES = [4, 6];
const byFamily = (write) => FAMILIES.map(write).join('\n');
const protocolOf = ({ address }) => `n${address.replaceAll('.', '_')}`;

/**
 * Two rules have to be spelt out for BIRD. It checks for its own next hop only on a direct session (RFC 4271 §6.3),
 * and for its own cluster only on a client's (RFC 4456 §8).
 */
function filters(context, clusterId) {
  const ownNextHop = byFamily((family) => `if bgp_next_hop = ${LOCAL_ADDRESS[family]} then reject;`);
  const isCore = context.asn === LOCAL_AS && !context.isClient;
  const ownCluster = isCore ? `if ${clusterId} ~ bgp_cluster_list then reject;` : '';
  const thirdParty = byFamily(
    (family) => `if net.type = NET_IP${family} then bgp_next_hop = ${THIRD_PARTY[family]};`,
  );
  return [
    filterOf(context.import, `${context.name}_import`, ownNextHop + ownCluster),
    filterOf(context.export, `${context.name}_export`, context.nextHop === 'third-party' ? thirdParty : ''),
  ];
}

function session(neighbor, port, clusterId) {
  const { address, asn, context } = neighbor;
  const channel = (family) => `ipv${family} {
      import filter F${context.name}_import; export filter F${context.name}_export;
      igp table igp${family}; next hop address ${LOCAL_ADDRESS[family]}; next hop self ${context.nextHop === 'self' ? 'on' : 'off'};
    };`;
  return `protocol bgp ${protocolOf(neighbor)} {
    local 127.0.0.1 port ${port} as ${LOCAL_AS}; strict bind; passive; multihop; neighbor ${address} as ${asn};
    router id ${ROUTER_ID}; deterministic med;
    ${context.isClient ? `rr client; rr cluster id ${clusterId};` : ''}
    ${byFamily(channel)}
  }`;
}

/** The tables igp4 and igp6 give each neighbour's next hop the cost of its context. */
function staticRoutes({ neighbors, originated }, family) {
  const costs = neighbors.map(
    ({ nextHop, context }) =>
      `route ${nextHop[family]}/${family === 4 ? 32 : 128} blackhole { igp_metric = ${context.igpCost}; };`,
  );
  const own = originated
    .filter((prefix) => familyOf(prefix) === family)
    .map(
      (prefix) =>
        `route ${prefix} blackhole { bgp_origin = ORIGIN_IGP; bgp_path.empty; bgp_local_pref = 100; };`,
    );
  return `ipv${family} table master${family}; ipv${family} table igp${family};
    protocol static { ipv${family} { table igp${family}; }; ${costs.join('\n')} }
    protocol static own${family} { ipv${family} { table master${family}; }; ${own.join('\n')} }`;
}

/** From `show route`, which marks the best path with a star, and names a prefix on its first line alone. */
function readPaths(answer) {
  const [paths, best] = [[], []];
  let prefix = '';
  for (const [, named, protocol, star] of answer.matchAll(/^(\S+\/\d+)? +\w+ \[(\w+) [^\]]*\]( \*)?/gm)) {
    prefix = named ?? prefix;
    const path = `${prefix} from ${protocol.startsWith('own') ? 'the router' : protocol.slice(1).replaceAll('_', '.')}`;
    paths.push(path);
    if (star) best.push(path);
  }
  return { paths, best };
}

/** The accepted paths, the best ones, and what each neighbour was sent. */
export async function runBird(network) {
  const { contexts, neighbors, originated, clusterId = ROUTER_ID } = network;
  const port = await freePort();
  const configuration = [
    byFamily((family) => staticRoutes(network, family)),
    ...contexts.flatMap((context) => filters(context, clusterId)),
    ...neighbors.map((neighbor) => session(neighbor, port, clusterId)),
  ];
  const routeCount = originated.length + FAMILIES.length * neighbors.length;
  const bird = await startBird(program('bird', 'bird2'), configuration.join('\n'), routeCount);
  onTestFinished(() => bird.stop());
  const announced = neighbors.map(() => new Map());
  const speakers = await bird.awaitAll(
    neighbors.map((neighbor, i) => Speaker.open(port, neighbor, (body) => applyUpdate(announced[i], body))),
  );
  await bird.awaitAll(speakers.map((speaker, i) => speaker.announce(neighbors[i].routes.map(updateOf))));
  await bird.awaitAll(speakers.map((speaker) => speaker.refresh()));
  const answer = await bird.ask('show route table master4 table master6');
  for (const speaker of speakers) speaker.close();
  return { ...readPaths(answer), announced, log: bird.log() };
}
