import { setTimeout } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { Refusal } from '../../../yang/data/errors.js';
import { readerOf } from '../../support/read.js';
import { schemaOf } from '../../support/schema.js';

const schema = schemaOf(`
  grouping settings {
    leaf name { type string; }
    leaf mtu { type uint16; default 1500; }
    leaf-list tag { type string; ordered-by user; }
  }
  container ports {
    list port {
      key name;
      leaf name { type leafref { path "../config/name"; } }
      container config { uses settings; }
      container state { config false; leaf up { type boolean; } uses settings; leaf errors { type uint32; } }
      container routes { config false; leaf count { type uint32; } list hop { leaf via { type string; } } }
    }
  }
  container clock { config false; leaf now { type string; } }`);

const A = '<name>a</name><config><name>a</name><tag>z</tag><tag>y</tag></config>';
const B = '<name>b</name><config><name>b</name><mtu>9000</mtu></config>';
const data = `<ports><port>${A}</port><port>${B}</port></ports>`;
const PORT = '/test:ports/port';

function setUp(...outputs) {
  const calls = [];
  const providers = outputs.map(([parent, json]) => {
    const [child] = Object.keys(json);
    return {
      parent,
      children: [child],
      ready: async () => void calls.push(`ready ${child}`),
      read: (cursor) => {
        calls.push(`read ${child} ${cursor.text('name') ?? ''}`.trim());
        return json;
      },
    };
  });
  return { calls, ...readerOf(schema, data, { view: 'configuration-and-state', providers }) };
}

const all = () =>
  setUp(
    [PORT, { state: { up: true } }],
    [PORT, { routes: { count: 7 } }],
    ['/', { 'test:clock': { now: 'noon' } }],
  );

describe('a state container beside a config container', () => {
  it('mirrors it, with the defaults in use', async () => {
    expect(await setUp().get()).toBe(
      `<ports><port>${A}<state><name>a</name><mtu>1500</mtu><tag>z</tag><tag>y</tag></state></port>` +
        `<port>${B}<state><name>b</name><mtu>9000</mtu></state></port></ports>`,
    );
  });

  it('takes in what several providers give, which comes before what is mirrored', async () => {
    const { get } = setUp([PORT, { state: { up: true, mtu: 8000 } }], [PORT, { state: { errors: 2 } }]);
    expect(await get({ xpath: "//port[name='b']/state" })).toBe(
      '<ports><port><name>b</name><state><up>true</up><name>b</name><mtu>8000</mtu><errors>2</errors></state></port></ports>',
    );
  });

  it('is not part of configuration', async () => {
    expect(await readerOf(schema, data).get({ withDefaults: 'report-all' })).not.toContain('<state>');
  });
});

describe('a provider', () => {
  it.each([
    [{ xpath: '/clock' }, ['ready test:clock', 'read test:clock']],
    [{ xml: '<ports><port><name>b</name><routes/></port></ports>' }, ['ready routes', 'read routes b']],
    [{ xpath: "/ports/port[name='a']/routes/count" }, ['ready routes', 'read routes a']],
    [{ xpath: '//port[routes/count > 1]/routes' }, ['ready routes', 'read routes a', 'read routes b']],
    [{ xpath: '//port[routes]/name', config: true }, ['ready routes', 'read routes a', 'read routes b']],
    [{ xpath: '/ports/port/config' }, []],
    [{ xpath: '/ports/port', maxDepth: 1 }, []],
    [{ config: true }, []],
  ])('is awaited and asked, once for each parent, only as far as %j needs', async (request, expected) => {
    const { get, calls } = all();
    await get(request);
    expect(calls).toEqual(expected);
  });

  it('is read only once it is ready', async () => {
    let now = 'too early';
    const ready = async () => {
      now = await setTimeout(5, 'noon');
    };
    const providers = [
      { parent: '/', children: ['test:clock'], ready, read: () => ({ 'test:clock': { now } }) },
    ];
    expect(await readerOf(schema, '', { view: 'operational', providers }).get()).toBe(
      '<clock><now>noon</now></clock>',
    );
  });

  it('may give a list without keys, whose equal entries stay apart', async () => {
    const { get } = setUp([PORT, { routes: { hop: [{ via: 'x' }, { via: 'y' }, { via: 'x' }] } }]);
    expect(await get({ xpath: "//port[name='a']//hop[via='x']" })).toBe(
      '<ports><port><name>a</name><routes><hop><via>x</via></hop><hop><via>x</via></hop></routes></port></ports>',
    );
  });

  it('is left out if the schema lacks its parent', async () => {
    expect(await setUp(['/test:gone', { state: {} }]).get()).toBe(await setUp().get());
  });

  it.each([
    [{ routes: { count: 'many' } }, /state produced for \/test:ports\/port\[name='a'\] is not valid.*many/],
    [{ routes: { cuont: 1 } }, /cuont/],
    [{ routes: {}, state: { up: true } }, /does not declare "state"/],
    [{ config: {} }, /not a state child of configuration/],
  ])('that gives %j causes an internal error', async (json, message) => {
    const error = await setUp([PORT, json])
      .get()
      .catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect(error).not.toBeInstanceOf(Refusal);
  });
});
