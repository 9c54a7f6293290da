import { describe, expect, it } from 'vitest';
import { createPolicyApplication } from '../../../routing/policy/application.js';
import { deny, group, nacm, ruleList } from '../../server/access/nacm.js';
import { ACCEPT, ietf, prefixSet, prefixSets, xml } from '../../support/policy.js';
import { serve } from '../../support/server.js';

const SECRET =
  "/rt-pol:routing-policy/rt-pol:defined-sets/rt-pol:prefix-sets/rt-pol:prefix-set[rt-pol:name='secret']";

const evaluateRoute = (policy) =>
  xml({
    'evaluate-route': { '@xmlns': 'urn:signalbox:signalbox-policy', policy, route: { prefix: '10.0.0.0/8' } },
  });

describe('policy under real access rules', () => {
  it('is evaluated for a user only where every set is readable, and its advice is not shown', async () => {
    const server = await serve({ applications: [createPolicyApplication()] });
    const matching = (name) => [
      { conditions: { 'match-prefix-set': { 'prefix-set': name } }, actions: ACCEPT },
    ];
    const policy = ietf({
      sets: prefixSets(...['secret', 'public'].map((name) => prefixSet(name, 'ipv4', '10.0.0.0/8 8 8'))),
      policies: { closed: matching('secret'), open: matching('public') },
    });
    const rules = nacm(group('guests', 'ann') + ruleList('hide', 'guests', [deny('read', { path: SECRET })]));
    const declared = rules.replace(
      '<nacm ',
      '<nacm xmlns:rt-pol="urn:ietf:params:xml:ns:yang:ietf-routing-policy" ',
    );
    const [admin, ann] = [await server.connect(), await server.connectAs('ann')];
    expect((await admin.edit('running', policy + declared)).errors).toEqual([]);

    expect((await admin.must(evaluateRoute('closed'))).text).toContain('<disposition>accept-route<');
    expect((await ann.must(evaluateRoute('open'))).text).toContain('<disposition>accept-route<');
    const refused = await ann.rpc(evaluateRoute('closed'));
    expect(refused.errors).toMatchObject([{ tag: 'access-denied' }]);
    expect(refused.text).not.toContain('secret');

    expect((await admin.must('<get/>')).text).toContain('unused-policy');
    expect((await ann.must('<get/>')).text).not.toContain('policy-advice');
  });
});
