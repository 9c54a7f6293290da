import { describe, expect, it } from 'vitest';
import { scratch, signalbox } from '../../support/cli.js';
import { matchingSet, NO_POLICIES } from '../../support/member-sets.js';
import { attribute, bytes, entry, nlri, peerTable, rib } from '../../support/mrt.js';
import { ACCEPT, contexts, ietf, OC_ACCEPT, openconfig, xml } from '../../support/policy.js';
import { providerEdge } from '../../support/provider-edge.js';
import { square } from '../../support/sr-xml.js';
import { context, setUp } from './contexts/setting.js';

const accepting = (conditions, more = []) =>
  ietf({ policies: { p: [...more, { name: 's', conditions, actions: ACCEPT }] } });
const EXTERNAL = accepting({ 'match-route-type': { 'route-type': 'bgp-external' } });
const UNMATCHABLE = matchingSet('ietf', 'community', ['^1:1 2:2$', '^70000:', '^1:']);
const PATTERN_WARNING =
  'The community-set "s" has the pattern "^1:1 2:2$", which can match no community. It is tried on one at a time, ' +
  'as text such as "64500:1". The set has 1 more such pattern.';
const NO_LOCAL_AS = expect.stringMatching(
  /^Statement "s" of policy "p" tests the route type, but no local-as is given\. /,
);

const PEERS = [
  ['192.0.2.1', 64500],
  ['192.0.2.2', 64496],
  ['192.0.2.3', 64501],
];
const TABLES = {
  mrt: bytes(
    peerTable(...PEERS),
    rib(2, nlri('10.0.0.0/8'), ...PEERS.map((_, peer) => entry({ peer }, attribute(1, [0])))),
  ),
  bgpdump: PEERS.map(
    ([peer, asn]) => `TABLE_DUMP2|1|B|${peer}|${asn}|10.0.0.0/8|${asn}|IGP|${peer}|0|0||NAG||\n`,
  ).join(''),
  json: PEERS.map(
    ([neighbor, asn]) => `${JSON.stringify({ prefix: '10.0.0.0/8', neighbor, 'neighbor-as': asn })}\n`,
  ).join(''),
};

/** The import state of a context that runs `p`. */
async function imported(policies, table, settings = {}) {
  const store = await setUp([], table);
  await store.edit(
    policies + contexts(context('edge', { ietf: { 'apply-policy': { 'import-policy': 'p' } }, ...settings })),
  );
  return Object.assign(store, { counts: (await store.read()).import });
}

describe("a BGP route's type", () => {
  it.each(Object.entries(TABLES))('follows from the AS numbers in a table of %s', async (_, table) => {
    const store = await imported(EXTERNAL, table, { 'local-as': 64496 });
    expect(store.counts).toMatchObject({ accepted: 2, rejected: 1 });
    expect(store.counts.warning).toBeUndefined();
    const { result } = await store.rpc(
      'get-context-routes',
      xml({ context: 'edge', disposition: 'reject-route' }),
    );
    expect(result.map(({ route }) => route.neighbor)).toEqual(['192.0.2.2']);
  });

  it.each([
    [accepting({ 'bgp-conditions': { 'route-type': 'internal' } })],
    [
      openconfig({
        policies: {
          p: [
            {
              conditions: { 'bgp-conditions': { config: { 'route-type': 'INTERNAL' } } },
              actions: OC_ACCEPT,
            },
          ],
        },
      }),
    ],
  ])('is derived for one route, unless the route has its own or is not of BGP', (text) => {
    const isInternal = (route) =>
      NO_POLICIES.edit(text).accepts({ 'neighbor-as': 1, ...route }, { 'local-as': 1 });
    const routes = [
      {},
      { protocol: 'bgp' },
      { 'neighbor-as': 2 },
      { 'route-type': 'bgp-external' },
      { protocol: 'static' },
    ];
    expect(routes.map(isInternal)).toEqual([true, true, false, false, false]);
  });

  it("is warned of in a context's state until the local AS is known", async () => {
    const store = await imported(EXTERNAL, TABLES.mrt);
    expect(store.counts).toMatchObject({ accepted: 0, warning: [NO_LOCAL_AS] });
    await store.edit(contexts({ name: 'edge', 'local-as': 1 }));
    expect((await store.read()).import).toEqual({
      ...store.counts,
      accepted: 3,
      rejected: 0,
      warning: undefined,
      statement: expect.anything(),
    });
  });

  it("is absent from the router's own routes, with a warning", async () => {
    const { counts } = await imported(EXTERNAL, '{"prefix": "10.0.0.0/8", "neighbor-as": 0}', {
      'local-as': 1,
    });
    expect(counts).toMatchObject({ accepted: 0, warning: [expect.stringContaining('a route is from AS 0')] });
  });

  it("is warned of where a route lacks its peer's AS", async () => {
    const { counts } = await imported(EXTERNAL, '10.0.0.0/8\n', { 'local-as': 1 });
    expect(counts.warning).toEqual([
      expect.stringContaining('but a route has neither a route-type nor a neighbor-as.'),
    ]);
  });
});

describe('a condition on what no route of the table carries', () => {
  const localPref = { 'bgp-conditions': { 'local-pref': { value: 100, eq: null } } };
  const count = (leaf) => ({ 'bgp-conditions': { [leaf]: { value: 1, eq: null } } });

  it.each([
    ['local-pref', localPref, TABLES.bgpdump],
    ['ext-community', count('extended-community-count'), TABLES.bgpdump],
    ['route-type', { 'match-route-type': { 'route-type': 'ospf-internal-type' } }, TABLES.mrt],
    ['protocol', { 'source-protocol': 'ietf-routing:static' }, '10.0.0.0/8\n'],
    ['as-path', count('as-path-length'), '10.0.0.0/8\n'],
    ['community', count('community-count'), '10.0.0.0/8\n'],
  ])('is warned of: %s', async (name, conditions, table) => {
    expect((await imported(accepting(conditions), table)).counts.warning).toEqual([
      `Statement "s" of policy "p" tests the ${name}, but none of the routes has one, so the answer is the same for all.`,
    ]);
  });

  it('is not warned of if an earlier action gives it, or if the table shows that there is none', async () => {
    const setting = { name: 'first', actions: { 'bgp-actions': { 'set-local-pref': 100 } } };
    for (const policies of [accepting(localPref, [setting]), accepting(count('community-count'))])
      expect((await imported(policies, TABLES.bgpdump)).counts.warning).toBeUndefined();
  });

  it("counts only the context's routes, whose neighbors may be IPv4-mapped", async () => {
    const table =
      '{"prefix": "10.0.0.0/8", "neighbor": "::ffff:192.0.2.1"}\n{"prefix": "10.0.0.0/8", "local-pref": 100}\n';
    expect((await imported(accepting(localPref), table, { neighbor: '192.0.2.1' })).counts).toMatchObject({
      routes: 1,
      warning: [expect.stringContaining('tests the local-pref')],
    });
    expect((await imported(accepting(localPref), table, { neighbor: '192.0.2.9' })).counts.warning).toEqual([
      "No route of the table is from one of the context's neighbors.",
    ]);
  });
});

describe('a warning goes with the result', () => {
  it('of a context, of get-context-routes and of evaluate-route', async () => {
    const store = await imported(UNMATCHABLE, TABLES.bgpdump);
    const outputs = [
      store.counts,
      await store.rpc('get-context-routes', xml({ context: 'edge' })),
      await store.rpc('evaluate-route', xml({ policy: 'p', route: { prefix: '10.0.0.0/8' } })),
    ];
    for (const { warning } of outputs) expect(warning).toEqual([PATTERN_WARNING]);
    expect((await store.read()).export.warning).toBeUndefined();
  });

  it('of trace-route', async () => {
    const edge = await providerEdge(square(), UNMATCHABLE);
    expect(await edge.trace({}, { policy: 'p' })).toMatchObject({
      outcome: 'rejected',
      warning: [PATTERN_WARNING],
    });
  });

  it.each([[['--prefix', '10.0.0.0/8']], [['--routes', 'rib']], [['--routes', 'rib', '--each']]])(
    'of signalbox evaluate %j',
    async (flags) => {
      const cwd = scratch({ 'p.xml': UNMATCHABLE, rib: TABLES.bgpdump });
      const { status, stdout, stderr } = await signalbox(
        ['evaluate', 'p.xml', '--policy', 'p', '--json', ...flags],
        { cwd },
      );
      expect([status, stderr]).toEqual([0, `warning: ${PATTERN_WARNING}\n`]);
      if (!flags.includes('--each')) expect(JSON.parse(stdout).warnings).toEqual([PATTERN_WARNING]);
    },
  );

  it('and a chain with very many keeps to a few', async () => {
    const names = Array.from({ length: 25 }, (_, at) => `s${at}`);
    const policies = ietf({
      sets: {
        'bgp-defined-sets': {
          'community-sets': { 'community-set': names.map((name) => ({ name, member: '^:' })) },
        },
      },
      policies: {
        p: names.map((name) => ({
          conditions: { 'bgp-conditions': { 'match-community-set': { 'community-set': name } } },
        })),
      },
    });
    const { warning } = (await imported(policies, TABLES.bgpdump)).counts;
    expect(warning).toHaveLength(21);
    expect(warning).toContain(
      "The chain's sets have 5 more warnings, which the advice on the configuration lists.",
    );
  });
});

describe('signalbox evaluate', () => {
  const name = 'a\nb\u202ec';
  const conditions = { 'bgp-conditions': { 'route-type': 'external' } };

  it.each([
    [['--prefix', '10.0.0.0/8', '--interface', name, '--route-type', 'bgp-external']],
    [['--routes', 'rib']],
    [['--routes', 'rib', '--each', '--local-as', '1']],
  ])('escapes names with %j', async (flags) => {
    const cwd = scratch({
      'p.xml': ietf({ policies: { [name]: [{ name, conditions, actions: ACCEPT }] } }),
      rib: '{"prefix": "10.0.0.0/8", "neighbor-as": 2, "expect": {"policy": "x\\ny"}}\n',
    });
    const { stdout, stderr } = await signalbox(['evaluate', 'p.xml', '--policy', name, ...flags], { cwd });
    expect(stdout).toContain('a\\nb\\u202ec');
    expect(stdout + stderr).not.toMatch(/\u202e|^[by]/m);
  });
});
