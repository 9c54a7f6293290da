import { describe, expect, it } from 'vitest';
import { scratch, signalbox } from '../../support/cli.js';
import {
  ACCEPT,
  bgpSet,
  contexts,
  ietf,
  openconfig,
  Policies,
  prefixSet,
  prefixSets,
  REJECT,
} from '../../support/policy.js';

const empty = Policies.with();
const APPLIED = contexts({ name: 'edge', ietf: { 'apply-policy': { 'import-policy': 'p' } } });
const advice = async (parts, more = '') =>
  (await empty.edit(ietf(parts) + APPLIED + more).advice()).map(({ message }) => message);

const STATIC = { 'source-protocol': 'ietf-routing:static' };
const MED = { 'bgp-conditions': { med: { value: 1, eq: null } } };

describe('advice', () => {
  it('names unused and empty sets, and counts a use by an action', async () => {
    const sets = {
      ...prefixSets(prefixSet('spare', 'ipv4', '10.0.0.0/8 8 8'), prefixSet('hollow', 'ipv6')),
      'bgp-defined-sets': bgpSet('community', 'added', '1:1'),
    };
    const statement = {
      conditions: { 'match-prefix-set': { 'prefix-set': 'hollow' } },
      actions: { 'bgp-actions': { 'set-community': { options: 'add', 'community-set-ref': 'added' } } },
    };
    expect(await advice({ sets, policies: { p: [statement] } })).toEqual([
      'The prefix-set "hollow" is empty: "any" matches no route, "all" and "invert" every route.',
      'The prefix-set "spare" is not used.',
      'Statement "1" of policy "p" never applies: no route meets all its conditions at that point.',
    ]);
  });

  it('names a pattern that nothing can match, such as one across two communities', async () => {
    const sets = { 'bgp-defined-sets': bgpSet('community', 's', '1:1_2:2', '^(x|1):y?') };
    const conditions = { 'bgp-conditions': { 'match-community-set': { 'community-set': 's' } } };
    expect(await advice({ sets, policies: { p: [{ conditions, actions: ACCEPT }] } })).toEqual([
      'The community-set "s" has the pattern "1:1_2:2", which can match no community. It is tried on one at a time, as text such as "64500:1".',
    ]);
  });

  it('names a called policy that can fall through', async () => {
    const caller = (name) => ({ conditions: { 'call-policy': name }, actions: ACCEPT });
    const open = [{ conditions: STATIC, actions: ACCEPT }];
    expect(
      await advice({
        policies: { p: [caller('closed'), caller('open')], open, closed: [...open, { actions: REJECT }] },
      }),
    ).toEqual([
      'The policy "open" is called, but can end without a result; the call then returns the chain\'s default.',
    ]);
  });

  it('names empty statements and policies, and keeps the trees apart', async () => {
    expect(
      await advice({ policies: { p: [{ conditions: STATIC }] } }, openconfig({ policies: { p: [] } })),
    ).toEqual([
      'Statement "1" of policy "p" has neither an action nor a result, so it does nothing.',
      'The policy "p" has no statements.',
      'The policy "p" is neither applied nor called.',
    ]);
  });

  it('names statements that an earlier one leaves no route to', async () => {
    const p = [STATIC, { ...STATIC, ...MED }, MED, undefined, { 'call-policy': 'q' }].map((conditions) => ({
      conditions,
      actions: ACCEPT,
    }));
    expect(await advice({ policies: { p, q: [{ actions: ACCEPT }] } })).toEqual([
      'Statement "2" of policy "p" never applies: statement "1" decides all its routes first.',
      'Statement "5" of policy "p" never applies: statement "4" decides all its routes first.',
    ]);
  });

  it('does not call a statement unreachable if the route may have changed on the way', async () => {
    const change = { actions: { 'bgp-actions': { 'set-med': 1 } } };
    const test = (more = {}) => ({ conditions: { ...MED, ...more }, actions: ACCEPT });
    expect(await advice({ policies: { p: [test(), change, test()] } })).toEqual([]);
    const p = [test(), test({ 'call-policy': 'q' })];
    expect(await advice({ policies: { p, q: [change, { actions: ACCEPT }] } })).toEqual([]);
  });

  it('names a statement that several others shadow between them, or that an action has made hopeless', async () => {
    const inSet = (name) => ({ conditions: { 'match-prefix-set': { 'prefix-set': name } }, actions: ACCEPT });
    const sets = prefixSets(
      prefixSet('low', 'ipv4', '10.0.0.0/9 9 32'),
      prefixSet('high', 'ipv4', '10.128.0.0/9 9 32'),
      prefixSet('both', 'ipv4', '10.0.0.0/8 16 24'),
    );
    const p = [
      ...['low', 'high', 'both'].map(inSet),
      { actions: { 'bgp-actions': { 'set-med': 2 } } },
      { conditions: MED, actions: ACCEPT },
    ];
    expect(await advice({ sets, policies: { p } })).toEqual([
      'Statement "3" of policy "p" never applies: statements "1" and "2" decide all its routes first.',
      'Statement "5" of policy "p" never applies: no route meets all its conditions at that point.',
    ]);
  });

  it.each([
    ['community', ['1:1', '^1:', '2:2'], '1 entry that its others cover: "1:1"'],
    ['community', ['^1:[12]$', '1:1', '1:2'], '2 entries that its others cover: "1:1" and "1:2"'],
    ['community', ['^1:1', '^1:'], '1 entry that its others cover: "^1:1"'],
    ['as-path', ['7', '^7 .*', '8$'], '1 entry that its others cover: "^7 .*"'],
    ['as-path', ['7', '[5-9]'], '1 entry that its others cover: "7"'],
  ])(
    'names the members of a %s set %j that others cover, unless each of them counts',
    async (kind, members, words) => {
      const using = async (option) => {
        const conditions = {
          'bgp-conditions': { [`match-${kind}-set`]: { [`${kind}-set`]: 's', 'match-set-options': option } },
        };
        const all = await advice({
          sets: { 'bgp-defined-sets': bgpSet(kind, 's', ...members) },
          policies: { p: [{ conditions, actions: ACCEPT }] },
        });
        return all.filter((message) => message.includes('cover'));
      };
      expect(await using('invert')).toEqual([`The ${kind}-set "s" has ${words}.`]);
      expect(await using('all')).toEqual([]);
    },
  );

  it('names the prefixes of a set that others cover', async () => {
    const sets = prefixSets(
      prefixSet('s', 'ipv4', '10.0.0.0/8 8 24', '10.1.0.0/16 16 24', '10.2.0.0/16 16 25'),
    );
    expect(await advice({ sets, policies: { p: [{ actions: ACCEPT }] } })).toContain(
      'The prefix-set "s" has 1 entry that its others cover: 10.1.0.0/16 at lengths 16 to 24.',
    );
  });

  it('is printed by signalbox validate, which still succeeds', async () => {
    const file = `${scratch({ 'a.xml': ietf({ policies: { p: [{ actions: ACCEPT }] } }) })}/a.xml`;
    const message = 'The policy "p" is neither applied nor called.';
    expect(await signalbox(['validate', file])).toMatchObject({
      status: 0,
      stdout: `Advice: ${message} [unused-policy]\nThe configuration is valid.\n`,
    });
    const path = "/ietf-routing-policy:routing-policy/policy-definitions/policy-definition[name='p']";
    expect(JSON.parse((await signalbox(['validate', '--json', file])).stdout).advice).toEqual([
      { kind: 'unused-policy', path, message },
    ]);
  });
});
