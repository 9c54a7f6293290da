import { expect, it } from 'vitest';
import { scratch, signalbox } from '../../../support/cli.js';
import { context, setUp } from './setting.js';

const announce = (prefix, path) => `TABLE_DUMP2|1|B|192.0.2.1|1|${prefix}|${path}|IGP|192.0.2.1|0|0||NAG||\n`;
const GOOD = announce('10.0.0.0/8', '1');
const TABLE = GOOD + announce('11.0.0.0/8', '! Error !');
const DROPPED = '1 route was dropped for a malformed AS_PATH attribute';

it("shows a table's warnings in a context's state, at a reload and beside its routes", async () => {
  const store = await setUp([context('edge')], TABLE);
  const message = expect.stringContaining(DROPPED);
  const detail = { cause: 'malformed-as-path', count: 1, first: `line 2, byte ${GOOD.length}`, message };
  const table = { routes: 1, warning: message, 'warning-detail': [detail] };
  expect((await store.read()).table).toMatchObject(table);
  expect(await store.rpc('reload-route-table', '<route-table>rib</route-table>')).toMatchObject(table);
  expect(await store.rpc('get-context-routes', '<context>edge</context>')).toMatchObject({
    'table-warning': message,
  });
});

it('shows them in the impact of a change', () => {
  const config = (result) => `<policy-contexts xmlns="urn:signalbox:signalbox-policy"><context>
    <name>edge</name><route-table>rib</route-table>
    <ietf><apply-policy><default-import-policy>${result}-route</default-import-policy></apply-policy></ietf>
  </context></policy-contexts>`;
  const cwd = scratch({ rib: TABLE, 'old.xml': config('accept'), 'new.xml': config('reject') });
  expect(signalbox(['impact', 'old.xml', 'new.xml', '--routes-dir', '.'], { cwd }).stdout).toContain(DROPPED);
});

it('gives a context no table from updates that leave no route', async () => {
  const store = await setUp([context('edge')], `${GOOD}BGP4MP|2|W|192.0.2.1|1|10.0.0.0/8\n`);
  expect((await store.read()).table).toEqual({ error: 'The route file "rib" leaves no route.' });
});
