// Tunnel policies and selectors: which tunnels carry a route.

export { ACL, attachmentOf, PREFIX_SET, RD_FILTER, SELECTOR, TUNNEL_POLICY } from './adapter/places.js';
export { demandSources, namedStart, selectionToJson } from './adapter/select-tunnel.js';
export { createTunnelApplication } from './application.js';
export { changedChoices, changedSelections } from './changes.js';
export type { Choice } from './choice.js';
export { type Tunnel, VPN_FAMILIES, type VpnFamily } from './model.js';
export { describeSelection } from './reasons.js';
export { type Selection, type Start, selectTunnels } from './selection.js';
export { type TunnelState, withSrState } from './state.js';
