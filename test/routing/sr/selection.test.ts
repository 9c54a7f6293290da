import { describe, expect, it } from 'vitest';
import { headend } from '../../support/headend.js';
import { DELETE, dynamic, explicit, LINE, network, node, policy, square, sr } from '../../support/sr-xml.js';

const lists = { good: [16004], other: [16003, 16004], empty: [], bad: [99999] };
const evaluated = async (candidates, attributes = {}, topology = LINE) =>
  (await headend(topology, sr({ lists, policies: [policy(candidates, attributes)] }))).policy();

describe('the active path (RFC 9256 §2.9)', () => {
  it('is CP1 in the example of §2.13, with its lists weighted', async () => {
    const bgp = { 'protocol-origin': 'bgp' };
    const { best, ways, paths, candidates } = await evaluated([
      explicit({ good: 3, other: 1 }, { ...bgp, originator: '64511:192.0.2.1', preference: 200 }),
      explicit({ good: 1, other: 1 }, { ...bgp, originator: '64511:192.0.2.2', preference: 100 }),
    ]);
    expect(best.originator).toBe('64511:192.0.2.1');
    expect(ways).toEqual(['r2: 16004', 'r2: 16003 16004']);
    expect(paths.map(({ weight }) => weight)).toEqual([3, 1]);
    expect(candidates[1]).toMatchObject({ 'is-valid': true, 'non-selection-reason': 'not-best' });
    expect(candidates[1]['forwarding-paths']).toBeUndefined();
  });

  it.each([
    [
      'the higher preference',
      { preference: 4_000_000_000, 'protocol-origin': 'pcep' },
      { preference: 65535 },
    ],
    ['the default preference over 99', {}, { preference: 99 }],
    ['101 over the default preference', { preference: 101, 'protocol-origin': 'pcep' }, {}],
    ['local over bgp', { originator: '9:9.9.9.9' }, { 'protocol-origin': 'bgp' }],
    ['bgp over pcep', { 'protocol-origin': 'bgp' }, { 'protocol-origin': 'pcep' }],
    ['the lower ASN, as a number', { originator: '9:9.9.9.9' }, { originator: '10:1.1.1.1' }],
    ['the lower address, as a number', { originator: '1:10.0.0.9' }, { originator: '1:10.0.0.10' }],
    ['IPv4, which is in the low bits', { originator: '1:255.0.0.1' }, { originator: '1:1::' }],
    ['the lower ASN before the address', { originator: '1:ffff::1' }, { originator: '2:0.0.0.1' }],
    ['the higher discriminator', { discriminator: 10 }, { discriminator: 9 }],
  ])('goes to %s', async (_, winner, loser) => {
    const { best } = await evaluated([
      explicit('good', { name: 'winner', ...winner }),
      explicit('good', loser),
    ]);
    expect(best.name).toBe('winner');
  });

  it.each([
    [false, 2],
    [true, 1],
  ])(
    'with prefer-installed-path %s, is path %i once an equal one is added',
    async (prefer, discriminator) => {
      const server = await headend(
        LINE,
        sr({ lists, 'prefer-installed-path': prefer, policies: [policy([explicit('good')])] }),
      );
      await server.edit(sr({ policies: [policy([explicit('other', { discriminator: 2 })])] }));
      expect((await server.policy()).best.discriminator).toBe(discriminator);
      await server.edit(
        sr({ policies: [policy([explicit('other', { discriminator: 3, preference: 101 })])] }),
      );
      expect((await server.policy()).best.discriminator).toBe(3);
    },
  );

  it.each([
    ['its list is emptied', sr({ lists: { good: DELETE } })],
    ['its last list is removed', sr({ policies: [policy([{ 'segment-lists': DELETE }])] })],
  ])('moves to the second path when %s', async (_, edit) => {
    const candidates = [explicit('good', { preference: 200 }), explicit('other')];
    const server = await headend(LINE, sr({ lists, policies: [policy(candidates)] }));
    await server.edit(edit);
    const after = await server.policy();
    expect(after.ways).toEqual(['r2: 16003 16004']);
    expect(after.candidates[0]['non-selection-reason']).toBe('empty-segment-list');
  });
});

describe('weights (RFC 9256 §2.11)', () => {
  const weights = async (named, topology = LINE) =>
    (await evaluated([explicit(named)], {}, topology)).paths.map(({ weight }) => weight);

  it('are 1 by default, and the smallest integers that give the shares', async () => {
    expect(await weights({ good: undefined, other: 2 })).toEqual([1, 2]);
    expect(await weights({ good: 20, other: 30 })).toEqual([2, 3]);
  });

  it("divide a list's share among its next hops", async () => {
    expect(await weights({ good: 3, other: 1 }, square())).toEqual([3, 3, 2]);
  });

  it('are rounded to fit in 32 bits', async () => {
    expect(await weights({ good: 1, other: 4294967295 }, square())).toEqual([1, 1, 4294967295]);
  });

  it('leave out invalid lists, those of weight 0 among them', async () => {
    const { ways, best } = await evaluated([explicit({ bad: 5, good: 7, other: 0 })]);
    expect(ways).toEqual(['r2: 16004']);
    expect(best.warning[1]).toBe('Segment list "other" is invalid: its weight is 0.');
  });
});

describe('reasons (RFC 9256 §7)', () => {
  it('are given for each path that is not selected', async () => {
    const { candidates } = await evaluated([
      {},
      explicit('empty'),
      explicit({ empty: 1, bad: 1 }),
      dynamic({ bounds: { 'igp-metric-bound': 1 } }),
      explicit('good'),
      explicit('good'),
    ]);
    expect(candidates.map((each) => [each['is-valid'], each['non-selection-reason']])).toEqual([
      [false, 'empty-segment-list'],
      [false, 'empty-segment-list'],
      [false, 'no-valid-segment-list'],
      [false, 'no-valid-segment-list'],
      [true, 'not-best'],
      [true, undefined],
    ]);
  });

  it.each([
    ['admin-down', [explicit('good')], { 'admin-state': 'DOWN' }, LINE],
    ['no-source-address', [explicit('good')], {}, ''],
    ['no-source-address', [dynamic()], {}, LINE + network([node('r1', { enabled: false })])],
    ['no-candidate-path', [], {}, LINE],
    ['no-endpoint', [dynamic()], { endpoint: '0.0.0.0' }, LINE],
    [
      'local-label-setup-failed',
      [explicit('bad'), explicit('good')],
      { 'binding-sid': { value: 16500 } },
      LINE,
    ],
    ['candidate-path-invalid-segment-list', [explicit('bad')], {}, LINE],
    ['no-valid-candidate-path', [explicit('bad'), explicit('empty')], {}, LINE],
    ['no-valid-candidate-path', [dynamic()], { endpoint: '10.9.9.9' }, LINE],
  ])('include %s for a policy that is down', async (reason, candidates, attributes, topology) => {
    const state = await evaluated(candidates, attributes, topology);
    expect(state).toMatchObject({
      'oper-state': 'DOWN',
      'down-reason': reason,
      'transition-count': 0,
      ways: [],
    });
  });

  it('are not given for a policy to the null endpoint, which ends where its last segment does', async () => {
    const state = await evaluated([explicit('good')], { endpoint: '::' });
    expect(state['oper-state']).toBe('UP');
    expect(state.best.warning).toBeUndefined();
  });
});
