// What a report says against a policy that is up.
import { isNullEndpoint } from './addresses.js';
import { activePath, type PolicyState } from './result.js';
import type { Network } from './topology/network.js';

/** The active path's own warnings, and one more if its links stop short of the endpoint for no other stated cause. */
export function listPathWarnings(state: PolicyState, network: Network): readonly string[] {
  const { hops = [], warnings = [], loss } = activePath(state) ?? {};
  const { endpoint } = state.policy;
  if ((warnings.length > 0 && !loss) || hops.length === 0 || isNullEndpoint(endpoint)) return warnings;
  const owners = network.sids.ownersOf(endpoint).map(({ node }) => node.id);
  if (hops.some(({ to }) => owners.includes(to))) return warnings;
  return [...warnings, `The path cannot be followed as far as ${endpoint}.`];
}
