import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { TableSource } from '../../../routing/policy/contexts/tables.js';
import { caller } from '../../support/configure.js';
import { A, allow, BASE, impactOf, interlocks, LEAK, peer } from '../../support/impact.js';
import { contexts, DELETE, ietf, prefixSet, prefixSets } from '../../support/policy.js';
import {
  explicit,
  DELETE as GONE,
  linkState,
  network,
  node,
  policy,
  square,
  sr,
} from '../../support/sr-xml.js';

const guard = (members) => interlocks({ name: 'g', context: 'peer', ...members });
const guarded = (members, rest = '') => impactOf(BASE + rest + guard(members));
const LIMIT = { 'newly-accepted': { 'max-routes': 3 } };
const LIFT = interlocks({ name: 'g', ...DELETE });

describe('a limit', () => {
  it('refuses with the name, the numbers and an example, and leaves running as it was', async () => {
    const system = await guarded({ ...LIMIT, description: 'no leaks' });
    const { snapshot } = system;
    expect(await system.errors(LEAK)).toMatchObject([
      {
        tag: 'operation-failed',
        appTag: 'interlock-broken',
        path: "/signalbox-impact:interlocks/interlock[name='g']",
        message:
          'Interlock "g" (no leaks) refuses the change: context "peer", on import, would newly accept 4 of its 10 routes (40%), ' +
          'and the limit is 3 routes. For example, 10.4.0.0/16 from 192.0.2.1 (AS path 64500) is rejected by default, ' +
          'and would be accepted by policy "in", statement "allowed".',
      },
    ]);
    expect(system.snapshot).toBe(snapshot);
    expect((await system.preview(LEAK)).violation).toEqual([
      { interlock: 'g', message: (await system.refusals(LEAK))[0] },
    ]);
  });

  it.each([
    [{ 'newly-accepted': { 'max-routes': 4 } }, LEAK, 0],
    [{ 'newly-accepted': { 'max-percent': 40 } }, LEAK, 0],
    [{ 'newly-accepted': { 'max-percent': 39.99, 'max-routes': 4 } }, LEAK, 1],
    [{ 'newly-rejected': { 'max-routes': 0 } }, LEAK, 0],
    [{ ...LIMIT, direction: 'export' }, LEAK, 0],
    [{ 'newly-rejected': { 'max-routes': 5 } }, allow(), 0],
    [{ 'newly-rejected': { 'max-routes': 4 } }, allow(), 1],
    [{ 'newly-rejected': { 'max-percent': 49 } }, allow(), 1],
  ])('of %j holds to the route (%#)', async (members, edit, refusals) => {
    expect(await (await guarded(members)).refusals(edit)).toHaveLength(refusals);
  });

  it("is a share of the context's own routes", async () => {
    const system = await guarded({ 'newly-accepted': { 'max-percent': 45 } }, peer({ neighbor: A }));
    expect(await system.refusals(LEAK)).toEqual([
      expect.stringContaining('4 of its 8 routes (50%), and the limit is 45%'),
    ]);
  });
});

describe('a guarded prefix', () => {
  it('must stay accepted, from every neighbor', async () => {
    const system = await guarded({ 'must-accept': { prefix: '10.0.0.0/16' } });
    expect(await system.refusals(allow())).toEqual([
      expect.stringContaining('would newly reject 2 routes that it must accept'),
    ]);
    expect(await system.refusals(peer({ neighbor: A }))).toEqual([
      expect.stringContaining('would be not in the context'),
    ]);
    expect(await system.refusals(allow('10.0.0.0/16 16 16'))).toEqual([]);
  });

  it('must stay rejected, with its longer prefixes only if it says so', async () => {
    const edit = allow('10.0.0.0/8 16 16');
    expect(await (await guarded({ 'must-reject': { prefix: '10.4.0.0/15' } })).refusals(edit)).toEqual([]);
    const system = await guarded({ 'must-reject': { prefix: '10.4.0.0/15', 'or-longer': true } });
    expect(await system.refusals(edit)).toEqual([
      expect.stringContaining('would newly accept 2 routes that it must reject'),
    ]);
  });

  it('is guarded before anybody announces it, even in a context with no table', async () => {
    const system = await impactOf(
      BASE + peer({ 'route-table': DELETE }) + guard({ 'must-reject': { prefix: '0.0.0.0/0' } }),
    );
    expect(await system.refusals(LEAK)).toEqual([
      expect.stringMatching(
        /that it must reject: 0\.0\.0\.0\/0\. .* 0\.0\.0\.0\/0 \(AS path 64500\) is rejected/,
      ),
    ]);
  });

  it('refuses only a violation that is new or worse', async () => {
    const system = await guarded({ 'must-reject': { prefix: '10.0.0.0/8', 'or-longer': true } });
    expect(await system.refusals(allow('10.0.0.0/15 16 16'))).toEqual([]);
    expect(await system.refusals(allow('10.0.0.0/16 16 16', '10.7.0.0/16 16 16'))).toHaveLength(1);
  });
});

describe('the interlocks in force', () => {
  it("are running's, so that one commit cannot lift a guard and break it", async () => {
    const system = await guarded(LIMIT);
    expect(await system.refusals(LIFT + LEAK)).toHaveLength(1);
    expect(await system.refusals(guard({ 'newly-accepted': { 'max-routes': 99 } }) + LEAK)).toHaveLength(1);
    expect(await system.refusals(LIFT)).toEqual([]);
    expect(await system.refusals(guard(LIMIT) + LEAK)).toEqual([]);
  });

  it('guard a context against being deleted with them', async () => {
    const system = await guarded({ 'newly-rejected': { 'max-routes': 1 } });
    expect(await system.refusals(LIFT + contexts({ name: 'peer', ...DELETE }))).toEqual([
      expect.stringContaining('reject 5 of its 10'),
    ]);
  });

  it('do not judge the undoing of a confirmed commit, whether cancelled or cut off by a restart', async () => {
    const system = await guarded({ 'newly-rejected': { 'max-routes': 0 } });
    for (const undo of [() => system.datastores.cancelCommit(caller()), () => system.restart()]) {
      await system.edit(LEAK, 'candidate');
      await system.datastores.commit(caller(), { confirmed: true });
      await undo();
      expect((await system.preview(LEAK))['newly-accepted']).toBe('4');
    }
  });

  it.each([
    [{ context: 'peer' }, 'needs something to guard'],
    [LIMIT, 'need a context'],
    [{ ...LIMIT, context: 'nobody' }, 'nobody'],
    [{ ...LIMIT, context: 'bare' }, 'needs a context that has a route-table'],
    [{ 'must-stay-up': { color: 9, endpoint: '10.0.0.4' } }, 'refers to "9"'],
  ])('cannot be %j, which would guard nothing', async (members, message) => {
    const system = await impactOf(BASE + contexts({ name: 'bare' }));
    expect((await system.refusals(interlocks({ name: 'g', ...members }))).join()).toContain(message);
  });
});

describe('an interlock whose table cannot be read', () => {
  it.each([LIMIT, { 'must-accept': { prefix: '10.0.0.0/16' } }])(
    'refuses what could break it: %j',
    async (members) => {
      const system = await guarded(members, peer({ 'route-table': 'missing' }));
      expect(await system.errors(LEAK)).toMatchObject([
        { appTag: 'interlock-unchecked', message: expect.stringMatching(/cannot be checked.*missing/) },
      ]);
      expect(await system.refusals(ietf({ sets: prefixSets(prefixSet('unused', 'ipv4')) }))).toEqual([]);
      expect(await system.refusals(LIFT)).toEqual([]);
    },
  );

  it('refuses the change that names that table', async () => {
    expect(await (await guarded(LIMIT)).errors(peer({ 'route-table': 'missing' }))).toMatchObject([
      { appTag: 'interlock-unchecked' },
    ]);
  });
});

it('reads no table for a commit when there is no interlock', async () => {
  const load = vi.spyOn(TableSource.prototype, 'load');
  onTestFinished(() => load.mockRestore());
  const system = await impactOf('');
  await system.edit(BASE);
  await system.edit(LEAK, 'candidate');
  await system.datastores.validate(caller(), 'candidate');
  expect(load).not.toHaveBeenCalled();
  await system.rpc('preview-commit');
  expect(load).toHaveBeenCalled();
});

describe('an SR policy that must stay up', () => {
  const stayUp = (...colors) =>
    interlocks({ name: 'g', 'must-stay-up': colors.map((color) => ({ color, endpoint: '10.0.0.4' })) });
  const TWO =
    square() +
    sr({
      lists: { upper: [15012, 15024], lower: [15013, 15034] },
      policies: [policy([explicit('upper')], { name: 'gold' }), policy([explicit('lower')], { color: 2 })],
    }) +
    stayUp(1, 2);
  const shut = (color) => sr({ policies: [policy([], { color, 'admin-state': 'DOWN' })] });

  it('has advice if it is down already', async () => {
    const down = sr({ policies: [policy([], { 'admin-state': 'DOWN' })] });
    const system = await impactOf(square() + down + stayUp(1));
    const { interlock } = (await system.state('/signalbox-impact:interlocks'))['signalbox-impact:interlocks'];
    expect(interlock[0].advice).toEqual([expect.stringContaining('color 1 to 10.0.0.4 is down already')]);
  });

  it('cannot be taken down or deleted', async () => {
    const system = await impactOf(TWO);
    expect(await system.refusals(shut(1))).toEqual([
      'Interlock "g" refuses the change: it would take down 1 of the 2 SR policies that must stay up. ' +
        'For example, the SR policy "gold" (color 1 to 10.0.0.4) would go down: admin-down.',
    ]);
    const deletion = sr({ policies: [{ color: 2, endpoint: '10.0.0.4', [GONE]: true }] });
    expect(await system.refusals(LIFT + deletion)).toEqual([expect.stringContaining('would be deleted')]);
    expect(await system.refusals(sr({ lists: { upper: [15099] } }))).toHaveLength(1);
  });

  it.each([linkState('r1-r2', false), network([node('r2', { enabled: false })])])(
    'does not keep a link or node from being marked down, nor hide other harm behind that (%#)',
    async (outage) => {
      const system = await impactOf(TWO);
      expect(await system.refusals(outage + shut(2))).toEqual([expect.stringContaining('1 of the 2')]);
      expect((await system.preview(outage))['sr-policy']).toMatchObject([
        { color: 1, change: ['goes-down'] },
      ]);
      expect(await system.refusals(outage)).toEqual([]);
      expect(await system.refusals(shut(1))).toEqual([expect.stringContaining('would be down even with')]);
    },
  );
});
