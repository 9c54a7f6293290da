import { describe, expect, it } from 'vitest';
import { runToEnd } from '../../../base/work.js';
import { compileChain } from '../../../routing/policy/engine/program.js';
import { traceRoute } from '../../../routing/policy/engine/trace.js';
import { attributesOf, RPKI_STATES } from '../../../routing/routes/index.js';
import { parsePrefix } from '../../../yang/index.js';
import {
  ACCEPT,
  contexts,
  DELETE,
  ietf,
  matchRpki,
  OC_ACCEPT,
  openconfig,
  REJECT,
} from '../../support/policy.js';
import { DEFAULT, DRAFT, translated } from '../../support/translation.js';

function trace(policies, model, attributes, environment = {}) {
  const chain = { policies: ['p'], defaultDisposition: 'reject-route' };
  const program = runToEnd(compileChain(policies.state.libraries[model], chain));
  const route = { prefix: parsePrefix('10.0.0.0/8'), attributes: attributesOf(attributes) };
  return runToEnd(traceRoute(program, route, environment));
}

const acceptedStates = (policies, model) =>
  RPKI_STATES.filter((rpki) => trace(policies, model, { rpki }).disposition === 'accept-route');

describe.each([
  ['RFC 9067', 'ietf', DEFAULT, ietf, ACCEPT],
  ['the 2018 draft', 'ietf', DRAFT, ietf, ACCEPT],
  ['OpenConfig', 'openconfig', DEFAULT, openconfig, OC_ACCEPT],
] as const)('match-rpki in %s', (_, model, empty, tree, actions) => {
  const text = (...states) => tree({ policies: { p: [{ conditions: matchRpki(...states), actions }] } });

  it.each([[['valid']], [['invalid']], [['not-found']], [['valid', 'not-found']]])(
    'holds for just the states %j, also once translated',
    (states) => {
      const policies = empty.edit(text(...states));
      expect(acceptedStates(policies, model)).toEqual(states);
      for (const to of ['ietf', 'openconfig'] as const)
        expect(acceptedStates(translated(policies, to), to)).toEqual(states);
    },
  );

  it('is named in a trace', () => {
    expect(trace(empty.edit(text('not-found', 'valid')), model, { rpki: 'invalid' }).steps).toMatchObject([
      { matched: false, failedCondition: 'rpki valid or not-found' },
    ]);
  });

  it('fails for a route without a state, which never passes for not-found', () => {
    const policies = empty.edit(text('not-found'));
    const start = `Statement "1" of policy "p" cannot be evaluated: it needs the route's RPKI state, and no VRPs are loaded (rpki/vrp-file, or --vrps)`;
    expect(() => trace(policies, model, { asPath: [1] })).toThrow(`${start}.`);
    expect(() => trace(policies, model, {}, { localAs: 1 })).toThrow(`${start}.`);
    expect(() => trace(policies, model, {})).toThrow(
      `${start}, or the route starts in the local AS and no local-as is given.`,
    );
  });

  it('cannot be left without a state, which would make its statement match every route', () => {
    const tooFew = [{ appTag: 'too-few-elements' }];
    expect(empty.errors(text())).toMatchObject(tooFew);
    const deletion = text('invalid').replace('<state>', '<state nc:operation="delete">');
    const policies = empty.edit(text('invalid'));
    expect(policies.errors(deletion)).toMatchObject(tooFew);
    const conditions = { 'match-rpki': { ...matchRpki()['match-rpki'], ...DELETE } };
    expect(acceptedStates(policies.edit(tree({ policies: { p: [{ conditions }] } })), model)).toEqual(
      RPKI_STATES,
    );
  });
});

describe('advice on RPKI states', () => {
  const APPLIED = contexts({ name: 'edge', ietf: { 'apply-policy': { 'import-policy': 'p' } } });
  const advice = async (policies) =>
    (await DEFAULT.edit(ietf({ policies }) + APPLIED).advice()).map(({ message }) => message);
  const decides = (...states) => ({ conditions: matchRpki(...states), actions: REJECT });
  const withMed = ({ conditions, actions }) => ({
    conditions: { ...conditions, 'bgp-conditions': { med: { value: 1, eq: null } } },
    actions,
  });
  const CHANGE = { actions: { 'bgp-actions': { 'set-med': 1 } } };
  const never = (statement, who) => [
    `Statement "${statement}" of policy "p" never applies: ${who} all its routes first.`,
  ];

  it('names a statement whose states earlier ones have decided', async () => {
    expect(await advice({ p: [decides('valid', 'invalid'), decides('invalid')] })).toEqual(
      never(2, 'statement "1" decides'),
    );
    expect(
      await advice({
        p: [decides('valid'), withMed(decides('invalid')), withMed(decides('invalid', 'valid'))],
      }),
    ).toEqual(never(3, 'statements "1" and "2" decide'));
    expect(await advice({ p: [...RPKI_STATES.map((state) => decides(state)), { actions: ACCEPT }] })).toEqual(
      never(4, 'statements "1", "2" and "3" decide'),
    );
  });

  it('is silent while a state is left', async () => {
    expect(
      await advice({ p: [decides('invalid'), decides('invalid', 'valid'), { actions: ACCEPT }] }),
    ).toEqual([]);
    expect(await advice({ p: [withMed(decides('invalid')), decides('invalid')] })).toEqual([]);
  });

  it('knows that an action changes other attributes, but not the state', async () => {
    expect(await advice({ p: [decides('valid'), CHANGE, decides('valid')] })).toEqual(
      never(3, 'statement "1" decides'),
    );
    expect(await advice({ p: [withMed(decides('valid')), CHANGE, withMed(decides('valid'))] })).toEqual([]);
  });

  it('knows that a call runs for routes in any state', async () => {
    const caller = { conditions: { 'call-policy': 'q', ...matchRpki('valid') } };
    expect(
      await advice({ p: [decides('valid'), caller], q: [{ actions: { ...CHANGE.actions, ...ACCEPT } }] }),
    ).toEqual([]);
  });

  it('takes a called policy that decides all three states to have a result', async () => {
    const p = [{ conditions: { 'call-policy': 'q' }, actions: ACCEPT }];
    expect(
      await advice({ p, q: [decides('valid', 'not-found'), { ...decides('invalid'), actions: ACCEPT }] }),
    ).toEqual([]);
    expect(await advice({ p, q: [decides('valid', 'not-found')] })).toEqual([
      expect.stringContaining('without a result'),
    ]);
  });
});
