// Tunnel configuration as XML, from short object literals.
import { xml } from './policy.js';

const TLNM = { '@xmlns': 'urn:huawei:params:xml:ns:yang:tunnel-management' };
export const SIGNALBOX_TUNNEL = { '@xmlns': 'urn:signalbox:signalbox-tunnel' };

export const PE = '10.0.0.4';

export const interfaces = (...entries) =>
  xml({
    interfaces: {
      '@xmlns': 'urn:ietf:params:xml:ns:yang:ietf-interfaces',
      '@xmlns:ianaift': 'urn:ietf:params:xml:ns:yang:iana-if-type',
      interface: entries,
    },
  });

/** Each is to `PE` and of the type that its name starts with, unless it says otherwise. */
export const tunnels = (byName) =>
  interfaces(
    ...Object.entries(byName).map(([name, { enabled, ...members }]) => ({
      name,
      type: 'ianaift:tunnel',
      enabled,
      tunnel: {
        ...SIGNALBOX_TUNNEL,
        type: { l: 'lsp', t: 'cr-lsp', g: 'gre' }[name[0]],
        destination: PE,
        ...members,
      },
    })),
  );

export const DOWN = { state: 'down' };

export const tunnelPolicies = (byName) =>
  xml({
    tunnelPolicys: {
      ...TLNM,
      tunnelPolicy: Object.entries(byName).map(([name, mode]) => ({ tunnelPolicyName: name, ...mode })),
    },
  });

export const sequence = (tunnelType, loadBalanceNumber = 1) => ({
  tunnelTypeSequences: { tunnelType, loadBalanceNumber },
});

export const binding = (tunnelInterface, members = {}) => ({
  bindingPolicies: { bindingPolicy: { nextHopAddress: PE, tunnelInterface, ...members } },
});

const selectorNode = ({ at, mode, prefixes, acl, prefixes6, rd, apply, ...members }) => ({
  nodeSequence: at,
  matchMode: mode,
  matchCondition: {
    matchIPv4NextHop: {
      matchType: (prefixes && 'matchNHopPF') ?? (acl && 'matchNHopAcl'),
      prefixName: prefixes,
      aclNameOrNum: acl,
    },
    matchIPv6NextHop: { ipv6PrefixName: prefixes6 },
    matchRdFilter: { rdIndex: rd },
  },
  applyAction: { tunnelPolicyName: apply },
  ...members,
});

/** Nodes are at 10, 20 and so on, unless they say otherwise. */
export const selector = (name, ...nodes) =>
  xml({
    tunnelSelectors: {
      ...TLNM,
      tunnelSelector: {
        name,
        tunnelSelectorNodes: {
          tunnelSelectorNode: nodes.map((node, i) => selectorNode({ at: 10 * (i + 1), ...node })),
        },
      },
    },
  });

export const attach = (family, name) =>
  `<bgp-router xmlns="urn:cisco:params:xml:ns:yang:bgp"><${family}><unicast>
     <tunnelSelectorName xmlns="${TLNM['@xmlns']}">${name}</tunnelSelectorName>
   </unicast></${family}></bgp-router>`;

/** A rule that starts with `!` denies. */
const rules = (leaf, patterns) =>
  patterns.map((text, i) => ({
    sequence: i + 1,
    action: text.startsWith('!') ? 'deny' : undefined,
    [leaf]: text.replace('!', ''),
  }));

export const filters = (content) => xml({ 'tunnel-filters': { ...SIGNALBOX_TUNNEL, ...content } });

export const acl = (name, ...prefixes) => filters({ acl: { name, rule: rules('prefix', prefixes) } });

export const rdFilter = (index, ...patterns) =>
  filters({ 'rd-filter': { index, rule: rules('route-distinguisher', patterns) } });
