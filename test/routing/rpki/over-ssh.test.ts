import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { routingApplications } from '../../../app/applications.js';
import { deny, group, nacm, outcome, ruleList } from '../../server/access/nacm.js';
import { scratch } from '../../support/cli.js';
import { IMPACT, interlocks, jsonLines } from '../../support/impact.js';
import { DELETE, OURS, xml } from '../../support/policy.js';
import { serve } from '../../support/server.js';
import { edge, FILES, NEW_STATES, NO_VRPS, POLICY, ROUTER, ROUTES, STATES, vrpFile } from './setting.js';

const call = (name, input = {}) => xml({ [name]: { ...OURS, ...input } });
const RELOAD = call('reload-vrps');
const evaluate = (more = {}) => call('evaluate-route', { policy: 'in', route: ROUTES, ...more });
const list = (more = {}) => call('get-context-routes', { context: 'edge', ...more });
const results = ({ body }) => [body.result ?? []].flat();
const statesIn = (reply) => results(reply).map((result) => result['rpki-state']);
const messageOf = async (reply) => (await reply).errors[0]?.message;

async function setUp(more = vrpFile('vrps.json'), files = {}) {
  const routesDir = scratch({ ...FILES, ...files });
  const server = await serve({ applications: routingApplications({ routesDir }) });
  const admin = await server.connect();
  expect((await admin.edit('running', POLICY + edge())).errors).toEqual([]);
  expect((await admin.edit('running', more)).errors).toEqual([]);
  return {
    server,
    admin,
    write: (name, content) => writeFileSync(join(routesDir, name), content),
    table: async (client = admin) => (await client.get('/rpki/table')).data?.rpki?.table,
    counts: async (client = admin) =>
      (await client.get('/policy-contexts')).data['policy-contexts'].context.import,
  };
}

describe('with VRPs', () => {
  it('routes have their states in evaluations, counts and lists', async () => {
    const { admin, table, counts } = await setUp();
    expect(await table()).toEqual({
      vrps: '2',
      'loaded-at': expect.stringMatching(/^\d{4}-/),
      'generated-at': expect.stringMatching(/^2026-01-02T03:04:05/),
    });
    const evaluated = await admin.must(evaluate());
    expect(statesIn(evaluated)).toEqual(STATES);
    expect(results(evaluated).map(({ statement }) => statement)).toEqual([
      'rest',
      'drop',
      'rest',
      'rest',
      'rest',
    ]);
    expect(results(evaluated)[0].step[0]['failed-condition']).toBe('rpki invalid');
    expect(await counts()).toMatchObject({ routes: '5', accepted: '4', rejected: '1', modified: '0' });
    expect(statesIn(await admin.must(list()))).toEqual(STATES);
    const notFound = results(await admin.must(list({ 'rpki-state': 'not-found' })));
    expect(notFound.map(({ route }) => route.prefix)).toEqual(['198.51.100.0/24', '203.0.113.0/24']);
  });

  it('trace-route tells the state', async () => {
    const { admin } = await setUp();
    const input = { '@xmlns': 'urn:signalbox:signalbox-trace', context: 'edge', route: ROUTES[1] };
    expect((await admin.must(xml({ 'trace-route': input }))).text).toContain('<rpki-state>invalid<');
  });

  it('get-best-path tells the state of a path and of its export', async () => {
    const { admin } = await setUp(vrpFile('vrps.json') + ROUTER);
    const { body } = await admin.must(call('get-best-path', { rib: 'main', prefix: '192.0.2.0/24' }));
    expect(body).toMatchObject({
      path: { 'rpki-state': 'valid' },
      export: { context: 'peer', 'rpki-state': 'valid' },
    });
  });

  it('a route of the local AS takes its origin from local-as, and without that is not guessed at', async () => {
    const own = { prefix: '192.0.2.0/24' };
    const { admin, counts } = await setUp(undefined, { table: jsonLines([own]) });
    expect(statesIn(await admin.must(evaluate({ route: own, 'local-as': 64499 })))).toEqual(['valid']);
    expect(statesIn(await admin.must(evaluate({ route: own, 'local-as': 64501 })))).toEqual(['invalid']);
    expect(await messageOf(admin.rpc(evaluate({ route: own })))).toContain('no local-as is given');
    expect((await counts()).error).toContain('no local-as is given');
    expect(await messageOf(admin.rpc(list({ direction: 'export', 'rpki-state': 'invalid' })))).toBe(
      "The RPKI state of 192.0.2.0/24 needs the context's local-as.",
    );
    await admin.edit('candidate', vrpFile('new.json'));
    expect((await admin.must(`<preview-commit xmlns="${IMPACT}"/>`)).text).toContain(
      'The RPKI state of 192.0.2.0/24 needs a local-as in the context "edge".',
    );
    await admin.edit('running', edge({ 'local-as': 64499 }));
    expect(await counts()).toMatchObject({ accepted: '1' });
    await admin.edit('running', edge({ 'local-as': 64501 }));
    expect(await counts()).toMatchObject({ accepted: '0' });
  });

  it('a restarted server reads them again', async () => {
    const { server, write, counts } = await setUp();
    write('vrps.json', FILES['new.json']);
    await server.restart();
    expect(await counts(await server.connect())).toMatchObject({ accepted: '3' });
  });
});

describe('reload-vrps', () => {
  it('takes a new file, and not before it is asked to', async () => {
    const { admin, write, table, counts } = await setUp();
    expect(await counts()).toMatchObject({ accepted: '4' });
    write('vrps.json', FILES['new.json']);
    expect(statesIn(await admin.must(list()))).toEqual(STATES);
    expect((await admin.must(RELOAD)).text).toMatch(/<vrps[^>]*>5</);
    expect(await table()).toMatchObject({ vrps: '5' });
    expect(await counts()).toMatchObject({ accepted: '3', rejected: '2' });
    expect(statesIn(await admin.must(list()))).toEqual(NEW_STATES);
    expect(statesIn(await admin.must(evaluate()))).toEqual(NEW_STATES);
  });

  it.each([
    [FILES['cut.json'], 'cannot be read at entry 1, line 2. The file is cut off'],
    ['{"roas": []}', 'The list "roas" is empty'],
  ])('fails on %j, and keeps the VRPs', async (content, cause) => {
    const { admin, write, table, counts } = await setUp();
    const before = await table();
    write('vrps.json', content);
    expect((await admin.rpc(RELOAD)).errors).toMatchObject([
      { tag: 'operation-failed', message: expect.stringContaining(cause) },
    ]);
    expect(await table()).toEqual(before);
    expect(await counts()).toMatchObject({ accepted: '4' });
  });

  it("changes what a RIB announces, the router's own prefixes included", async () => {
    const { admin, write } = await setUp(vrpFile('vrps.json') + ROUTER);
    const announced = async () =>
      results(
        await admin.must(list({ context: 'peer', direction: 'export', disposition: 'accept-route' })),
      ).map(({ route }) => route.prefix);
    expect(await announced()).toEqual(['192.0.2.0/24', '2001:db8::/32']);
    write('vrps.json', FILES['new.json']);
    await admin.must(RELOAD);
    expect(await announced()).toEqual(['192.0.2.0/24', '192.0.2.0/25', '192.0.2.128/25', '2001:db8::/32']);
  });

  it('mends the counts after a file that could not be read', async () => {
    const { admin, write, table, counts } = await setUp(vrpFile('cut.json'));
    expect(await table()).toEqual({
      error: expect.stringContaining('The VRP file "cut.json" cannot be read'),
    });
    expect((await counts()).error).toContain(NO_VRPS);
    write('cut.json', FILES['vrps.json']);
    await admin.must(RELOAD);
    expect(await counts()).toMatchObject({ accepted: '4' });
  });
});

describe('without VRPs', () => {
  it.each([
    ['none are named', ''],
    ['their file is missing', vrpFile('none.json')],
  ])('a condition on RPKI is an error where %s', async (_, more) => {
    const { admin, counts } = await setUp(more);
    expect(await messageOf(admin.rpc(evaluate()))).toContain(NO_VRPS);
    expect(await messageOf(admin.rpc(list()))).toContain(NO_VRPS);
    expect(await counts()).toEqual({ error: expect.stringContaining(NO_VRPS) });
    expect(await outcome(admin.rpc(list({ direction: 'export', 'rpki-state': 'not-found' })))).toBe(
      'operation-failed',
    );
    expect(statesIn(await admin.must(list({ direction: 'export' })))).toEqual(ROUTES.map(() => undefined));
    expect(await outcome(admin.rpc(RELOAD))).toBe('operation-failed');
  });

  it('a file outside the routes directory cannot be named', async () => {
    const { admin } = await setUp('');
    expect(await outcome(admin.edit('running', vrpFile('../vrps.json')))).toBe('invalid-value');
  });
});

describe('a new VRP file', () => {
  const GUARD = interlocks({
    name: 'steady',
    context: 'edge',
    direction: 'import',
    'newly-rejected': { 'max-routes': 1 },
  });

  it('is previewed, and its commit does what the preview said', async () => {
    const { admin, counts } = await setUp();
    await admin.edit('candidate', vrpFile('new.json'));
    const { text } = await admin.must(`<preview-commit xmlns="${IMPACT}"/>`);
    expect(text).toContain('1 newly accepted, 2 newly rejected');
    expect(text).toContain('198.51.100.0/24 from 192.0.2.1');
    expect(statesIn(await admin.must(evaluate({ datastore: 'candidate' })))).toEqual(NEW_STATES);
    expect(statesIn(await admin.must(evaluate()))).toEqual(STATES);
    expect(await outcome(admin.commit())).toBe('ok');
    expect(await counts()).toMatchObject({ accepted: '3' });
  });

  it('is previewed through a RIB', async () => {
    const { admin } = await setUp(vrpFile('vrps.json') + ROUTER);
    await admin.edit('candidate', vrpFile('new.json'));
    const { text } = await admin.must(`<preview-commit xmlns="${IMPACT}"/>`);
    expect(text).toContain('RPKI states: 2 newly invalid, 2 newly valid');
    expect(text).toContain('1 route that RIB "main" originates: invalid -&gt; valid');
    expect(text).toContain('Context "peer", export: 2 newly accepted');
  });

  it.each([
    ['must be accepted', { 'must-accept': { prefix: '198.51.100.0/24' } }],
    ['is expected', { expect: { name: 'e', route: ROUTES[2], result: { disposition: 'accept-route' } } }],
  ])('is refused if it makes a route invalid that %s', async (_, guard) => {
    const guards = interlocks({ name: 'keep', context: 'edge', direction: 'import', ...guard });
    const { admin } = await setUp(vrpFile('vrps.json') + guards);
    expect(await messageOf(admin.edit('running', vrpFile('new.json')))).toMatch(
      /Interlock "keep".*198\.51\.100\.0/,
    );
  });

  it.each([
    ['rejects too many routes', vrpFile('new.json'), 'would newly reject 2 of its 5 routes'],
    ['is cut off', vrpFile('cut.json'), 'no VRPs are loaded'],
    ['is none at all', xml({ rpki: { ...OURS, ...DELETE } }), 'no VRPs are loaded'],
  ])('is refused by an interlock if it %s', async (_, edit, cause) => {
    const { admin, counts } = await setUp(vrpFile('vrps.json') + GUARD);
    expect(await messageOf(admin.edit('running', edit))).toContain(cause);
    expect(await counts()).toMatchObject({ accepted: '4' });
  });
});

describe('a user who may not read rpki', () => {
  const rules = (...rule) =>
    nacm(group('staff', 'ann') + ruleList('main', 'staff', rule)).replace(
      '<nacm',
      `<nacm xmlns:p="${OURS['@xmlns']}"`,
    );

  it.each(['/p:rpki', '/p:rpki/p:vrp-file'])(
    'learns nothing of the file, and cannot reload it: %s',
    async (path) => {
      const { server, table } = await setUp(vrpFile('cut.json') + rules(deny('read', { path })));
      const ann = await server.connectAs('ann');
      expect((await table()).error).toContain('cut.json');
      expect(await table(ann)).toBeUndefined();
      expect(await outcome(ann.rpc(RELOAD))).toBe('access-denied');
      for (const operation of ['<get/>', RELOAD, evaluate(), list(), `<preview-commit xmlns="${IMPACT}"/>`])
        expect((await ann.rpc(operation)).text).not.toContain('cut.json');
    },
  );
});
