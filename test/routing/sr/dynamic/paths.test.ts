import { describe, expect, it } from 'vitest';
import { headend } from '../../../support/headend.js';
import { dynamic, LINE, link, network, node, policy, router, square, sr } from '../../../support/sr-xml.js';

const affinities = ['red', 'blue'];
const computed = async (topology, constraints = {}, attributes = {}, settings = {}) =>
  (
    await headend(
      topology,
      sr({ affinities, ...settings, policies: [policy([dynamic(constraints, attributes)])] }),
    )
  ).policy();
const ways = async (...parameters) => (await computed(...parameters)).ways;
const reason = async (...parameters) => (await computed(...parameters)).candidates[0]['invalid-reason'];

describe('the objective', () => {
  const topology = square({
    'r1-r2': { 'te-metric': 1, latency: 900 },
    'r2-r4': { latency: 900 },
    'r1-r3': { latency: 100 },
    'r3-r4': { latency: 100 },
  });

  it.each([
    ['the IGP metric by default', undefined, '20', ['r2: 16004', 'r3: 16004']],
    ['the TE metric, which defaults to the IGP metric', 'te', '11', ['r2: 16004']],
    ['the latency', 'latency', '200', ['r3: 16004']],
  ])('is %s', async (_, type, metric, expected) => {
    const { best, ways } = await computed(
      topology,
      {},
      { 'metric-type': type, 'sid-dataplane-type': 'mpls' },
    );
    expect([best['computed-metric'], ways]).toEqual([metric, expected]);
  });

  it('cannot be met, nor can a latency bound, over a link with no latency', async () => {
    expect(await reason(LINE, {}, { 'metric-type': 'latency' })).toContain('a known latency');
    expect(await reason(LINE, { bounds: { 'latency-metric-bound': 1000 } })).toContain('a known latency');
  });
});

describe('affinities', () => {
  const both = { affinity: ['red', 'blue'] };
  const topology = square({
    'r1-r2': both,
    'r2-r4': both,
    'r1-r3': { affinity: 'blue' },
    'r3-r4': { affinity: 'blue' },
  });

  it.each([
    [{ 'exclude-any': 'red' }, ['r3: 16004']],
    [{ 'include-any': ['red', 'blue'] }, ['r2: 16004', 'r3: 16004']],
    [{ 'include-all': ['red', 'blue'] }, ['r2: 16004']],
  ])('of %j leave %j', async (wanted, expected) => {
    expect(await ways(topology, { affinities: wanted })).toEqual(expected);
  });

  it('are named when they leave no path', async () => {
    expect(await reason(topology, { affinities: { 'exclude-any': 'blue' } })).toBe(
      'No path to node "r4" has only links that meet exclude-any "blue".',
    );
  });

  it('count in each direction by itself', async () => {
    const oneWay = (a, b, affinity) => link(a, b, { bidirectional: false, affinity });
    const pair = network([router(1), router(4), oneWay(1, 4, undefined), oneWay(4, 1, 'red')]);
    expect(await ways(pair, { affinities: { 'exclude-any': 'red' } })).toEqual(['r4:']);
  });
});

describe('the segments', () => {
  const notRed = { affinities: { 'exclude-any': 'red' } };
  const redTwin = (a, b) =>
    link(a, b, {
      id: `red${a}`,
      affinity: 'red',
      'adjacency-sid': 15500 + b,
      'reverse-adjacency-sid': 15500 + a,
    });
  const parallel = LINE + network([redTwin(3, 4)]);

  it('include an adjacency where a node SID would also take a forbidden link', async () => {
    const { ways, best } = await computed(parallel, notRed);
    expect(ways).toEqual(['r2: 16003 15034']);
    expect(best['computed-segment']).toEqual([
      { index: 1, node: 'r3' },
      { index: 2, node: 'r4', link: 'r3-r4' },
    ]);
  });

  it('are one End.X SID for the same path in SRv6, since that is routed to its node', async () => {
    const locators = [1, 2, 3, 4].map((n) => node(`r${n}`, { locator: { prefix: `fc00:${n}::/32` } }));
    const topology = parallel + network([...locators, link(3, 4, { 'end-x-sid': 'fc00:3:e4::' })]);
    expect(await ways(topology, notRed, { 'sid-dataplane-type': 'srv6' })).toEqual(['r2: fc00:3:e4::']);
    expect(await reason(parallel, {}, { 'sid-dataplane-type': 'srv6' })).toContain(
      "No list of the network's SRv6 SIDs",
    );
  });

  it('are counted against segment-bound before any is popped', async () => {
    const topology = square({ 'r2-r4': { affinity: 'red' } });
    expect(await ways(topology, { ...notRed, bounds: { 'segment-bound': 2 } })).toEqual(['r3: 16004']);
    expect(await reason(topology, { ...notRed, bounds: { 'segment-bound': 1 } })).toContain(
      'within segment-bound 1',
    );
  });
});

describe('bounds', () => {
  const topology = square({ 'r1-r2': { 'te-metric': 50 }, 'r1-r3': { 'igp-metric': 30, 'te-metric': 10 } });

  it('are inclusive, and may be met by a path that is not the shortest', async () => {
    expect(await ways(topology, { bounds: { 'te-metric-bound': 60 } })).toEqual(['r2: 16004']);
    expect(await ways(topology, { bounds: { 'te-metric-bound': 59, 'igp-metric-bound': 40 } })).toEqual([
      'r3: 16004',
    ]);
  });

  it('are named when they leave no path', async () => {
    expect(await reason(topology, { bounds: { 'te-metric-bound': 19 } })).toBe(
      'The least TE metric to node "r4" is 20, which exceeds te-metric-bound 19.',
    );
    expect(await reason(topology, { bounds: { 'te-metric-bound': 59, 'igp-metric-bound': 39 } })).toContain(
      'within igp-metric-bound 39 and te-metric-bound 59',
    );
  });

  it('hold on the worst branch', async () => {
    const topology = square({ 'r1-r2': { 'te-metric': 11 } });
    expect(await ways(topology, { bounds: { 'te-metric-bound': 20 } })).toEqual(['r3: 16004']);
  });
});

describe('a flexible algorithm', () => {
  const sid = (n) => ({ 'prefix-sid': { address: `10.0.0.${n}`, algorithm: 128, index: 100 + n } });
  const members = { 1: { algorithm: 128 }, 2: sid(2), 3: sid(3), 4: sid(4) };
  const links = { 'r1-r2': { 'te-metric': 1, affinity: 'red', srlg: 7 } };
  const flex = (definition, routers = members) =>
    square(links, { 'flex-algorithm': { algorithm: 128, ...definition } }, routers);
  const within = { 'segment-rules': { 'sid-algorithm': 128 } };

  it.each([
    [{}, ['r2: 16104', 'r3: 16104']],
    [{ 'metric-type': 'te' }, ['r2: 16104']],
    [{ 'exclude-any': 'red' }, ['r3: 16104']],
    [{ 'exclude-srlg': 7 }, ['r3: 16104']],
  ])("with %j gives the endpoint's single SID", async (definition, expected) => {
    expect(await ways(flex(definition), within)).toEqual(expected);
  });

  it('avoids nodes that take no part in it', async () => {
    expect(await ways(flex({}, { ...members, 2: {} }), within)).toEqual(['r3: 16104']);
  });

  it('sets the objective, with a warning if the path asks for another', async () => {
    const { best } = await computed(flex({ 'metric-type': 'te' }), within, { 'metric-type': 'igp' });
    expect(best).toMatchObject({
      'computed-metric': '11',
      warning: [expect.stringContaining('the TE metric')],
    });
  });

  it('has no path if it is not defined, or the endpoint lacks its SID', async () => {
    expect(await reason(square(), within)).toBe('The network does not define sid-algorithm 128.');
    expect(await reason(flex({}, { ...members, 4: { algorithm: 128 } }), within)).toContain(
      'has no SID of sid-algorithm 128',
    );
  });
});

it('says that the search was cut short, and never that there is no path', async () => {
  const topology = square({ 'r2-r4': { affinity: 'red' } });
  const { candidates } = await computed(
    topology,
    { affinities: { 'exclude-any': 'red' } },
    {},
    { 'search-limit': 1 },
  );
  expect(candidates[0]).toMatchObject({
    'search-limit-reached': [null],
    'invalid-reason': 'The search reached its search-limit before it found a path; one may exist.',
  });
});
