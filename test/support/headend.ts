// The SR application on real datastores, seen through <operational> and its notifications.
import { createSrApplication } from '../../routing/sr/application.js';
import { configure } from './configure.js';
import { explicit, policy, sr } from './sr-xml.js';

/** Without module names, and identities by the end of their names. */
function shortened(json) {
  if (Array.isArray(json)) return json.map(shortened);
  if (typeof json === 'string') {
    return json.replace(
      /^ietf-sr-policy-types:(policy-down-reason|candidate-path-not-selected|binding-sid)-/,
      '',
    );
  }
  if (json === null || typeof json !== 'object') return json;
  return Object.fromEntries(
    Object.entries(json).map(([name, value]) => [name.replace(/.*:/, ''), shortened(value)]),
  );
}

export async function headend(...xml) {
  const application = createSrApplication();
  const server = await configure([application], xml.join(''));
  const policies = async () => {
    const { routing } = shortened(await server.state('/ietf-routing:routing'));
    return routing['segment-routing']['sr-policy'].policies.policy.map((entry) => {
      const candidates = entry['candidate-paths']?.['candidate-path'] ?? [];
      const best = candidates.find((candidate) => candidate['is-best-candidate-path']);
      const paths = best?.['forwarding-paths']?.['forwarding-path'] ?? [];
      // As `next hop: stack`.
      const ways = paths.map(({ 'next-hop-node': hop, stack = [] }) =>
        [`${hop}:`, ...stack.map(({ sid }) => sid)].join(' '),
      );
      return { ...entry, candidates, best, paths, ways, bsid: entry['binding-sid']['allocated-sid'] };
    });
  };
  return Object.assign(server, {
    policies,
    policy: async (color = 1) => (await policies()).find((each) => each.color === color),
    engine: () => server.snapshot.stateOf(application),
    /** Those sent since the last call. */
    events: async () =>
      (await server.notifications()).map(({ name, content }) => ({
        event: name.replace(/^ietf-sr-policy:sr-policy-|-event$/g, ''),
        ...shortened(content),
      })),
  });
}

/** The policy that has one candidate with just this list. */
export async function policyWithList(topology, segments, attributes = {}) {
  const configured = sr({ lists: { list: segments }, policies: [policy([explicit('list')], attributes)] });
  return (await headend(topology, configured)).policy();
}
