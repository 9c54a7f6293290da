import { describe, expect, it } from 'vitest';
import { xml } from '../../support/policy.js';
import { providerEdge } from '../../support/provider-edge.js';
import {
  binding,
  DOWN,
  SIGNALBOX_TUNNEL,
  sequence,
  tunnelPolicies,
  tunnels,
} from '../../support/tunnel-xml.js';

const ELSEWHERE = { destination: '10.0.0.9' };

/** What the policy "p" chooses. */
const chosen = async (available, mode, others = {}) =>
  (await providerEdge(tunnels(available), tunnelPolicies({ p: mode, ...others }))).chosen('p');

describe('a selection sequence', () => {
  it('uses a later type only when the earlier ones are all down', async () => {
    const edge = await providerEdge(
      tunnels({ lsp1: {}, te1: {} }),
      tunnelPolicies({ p: sequence(['cr-lsp', 'lsp']) }),
    );
    expect(await edge.chosen('p')).toEqual(['te1']);
    await edge.edit(tunnels({ te1: DOWN }));
    expect(await edge.select({ 'tunnel-policy': 'p' })).toEqual({
      outcome: 'selected',
      reason:
        'The policy has a selection sequence: looked for one tunnel of type cr-lsp, then lsp, and chose "lsp1".',
      'tunnel-policy': 'p',
      tunnel: [{ name: 'lsp1', type: 'lsp', destination: '10.0.0.4' }],
      'passed-over': [{ name: 'te1', reason: 'It is down.' }],
    });
  });

  it('fills a shortfall for load balancing from later types, by name within a type', async () => {
    const available = {
      te2: {},
      te1: {},
      te3: { enabled: false },
      te4: ELSEWHERE,
      lsp2: {},
      lsp1: {},
      gre1: {},
    };
    expect(await chosen(available, sequence(['cr-lsp', 'lsp', 'gre'], 3))).toEqual(['te1', 'te2', 'lsp1']);
  });

  it('never uses a type that it does not list', async () => {
    expect(await chosen({ lsp1: {}, gre1: {} }, sequence(['gre'], 32))).toEqual(['gre1']);
  });

  it('shares a tunnel with another sequence, but leaves alone what any policy binds', async () => {
    const others = { q: sequence(['cr-lsp']), r: binding('te1', { nextHopAddress: '10.0.0.9' }) };
    expect(await chosen({ te1: {}, te2: {} }, sequence(['cr-lsp'], 2), others)).toEqual(['te2']);
  });

  it('selects nothing without a type', async () => {
    expect(await chosen({ lsp1: {} }, sequence([]))).toEqual([]);
  });

  it('keeps the written order of types through a replace and a restart', async () => {
    const edge = await providerEdge(
      tunnels({ lsp1: {}, te1: {}, gre1: {} }),
      tunnelPolicies({ p: sequence(['lsp', 'cr-lsp', 'gre'], 3) }),
    );
    expect(await edge.chosen('p')).toEqual(['lsp1', 'te1', 'gre1']);
    await edge.edit(
      tunnelPolicies({ p: { '@nc:operation': 'replace', ...sequence(['gre', 'lsp', 'cr-lsp'], 3) } }),
    );
    expect(await edge.chosen('p')).toEqual(['gre1', 'lsp1', 'te1']);
    await edge.restart();
    expect(await edge.chosen('p')).toEqual(['gre1', 'lsp1', 'te1']);
  });

  it('lets a client insert a type at the front', async () => {
    const edge = await providerEdge(
      tunnels({ lsp1: {}, gre1: {} }),
      tunnelPolicies({ p: sequence('lsp', 2) }),
    );
    const first = '<tunnelType xmlns:y="urn:ietf:params:xml:ns:yang:1" y:insert="first">';
    await edge.edit(tunnelPolicies({ p: sequence('gre', 2) }).replace('<tunnelType>', first));
    expect(await edge.chosen('p')).toEqual(['gre1', 'lsp1']);
  });

  it('takes the order from ordered-tunnel-type, but not from both lists', async () => {
    const ordered = ['lsp', 'gre']
      .map(
        (type) => `<ordered-tunnel-type xmlns="${SIGNALBOX_TUNNEL['@xmlns']}">${type}</ordered-tunnel-type>`,
      )
      .join('');
    const number = xml({ loadBalanceNumber: 2 });
    const policy = tunnelPolicies({ p: sequence([], 2) }).replace(number, number + ordered);
    const edge = await providerEdge(tunnels({ gre1: {}, lsp1: {} }), policy);
    expect(await edge.chosen('p')).toEqual(['lsp1', 'gre1']);
    const [error] = await edge.errors(tunnelPolicies({ p: sequence(['gre'], 2) }));
    expect(error.message).toContain('either tunnelType or ordered-tunnel-type');
  });
});

describe('a binding', () => {
  it.each([
    ['an lsp', { lsp1: {}, lsp2: {}, te1: {}, gre1: {} }, ['lsp1']],
    ['else a cr-lsp', { te1: {}, gre1: {} }, ['te1']],
    ['and never gre', { gre1: {} }, []],
  ])('that designates nothing for the next hop picks %s', async (_, available, expected) => {
    expect(
      await chosen({ ...available, te9: ELSEWHERE }, binding('te9', { nextHopAddress: '10.0.0.9' })),
    ).toEqual(expected);
  });

  it('without a tunnelInterface designates nothing', async () => {
    expect(await chosen({ te1: {}, gre1: {} }, binding([]))).toEqual(['te1']);
  });

  it('balances over the designated tunnels that are available', async () => {
    const available = { lsp1: {}, te1: {}, te2: DOWN, te3: {}, te4: {} };
    expect(await chosen(available, binding(['te3', 'te2', 'te1']))).toEqual(['te1', 'te3']);
  });

  it('selects no tunnel when none of them is available and downSwitch is off', async () => {
    expect(await chosen({ lsp1: {}, te1: DOWN }, binding('te1'))).toEqual([]);
  });

  it.each([
    ['an lsp', { lsp1: {}, lsp2: {}, te2: {}, gre1: {} }, ['lsp1']],
    ['else an unbound cr-lsp', { te2: {}, gre1: {} }, ['te2']],
    ['else gre', { gre1: {} }, ['gre1']],
  ])('with downSwitch falls back to %s', async (_, spare, expected) => {
    const others = { q: binding('te0') };
    expect(
      await chosen({ te0: {}, te1: DOWN, ...spare }, binding('te1', { downSwitch: true }), others),
    ).toEqual(expected);
  });

  it('uses only a cr-lsp that is up and ends at the next hop, and says why not', async () => {
    const edge = await providerEdge(
      tunnels({ lsp1: {}, te1: DOWN, te2: ELSEWHERE }),
      tunnelPolicies({ p: binding(['lsp1', 'te1', 'te2']) }),
    );
    expect(await edge.select({ 'tunnel-policy': 'p' })).toMatchObject({
      outcome: 'no-tunnel',
      'passed-over': [
        { name: 'lsp1', reason: expect.stringContaining('not a cr-lsp') },
        { name: 'te1', reason: 'It is down.' },
        { name: 'te2', reason: expect.stringContaining('does not end at the next hop') },
      ],
    });
  });

  it('with ignoreDestinationCheck waives the destination and nothing else', async () => {
    const available = { lsp1: ELSEWHERE, te1: { ...ELSEWHERE, ...DOWN }, te2: ELSEWHERE };
    const mode = binding(['lsp1', 'te1', 'te2'], { ignoreDestinationCheck: true });
    expect(await chosen(available, mode)).toEqual(['te2']);
  });

  it('does not waive the destination of a fallback tunnel', async () => {
    const mode = binding('te1', { ignoreDestinationCheck: true, downSwitch: true });
    expect(await chosen({ te1: DOWN, lsp1: ELSEWHERE }, mode)).toEqual([]);
  });
});

it('picks one lsp with no policy, and an lsp or else a cr-lsp for a policy with no mode', async () => {
  const edge = await providerEdge(
    tunnels({ lsp1: {}, lsp2: {}, te1: {}, gre1: {} }),
    tunnelPolicies({ p: {} }),
  );
  expect([await edge.chosen(), await edge.chosen('p')]).toEqual([['lsp1'], ['lsp1']]);
  await edge.edit(tunnels({ lsp1: DOWN, lsp2: DOWN }));
  expect([await edge.chosen(), await edge.chosen('p')]).toEqual([[], ['te1']]);
});
