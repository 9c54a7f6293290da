import { describe, expect, it } from 'vitest';
import { ADMIN_PASSWORD } from '../../support/client.js';
import { gnmi, path, update, valuesIn } from '../../support/gnmi.js';
import { restrictAnn, STOCK, serveShop } from '../shop.js';

const EVERY_TYPE = {
  name: 'é',
  size: 200,
  balance: '-9223372036854775808',
  rate: '1.5',
  logo: 'AP8=',
  open: [null],
  colour: 'test:red',
  tag: ['x', 'y'],
};
const depth = (level) => ({ extension: [{ depth: { level } }] });
const onChange = (text, more = {}) => ({ path: text, mode: 'ON_CHANGE', ...more });
const MS = 1e6;

it('tells its version, encodings and models', async () => {
  expect(await (await serveShop()).grpc.call('Capabilities', {})).toMatchObject({
    gNMIVersion: '0.10.0',
    supportedEncodings: ['JSON', 'JSON_IETF', 'PROTO'],
    supportedModels: expect.arrayContaining([
      { name: 'ietf-origin', organization: 'IETF', version: '2018-02-14' },
      { name: 'test' },
    ]),
  });
});

describe('Get', () => {
  it('gives one JSON value for each node that a path matches', async () => {
    const { grpc } = await serveShop();
    const a = { 'test:id': 'a', 'test:weight': 1, 'test:box': { label: 'top' }, 'test:sold': 1 };
    for (const [text, values, options] of [
      ['/shop/item[id=a]', { '/shop/item[id=a]': a }],
      ['/shop/item', { '/shop/item[id=a]': a, '/shop/item[id=b]': { 'test:id': 'b' } }],
      ['/shop/item[id=*]/id', { '/shop/item[id=a]/id': 'a', '/shop/item[id=b]/id': 'b' }],
      ['/shop/*/*/label', { '/shop/item[id=a]/box/label': 'top' }],
      ['/.../weight', { '/shop/item[id=a]/weight': 1 }],
      ['/shop/.../...', { '/shop': STOCK }, { type: 'CONFIG', encoding: 'JSON' }],
      ['/shop/tag', { '/shop/tag': ['x', 'y'] }],
      ['/shop/size', { '/shop/size': 5 }, { type: 'CONFIG' }],
      ['/', { '/': { 'test:shop': STOCK } }, { type: 'CONFIG' }],
      ['/shop', { '/shop': { item: [{ id: 'a', sold: 1 }] } }, { type: 'STATE', encoding: 'JSON' }],
      ['/shop', { '/shop/item[id=a]/sold': { uintVal: '1' } }, { type: 'STATE', encoding: 'PROTO' }],
      ['/shop', { '/shop': { name: 'corner', size: 5, tag: ['x', 'y'] } }, { encoding: 'JSON', ...depth(1) }],
      ['/shop/item[id=a]', { '/shop/item[id=a]': a }, depth(2)],
      ['/', { '/': { 'test:shop': { name: 'corner', tag: ['x', 'y'] } } }, { type: 'CONFIG', ...depth(2) }],
      [
        '/',
        { '/': { 'test:shop': { ...STOCK, size: 5, item: [{ ...STOCK.item[0], sold: 1 }, { id: 'b' }] } } },
        { useModels: [{ name: 'test' }] },
      ],
    ])
      expect(await grpc.get(text, options), `${text} ${JSON.stringify(options)}`).toEqual(values);
  });

  it("echoes the target, the origin and the client's spelling, in a notification for each path", async () => {
    const { grpc } = await serveShop({
      stock: { name: 'a', shelf: [{ aisle: 7, colour: 'test:red', note: 'n' }] },
    });
    const paths = [path('test:/test:shelf[colour=red][aisle=07]/note'), path('/name')];
    const { notification } = await grpc.call('Get', {
      prefix: { target: 'r1', ...path('/test:shop') },
      path: paths,
    });
    expect(notification).toMatchObject([
      {
        prefix: { target: 'r1' },
        update: [{ path: { origin: 'test' }, val: { jsonVal: expect.any(String) } }],
      },
      { prefix: { target: 'r1' } },
    ]);
    expect(notification.map((each) => valuesIn(each))).toEqual([
      { '/test:shop/test:shelf[aisle=07][colour=red]/note': 'n' },
      { '/test:shop/name': 'a' },
    ]);
    expect(Math.abs(Number(notification[0].timestamp) / MS - Date.now())).toBeLessThan(600_000);
  });

  it('has the codes of the specification', async () => {
    const { grpc } = await serveShop();
    for (const [text, code, options] of [
      ['/shop/item[id=z]', 'NOT_FOUND'],
      ['/shop/item[id=b]/weight', 'NOT_FOUND'],
      ['/shop/nothing', 'UNIMPLEMENTED'],
      ['/*/nothing', 'UNIMPLEMENTED'],
      ['cli:/shop', 'UNIMPLEMENTED'],
      ['/shop', 'UNIMPLEMENTED', { encoding: 'ASCII' }],
      ['/shop', 'UNIMPLEMENTED', { extension: [{ history: {} }] }],
      ['/shop/item[name=a]', 'INVALID_ARGUMENT'],
      ['/shop/shelf[aisle=x]', 'INVALID_ARGUMENT'],
      [{ element: ['shop'] }, 'INVALID_ARGUMENT'],
      ['/shop', 'INVALID_ARGUMENT', { useModels: [{ name: 'nothing' }] }],
    ])
      expect(await grpc.get(text, options), JSON.stringify([text, options])).toBe(code);
    expect((await grpc.call('Get', Buffer.from([0x12, 0x7f]))).code).toBe('INVALID_ARGUMENT');
  });
});

describe.each([
  ['JSON', EVERY_TYPE],
  ['JSON_IETF', EVERY_TYPE],
  [
    'PROTO',
    {
      name: { stringVal: 'é' },
      size: { uintVal: '200' },
      balance: { intVal: '-9223372036854775808' },
      rate: { doubleVal: 1.5 },
      logo: { bytesVal: 'AP8=' },
      open: { boolVal: true },
      colour: { stringVal: 'test:red' },
      tag: { leaflistVal: { element: [{ stringVal: 'x' }, { stringVal: 'y' }] } },
    },
  ],
])('the encoding %s', (encoding, leaves) => {
  const expected = Object.fromEntries(
    Object.entries(leaves).map(([name, value]) => [`/shop/${name}`, value]),
  );

  it('gives each type in Get and in each mode of Subscribe, and only its own kind of value', async () => {
    const { grpc } = await serveShop({ stock: EVERY_TYPE });
    expect(await grpc.get('/shop/*', { encoding })).toEqual(expected);
    for (const [mode, own] of [
      ['ONCE'],
      ['POLL'],
      ['STREAM', 'SAMPLE'],
      ['STREAM', 'ON_CHANGE'],
      ['STREAM', 'TARGET_DEFINED'],
    ]) {
      const list = { mode, encoding, prefix: {}, qos: {} };
      const notifications = await grpc
        .subscribe([{ path: '/shop', mode: own ?? 'TARGET_DEFINED' }], list)
        .sync();
      expect(valuesIn(...notifications), `${mode} ${own}`).toEqual(expected);
      const kinds = new Set(notifications[0].update.flatMap(({ val }) => Object.keys(val)));
      if (encoding !== 'PROTO') expect([...kinds]).toEqual([encoding === 'JSON' ? 'jsonVal' : 'jsonIetfVal']);
    }
  });
});

describe('Subscribe', () => {
  it('ends after ONCE, which gives a list without keys as one value', async () => {
    const { grpc } = await serveShop({ stock: { name: 'busy' } });
    const once = grpc.subscribe(['/shop/till/sale', '/shop/alarm'], { mode: 'ONCE' });
    expect(valuesIn(...(await once.sync()))).toEqual({ '/shop/till/sale': [{ price: 1 }, { price: 1 }] });
    expect([await once.next(), (await once.ended).code]).toEqual([undefined, 'OK']);
    expect(await grpc.once('/shop', { updatesOnly: true })).toEqual({});
  });

  it('splits a long reply into small messages, each with the origin and the target, where Get gives one', async () => {
    const item = Array.from({ length: 6000 }, (_, i) => ({ id: `item-${i}`, box: { label: `${i}` } }));
    const { grpc } = await serveShop({ stock: { item } });
    const notifications = await grpc
      .subscribe(['test:/shop/item'], { mode: 'ONCE', prefix: { target: 'r1' } })
      .sync();
    expect(notifications.length).toBeGreaterThan(3);
    expect(
      notifications.every(
        ({ prefix, update }) =>
          prefix.target === 'r1' && update.every(({ path }) => (prefix.origin ?? path.origin) === 'test'),
      ),
    ).toBe(true);
    const leaves = item.flatMap(({ id, box }) => [
      [`/shop/item[id=${id}]/id`, id],
      [`/shop/item[id=${id}]/box/label`, box.label],
    ]);
    expect(Object.entries(valuesIn(...notifications))).toEqual(leaves);
    expect(await grpc.get('/shop', { type: 'CONFIG', encoding: 'JSON' })).toEqual({ '/shop': { item } });
  });

  it('answers each poll', async () => {
    const { grpc } = await serveShop();
    const poll = grpc.subscribe(['/shop/name'], { mode: 'POLL', updatesOnly: true });
    expect(await poll.sync()).toEqual([]);
    await grpc.set({ update: [update('/shop/name', 'new')] });
    poll.stream.write({ poll: {} });
    expect(valuesIn(...(await poll.sync()))).toEqual({ '/shop/name': 'new' });
    poll.stream.end();
    expect([await poll.next(), (await poll.ended).code]).toEqual([undefined, 'OK']);
  });

  it('sends changes of configuration and state, also after the client has closed its side', async () => {
    const { grpc } = await serveShop({ stock: { ...STOCK, size: 6 } });
    const stream = grpc.subscribe([onChange('/shop')], { updatesOnly: true });
    stream.stream.end();
    expect(await stream.sync()).toEqual([]);
    for (const [request, values] of [
      [
        { update: [update('/shop/item[id=c]', { weight: 3 })] },
        { '/shop/item[id=c]/id': 'c', '/shop/item[id=c]/weight': 3, '/shop/item[id=c]/sold': 3 },
      ],
      [{ update: [update('/shop/tag', ['w', 'z'])] }, { '/shop/tag': ['w', 'x', 'y', 'z'] }],
      [{ replace: [update('/shop/tag', ['y', 'z'])] }, { '/shop/tag': ['y', 'z'] }],
      [
        { delete: [path('/shop/tag'), path('/shop/item[id=a]'), path('/shop/size')] },
        { '/shop/tag': null, '/shop/item[id=a]': null, '/shop/size': 5 },
      ],
    ]) {
      await grpc.set(request);
      expect(await stream.values()).toEqual(values);
    }
  });

  it('deletes only what the path matches, which need not exist yet', async () => {
    const { grpc } = await serveShop();
    const stream = grpc.subscribe([onChange('/shop/item[id=*]/weight'), onChange('/shop/alarm/code')]);
    expect(valuesIn(...(await stream.sync()))).toEqual({ '/shop/item[id=a]/weight': 1 });
    await grpc.set({ delete: [path('/shop/item[id=a]/weight')] });
    expect(await stream.values()).toEqual({ '/shop/item[id=a]/weight': null });
    await grpc.set({ update: [update('/shop/alarm/code', '1')] });
    expect(await stream.values()).toEqual({ '/shop/alarm/code': '1' });
  });

  it('samples, with or without what has not changed, and repeats all at a heartbeat', async () => {
    const { grpc } = await serveShop({ stock: { name: 'busy' } });
    const second = async (subscription) => {
      const stream = grpc.subscribe([subscription]);
      await stream.sync();
      return Object.keys(await stream.values());
    };
    const sample = { path: '/shop', mode: 'SAMPLE', sampleInterval: `${100 * MS}` };
    const [all, changed, heartbeat, chosen] = await Promise.all([
      second(sample),
      second({ ...sample, suppressRedundant: true }),
      second(onChange('/shop/name', { heartbeatInterval: `${100 * MS}` })),
      second({ ...sample, mode: 'TARGET_DEFINED' }),
    ]);
    expect(all).toEqual(['/shop/name', '/shop/size', '/shop/till/reads', '/shop/till/sale']);
    expect(changed).toEqual(['/shop/till/reads']);
    expect(heartbeat).toEqual(['/shop/name']);
    expect(chosen).toEqual(['/shop/till/reads', '/shop/till/sale']);
  });

  it('takes away what a user may no longer read', async () => {
    const shop = await serveShop();
    await restrictAnn(shop, [{ path: '/test:shop/name' }]);
    const stream = gnmi(shop.server, { login: { username: 'ann', password: ADMIN_PASSWORD } }).subscribe(
      [onChange('/shop')],
      depth(1),
    );
    expect(valuesIn(...(await stream.sync()))).toEqual({ '/shop/size': 5, '/shop/tag': ['x', 'y'] });
    await restrictAnn(shop, [
      { path: '/test:shop/name' },
      { path: '/test:shop/tag' },
      { path: '/test:shop/item' },
    ]);
    expect(await stream.values()).toEqual({ '/shop/tag': null });
  });

  it('refuses what it cannot do', async () => {
    const { grpc } = await serveShop();
    const codeOf = async ({ sync, next, ended }) => {
      await sync();
      await next();
      return (await ended).code;
    };
    expect(await codeOf(grpc.subscribe([]))).toBe('INVALID_ARGUMENT');
    expect(await codeOf(grpc.subscribe([{ path: '/shop', mode: 'SAMPLE', sampleInterval: '1000' }]))).toBe(
      'INVALID_ARGUMENT',
    );
    expect(await codeOf(grpc.subscribe([onChange('/shop/till')]))).toBe('UNIMPLEMENTED');
    expect(await codeOf(grpc.subscribe(['/shop'], { qos: { marking: 20 } }))).toBe('UNIMPLEMENTED');
    expect(await codeOf(grpc.subscribe(Array(1001).fill('/shop')))).toBe('RESOURCE_EXHAUSTED');
    for (const stream of [grpc.open(), grpc.subscribe([onChange('/shop')])]) {
      stream.stream.write({ poll: {} });
      expect(await codeOf(stream)).toBe('INVALID_ARGUMENT');
    }
  });
});
