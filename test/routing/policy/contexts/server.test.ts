import { expect, it } from 'vitest';
import { createPolicyApplication } from '../../../../routing/policy/application.js';
import { deny, group, nacm, outcome, ruleList } from '../../../server/access/nacm.js';
import { scratch } from '../../../support/cli.js';
import { contexts } from '../../../support/policy.js';
import { serve } from '../../../support/server.js';
import { context, POLICIES, TABLE } from './setting.js';

it('serves counts and routes over SSH, within the rules of access control', async () => {
  const server = await serve({
    applications: [createPolicyApplication({ routesDir: scratch({ rib: TABLE }) })],
  });
  const admin = await server.connect();
  const path = "/p:routing-policy/p:defined-sets/p:prefix-sets/p:prefix-set[p:name='bogons']";
  const rules = nacm(group('staff', 'ann') + ruleList('main', 'staff', [deny('read', { path })])).replace(
    '<nacm',
    '<nacm xmlns:p="urn:ietf:params:xml:ns:yang:ietf-routing-policy"',
  );
  expect(await outcome(admin.edit('running', POLICIES + contexts(context('edge')) + rules))).toBe('ok');
  expect((await admin.get('/policy-contexts/context/import/accepted')).text).toContain(
    '<accepted>2</accepted>',
  );

  const routes = (direction: string) => `<get-context-routes xmlns="urn:signalbox:signalbox-policy">
    <context>edge</context><direction>${direction}</direction></get-context-routes>`;
  const ann = await server.connectAs('ann');
  expect((await admin.rpc(routes('import'))).body.result).toHaveLength(5);
  expect((await ann.rpc(routes('export'))).body.result).toHaveLength(5);
  expect(await outcome(ann.rpc(routes('import')))).toBe('access-denied');
});
