import { expect, it } from 'vitest';
import { headend } from '../../support/headend.js';
import { bindingSid, DELETE, explicit, LINE, linkState, policy, sr } from '../../support/sr-xml.js';

const lists = { near: [16002], far: [16004] };
const named = { 'policy-name-ref': 'gold', 'policy-color-ref': 1, 'policy-endpoint-ref': '10.0.0.4' };

async function settled(candidates, rules = []) {
  const server = await headend(LINE, sr({ lists, rules, policies: [policy(candidates, { name: 'gold' })] }));
  await server.events();
  return server;
}

it('tells of a new policy only when it comes up, and counts each transition', async () => {
  const server = await headend(LINE, sr({ lists, policies: [policy([], { name: 'gold' })] }));
  expect(await server.events()).toEqual([]);
  await server.edit(sr({ policies: [policy([explicit('far')])] }));
  expect(await server.events()).toEqual([
    { event: 'oper-state-change', ...named, 'policy-new-oper-state': 'UP' },
  ]);
  const up = await server.policy();
  await server.edit(linkState('r2-r3', false));
  expect(await server.events()).toMatchObject([
    { 'policy-new-oper-state': 'DOWN', 'policy-down-reason': 'candidate-path-invalid-segment-list' },
  ]);
  const down = await server.policy();
  expect([up['transition-count'], down['transition-count']]).toEqual([1, 2]);
  expect([up['down-time'], down['up-time']]).toEqual([undefined, undefined]);
  expect(Date.parse(down['down-time'])).toBeGreaterThanOrEqual(Date.parse(up['up-time']));
});

it('tells of a failover, even at equal preference, and not of a transition', async () => {
  const server = await settled([explicit('near'), explicit('far')]);
  await server.edit(linkState('r3-r4', false));
  expect(await server.events()).toEqual([
    { event: 'candidate-path-change', ...named, 'existing-preference': 100, 'new-preference': 100 },
  ]);
  expect((await server.policy())['transition-count']).toBe(1);
});

it('tells of a deleted policy, although its references then dangle', async () => {
  const server = await settled([explicit('far')]);
  await server.edit(sr({ policies: [{ color: 1, endpoint: '10.0.0.4', [DELETE]: true }] }));
  expect(await server.events()).toEqual([
    {
      event: 'oper-state-change',
      ...named,
      'policy-new-oper-state': 'DOWN',
      'policy-down-reason': 'policy-unconfigured',
    },
  ]);
});

it('tells of a mismatch, then of the unavailable SID, then of the new path, and each only once', async () => {
  const server = await settled([explicit('far', bindingSid(15100))], ['fallback-dynamic']);
  const better = explicit('near', { 'protocol-origin': 'bgp', preference: 200, ...bindingSid(16500) });
  await server.edit(sr({ policies: [policy([better])] }));
  expect(await server.events()).toMatchObject([
    {
      event: 'candidate-path-binding-sid-mismatch',
      'existing-candidate-path-protocol-origin-ref': 'local',
      'existing-candidate-path-preference-ref': 100,
      'existing-candidate-path-binding-sid-dataplane-ref': 'mpls',
      'existing-candidate-path-binding-sid-value-ref': 15100,
      'conflicting-candidate-path-protocol-origin': 20,
      'conflicting-candidate-path-preference': 200,
      'conflicting-candidate-path-binding-sid-value': 16500,
    },
    {
      event: 'binding-sid-unavailable',
      ...named,
      'policy-binding-sid-value-ref': 16500,
      reason: 'already-exists',
    },
    { event: 'candidate-path-change', 'existing-preference': 100, 'new-preference': 200 },
  ]);
  await server.edit(sr({ policies: [policy([], { priority: 5 })] }) + linkState('r3-r4', false));
  expect(await server.events()).toEqual([]);
});

it('tells of policies in the order of their priority, color and endpoint', async () => {
  const ids = [
    { color: 9, endpoint: '10.0.0.4', priority: 0 },
    { color: 2, endpoint: '10.0.0.9' },
    { color: 2, endpoint: '10.0.0.10' },
    { color: 10, endpoint: '10.0.0.1' },
  ];
  const server = await headend(LINE, sr({ lists, policies: ids.map((id) => policy([explicit('far')], id)) }));
  expect(await server.events()).toMatchObject(
    ids.map(({ color, endpoint }) => ({ 'policy-color-ref': color, 'policy-endpoint-ref': endpoint })),
  );
});
