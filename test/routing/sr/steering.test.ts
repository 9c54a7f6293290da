import { describe, expect, it } from 'vitest';
import { steer } from '../../../routing/sr/steering.js';
import { headend } from '../../support/headend.js';
import { explicit, LINE, policy, sr } from '../../support/sr-xml.js';

const lists = { good: [16003, 16004], bad: [] };
const nextHop = '10.0.0.4';
const valid = ([color, endpoint]) => policy([explicit('good')], { color, endpoint });
const start = (policies) => headend(LINE, sr({ lists, policies }));

/** The policies that a route goes to as each is shut down in turn. */
async function order(ids, colors) {
  const server = await start(ids.map(valid));
  const taken = [];
  for (;;) {
    const steering = steer(server.engine(), { nextHop, colors });
    if (steering.kind === 'igp') return taken;
    const { color, endpoint } = steering.policy.policy;
    taken.push([color, endpoint]);
    await server.edit(sr({ policies: [{ color, endpoint, 'admin-state': 'DOWN' }] }));
  }
}

describe('steering (RFC 9256 §8)', () => {
  const ofOneColor = [nextHop, '0.0.0.0', '::', '10.0.0.9', '10.0.0.10', '2001:db8::1'].map((to) => [5, to]);

  it.each([
    [0, 1],
    [1, 3],
    [2, 6],
    [3, 1],
  ])('with color-only type %i tries %i kinds of endpoint before the IGP', async (colorOnly, tried) => {
    const otherColors = [4, 6].map((color) => [color, nextHop]);
    expect(await order([...ofOneColor, ...otherColors], [{ color: 5, colorOnly }])).toEqual(
      ofOneColor.slice(0, tried),
    );
  });

  it('follows the example of §8.8.2: every step of the highest color comes first', async () => {
    const expected = [20, 10].flatMap((color) => [nextHop, '0.0.0.0'].map((endpoint) => [color, endpoint]));
    const colors = [10, 20].map((color) => ({ color, colorOnly: 1 }));
    expect(await order(expected, colors)).toEqual(expected);
  });

  it.each([
    ['a VPN label last (§8.4)', { serviceSids: [30], ipv6: true }, [16003, 16004, 30]],
    ['an explicit null under unlabelled IPv6 (§4.1)', { ipv6: true }, [16003, 16004, 2]],
    ['nothing under unlabelled IPv4', {}, [16003, 16004]],
  ])('puts %s', async (_, route, stack) => {
    const server = await start([valid([5, nextHop])]);
    expect(steer(server.engine(), { nextHop, colors: [{ color: 5 }], ...route })).toMatchObject({
      forwarding: [{ nextHop: { to: 'r2' }, stack }],
    });
  });

  it.each([
    [false, 'igp'],
    [true, 'drop'],
  ])('with drop-upon-invalid %s, leaves the route of an invalid policy to: %s', async (drop, kind) => {
    const server = await start([policy([explicit('bad')], { 'drop-upon-invalid': drop })]);
    expect(steer(server.engine(), { nextHop, colors: [{ color: 1 }] }).kind).toBe(kind);
  });
});
