import { expect, it } from 'vitest';
import { routingApplications } from '../../../app/applications.js';
import { done } from '../../server/model.js';
import { interlocks, matching } from '../../support/impact.js';
import { ACCEPT, contexts, ietf, prefixSet, prefixSets, xml } from '../../support/policy.js';
import { chains } from '../../support/rib.js';
import { serve } from '../../support/server.js';

const PROOF = 'xmlns="urn:signalbox:signalbox-proof"';
const ROUTING_POLICY = 'urn:ietf:params:xml:ns:yang:ietf-routing-policy';
const SECRET = '172.31.77.0/24';
const accepting = (set) => [1, 2].map(() => ({ conditions: matching(set), actions: ACCEPT }));
const guarding = (name) => ({
  name,
  context: name,
  'must-reject': { prefix: '0.0.0.0/0', 'or-longer': true },
});

const CONFIGURATION =
  ietf({
    sets: prefixSets(
      prefixSet('secret', 'ipv4', `${SECRET} 24 24`),
      prefixSet('open', 'ipv4', '10.0.0.0/8 8 8'),
    ),
    policies: { secret: accepting('secret'), open: accepting('open') },
  }) +
  contexts(...['secret', 'open'].map((name) => ({ name, ...chains(name) }))) +
  interlocks(guarding('secret'), guarding('open')) +
  xml({
    nacm: {
      '@xmlns': 'urn:ietf:params:xml:ns:yang:ietf-netconf-acm',
      groups: { group: { name: 'staff', 'user-name': 'ann' } },
      'rule-list': {
        name: 'staff',
        group: 'staff',
        rule: [
          {
            name: 'hide',
            '@xmlns:p': ROUTING_POLICY,
            path: "/p:routing-policy/p:defined-sets/p:prefix-sets/p:prefix-set[p:name='secret']",
            action: 'deny',
          },
          { name: 'rest', action: 'permit' },
        ],
      },
    },
  });

it('answers only about the chains that the caller may read, and tells of no other', async () => {
  const server = await serve({ applications: routingApplications() });
  const admin = await server.connect();
  await done(admin.edit('running', CONFIGURATION));
  const ann = await server.connectAs('ann');
  const questions = (name) => [
    `<search ${PROOF}><context>${name}</context><result>accept-route</result></search>`,
    `<prove ${PROOF}><interlock>${name}</interlock></prove>`,
    `<equivalent ${PROOF}><policy>open</policy><new-policy>${name}</new-policy></equivalent>`,
  ];
  for (const question of questions('open')) expect((await ann.rpc(question)).text).toContain('</verdict>');
  for (const question of [...questions('secret'), `<prove ${PROOF}/>`, `<equivalent ${PROOF}/>`]) {
    const { text } = await ann.rpc(question);
    expect(text).toContain('access-denied');
    expect(text).not.toContain(SECRET);
  }
  for (const question of questions('secret')) expect((await admin.rpc(question)).text).toContain(SECRET);

  const state = async (client) => (await client.get('/interlocks | /policy-advice')).text;
  expect(await state(admin)).toContain(SECRET);
  expect(await state(admin)).toContain('of policy "secret" never applies');
  expect(await state(ann)).toContain('of policy "open" never applies');
  expect(await state(ann)).not.toMatch(/172\.31|"secret" never applies/);

  const wider = ietf({
    policies: { secret: [{ name: 'all', conditions: matching('secret', 'invert'), actions: ACCEPT }] },
  });
  await done(admin.edit('candidate', wider));
  const preview = '<preview-commit xmlns="urn:signalbox:signalbox-impact"/>';
  expect((await admin.rpc(preview)).text).toContain(SECRET);
  for (const { text } of [await ann.rpc(preview), await ann.edit('running', wider)])
    expect(text).not.toContain(SECRET);
});
