// The schemas that documents are generated for.
import { fileURLToPath } from 'node:url';
import { loadSchema } from '../../../yang/compiler/load.js';

const yangDirs = [fileURLToPath(new URL('fixtures', import.meta.url))];

const BASE = ['ietf-interfaces', 'iana-if-type', 'ietf-routing'];

/** By name, the modules to implement and the top-level nodes to generate. */
export const SUBJECTS = {
  'every type': { modules: ['zoo', 'zoo-annex'], roots: /^(scalars|known|tops?)$/ },
  'every constraint': { modules: ['zoo', 'zoo-annex'], roots: /^(park|gate)$/ },
  'IETF policy': {
    modules: [
      ...BASE,
      'ietf-routing-policy',
      'ietf-bgp-policy',
      'iana-bgp-types',
      'iana-bgp-community-types',
    ],
    roots: /^(routing-policy|interfaces)$/,
  },
  'OpenConfig policy': {
    modules: [
      'openconfig-routing-policy',
      'openconfig-policy-types',
      'openconfig-interfaces',
      'iana-if-type',
    ],
    roots: /^routing-policy$/,
  },
  'OpenConfig BGP policy': {
    modules: [
      'openconfig-routing-policy',
      'openconfig-policy-types',
      'openconfig-bgp-policy',
      'openconfig-bgp-types',
      'signalbox-oc-bgp-policy-deviations',
    ],
    roots: /^routing-policy$/,
  },
  'SR policy': {
    modules: [...BASE, 'ietf-sr-policy', 'ietf-sr-policy-types', 'ietf-routing-types'],
    roots: /^routing$/,
  },
  'tunnel policy': { modules: [...BASE, 'tunnel-management'], roots: /^(tunnel|interfaces$)/ },
  'access control': { modules: ['ietf-netconf-acm'], roots: /^nacm$/ },
};

export function subject(name: string) {
  const { modules, roots } = SUBJECTS[name];
  const schema = loadSchema({ modules: modules.map((module) => ({ name: module })), yangDirs });
  return { schema, roots: schema.children.filter((child) => roots.test(child.name)) };
}
