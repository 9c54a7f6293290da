// The policy, SR and tunnel applications together on real datastores.
import { createPolicyApplication } from '../../routing/policy/application.js';
import { createSrApplication } from '../../routing/sr/application.js';
import { createTunnelApplication } from '../../routing/tunnel/application.js';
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
  const server = await configure([policy, sr, tunnel], parts.join(''), options);
  const call = async (name, namespace, members, access) => {
    const output = await server.rpc(name, parameters(namespace, members), access);
    return Object.fromEntries(Object.entries(output).map(([key, value]) => [key.replace(/.*:/, ''), value]));
  };
  const select = (members = {}, access?) =>
    call('select-tunnel', SIGNALBOX_TUNNEL['@xmlns'], { 'next-hop': PE, ...members }, access);
  return Object.assign(server, {
    select,
    /** The names of the tunnels that a policy chooses. */
    chosen: async (name?, nextHop = PE) =>
      (await select({ 'tunnel-policy': name, 'next-hop': nextHop })).tunnel?.map((each) => each.name) ?? [],
    engine: () => server.snapshot.stateOf(tunnel),
    advice: () => tunnel.advise(server.snapshot.stateOf(tunnel)),
  });
}
