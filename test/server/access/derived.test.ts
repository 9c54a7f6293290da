// What state, notifications and reasons show of configuration that their reader may not read.
import { describe, expect, it } from 'vitest';
import { WITHHELD_REASON } from '../../../datastore/disclosure.js';
import { hide, serveSecrets } from '../../support/disclosure.js';
import { limitInput } from '../../support/limits.js';
import { binding, tunnelPolicies } from '../../support/tunnel-xml.js';
import { counter, deny, desk, serveSite, site } from './nacm.js';

const NETWORKS = '/ietf-network:networks';
const NODE = `${NETWORKS}/network/node`;
const LINK = `${NETWORKS}/network/ietf-network-topology:link`;
const SR = '/ietf-routing:routing/ietf-sr-policy:segment-routing/sr-policy';
const POLICY = `${SR}/policies/policy`;
const INTERFACE = '/ietf-interfaces:interfaces/interface';
const DEFINITION = '/ietf-routing-policy:routing-policy/policy-definitions/policy-definition';
const CONTEXT = '/signalbox-policy:policy-contexts/context';

/** One server for several sets of rules: `await as(...paths)` hides those paths, and gives ann's session. */
async function secrets() {
  const served = await serveSecrets();
  const as = (...paths) => served.restrict(...paths.map(hide)).then(() => served.ann);
  return { ...served, as };
}

async function srPolicy(client, color) {
  const { data } = await client.get(`/routing/segment-routing/sr-policy/policies/policy[color=${color}]`);
  const policy = data.routing['segment-routing']['sr-policy'].policies.policy;
  const candidates = [policy['candidate-paths']['candidate-path']].flat();
  const ways = candidates.flatMap((each) => each['forwarding-paths']?.['forwarding-path'] ?? []);
  return { ...policy, candidates, ways };
}

describe('SR state', () => {
  it('keeps its verdicts, and loses the names, addresses and SIDs of a hidden topology', async () => {
    const { admin, as } = await secrets();
    expect((await srPolicy(admin, 1001)).ways[0]).toMatchObject({
      'next-hop-node': 'r2',
      'outgoing-link': 'wire-12',
      'outgoing-interface': 'eth-1',
      'next-hop-address': '10.1.2.2',
      stack: { sid: '15024' },
    });
    const ann = await as(NETWORKS);
    const { ways, 'oper-state': state } = await srPolicy(ann, 1001);
    expect([state, ways[0]]).toEqual([
      'UP',
      {
        'path-id': '0',
        'is-protected': 'false',
        'is-pure-backup': 'false',
        weight: '3001',
        'segment-list': 'sl-1',
      },
    ]);
    expect((await srPolicy(ann, 1003)).candidates).toMatchObject(
      Array(2).fill({ 'is-valid': 'false', 'invalid-reason': WITHHELD_REASON }),
    );
    const { text } = await ann.get('/routing');
    expect(text).not.toMatch(/\br\d\b|wire-|computed-|2001:db8|1600\d/);
    expect((await ann.get("/routing//forwarding-path[next-hop-node='r2']")).data).toBe('');
  });

  it('loses only what tells of one hidden node, leaf or list', async () => {
    const { admin, as } = await secrets();
    const [explicit, dynamic] = [await srPolicy(admin, 1001), await srPolicy(admin, 1009)];
    const [way] = dynamic.ways;
    expect(way.stack).toEqual({ index: '1', sid: '16004' });
    const noSids = { stack: undefined, 'outgoing-sids': undefined };

    expect(await srPolicy(await as(`${NODE}[node-id='r5']`), 1009)).toEqual(dynamic);
    expect((await srPolicy(await as(`${NODE}[node-id='r4']/signalbox-sr:sid-index`), 1009)).ways).toEqual([
      { ...way, ...noSids },
    ]);
    expect((await srPolicy(await as(`${INTERFACE}[name='eth-1']`), 1009)).ways).toEqual([
      { ...way, 'outgoing-interface': undefined },
    ]);
    expect((await srPolicy(await as(`${LINK}/signalbox-sr:igp-metric`), 1009)).candidates).toEqual([
      { ...dynamic.candidates[0], 'computed-metric': undefined },
    ]);
    const list = `${SR}/policy-attributes/segment-lists/segment-list[name='sl-2']/segments`;
    expect((await srPolicy(await as(list), 1001)).ways).toEqual([
      explicit.ways[0],
      { ...explicit.ways[1], ...noSids },
    ]);
    const { 'binding-sid': sid } = await srPolicy(await as(`${POLICY}/binding-sid/value`), 1001);
    expect(sid).toEqual({ 'oper-state': 'PROGRAMMED' });
  });

  it('does not name a hidden policy that holds a binding SID, or that a path must avoid', async () => {
    const { as } = await secrets();
    const reasons = async (client) => [
      (await srPolicy(client, 1008)).candidates[0]['invalid-reason'],
      (await srPolicy(client, 1005)).candidates[0]['invalid-reason'],
    ];
    const [holder, rival] = [expect.stringContaining('color 1001'), expect.stringContaining('color 1004')];
    expect(await reasons(await as(`${POLICY}[color='1001']`))).toEqual([WITHHELD_REASON, rival]);
    expect(await reasons(await as(`${POLICY}[color='1004']`))).toEqual([holder, WITHHELD_REASON]);
  });
});

describe('SR notifications', () => {
  const ofSr = (events) =>
    events.flatMap((event) => Object.entries(event)).filter(([name]) => name.startsWith('sr-policy-'));

  it('are withheld, also from a replay and its filter, if their policy is hidden at delivery', async () => {
    const { admin, as, replay } = await secrets();
    const all = ofSr(await replay(admin));
    expect(new Set(all.map(([name]) => name)).size).toBe(4);
    expect(ofSr(await replay(await as('/ietf-routing:routing')))).toEqual([]);
    expect(await counter(admin, 'denied-notifications')).toBeGreaterThanOrEqual(all.length);
    const others = all.filter(([, event]) => event['policy-color-ref'] !== '1002');
    expect(ofSr(await replay(await as(`${POLICY}[color='1002']`)))).toEqual(others);

    const probe = `<filter type="xpath" select="/*[policy-name-ref='sr-2']"/>`;
    expect(await replay(await as(), probe)).toHaveLength(2);
    expect(await replay(await as(`${POLICY}/name`), probe)).toEqual([]);
  });

  it('lose just the members that repeat a hidden leaf', async () => {
    const { admin, as, replay } = await secrets();
    const all = ofSr(await replay(admin));
    const without = (pattern) =>
      all.map(([name, event]) => [
        name,
        Object.fromEntries(Object.entries(event).filter(([leaf]) => !pattern.test(leaf))),
      ]);
    expect(ofSr(await replay(await as(`${POLICY}/name`)))).toEqual(without(/name/));
    expect(ofSr(await replay(await as(`${POLICY}/candidate-paths/candidate-path/preference`)))).toEqual(
      without(/preference/),
    );
  });
});

describe('tunnel state', () => {
  const selections = async (client) =>
    (await client.get('/tunnelPolicys')).data.tunnelPolicys.tunnelPolicy.map(({ selection }) => selection);
  const entry = async (client, name) =>
    (await client.get(`/ietf-interfaces:interfaces/interface[name='${name}']`)).data.interfaces.interface;

  it('names no hidden tunnel, and no next hop that only a hidden tunnel has', async () => {
    const { admin, as } = await secrets();
    const [[toPe, toOther], bound] = await selections(admin);
    expect([toPe.tunnel, toOther.tunnel, bound[0].tunnel]).toEqual([['t2', 'l1'], 'l2', 't1']);
    expect(await selections(await as('/ietf-interfaces:interfaces'))).toEqual([
      undefined,
      { 'next-hop': '10.0.0.4', reason: WITHHELD_REASON },
    ]);
    expect((await selections(await as(`${INTERFACE}[name='t2']`)))[0]).toEqual([
      { ...toPe, tunnel: 'l1', reason: WITHHELD_REASON },
      toOther,
    ]);
  });

  it('does not tell of a hidden binding by the other spelling of its address', async () => {
    const { admin, as } = await secrets();
    const nextHopAddress = '::ffff:10.7.7.2';
    await admin.edit(
      'running',
      tunnelPolicies({ 'tp-3': binding('t1', { nextHopAddress, downSwitch: true }) }),
    );
    const toOther = async (client) =>
      [(await selections(client))[2]].flat().find((each) => each['next-hop'] === '10.7.7.2');
    expect((await toOther(admin)).reason).toContain('downSwitch is set');
    const bindings = '/tunnel-management:tunnelPolicys/tunnelPolicy/bindingPolicies/bindingPolicy';
    const ann = await as(`${bindings}[nextHopAddress='${nextHopAddress}']`);
    expect(await toOther(ann)).toEqual({ 'next-hop': '10.7.7.2', tunnel: 'l2', reason: WITHHELD_REASON });
  });

  it('repeats neither a hidden leaf, nor a hidden binding, nor the state of a hidden SR policy', async () => {
    const { admin, as } = await secrets();
    expect((await entry(admin, 't1')).tunnel.bound).toBe('true');
    expect((await entry(admin, 't3')).tunnel['down-reason']).toBe('sr-policy-down');
    const ann = await as(
      '/tunnel-management:tunnelPolicys',
      `${POLICY}[color='1003']`,
      `${INTERFACE}[name='l1']/enabled`,
    );
    for (const name of ['t1', 't2']) expect((await entry(ann, name)).tunnel).not.toHaveProperty('bound');
    expect((await entry(ann, 't3')).tunnel).not.toHaveProperty('down-reason');
    expect(Object.keys(await entry(ann, 'l1'))).toEqual(['name', 'type', 'tunnel']);
  });
});

describe("a context's state", () => {
  const context = async (client, name) =>
    (await client.get(`/policy-contexts/context[name='${name}']`)).data['policy-contexts'].context;

  it('lists only the statements that can be read, and counts only for a chain that can', async () => {
    const { admin, as } = await secrets();
    const { import: whole } = await context(admin, 'peer-1');
    const [first, call, called] = whole.statement;
    expect([whole.accepted, called.name, whole.warning]).toEqual(['5', 'st-3', expect.anything()]);
    const reduced = (statement?) => ({ routes: '10', warning: WITHHELD_REASON, statement });
    const seen = async (path) => (await context(await as(path), 'peer-1')).import;
    const uncounted = ({ hits: _, ...statement }) => statement;

    expect(await seen(`${DEFINITION}[name='sub-1']`)).toEqual(reduced([first, uncounted(call)]));
    // That "sub-1" is in use can be told only from the hidden policy, or from the hidden chain.
    expect(await seen(`${DEFINITION}[name='in-1']`)).toEqual(reduced());
    expect(await seen(`${CONTEXT}/ietf`)).toEqual(reduced());
    expect(await seen('/ietf-routing-policy:routing-policy/defined-sets/prefix-sets')).toEqual(
      reduced([first, uncounted(call), uncounted(called)]),
    );
    expect(await seen(`${DEFINITION}[name='idle-1']`)).toEqual(whole);
  });

  it('does not name a hidden route table in its error', async () => {
    const { admin, as } = await secrets();
    expect((await context(admin, 'peer-3')).table.error).toContain('missing-3');
    expect(await context(await as(`${CONTEXT}/route-table`), 'peer-3')).toEqual({ name: 'peer-3' });
  });
});

it('does not repeat a hidden OpenConfig leaf in its state container', async () => {
  const { admin, as } = await secrets();
  const sets =
    '/openconfig-routing-policy:routing-policy/defined-sets/openconfig-bgp-policy:bgp-defined-sets';
  const states = async (client) => (await client.get(`${sets}//state`)).text;
  expect(await states(admin)).toContain('64777:7771');
  const seen = await states(await as(`${sets}/community-sets/community-set/config/community-member`));
  expect(seen).toContain('cs-2');
  expect(seen).not.toContain('64777');
});

it('gives advice only on the policies and sets that can be read', async () => {
  const { admin, as } = await secrets();
  const advice = async (client) => (await client.get('/policy-advice')).data['policy-advice'].advice;
  const all = await advice(admin);
  const others = all.filter(({ policy }) => policy !== 'idle-1');
  expect(others.length).toBeLessThan(all.length);
  expect(await advice(await as(`${DEFINITION}[name='idle-1']`))).toEqual(others);
});

it('takes nothing from a user whose rules hide what no state tells of', async () => {
  const { admin, as, replay } = await secrets();
  const ann = await as(
    `${NETWORKS}/network[network-id='lab-1']`,
    `${POLICY}/description`,
    `${INTERFACE}/description`,
    `${DEFINITION}[name='idle-1']`,
    '/signalbox-tunnel:tunnel-filters',
  );
  const select =
    "/routing//policy/*[local-name() != 'description'] | /ietf-interfaces:interfaces | /tunnelPolicys | /policy-contexts";
  const state = async (client) => (await client.get(select)).data;
  expect(await state(ann)).toEqual(await state(admin));
  const ofSr = async (client) => (await replay(client)).filter((event) => /^sr-/.test(Object.keys(event)[0]));
  expect(await ofSr(ann)).toEqual(await ofSr(admin));
});

it('does not count the errors in hidden data', async () => {
  const { admin, ann } = await serveSite([deny('read', { path: '/t:site/t:desk' })]);
  const broken = [5, 6, 7, 8].map((n) => desk(n, 'zed', `<phone>${n}</phone><pin>${n}</pin>`));
  await admin.edit('candidate', site(broken.join('')));
  limitInput({ errors: 2 });
  const validate = '<validate><source><candidate/></source></validate>';
  expect((await admin.rpc(validate)).errors.at(-1).message).toBe('There are 2 more errors.');
  expect((await ann.rpc(validate)).errors).toMatchObject([{ tag: 'access-denied' }]);
});

it('tells of an interlock whose description is hidden, without the message that quotes it', async () => {
  const { ann, restrict, replay } = await serveSecrets();
  await restrict(hide('/signalbox-impact:interlocks/interlock/description'));
  const events = (await replay(ann)).flatMap((event) => event['interlock-event'] ?? []);
  expect(events.map(({ interlock, outcome, message }) => [interlock, outcome, message])).toEqual([
    ['il-1', 'refused', undefined],
    ['il-2', 'refused', undefined],
  ]);
});
