// A small table, the policies that the tests of contexts run on it, and datastores that hold both.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createPolicyApplication } from '../../../../routing/policy/application.js';
import { scratch } from '../../../support/cli.js';
import { configure } from '../../../support/configure.js';
import { ACCEPT, contexts, ietf, prefixSet, prefixSets, REJECT } from '../../../support/policy.js';

export const TABLE = `
  {"prefix": "10.0.0.0/8", "neighbor": "192.0.2.1"}
  {"prefix": "10.1.0.0/16", "neighbor": "2001:db8::2"}
  {"prefix": "198.51.100.0/24", "neighbor": "192.0.2.1", "metric": 5}
  {"prefix": "198.51.100.0/24", "neighbor": "2001:db8::2", "metric": 7}
  {"prefix": "2001:db8::/32", "neighbor": "192.0.2.1"}
`;

const inSet = (name: string) => ({ 'match-prefix-set': { 'prefix-set': name } });

export const POLICIES = ietf({
  sets: prefixSets(
    prefixSet('bogons', 'ipv4', '10.0.0.0/8 8 32'),
    prefixSet('customers', 'ipv4', '198.51.100.0/24 24 24'),
    prefixSet('spare', 'ipv4', '203.0.113.0/24 24 24'),
  ),
  policies: {
    in: [
      { name: 'bogons', conditions: inSet('bogons'), actions: REJECT },
      {
        name: 'customers',
        conditions: inSet('customers'),
        actions: { 'set-metric': { metric: 5 }, ...ACCEPT },
      },
    ],
    all: [{ actions: ACCEPT }],
  },
});

export const context = (name: string, more = {}) => ({
  name,
  'route-table': 'rib',
  ietf: { 'apply-policy': { 'import-policy': 'in', 'export-policy': 'all' } },
  ...more,
});

export async function setUp(entries = [context('edge')], table: string | Buffer = TABLE) {
  const routesDir = scratch({ rib: table, 'folder/rib': TABLE });
  const application = createPolicyApplication({ routesDir });
  const store = await configure([application], POLICIES + contexts(...entries));
  return Object.assign(store, {
    application,
    write: (name: string, content: string) => writeFileSync(join(routesDir, name), content),
    /** A context's configuration and state. */
    async read(name = 'edge') {
      const state = await store.state(`/signalbox-policy:policy-contexts/context[name='${name}']`);
      return state['signalbox-policy:policy-contexts'].context[0];
    },
  });
}
