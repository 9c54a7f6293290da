import type { ModuleRequest } from '../../../yang/index.js';

const RFC_9067 = 'ietf-routing-policy@2021-10-11';
const DRAFT_03 = 'ietf-routing-policy@2018-06-25';

/** No revision is named, so that the user can choose another. A module whose identities are used is implemented. */
export const POLICY_MODULES: readonly ModuleRequest[] = [
  { name: 'ietf-interfaces' },
  { name: 'iana-if-type' },
  { name: 'ietf-routing' },
  { name: 'ietf-routing-policy' },
  { name: 'ietf-bgp-policy' },
  { name: 'iana-bgp-types' },
  { name: 'iana-bgp-community-types' },
  { name: 'ietf-interfaces-common', onlyWith: [DRAFT_03] },
  { name: 'ietf-if-l3-vlan', onlyWith: [DRAFT_03] },
  { name: 'ieee802-dot1q-types', onlyWith: [DRAFT_03] },
  { name: 'openconfig-interfaces' },
  { name: 'openconfig-routing-policy' },
  { name: 'openconfig-policy-types' },
  { name: 'openconfig-bgp-policy' },
  { name: 'openconfig-bgp-types' },
  { name: 'signalbox-policy' },
  { name: 'signalbox-routing-deviations' },
  { name: 'signalbox-policy-deviations', onlyWith: [RFC_9067] },
  { name: 'signalbox-policy-draft-deviations', onlyWith: [DRAFT_03] },
  { name: 'signalbox-oc-policy-2017-deviations', onlyWith: ['openconfig-routing-policy@2017-07-14'] },
  { name: 'signalbox-oc-bgp-policy-deviations', onlyWith: ['openconfig-bgp-policy@2026-03-17'] },
  { name: 'signalbox-oc-bgp-policy-2017-deviations', onlyWith: ['openconfig-bgp-policy@2017-07-30'] },
];

/** From the root. */
export const CONTEXTS = 'signalbox-policy:policy-contexts/context';
export const RIBS = 'signalbox-policy:ribs/rib';
export const RPKI = 'signalbox-policy:rpki';
