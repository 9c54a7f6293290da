import { describe, expect, it } from 'vitest';
import { countTime } from '../../support/clock.js';
import { caller } from '../../support/configure.js';
import { errorsOfAsync } from '../../support/data.js';
import {
  A,
  allow,
  B,
  BASE,
  impactOf,
  jsonLines,
  LEAK,
  matching,
  peer,
  ROUTES,
} from '../../support/impact.js';
import { limitInput } from '../../support/limits.js';
import { ACCEPT, contexts, DELETE, ietf, prefixSet, prefixSets, REJECT } from '../../support/policy.js';
import { bindingSid, dynamic, explicit, linkState, policy, square, sr, typed } from '../../support/sr-xml.js';
import { attach, selector, sequence, tunnelPolicies, tunnels } from '../../support/tunnel-xml.js';

const totals = (report) =>
  ['newly-accepted', 'newly-rejected', 'modified'].map((name) => Number(report[name]));
const ALLOWED = { disposition: 'accept-route', policy: 'in', statement: 'allowed' };
const BY_DEFAULT = { disposition: 'reject-route' };
const statements = (...list) => ietf({ policies: { in: list } });

describe('the routes of a preview', () => {
  it('are grouped by the statements that decide before and after, with exact counts and the first examples', async () => {
    const system = await impactOf(BASE);
    const report = await system.preview(allow('10.2.0.0/15 16 16', '10.4.0.0/14 16 16'), { examples: 2 });
    expect(totals(report)).toEqual([4, 3, 0]);
    const example = (...routes) => routes.map((route) => ({ route }));
    expect(report.context).toMatchObject([{ name: 'peer', direction: 'import', routes: 10 }]);
    expect(report.context[0].group).toEqual([
      {
        change: 'newly-accepted',
        routes: 4,
        before: BY_DEFAULT,
        after: ALLOWED,
        example: example(ROUTES[4], ROUTES[5]),
      },
      {
        change: 'newly-rejected',
        routes: 3,
        before: ALLOWED,
        after: BY_DEFAULT,
        example: example(ROUTES[0], ROUTES[1]),
      },
    ]);
  });

  it('read as text, with the attributes that change', async () => {
    const system = await impactOf(BASE);
    const edit = statements({ name: 'allowed', actions: { 'bgp-actions': { 'set-local-pref': 200 } } });
    expect((await system.preview(edit, { examples: 1 })).text).toBe(`This change breaks no interlock.

Summary
  Routes: 5 modified
  SR policies: no change
  Tunnel choices: no change
  Every possible route: changes in 1 chain

Context "peer", import: 5 modified of 10 routes
  5 routes modified (50%)
    before and after: accepted by policy "in", statement "allowed"
    for example:
      10.0.0.0/16 from 192.0.2.1 (AS path 64500)
        local-pref: none -> 200

Every possible route
  Context "peer", import
    modifies 10.0.0.0/14 at length 16
      for example, 10.0.0.0/16 (AS path 64500) would have local-pref: none -> 200`);
  });

  it('leave out those that another statement decides in the same way', async () => {
    const system = await impactOf(BASE);
    const report = await system.preview(statements({ name: 'rest', actions: REJECT }));
    expect([totals(report), report.context]).toEqual([[0, 0, 0], undefined]);
  });

  it('include those that a context gains or loses with its neighbors, or with itself', async () => {
    const system = await impactOf(BASE);
    const narrowed = await system.preview(peer({ neighbor: B }));
    expect(narrowed.context[0]).toMatchObject({
      routes: 10,
      group: [{ routes: 4, after: { disposition: 'absent' } }],
    });
    expect(totals(await system.preview(peer({ name: 'second', neighbor: A })))).toEqual([4, 0, 0]);
    expect(totals(await system.preview(contexts({ name: 'peer', ...DELETE })))).toEqual([0, 5, 0]);
  });

  it('are matched by prefix and neighbor when the context gets another table', async () => {
    const later = [ROUTES[8], { ...ROUTES[1], med: 5 }, ROUTES[0], { ...ROUTES[2], neighbor: B }, ROUTES[0]];
    const system = await impactOf(BASE, { later: jsonLines(later) });
    const report = await system.preview(peer({ 'route-table': 'later' }));
    expect([totals(report), report.context[0].routes]).toEqual([[2, 2, 1], 12]);
  });

  it.each([
    ['its table cannot be read', { 'route-table': 'missing' }, { error: expect.stringContaining('missing') }],
    ['it has no table', { name: 'bare', 'route-table': undefined }, { 'no-route-table': true }],
  ])('are said to be unknown where %s', async (_, members, expected) => {
    const report = await (await impactOf(BASE)).preview(peer(members));
    expect(report.context).toMatchObject([expected]);
    expect(report.text).toContain('Routes: 1 chain not evaluated');
  });

  it('are said to be unknown where a statement cannot be evaluated', async () => {
    const edit = statements({ name: 'allowed', actions: { 'bgp-actions': { 'set-next-hop': 'self' } } });
    expect((await (await impactOf(BASE)).preview(edit)).context[0].error).toContain('local-address');
  });

  it('are evaluated only where the change can reach', async () => {
    // Any route from 10.0.0.0/14 would fail its evaluation.
    const failing = statements({ name: 'allowed', actions: { 'bgp-actions': { 'set-next-hop': 'self' } } });
    const system = await impactOf(BASE + failing);
    const edit = ietf({
      sets: prefixSets(prefixSet('one', 'ipv4', '10.7.0.0/16 16 16')),
      policies: { in: [{ name: 'one', conditions: matching('one'), actions: ACCEPT }] },
    });
    expect(totals(await system.preview(edit))).toEqual([1, 0, 0]);
  });
});

describe('preview-commit', () => {
  it('changes nothing', async () => {
    const system = await impactOf(BASE);
    const { snapshot } = system;
    await system.edit(LEAK, 'candidate');
    expect(await system.rpc('preview-commit')).toEqual(await system.rpc('preview-commit'));
    expect(system.snapshot).toBe(snapshot);
    expect(await system.datastores.commit(caller())).toMatchObject({ id: 2 });
  });

  it('looks ahead of a rollback', async () => {
    const system = await impactOf(BASE);
    await system.edit(LEAK);
    expect(totals(await system.rpc('preview-commit', '<commit>1</commit>'))).toEqual([0, 4, 0]);
    await expect(system.rpc('preview-commit', '<commit>9</commit>')).rejects.toThrow(
      'it holds commits 1 to 2',
    );
  });

  it('refuses an invalid candidate with its errors', async () => {
    const system = await impactOf(BASE);
    const errors = await errorsOfAsync(
      system.preview(statements({ name: 'x', conditions: matching('nothing') })),
    );
    expect(errors).toMatchObject([{ appTag: 'instance-required' }]);
  });
});

/** Color 1 is pinned to r1 > r2 > r4, and backs the tunnel t1. Color 2 takes any shortest path. */
const TRANSPORT =
  square({ 'r1-r2': { srlg: 7 }, 'r1-r3': { srlg: 7 } }) +
  sr({
    lists: { upper: [15012, typed(1, { 'sid-value': 15024 }, { validate: true })] },
    policies: [
      policy([explicit('upper')], { name: 'gold', ...bindingSid(15500) }),
      policy([dynamic()], { color: 2 }),
    ],
  }) +
  tunnels({ t1: { 'sr-policy': { color: 1 } }, g1: {} }) +
  tunnelPolicies({ te: sequence(['cr-lsp', 'gre']) });

describe('the transport of a preview', () => {
  it('has the SR policies that go down or change path, and the tunnel choices that follow', async () => {
    const report = await (await impactOf(TRANSPORT)).preview(linkState('r1-r2', false));
    expect(report['sr-policy']).toMatchObject([
      { color: 1, change: ['goes-down'], before: { path: 'r1 > r2 > r4' }, after: { 'oper-state': 'down' } },
      {
        color: 2,
        change: ['path'],
        before: { path: 'r1 > r2 > r4, r1 > r3 > r4' },
        after: { path: 'r1 > r3 > r4' },
      },
    ]);
    expect(report['tunnel-choice']).toEqual([
      { 'tunnel-policy': 'te', 'next-hop': '10.0.0.4', before: ['t1'], after: ['g1'] },
    ]);
    expect(report.text).toMatchInlineSnapshot(`
      "This change breaks no interlock.

      Summary
        Routes: no change
        SR policies: 1 going down, 1 changed
        Tunnel choices: 1 changed

      SR policies
        SR policy "gold" (color 1 to 10.0.0.4) goes down
          before: up via r1 > r2 > r4
          after: down
            Segment list "upper" is invalid: segment 1 (label 15012) is not a SID that the headend can forward on.
        SR policy of color 2 to 10.0.0.4 changes path
          before: up via r1 > r2 > r4, r1 > r3 > r4
            push 16004 on "r1-r2"
            push 16004 on "r1-r3"
          after: up via r1 > r3 > r4
            push 16004 on "r1-r3"

      Tunnel choices
        To 10.0.0.4 with tunnel policy "te": "t1" -> "g1""
    `);
  });

  it('has the SR policies that come up or change binding SID', async () => {
    const system = await impactOf(TRANSPORT + linkState('r1-r2', false));
    const report = await system.preview(
      linkState('r1-r2', true) + sr({ policies: [policy([], { color: 2, ...bindingSid(15600) })] }),
    );
    expect(report['sr-policy']).toMatchObject([
      { change: expect.arrayContaining(['comes-up']) },
      { change: ['path', 'binding-sid'], after: { 'binding-sid': '15600' } },
    ]);
  });

  it('has the VPN routes that a selector gives another tunnel policy', async () => {
    const report = await (await impactOf(TRANSPORT)).preview(
      selector('s', { mode: 'permit', apply: 'te' }) + attach('vpnv4', 's'),
    );
    expect(report['tunnel-selection']).toMatchObject([
      { family: 'vpnv4', after: { 'tunnel-policy': 'te', tunnel: ['t1'] } },
    ]);
    expect(report.text).toContain('after: tunnel policy "te", which gives "t1"');
  });
});

describe('simulate-failure', () => {
  it('reports what marking the link down would, and changes nothing', async () => {
    const system = await impactOf(TRANSPORT);
    const { snapshot } = system;
    const simulated = await system.simulate({ link: 'r1-r2' });
    expect(system.snapshot).toBe(snapshot);
    const previewed = await system.preview(linkState('r1-r2', false));
    for (const list of ['sr-policy', 'tunnel-choice']) expect(simulated[list]).toEqual(previewed[list]);
  });

  it.each([
    [{ node: 'r3' }, [[2, 'path']]],
    [
      { srlg: 7 },
      [
        [1, 'goes-down'],
        [2, 'goes-down'],
      ],
    ],
    [
      { link: 'r2-r4', node: 'r3' },
      [
        [1, 'goes-down'],
        [2, 'goes-down'],
      ],
    ],
  ])('takes away %j', async (failure, expected) => {
    const report = await (await impactOf(TRANSPORT)).simulate(failure);
    expect(report['sr-policy'].map(({ color, change }) => [color, change[0]])).toEqual(expected);
  });

  it('warns of a policy that stays up on a broken path, since its later segments are not validated', async () => {
    const system = await impactOf(
      TRANSPORT + sr({ lists: { upper: [15012, typed(1, {}, { validate: false })] } }),
    );
    const report = await system.simulate({ link: 'r2-r4' });
    expect(report['sr-policy'][0].after).toMatchObject({
      'oper-state': 'up',
      path: 'r1 > r2',
      warning: [
        'In segment list "upper", segment 2 (label 15024) is link "r2-r4", which is down.',
        'The traffic on segment list "upper" is lost.',
        'The path cannot be followed as far as 10.0.0.4.',
      ],
    });
    expect(report.text).toContain('warning: ');
    expect((await system.simulate({ 'each-link': null }))['vulnerable-policy']).toMatchObject([
      { color: 1, link: ['r1-r2', 'r2-r4'] },
    ]);
  });

  it('sweeps every single link, in running or in the candidate', async () => {
    const system = await impactOf(TRANSPORT);
    await system.edit(linkState('r1-r2', false), 'candidate');
    expect(await system.simulate({ 'each-link': null })).toMatchObject({
      'failures-tried': 4,
      'vulnerable-policy': [{ color: 1, name: 'gold', link: ['r1-r2', 'r2-r4'] }],
    });
    expect(await system.simulate({ datastore: 'candidate', 'each-link': null })).toMatchObject({
      'failures-tried': 3,
      'vulnerable-policy': [{ color: 2, link: ['r1-r3', 'r3-r4'] }],
    });
  });

  it('refuses what the topology lacks, and a request that names no failure', async () => {
    const system = await impactOf(TRANSPORT);
    await expect(system.simulate({ link: 'r9' })).rejects.toThrow('The SR topology has no link "r9".');
    await expect(system.simulate({})).rejects.toThrow('failure');
  });
});

it('stops a long sweep in a full heap', async () => {
  const system = await impactOf(TRANSPORT);
  limitInput({ heapPercent: -100 });
  // By this clock, every step takes longer than a slice.
  countTime(10);
  expect(await errorsOfAsync(system.simulate({ 'each-link': null }))).toMatchObject([
    { tag: 'resource-denied' },
  ]);
});
