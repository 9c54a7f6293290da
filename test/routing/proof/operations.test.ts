import { describe, expect, it, vi } from 'vitest';
import { routingApplications } from '../../../app/applications.js';
import { ALL_DEFAULT_LIMITS } from '../../../app/limits.js';
import { Cancelled, Job } from '../../../base/index.js';
import { flowOf, Prover } from '../../../routing/proof/index.js';
import { GROWTH } from '../../bench/proof-workload.js';
import { done } from '../../server/model.js';
import { configure } from '../../support/configure.js';
import { errorsOfAsync } from '../../support/data.js';
import { impactOf, matching } from '../../support/impact.js';
import {
  ACCEPT,
  bgpSet,
  contexts,
  ietf,
  matchRpki,
  OC_ACCEPT,
  openconfig,
  prefixSet,
  prefixSets,
  REJECT,
  xml,
} from '../../support/policy.js';
import { accepting, chains, main, PROVIDER, session, vrpFile } from '../../support/rib.js';
import { serve } from '../../support/server.js';
import { sized } from '../../support/size.js';
import { libraryOf } from '../../support/small-universes.js';

const PROOF = 'xmlns="urn:signalbox:signalbox-proof"';
const bgp = (conditions) => ({ 'bgp-conditions': conditions });
const doing = (actions) => ({ 'bgp-actions': actions });
const onPath = (name) => bgp({ 'match-as-path-set': { 'as-path-set': name } });
const pathSet = (...members) => ({ 'bgp-defined-sets': bgpSet('as-path', 's', ...members) });

async function asking(configuration, files?) {
  const system = await impactOf(configuration, files);
  return Object.assign(system, {
    search: (result, more = {}) =>
      system.rpc(
        'search',
        xml({ policy: more.context ? undefined : 'p', result: `${result}-route`, ...more }),
      ),
    compare: (more = {}) => system.rpc('equivalent', xml(more)),
    /** Of the policies `p` and `q`. */
    versus: (more = {}) =>
      system.rpc('equivalent', xml({ new: 'running', policy: 'p', 'new-policy': 'q', ...more })),
  });
}

describe('search', () => {
  it('gives a plain route, what decides it, and the range in which that holds', async () => {
    const sets = prefixSets(prefixSet('own', 'ipv6', '2001:db8::/32 40 48'));
    const system = await asking(
      ietf({ sets, policies: { p: [{ conditions: matching('own'), actions: ACCEPT }] } }),
    );
    expect(await system.search('accept')).toMatchObject({
      verdict: 'found',
      route: { prefix: '2001:db8::/48', protocol: 'bgp', 'as-path': '64500', origin: 'igp' },
      decision: { disposition: 'accept-route', policy: 'p', statement: '1' },
      range: [{ prefix: '2001:db8::/32', 'min-length': 40, 'max-length': 48 }],
    });
    expect((await system.search('reject')).text).toContain(
      'so is the same route to every prefix but 2001:db8::/32 at lengths 40 to 48',
    );
    expect(await system.search('accept', { within: '0.0.0.0/0' })).toEqual({
      verdict: 'none',
      text: 'None: it is proved that no such route is accepted.',
    });
    expect((await system.search('reject', { prefix: '2001:db8::/40' })).verdict).toBe('none');
  });

  it('matches a path after a prepend', async () => {
    const p = [
      { actions: doing({ 'set-as-path-prepend': { asn: 7, 'repeat-n': 2 } }) },
      { conditions: onPath('s'), actions: ACCEPT },
    ];
    const system = await asking(ietf({ sets: pathSet('^7 7 7 [100-200]$'), policies: { p } }));
    expect((await system.search('accept')).route['as-path']).toBe('7 100');
    expect((await system.search('accept', { attributes: { 'as-path': '100' } })).verdict).toBe('none');
  });

  it('uses a segment only where nothing else will do', async () => {
    const short = bgp({ 'as-path-length': { value: 1, 'lt-or-eq': null } });
    const both = bgp({ 'match-as-path-set': { 'as-path-set': 's', 'match-set-options': 'all' } });
    const policies = {
      p: [{ conditions: both, actions: ACCEPT }],
      q: [{ conditions: { 'call-policy': 'p', ...short }, actions: ACCEPT }],
    };
    const system = await asking(ietf({ sets: pathSet('1', '2'), policies }));
    expect((await system.search('accept')).route['as-path']).toBe('1 2');
    expect((await system.search('accept', { policy: 'q' })).route['as-path']).toMatch(/[{(]/);
  });

  it('keeps the attributes that are fixed, and refuses a misspelt one', async () => {
    const conditions = bgp({ 'community-count': { value: 3, 'gt-or-eq': null } });
    const system = await asking(ietf({ policies: { p: [{ conditions, actions: ACCEPT }] } }));
    expect((await system.search('accept', { attributes: { med: 5 } })).route).toMatchObject({
      med: 5,
      community: { length: 3 },
    });
    expect((await system.search('accept', { attributes: { community: ['1:1', '1:2'] } })).verdict).toBe(
      'none',
    );
    expect(await errorsOfAsync(system.search('accept', { attributes: { protocol: 'bpg' } }))).toMatchObject([
      { message: expect.stringContaining('"bgp"') },
    ]);
  });

  it('takes an import and an export as one question, on the candidate too', async () => {
    const system = await asking(PROVIDER);
    const leak = { context: 't2', direction: 'export', from: 't1' };
    expect((await system.search('accept', leak)).verdict).toBe('none');
    expect((await system.search('accept', { ...leak, from: undefined })).verdict).toBe('found');
    await system.edit(accepting('transit-in'), 'candidate');
    expect(await system.search('accept', { ...leak, datastore: 'candidate' })).toMatchObject({
      from: 't1',
      route: { neighbor: '192.0.2.1', community: ['64496:100'] },
    });
    expect(await errorsOfAsync(system.search('accept', { ...leak, direction: 'import' }))).toMatchObject([
      { tag: 'invalid-value' },
    ]);
  });

  describe('with VRPs', () => {
    const only = (state) => ietf({ policies: { p: [{ conditions: matchRpki(state), actions: ACCEPT }] } });
    const roas = (count) =>
      JSON.stringify({
        roas: Array.from({ length: count }, (_, i) => ({
          asn: 100 + i,
          prefix: `20.${i >> 8}.${i & 255}.0/24`,
          maxLength: 25,
        })),
      });

    it.each([1, 3000])('finds a route that has the state that %i of them give it', async (count) => {
      const system = await asking(only('valid') + vrpFile('vrps'), { vrps: roas(count) });
      const { route, 'rpki-state': state } = await system.search('accept');
      const { result } = await system.rpc('evaluate-route', xml({ policy: 'p', route }));
      expect([state, result[0].disposition]).toEqual(['valid', 'accept-route']);
      expect((await system.search('accept', { within: '20.0.0.0/26' })).verdict).toBe('none');
      expect(
        (await system.search('accept', { within: '20.0.0.0/24', attributes: { 'as-path': '7' } })).verdict,
      ).toBe('none');
      expect((await system.search('accept', { within: '20.0.0.0/26', 'rpki-state': 'valid' })).verdict).toBe(
        'found',
      );
    });

    it('does not say none where it has seen only some of them', async () => {
      const system = await asking(only('valid') + vrpFile('vrps'), { vrps: roas(3000) });
      expect(await system.search('accept', { attributes: { 'as-path': '3099' } })).toMatchObject({
        verdict: 'unknown',
        cause: expect.stringContaining('too many VRPs'),
      });
    });
  });
});

describe('equivalent', () => {
  it('compares running with the candidate, and gives a route for each way in which they differ', async () => {
    const system = await asking(PROVIDER);
    expect(await system.compare()).toMatchObject({ verdict: 'equivalent', policies: 4, contexts: 3 });
    await system.edit(
      accepting('customer-in', {
        'set-local-pref': 201,
        'set-community': { options: 'replace', communities: '64496:100' },
      }),
      'candidate',
    );
    expect(await system.compare()).toMatchObject({
      verdict: 'different',
      difference: [
        { policy: 'customer-in', change: 'modified', 'attribute-change': ['local-pref: 200 -> 201'] },
        { context: 'customer', direction: 'import', change: 'modified', route: { neighbor: '192.0.2.9' } },
      ],
    });
    expect((await system.compare({ context: 't1', policy: 'all' })).verdict).toBe('equivalent');
  });

  it('tells a policy that passes a route on from one that rejects it, unless a default is given', async () => {
    const system = await asking(ietf({ policies: { p: [], q: [{ actions: REJECT }] } }));
    expect((await system.versus()).difference).toMatchObject([
      { change: 'newly-rejected', 'default-policy': 'accept-route' },
    ]);
    expect((await system.versus({ 'default-policy': 'reject-route' })).verdict).toBe('equivalent');
  });

  it('leaves a new helper to its callers, but not a new policy that nothing uses', async () => {
    const system = await asking(ietf({ policies: { p: [{ actions: ACCEPT }] } }));
    await system.edit(
      ietf({ policies: { p: [{ conditions: { 'call-policy': 'helper' } }], helper: [{ actions: ACCEPT }] } }),
      'candidate',
    );
    expect((await system.compare()).verdict).toBe('equivalent');
    await system.edit(ietf({ policies: { spare: [{ actions: REJECT }] } }), 'candidate');
    expect((await system.compare()).difference).toMatchObject([{ policy: 'spare', 'only-in': 'new' }]);
  });

  it('is unknown where there is nothing to compare', async () => {
    expect(await (await asking('')).compare()).toMatchObject({
      verdict: 'unknown',
      text: 'Unknown: there is no policy or context to compare.',
    });
  });

  it('compares a policy of one tree with one of the other', async () => {
    const system = await asking(
      ietf({ policies: { p: [{ actions: ACCEPT }] } }) +
        openconfig({ policies: { q: [{ actions: OC_ACCEPT }] } }),
    );
    expect((await system.versus()).verdict).toBe('equivalent');
  });

  it("sees what an export does to a client's routes, which alone go to an internal neighbor", async () => {
    const internal = { 'match-route-type': { 'route-type': 'bgp-internal' } };
    const system = await asking(
      accepting('all') +
        accepting('out') +
        main() +
        contexts(session('core', '192.0.2.5', { 'peer-as': 64496, ...chains('all', 'out') })),
    );
    const statements = [
      { conditions: { ...internal, 'source-protocol': 'signalbox-policy:bgp' }, actions: REJECT },
      { name: 'rest', actions: ACCEPT },
    ];
    await system.edit(ietf({ policies: { out: statements } }), 'candidate');
    expect((await system.compare({ context: 'core' })).difference).toMatchObject([
      { direction: 'export', change: 'newly-rejected' },
    ]);
  });

  describe('without a setting that a chain needs', () => {
    const prepend = (times) => ({ actions: doing({ 'set-as-path-prepend': { 'repeat-n': times } }) });

    it('holds for any value, and says which one an example has used', async () => {
      const system = await asking(
        ietf({ policies: { p: [prepend(1), prepend(1)], q: [prepend(2)], r: [prepend(3)] } }),
      );
      expect((await system.versus()).verdict).toBe('equivalent');
      expect((await system.versus({ 'new-policy': 'r' })).difference).toMatchObject([
        { assumed: { 'local-as': 64496 } },
      ]);
    });

    it('is unknown if the value could matter', async () => {
      const test = { conditions: onPath('s'), actions: REJECT };
      const policies = { p: [prepend(1), test], q: [test, prepend(1)], r: [prepend(1), test] };
      const system = await asking(ietf({ sets: pathSet('7'), policies }));
      expect((await system.versus()).undecided).toMatchObject([
        { cause: "it depends on the router's local-as, which is not given" },
      ]);
      expect((await system.versus({ 'local-as': 7 })).verdict).toBe('different');
      expect((await system.versus({ 'local-as': 8 })).verdict).toBe('equivalent');
      expect((await system.versus({ 'new-policy': 'r' })).verdict).toBe('equivalent');
    });
  });
});

describe('the budget', () => {
  const [MODIFYING, PATTERNS] = Object.values(GROWTH);
  const compare = (other) =>
    xml({ new: 'running', policy: 'old', 'new-policy': other, 'default-policy': 'reject-route' });
  const limited = (limits, configuration) =>
    configure(
      routingApplications({ limits: { ...ALL_DEFAULT_LIMITS, proofMs: 600_000, ...limits } }),
      configuration,
    );

  it.each([
    ['100 statements that each modify the route', MODIFYING(100)],
    ['200 patterns of the form _N_', PATTERNS(sized({ quick: 200, full: 400 }))],
  ])('of 128 MiB is enough for %s', async (_, configuration) => {
    const system = await limited({ proofBytes: 128 * 2 ** 20 }, configuration);
    expect((await system.rpc('equivalent', compare('same'))).verdict).toBe('equivalent');
    expect((await system.rpc('equivalent', compare('other'))).verdict).toBe('different');
  });

  it.each([
    [{ proofMs: 1 }, 'more time than the limit proof-time'],
    [{ proofBytes: 2 ** 20 }, 'more memory than the limit proof-memory (1 MiB)'],
  ])('of %j makes a verdict and advice unknown, with the cause', async (limits, cause) => {
    const system = await limited(limits, MODIFYING(100));
    expect(await system.rpc('equivalent', compare('same'))).toMatchObject({
      verdict: 'unknown',
      undecided: [{ cause: expect.stringContaining(cause) }],
    });
    const { advice } = (await system.state('/signalbox-policy:policy-advice'))[
      'signalbox-policy:policy-advice'
    ];
    expect(advice).toContainEqual(
      expect.objectContaining({ kind: 'not-analysed', message: expect.stringContaining(cause) }),
    );
  });
});

describe('a proof that never ends', () => {
  /** Each calls the next twice, so the last runs 2^60 times. */
  const endless = (call) =>
    Object.fromEntries(
      Array.from({ length: 61 }, (_, i) => [`p${i}`, i < 60 ? [call(`p${i + 1}`), call(`p${i + 1}`)] : []]),
    );

  it('stops when it is cancelled, and the next question is answered', async () => {
    const library = libraryOf(endless((call) => ({ call })));
    const ask = (name, job?) => {
      const after = flowOf({
        library,
        chain: { policies: [name], defaultDisposition: 'accept-route' },
        environment: {},
      });
      return new Prover({ job, limits: { ...ALL_DEFAULT_LIMITS, proofMs: 2 ** 30 } }).compare({
        after,
        changes: ['rejected'],
        most: 1,
      });
    };
    await ask('p60');
    const controller = new AbortController();
    const added = vi.spyOn(controller.signal, 'addEventListener');
    const first = ask('p0', new Job({ signal: controller.signal }));
    // One listener is the caller's, and the other that of the thread which has the question.
    await vi.waitUntil(() => added.mock.calls.length === 2, { timeout: 60_000 });
    controller.abort();
    await expect(first).rejects.toThrow(Cancelled);
    expect(await ask('p60')).toEqual({ witnesses: [], doubt: undefined });
  });

  it('holds up neither other requests nor a commit under guards', async () => {
    const server = await serve({
      applications: routingApplications({ limits: { ...ALL_DEFAULT_LIMITS, proofMs: 2 ** 30 } }),
    });
    const [asker, other] = [await server.connect(), await server.connect()];
    const guard = xml({
      interlocks: {
        '@xmlns': 'urn:signalbox:signalbox-impact',
        interlock: { name: 'g', context: 'c', 'must-reject': { prefix: '10.0.0.0/8' } },
      },
    });
    const policies = { ...endless((name) => ({ conditions: { 'call-policy': name } })), in: [] };
    await done(other.edit('running', ietf({ policies }) + contexts({ name: 'c', ...chains('in') }) + guard));
    asker.send(
      `<rpc xmlns="urn:ietf:params:xml:ns:netconf:base:1.0" message-id="9"><search ${PROOF}><policy>p0</policy><default-policy>accept-route</default-policy><result>reject-route</result></search></rpc>`,
    );
    expect((await other.edit('running', accepting('in'))).text).toContain('interlock-broken');
    await asker.drop();
    await vi.waitFor(
      () => expect(server.logged('request cancelled')).toMatchObject([{ operation: 'search' }]),
      { timeout: 60_000 },
    );
    expect(
      (await other.rpc(`<search ${PROOF}><policy>in</policy><result>accept-route</result></search>`)).text,
    ).toContain('>none<');
  });
});
