import { describe, expect, it } from 'vitest';
import { ACCEPT, DELETE, ietf, OC_ACCEPT, openconfig, Policies, REJECT } from '../../support/policy.js';

const empty = Policies.with();
const configured = (policies, sets?) => empty.edit(ietf({ policies, sets }));
const add = (metric) => ({ 'set-metric': { 'metric-modification': 'add-metric', metric } });
const calls = (name) => ({ 'call-policy': name });
const NEVER = { 'source-protocol': 'signalbox-policy:rip' };

describe('a chain', () => {
  it("runs statements in the user's order, not by name", () => {
    const policies = configured({
      p: [
        { name: 'z', actions: REJECT },
        { name: 'a', actions: ACCEPT },
      ],
    });
    expect(policies.result()).toMatchObject({ disposition: 'reject-route', policy: 'p', statement: 'z' });
    const moved = policies.edit(ietf({ policies: { p: [{ name: 'a', '@yang:insert': 'first' }] } }));
    expect(moved.result()).toMatchObject({ disposition: 'accept-route', statement: 'a' });
    expect(moved.edit(ietf({ policies: { p: [{ name: 'a', ...DELETE }] } })).accepts()).toBe(false);
    expect(policies.accepts()).toBe(false);
  });

  it('keeps the changes of statements without a result, and ends at the first result', () => {
    const policies = configured({
      a: [{ actions: add(1) }, { conditions: NEVER, actions: add(10) }],
      b: [{ actions: { ...add(100), ...ACCEPT } }, { actions: add(1000) }],
      c: [{ actions: REJECT }],
    });
    expect(policies.result({}, { policy: ['a', 'a', 'b', 'c'] })).toMatchObject({
      disposition: 'accept-route',
      policy: 'b',
      modified: true,
      route: { metric: 102 },
    });
  });

  it('applies its default off the end, and keeps the changes if that accepts', () => {
    const policies = configured({ p: [{ actions: add(5) }] });
    expect(policies.result()).toMatchObject({
      disposition: 'reject-route',
      policy: undefined,
      modified: false,
    });
    expect(policies.result({}, { 'default-policy': 'accept-route' })).toMatchObject({
      disposition: 'accept-route',
      modified: true,
      route: { metric: 5 },
    });
  });

  it('gives its default when it is empty', () => {
    expect(empty.accepts({}, { policy: [] })).toBe(false);
    expect(empty.accepts({}, { policy: [], 'default-policy': 'ACCEPT_ROUTE' })).toBe(true);
  });

  it('does not count a route as modified when its attributes end as they began', () => {
    const policies = configured({ p: [{ actions: { 'set-metric': { metric: 7 }, ...ACCEPT } }] });
    expect(policies.result({ metric: 7 }).modified).toBe(false);
  });

  it('matches on attributes as earlier statements have changed them', () => {
    const policies = configured(
      {
        p: [
          { actions: { 'set-tag': 7 } },
          { conditions: { 'match-tag-set': { 'tag-set': 't' } }, actions: ACCEPT },
        ],
      },
      { 'tag-sets': { 'tag-set': { name: 't', 'tag-value': 7 } } },
    );
    expect(policies.accepts()).toBe(true);
  });

  it('goes on after NEXT_STATEMENT in OpenConfig', () => {
    const next = { actions: { config: { 'policy-result': 'NEXT_STATEMENT' } } };
    const policies = empty.edit(openconfig({ policies: { p: [next, { actions: OC_ACCEPT }] } }));
    expect(policies.result()).toMatchObject({ disposition: 'accept-route', statement: '2' });
  });
});

describe('call-policy', () => {
  const caller = [{ conditions: calls('sub'), actions: add(10) }, { actions: ACCEPT }];

  it.each([
    ['accept as true', ACCEPT, 11],
    ['reject as false, and keeps what the callee changed', REJECT, 1],
  ])('takes %s', (_, result, metric) => {
    const policies = configured({
      p: caller,
      sub: [{ actions: { ...add(1), ...result } }, { actions: add(100) }],
    });
    expect(policies.result()).toMatchObject({
      disposition: 'accept-route',
      statement: '2',
      route: { metric },
    });
  });

  it("returns the chain's default off the callee's end", () => {
    const policies = configured({ p: caller, sub: [] });
    expect(policies.result().route.metric).toBeUndefined();
    expect(policies.result({}, { 'default-policy': 'accept-route' }).route.metric).toBe(10);
  });

  it('runs first, so the other conditions see its changes, and it runs even when they fail', () => {
    const med = (value) => ({ ...calls('sub'), 'bgp-conditions': { med: { value, eq: null } } });
    const policies = configured({
      p: [
        { conditions: med(9), actions: REJECT },
        { conditions: med(2), actions: ACCEPT },
      ],
      sub: [{ actions: { 'bgp-actions': { 'set-med': '+1' }, ...ACCEPT } }],
    });
    expect(policies.result()).toMatchObject({ disposition: 'accept-route', route: { med: 2 } });
  });

  it('nests 10,000 deep', () => {
    const names = Array.from({ length: 10_001 }, (_, i) => (i === 0 ? 'p' : `p${i}`));
    const body = (i) => [
      { conditions: names[i + 1] && calls(names[i + 1]), actions: { ...add(1), ...ACCEPT } },
    ];
    const result = configured(Object.fromEntries(names.map((name, i) => [name, body(i)]))).result();
    expect(result).toMatchObject({ disposition: 'accept-route', route: { metric: 10_001 } });
    expect(result.step[0]).toMatchObject({ policy: 'p10000', depth: 10_000 });
  });

  it('gives up, with an error, on calls that double at each of 40 levels', () => {
    const twice = (i) => (i === 40 ? [] : Array(2).fill({ conditions: calls(`p${i + 1}`) }));
    const policies = configured(
      Object.fromEntries(Array.from({ length: 41 }, (_, i) => [`p${i}`, twice(i)])),
    );
    expect(() => policies.result({}, { policy: 'p0', trace: false })).toThrow(
      'have run over 1000000 statements',
    );
    expect(policies.result({}, { policy: 'p23' })).toMatchObject({ 'omitted-steps': 2 ** 18 - 2 - 100_000 });
  });

  it('traces a callee before its caller, with the failed condition or the changes of each step', () => {
    const policies = configured({
      p: [
        { conditions: NEVER, actions: REJECT },
        { conditions: calls('sub'), actions: REJECT },
        { actions: ACCEPT },
      ],
      sub: [{ actions: { ...add(1), ...REJECT } }],
    });
    expect(policies.result().step).toEqual([
      { policy: 'p', statement: '1', depth: 0, matched: false, 'failed-condition': 'protocol rip' },
      {
        policy: 'sub',
        statement: '1',
        depth: 1,
        matched: true,
        change: ['metric: none -> 1'],
        result: 'reject-route',
      },
      { policy: 'p', statement: '2', depth: 0, matched: false, 'failed-condition': 'call-policy "sub"' },
      { policy: 'p', statement: '3', depth: 0, matched: true, result: 'accept-route' },
    ]);
  });
});
