// Where the tunnel configuration is in the tree.
import type { VpnFamily } from '../model.js';

export { INTERFACE } from '../../sr/index.js';

export const TUNNEL = 'signalbox-tunnel:tunnel';

export const TUNNEL_POLICY = '/tunnel-management:tunnelPolicys/tunnelPolicy';
export const BINDING = 'bindingPolicies/bindingPolicy';

export const SELECTOR = '/tunnel-management:tunnelSelectors/tunnelSelector';
export const SELECTOR_NODE = 'tunnelSelectorNodes/tunnelSelectorNode';
export const MATCH_TYPE = 'matchCondition/matchIPv4NextHop/matchType';
export const ACL_NAME = 'matchCondition/matchIPv4NextHop/aclNameOrNum';
export const PREFIX_SET_NAME = {
  4: 'matchCondition/matchIPv4NextHop/prefixName',
  6: 'matchCondition/matchIPv6NextHop/ipv6PrefixName',
} as const;

export const ACL = '/signalbox-tunnel:tunnel-filters/acl';
export const RD_FILTER = '/signalbox-tunnel:tunnel-filters/rd-filter';
export const PREFIX_SET = '/ietf-routing-policy:routing-policy/defined-sets/prefix-sets/prefix-set';

export function attachmentOf(family: VpnFamily): string {
  return `/bgp:bgp-router/${family}/unicast/tunnel-management:tunnelSelectorName`;
}
