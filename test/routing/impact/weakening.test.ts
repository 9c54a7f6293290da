import { describe, expect, it } from 'vitest';
import { FULL_ACCESS } from '../../../datastore/access.js';
import {
  A,
  allow,
  B,
  BASE,
  impactOf,
  interlocks,
  jsonLines,
  LEAK,
  peer,
  ROUTES,
} from '../../support/impact.js';
import { ACCEPT, contexts, DELETE, ietf, prefixSet, prefixSets } from '../../support/policy.js';
import { dynamic, policy, square, sr } from '../../support/sr-xml.js';

const GUARD = {
  name: 'g',
  context: 'peer',
  'newly-accepted': { 'max-routes': 3, 'max-percent': 30 },
  'must-reject': { prefix: '10.4.0.0/14', 'or-longer': true },
  'must-accept': { prefix: '10.0.0.0/16' },
  'must-stay-up': { color: 1, endpoint: '10.0.0.4' },
};
const REST = BASE + peer({ name: 'other' }) + square() + sr({ policies: [policy([dynamic()])] });
const changed = (members) => interlocks({ ...GUARD, ...members, '@nc:operation': 'replace' });
const LIFT = interlocks({ name: 'g', ...DELETE });
const UNUSED = ietf({ sets: prefixSets(prefixSet('unused', 'ipv4')) });
const guarded = (members = {}, rest = '', files = {}) =>
  impactOf(REST + rest + interlocks({ ...GUARD, ...members }), { copy: jsonLines(ROUTES), ...files });

describe('a preview', () => {
  it('lists an interlock that is removed, with all that it guarded', async () => {
    expect(
      (await (await guarded()).preview(LIFT)).text,
    ).toBe(`This change breaks no interlock, but removes or weakens 1.

Guards removed or weakened
  Interlock "g" is removed
    it stops guarding context "peer", on import
    newly-accepted max-routes 3 is dropped
    newly-accepted max-percent 30 is dropped
    must-accept 10.0.0.0/16 is dropped
    must-reject 10.4.0.0/14 or-longer is dropped
    must-stay-up is dropped for the SR policy of color 1 to 10.0.0.4

Summary
  The configuration differs, with no effect on the contexts' routes, SR policies or tunnel choices.`);
  });

  it('lists each way in which one is weakened, and nothing that makes it stricter', async () => {
    const system = await guarded();
    const CASES = [
      [
        changed({ 'newly-accepted': { 'max-routes': 4, 'max-percent': 20 } }),
        'max-routes is raised from 3 to 4',
      ],
      [changed({ 'newly-accepted': { 'max-routes': 2, 'max-percent': 30.01 } }), 'raised from 30 to 30.01'],
      [changed({ 'newly-accepted': { 'max-routes': 3 } }), 'max-percent 30 is dropped'],
      [changed({ 'must-accept': undefined }), 'must-accept 10.0.0.0/16 is dropped'],
      [changed({ 'must-reject': { prefix: '10.4.0.0/14' } }), 'must-reject 10.4.0.0/14 loses or-longer'],
      [changed({ 'must-stay-up': undefined }), 'must-stay-up is dropped'],
      [changed({ direction: 'export' }), 'on import, and guards context "peer", on export'],
      [changed({ context: 'other' }), 'and guards context "other", on import'],
      [peer({ 'route-table': 'copy' }), 'gets the route-table "copy" in place of "table"'],
      [peer({ 'route-table': DELETE }) + changed({ 'newly-accepted': undefined }), 'loses its route-table'],
      [peer({ neighbor: [A, B] }), `is narrowed to the routes from ${A}, ${B}`],
    ];
    for (const [edit, loss] of CASES) {
      expect((await system.preview(edit))['weakened-interlock']).toEqual([
        { interlock: 'g', change: 'weakened', loss: expect.arrayContaining([expect.stringContaining(loss)]) },
      ]);
    }
    const stricter = changed({
      description: 'new words',
      'newly-accepted': { 'max-routes': 0, 'max-percent': 30 },
      'newly-rejected': { 'max-routes': 9 },
      'must-accept': { prefix: '10.0.0.0/16', 'or-longer': true },
    });
    expect(await system.preview(stricter)).not.toHaveProperty('weakened-interlock');
  });

  it("lists what an interlock loses with its context's neighbors", async () => {
    const system = await guarded({}, peer({ neighbor: A }));
    const edit = peer({ neighbor: B, '@nc:operation': 'replace' });
    expect((await system.preview(edit))['weakened-interlock'][0].loss).toEqual([
      `context "peer" loses the routes from ${A}`,
      'context "peer" gains neighbors, so max-percent is a share of more routes',
      `context "peer" has unannounced prefixes tried from ${B}, in place of ${A}`,
    ]);
  });

  it('says "No change" only of the same configuration, and tells of no change that is hidden', async () => {
    const system = await guarded();
    const same = await system.preview(allow('10.0.0.0/14 16 16'));
    expect(same).toMatchObject({
      'configuration-differs': false,
      text: expect.stringContaining('No change'),
    });
    const other = await system.preview(UNUSED);
    expect([other['configuration-differs'], /no change/i.test(other.text)]).toEqual([true, false]);

    const without = (...names) => {
      const permits = (_, path) => !path.some(({ schema }) => names.includes(schema.name));
      return { ...FULL_ACCESS, permits, permitsSubtree: (_, path) => path.length > 1 && permits(_, path) };
    };
    const access = without('routing-policy', 'interlocks');
    const hidden = await system.preview(UNUSED + LIFT, {}, access);
    expect(hidden).toEqual(await system.preview('', {}, access));
    expect(hidden.text).toContain('Nothing differs in the configuration that you may read.');
    expect(await system.preview(UNUSED, {}, without('interlocks'))).toMatchObject({
      'configuration-differs': true,
      partial: true,
      text: expect.stringContaining('with no effect that you may be shown'),
    });
  });

  it('warns of a changed chain that cannot work, though no route changes', async () => {
    const statement = {
      name: 'e',
      conditions: { 'match-route-type': { 'route-type': 'bgp-external' } },
      actions: ACCEPT,
    };
    const system = await impactOf(BASE, {
      table: jsonLines([{ prefix: '11.0.0.0/8', 'neighbor-as': 64500 }]),
    });
    const report = await system.preview(ietf({ policies: { in: [statement] } }));
    expect(report.context).toMatchObject([
      { 'newly-accepted': '0', warning: [expect.stringMatching(/local.AS/i)] },
    ]);
    expect(report.text).toContain('Context "peer", import: none affected of 1 route\n  warning: ');
  });
});

describe('a leak is refused although the same commit', () => {
  const ONLY_LEAKS = { 'must-accept': undefined, 'must-reject': undefined };
  const RENAME = contexts({ name: 'peer', ...DELETE }) + peer({ name: 'renamed' });

  it.each([
    [
      'renames the context',
      RENAME + changed({ ...ONLY_LEAKS, context: 'renamed' }),
      'take the place of "peer"',
    ],
    ['renames it and removes the interlock', RENAME + LIFT, 'take the place of "peer"'],
    ['gives it a table that would not show it', peer({ 'route-table': 'few' }), 'with the table "table"'],
    ['takes its table away', peer({ 'route-table': DELETE }) + LIFT, 'with the table "table"'],
    ['leaves it a neighbor without routes', peer({ neighbor: '192.0.2.77' }), 'with its former neighbors'],
    [
      'renames it and gives it another table',
      contexts({ name: 'peer', ...DELETE }) + peer({ name: 'renamed', 'route-table': 'few' }) + LIFT,
      'take the place of "peer", on import, with the table "table"',
    ],
  ])('%s', async (_, disguise, words) => {
    const system = await guarded(ONLY_LEAKS, '', { few: jsonLines([ROUTES[0]]) });
    expect(await system.refusals(disguise + LEAK)).toEqual([expect.stringContaining(words)]);
    expect(await system.refusals(disguise)).toEqual([]);
  });
});

describe('a context that accepts everything is added while a guarded one is deleted', () => {
  const open = (members) =>
    peer({ name: 'new', ietf: { 'apply-policy': { 'default-import-policy': 'accept-route' } }, ...members });
  const DROP = contexts({ name: 'peer', ...DELETE });
  const LIMIT = { name: 'g', context: 'peer', 'newly-accepted': { 'max-routes': 0 } };
  const MOVE = interlocks({ name: 'g', context: 'new' });

  it.each([
    ['another neighbor', A, DROP + LIFT + open({ neighbor: B }), 0],
    ['another neighbor, with the same policy', A, DROP + LIFT + peer({ name: 'new', neighbor: B }), 0],
    ['a table that is yet to come', A, DROP + LIFT + open({ 'route-table': 'later' }), 0],
    ['another table', undefined, DROP + LIFT + open({ 'route-table': 'copy' }), 0],
    ['one neighbor in place of all', undefined, DROP + LIFT + open({ neighbor: A }), 0],
    ['the interlock, while the old context stays', A, MOVE + open({ neighbor: B }), 0],
    ['the interlock', A, DROP + MOVE + open({ neighbor: B }), 1],
    ['a neighbor of the old one', A, DROP + LIFT + open({ neighbor: [B, A], 'route-table': 'copy' }), 1],
    ['the whole table', A, DROP + LIFT + open({}), 1],
  ])('and has %s', async (_, neighbor, edit, refusals) => {
    const system = await impactOf(BASE + peer({ neighbor }) + interlocks(LIMIT), { copy: jsonLines(ROUTES) });
    expect(await system.refusals(edit)).toEqual(
      Array(refusals).fill(expect.stringContaining('take the place of "peer"')),
    );
  });
});

it('cannot keep a limit on a table without routes, and so refuses', async () => {
  const system = await guarded({}, '', { table: '' });
  expect(await system.errors(LEAK)).toMatchObject([
    { appTag: 'interlock-unchecked', message: expect.stringContaining('without any route') },
  ]);
});

it.each([
  ['bgp-external', { 'neighbor-as': 64500 }, 1],
  ['bgp-internal', { 'neighbor-as': 64500 }, 0],
  ['bgp-external', {}, 1],
  ['bgp-internal', {}, 1],
])(
  'tries an unannounced prefix against a test for %s, if the neighbor has %j',
  async (type, session, refusals) => {
    const system = await impactOf(
      BASE +
        peer({ neighbor: A, 'local-as': 64496 }) +
        interlocks({ name: 'g', context: 'peer', 'must-accept': { prefix: '0.0.0.0/0' } }),
      { table: jsonLines([{ prefix: '10.0.0.0/16', neighbor: A, ...session }]) },
    );
    await system.edit(peer({ ietf: { 'apply-policy': { 'default-import-policy': 'accept-route' } } }));
    const statement = {
      name: 't',
      conditions: { 'match-route-type': { 'route-type': type } },
      actions: { 'policy-result': 'reject-route' },
    };
    expect(await system.refusals(ietf({ policies: { in: [statement] } }))).toHaveLength(refusals);
  },
);

it('warns of the routes that the file of a compared table has lost', async () => {
  // The second of its routes has a malformed list of attributes.
  const table = Buffer.from(
    'ZVPxAAANAAEAAAAVwAACAQAAAAECwAACAsAAAgIAAPv0ZVPxAAANAAIAAAAmAAAAABjGM2QAAQAAAAAAAQAUQAEBAEACBgIBAAD79EADBMAAAgJlU/EAAA0AAgAAAC0AAAAAGMsAcQABAAAAAAABABtAAQEAQAIGAgEAAPv0QAMEwAACAsAIKAABAAFlU/EAAA0AAgAAACYAAAAAGMYzZAABAAAAAAABABRAAQEAQAIGAgEAAPv0QAMEwAACAg==',
    'base64',
  );
  const report = await (await impactOf(BASE, { table })).preview(LEAK);
  expect(report.context).toMatchObject([{ warning: [expect.stringMatching(/^Table "table": .*record 3/)] }]);
});
