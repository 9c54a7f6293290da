import { describe, expect, it } from 'vitest';
import { headend } from '../../../support/headend.js';
import {
  bindingSid,
  DELETE,
  explicit,
  LINE,
  linkState,
  network,
  node,
  policy,
  sr,
} from '../../../support/sr-xml.js';

const lists = { near: [16002], far: [16004], srv6: ['fc00:4::'] };
const far = (color, attributes = {}) => policy([explicit('far')], { color, ...attributes });
const start = (policies, rules = [], topology = LINE) => headend(topology, sr({ lists, policies, rules }));
const sids = async (server) => (await server.policies()).map(({ bsid }) => bsid);
const alerts = async (server) =>
  (await server.events())
    .filter(({ event }) => event === 'binding-sid-unavailable')
    .map(({ reason }) => reason);
const remove = (color) => sr({ policies: [{ color, endpoint: '10.0.0.4', [DELETE]: true }] });

describe('a specified binding SID', () => {
  it("is the active candidate's, or else the policy's", async () => {
    const candidates = [explicit('far', { preference: 200, ...bindingSid(15200) }), explicit('near')];
    const server = await start([policy(candidates, bindingSid(15100))]);
    expect((await server.policy())['binding-sid']).toMatchObject({
      'allocated-sid': 15200,
      'alloc-mode': 'explicit',
      'oper-state': 'PROGRAMMED',
    });
    await server.edit(linkState('r3-r4', false));
    expect(await sids(server)).toEqual([15100]);
  });

  it('goes to the first of simultaneous claims by priority and then color, and on when it is released', async () => {
    const server = await start(
      [1, 2, 3].map((color) => far(color, { priority: color === 3 ? 1 : 128, ...bindingSid(15100) })),
    );
    expect(await sids(server)).toEqual([undefined, undefined, 15100]);
    const loser = await server.policy(1);
    expect(loser['binding-sid']['oper-state']).toBe('CONFLICT');
    expect(loser.candidates[0]).toMatchObject({
      'is-valid': false,
      'non-selection-reason': 'invalid-binding-sid',
      'invalid-reason': 'Binding SID 15100 is not available: the policy of color 3 to 10.0.0.4 has it.',
    });
    await server.edit(remove(3));
    expect(await sids(server)).toEqual([15100, undefined]);
    expect((await server.policy(2)).candidates[0]['invalid-reason']).toContain('color 1');
  });

  it('stays with its holder against a higher priority, also across a restart', async () => {
    const server = await start([far(2, bindingSid(15100))]);
    await server.edit(sr({ policies: [far(1, { priority: 0, ...bindingSid(15100) })] }));
    expect(await alerts(server)).toEqual(['color-endpoint-conflict']);
    await server.restart();
    expect(await sids(server)).toEqual([undefined, 15100]);
  });

  it('can be swapped between two policies in one commit', async () => {
    const server = await start([far(1, bindingSid(15100)), far(2, bindingSid(15200))]);
    await server.edit(sr({ policies: [far(1, bindingSid(15200)), far(2, bindingSid(15100))] }));
    expect(await sids(server)).toEqual([15200, 15100]);
    expect(await alerts(server)).toEqual([]);
  });

  it('stays when it is no longer specified, until another policy specifies it', async () => {
    const server = await start([far(1, bindingSid(15100))]);
    await server.edit(sr({ policies: [far(1, { 'binding-sid': DELETE })] }));
    expect(await sids(server)).toEqual([15100]);
    await server.edit(sr({ policies: [far(2, bindingSid(15100))] }));
    expect(await sids(server)).toEqual([24000, 15100]);
  });

  it.each([
    ['in the SRGB', 16500],
    ['an adjacency SID', 15012],
  ])('makes its candidate invalid if it is %s, and the next is tried', async (_, label) => {
    const server = await start([
      policy([explicit('far', { preference: 200, ...bindingSid(label) }), explicit('near')]),
    ]);
    expect((await server.policy()).best.discriminator).toBe(2);
    expect(await alerts(server)).toEqual(['already-exists']);
  });

  it('stays reserved while its policy is invalid, but not while it is shut down', async () => {
    const server = await start([
      far(1, bindingSid(15100)),
      policy([explicit('near')], { color: 2, ...bindingSid(15100) }),
    ]);
    await server.edit(linkState('r3-r4', false));
    expect(await sids(server)).toEqual([15100, undefined]);
    expect((await server.policy(1))['binding-sid']['oper-state']).toBe('ALLOC-PENDING');
    await server.edit(sr({ policies: [far(1, { 'admin-state': 'DOWN' })] }));
    expect(await sids(server)).toEqual([undefined, 15100]);
  });

  it('cannot be the first segment of a list', async () => {
    const server = await start([far(1, bindingSid(15100))]);
    await server.edit(
      sr({ lists: { nested: [15100] }, policies: [policy([explicit('nested')], { color: 2 })] }),
    );
    expect((await server.policy(2))['oper-state']).toBe('DOWN');
  });
});

describe('the binding SID rules', () => {
  it('with fallback-dynamic, alert, bind a dynamic one, and move when the specified one is free', async () => {
    const server = await start([far(1, bindingSid(15100)), far(2, bindingSid(15100))], ['fallback-dynamic']);
    expect(await sids(server)).toEqual([15100, 24000]);
    expect(await alerts(server)).toEqual(['color-endpoint-conflict']);
    await server.edit(remove(1));
    expect(await sids(server)).toEqual([15100]);
  });

  it('with fallback-dynamic, keep the previous one', async () => {
    const server = await start([far(1, bindingSid(15100))], ['fallback-dynamic']);
    await server.edit(sr({ policies: [far(1, bindingSid(16500))] }));
    expect(await sids(server)).toEqual([15100]);
  });

  it.each([
    ['enforce-srlb', 'fallback-dynamic'],
    ['fallback-dynamic', 'enforce-srlb'],
  ])('with %s and %s, fall back only inside the SRLB', async (...rules) => {
    const server = await start([far(1, bindingSid(30000)), far(2, bindingSid(15012))], rules);
    expect(await sids(server)).toEqual([undefined, 24000]);
    expect(await alerts(server)).toEqual(['outside-srlb-range', 'already-exists']);
  });

  it('with enforce-srlb, allow no label without an SRLB', async () => {
    const server = await start(
      [far(1, bindingSid(15100))],
      [],
      LINE + network([node('r1', { srlb: 'none' })]),
    );
    expect(await sids(server)).toEqual([15100]);
    await server.edit(sr({ rules: ['enforce-srlb'] }));
    expect(await server.policy()).toMatchObject({ 'oper-state': 'DOWN', bsid: undefined });
  });
});

describe('a dynamic binding SID', () => {
  it('is bound at the first valid path, and kept across paths until one specifies another', async () => {
    const server = await start([policy([])]);
    expect(await sids(server)).toEqual([undefined]);
    await server.edit(sr({ policies: [policy([explicit('far', { preference: 200 }), explicit('near')])] }));
    await server.edit(linkState('r3-r4', false));
    expect((await server.policy())['binding-sid']).toMatchObject({
      'allocated-sid': 24000,
      'alloc-mode': 'dynamic',
    });
    await server.edit(sr({ policies: [policy([{ discriminator: 2, ...bindingSid(15100) }])] }));
    await server.edit(linkState('r3-r4', true));
    expect(await server.policy()).toMatchObject({ bsid: 15100, best: { discriminator: 1 } });
  });

  it('avoids the SRLB and what any policy specifies', async () => {
    const topology = LINE + network([node('r1', { srlb: '24000..24099' })]);
    expect(await sids(await start([far(1), far(2, bindingSid(24100))], [], topology))).toEqual([
      24101, 24100,
    ]);
  });

  it('is the same after a restart', async () => {
    const server = await start([far(2), far(3)]);
    await server.edit(remove(2) + sr({ policies: [far(1)] }));
    expect(await sids(server)).toEqual([24002, 24001]);
    await server.restart();
    await server.edit(sr({ policies: [far(4), far(5)] }));
    expect(await sids(server)).toEqual([24002, 24001, 24000, 24003]);
  });

  it('moves when the SRGB grows over it', async () => {
    const server = await start([far(1)]);
    await server.edit(network([node('r1', { srgb: '16000..29999' })]));
    expect(await sids(server)).toEqual([30001]);
  });

  it('is waited for when none is left, while the policy is up', async () => {
    const topology = LINE + network([node('r1', { srgb: '16000..1048574', srlb: '16..15999' })]);
    const server = await start([far(1), far(2)], [], topology);
    expect(await server.policy(2)).toMatchObject({
      'oper-state': 'UP',
      'binding-sid': { 'oper-state': 'ALLOC-PENDING' },
    });
    expect(await alerts(server)).toEqual(['allocation-error']);
    await server.edit(remove(1));
    expect(await sids(server)).toEqual([1048575]);
  });
});

it("binds SRv6 SIDs within the headend's locator only", async () => {
  const locators = network([1, 4].map((n) => node(`r${n}`, { locator: { prefix: `fc00:${n}::/32` } })));
  const values = [undefined, 'fc00:1:b::/128', 'fc00:4:b::/128', 'fc00:1::/128'];
  const policies = values.map((value, i) =>
    policy([explicit('srv6')], { color: i + 1, ...bindingSid(value) }),
  );
  const server = await start(policies, ['enforce-srlb'], LINE + locators);
  expect(await sids(server)).toEqual(['fc00:1:100::/128', 'fc00:1:b::/128', undefined, undefined]);
  expect(await alerts(server)).toEqual(['outside-srlb-range', 'already-exists']);
});
