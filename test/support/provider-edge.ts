// The policy, SR and tunnel applications together on real datastores.

import { Job } from '../../base/job.js';
import { FULL_ACCESS } from '../../datastore/access.js';
import { createPolicyApplication } from '../../routing/policy/application.js';
import { createSrApplication } from '../../routing/sr/application.js';
import { createTraceApplication } from '../../routing/trace/application.js';
import { createTunnelApplication } from '../../routing/tunnel/application.js';
import { descendantsOf } from '../../yang/schema/navigate.js';
import { configure } from './configure.js';
import { xml } from './policy.js';
import { PE, SIGNALBOX_TUNNEL } from './tunnel-xml.js';

/** An rpc's parameters, each in the namespace given. */
const parameters = (namespace, members) =>
  Object.entries(members)
    .flatMap(([name, values]) => [values].flat().map((value) => xml({ [name]: value })))
    .map((element) => element.replace(/^<[\w-]+/, `$& xmlns="${namespace}"`))
    .join('');

export async function providerEdge(...parts) {
  const options = typeof parts.at(-1) === 'object' ? parts.pop() : {};
  const [policy, sr] = [createPolicyApplication(), createSrApplication()];
  const tunnel = createTunnelApplication(policy, sr);
  const server = await configure(
    [policy, sr, tunnel, createTraceApplication(policy, tunnel)],
    parts.join(''),
    options,
  );
  const call = async (name, namespace, members, access) => {
    const output = await server.rpc(name, parameters(namespace, members), access);
    return Object.fromEntries(Object.entries(output).map(([key, value]) => [key.replace(/.*:/, ''), value]));
  };
  const select = (members = {}, access?) =>
    call('select-tunnel', SIGNALBOX_TUNNEL['@xmlns'], { 'next-hop': PE, ...members }, access);
  return Object.assign(server, {
    select,
    /** Of a route to `PE`. `ways` has each path as `tunnel next-hop: stack *weight`. */
    async trace(route = {}, members = {}, access?) {
      const input = { route: { prefix: '203.0.113.0/24', 'next-hop': PE, ...route }, ...members };
      const output = await call('trace-route', 'urn:signalbox:signalbox-trace', input, access);
      const ways = (output.path ?? []).map((path) => {
        const hop = [path.tunnel, path['next-hop-node'] ?? path['next-hop-address']]
          .filter(Boolean)
          .join(' ');
        return [`${hop}:`, ...(path.stack ?? []).map(({ sid }) => sid), `*${path.weight}`].join(' ');
      });
      return { ...output, ways, last: output.step.at(-1).message };
    },
    /** The names of the tunnels that a policy chooses. */
    chosen: async (name?, nextHop = PE) =>
      (await select({ 'tunnel-policy': name, 'next-hop': nextHop })).tunnel?.map((each) => each.name) ?? [],
    engine: () => server.snapshot.stateOf(tunnel),
    advice: () => tunnel.advise(server.snapshot.stateOf(tunnel), new Job()),
  });
}

/** A user who may read all but the nodes of this name, or the one entry of them that has this first key. */
export function hiding(server, name, key?) {
  const isHidden = ({ schema, keys }) =>
    schema.name === name && (key === undefined || !keys || keys[0] === key);
  const permits = (_, path) => !path.some(isHidden);
  const holdsHidden = (path) =>
    [...descendantsOf(path.at(-1)?.schema ?? server.schema)].some((each) => each.name === name);
  return { ...FULL_ACCESS, permits, permitsSubtree: (_, path) => permits(_, path) && !holdsHidden(path) };
}
