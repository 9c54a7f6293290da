// The limits, as RESTCONF and gNMI keep them.
import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { describe, expect, it, vi } from 'vitest';
import { gnmi, update } from '../../support/gnmi.js';
import { limitInput } from '../../support/limits.js';
import { basic, JSON_TYPE, outcomeOf, restconf } from '../../support/restconf.js';
import { SHOP, STOCK, serveShop } from '../shop.js';

const eventually = (check) => vi.waitFor(check, 60_000);
const EVENTS = '/streams/NETCONF/json';
const CHANGES = [{ path: '/shop', mode: 'ON_CHANGE' }];

describe.each([1, 2])('HTTP/%s', (version) => {
  it('refuses a body that is too large, whether or not it says so, and asks for none that it does not want', async () => {
    const { server } = await serveShop({ limits: { messageBytes: 1000 } });
    const web = restconf(server, { version });
    const announced = web.begin('PUT', SHOP, {
      'content-type': JSON_TYPE,
      'content-length': 1001,
      expect: '100-continue',
    });
    const continued = vi.fn();
    announced.request.on('continue', continued);
    expect([(await announced.reply).status, continued.mock.calls]).toEqual([413, []]);
    announced.request.destroy();
    const chunked = web.begin('PUT', SHOP, { 'content-type': JSON_TYPE });
    chunked.request.write(' '.repeat(1001));
    expect((await chunked.reply).status).toBe(413);
    chunked.request.destroy();
  });

  it('makes no edit of a body that is cut off or late', async () => {
    const { server, stored } = await serveShop();
    const start = async () => {
      const begun = restconf(server, { version }).begin('PUT', `${SHOP}/name`, {
        'content-type': JSON_TYPE,
        expect: '100-continue',
      });
      await once(begun.request, 'continue');
      await new Promise((written) => begun.request.write('{"test:name": "half"}', written));
      return begun;
    };
    const cut = await start();
    cut.reply.catch(() => undefined);
    cut.request.destroy(new Error('Gone.'));
    await eventually(() => expect(server.logged('request cancelled')).toHaveLength(1));
    limitInput({ messageTimeoutMs: 20 });
    expect((await (await start()).reply).status).toBe(408);
    expect(await stored()).toEqual(STOCK);
  });

  it('cuts off a client that reads nothing, which makes room for another', async () => {
    const { server, web } = await serveShop({
      stock: { tag: ['a', 'b', 'c'].map((letter) => letter.repeat(4e6)) },
    });
    limitInput({ sendTimeoutMs: 50 });
    const { request, reply } = restconf(server, { version }).begin('GET', SHOP);
    request.end();
    const { stream } = await reply;
    stream.on('error', () => undefined);
    await eventually(() => expect(server.logged('request cancelled')).toHaveLength(1));
    limitInput({ sessions: 1, sendTimeoutMs: 60_000 });
    // The place is free once the socket has closed, which is after the log's entry.
    await eventually(async () => expect((await web.get('')).status).toBe(200));
  });
});

it('takes requests that HTTP/1.1 sends ahead in their order', async () => {
  const { server } = await serveShop();
  const request = (method, more = '') =>
    `${method} /restconf${SHOP}/name HTTP/1.1\r\nHost: localhost\r\nAuthorization: ${basic('admin')}\r\n${more}\r\n`;
  const socket = connect(server.httpPort, '127.0.0.1');
  socket.write(request('GET') + request('DELETE') + request('GET', 'Connection: close\r\n'));
  expect((await text(socket)).match(/HTTP\/1.1 \d+/g)).toEqual([
    'HTTP/1.1 200',
    'HTTP/1.1 204',
    'HTTP/1.1 404',
  ]);
});

it('bounds nesting, filters, and the messages of gNMI', async () => {
  const { web, grpc } = await serveShop({ limits: { messageBytes: 5000, filterElements: 3 } });
  const deep = JSON.parse(`${'{"a":'.repeat(300)}1${'}'.repeat(300)}`);
  expect((await web.send('PUT', `${SHOP}/extra`, { 'test:extra': deep })).errors[0].message).toContain(
    'nested more than 256',
  );
  expect(
    (await web.send('PUT', `${SHOP}/extra`, `<extra xmlns="urn:test">${'<a>'.repeat(300)}`)).text,
  ).toContain('nested more than 256');
  expect((await grpc.set({ update: [update('/shop/extra', deep)] })).message).toContain(
    'nested more than 256',
  );
  expect(
    await outcomeOf(
      web.send('POST', '/operations/ietf-netconf:get', {
        input: { filter: { 'test:shop': { a: {}, b: {}, c: {} } } },
      }),
    ),
  ).toBe('413 too-big');
  expect(await outcomeOf(web.get(`${SHOP}?fields=name;size;tag`))).toBe('413 too-big');
  expect(await grpc.get('/shop/*')).toBe('RESOURCE_EXHAUSTED');
  expect((await grpc.set({ update: [update('/shop/name', 'x'.repeat(5000))] })).code).toBe(
    'RESOURCE_EXHAUSTED',
  );
  expect((await grpc.call('Get', {})).message).toContain('Subscribe with the mode ONCE');
});

it("takes a Set that is larger than gRPC's own limit", async () => {
  const { grpc, stored } = await serveShop();
  await grpc.set({ update: [update('/shop/name', 'x'.repeat(5e6))] });
  expect((await stored()).name).toHaveLength(5e6);
});

it('counts the requests of both protocols together, and frees the place of one that is cancelled', async () => {
  const { server, web, grpc } = await serveShop({ limits: { sessions: 2 } });
  const events = await restconf(server).events(EVENTS);
  const updates = grpc.subscribe(CHANGES);
  await updates.sync();
  expect(await web.get('')).toMatchObject({
    status: 503,
    errors: [{ message: 'The server has reached its limit of 2 requests under way.' }],
  });
  expect(await grpc.get('/shop')).toBe('UNAVAILABLE');
  events.close();
  updates.stream.cancel();
  await eventually(async () =>
    expect(
      await Promise.all([web.events(EVENTS), web.events(EVENTS)]).then((both) =>
        both.map(({ status, close }) => close() && status),
      ),
    ).toEqual([200, 200]),
  );
});

it('bounds connections, the time to log in, and the time to say what is wanted', async () => {
  const { server, grpc } = await serveShop({ limits: { connections: 1 } });
  expect([(await restconf(server).get('')).status, (await restconf(server).get('')).status]).toEqual([
    200, 503,
  ]);
  expect(await grpc.get('/shop/name')).toEqual({ '/shop/name': 'corner' });
  expect(await gnmi(server).get('/shop/name')).toBe('UNAVAILABLE');
  limitInput({ loginTimeoutMs: 20, messageTimeoutMs: 20 });
  await Promise.all(
    [server.httpPort, server.httpsPort, server.gnmiPort].map((port) =>
      once(connect(port, '127.0.0.1').resume(), 'close'),
    ),
  );
  expect((await grpc.open().ended).code).toBe('DEADLINE_EXCEEDED');
});

it('cuts off a subscriber that reads nothing', async () => {
  const { server, grpc } = await serveShop({
    stock: {
      item: Array.from({ length: 100 }, (_, i) => ({ id: `${i}`, box: { label: 'x'.repeat(150_000) } })),
    },
  });
  limitInput({ sendTimeoutMs: 500 });
  // Until its first read, this client takes all that comes into a buffer without bounds.
  await grpc.subscribe(['/shop'], { mode: 'ONCE' }).next();
  await eventually(() =>
    expect(server.logged('request cancelled')).toMatchObject([{ operation: 'Subscribe' }]),
  );
});

it('tells subscribers of a shutdown, and answers the request under way', async () => {
  const { server, web, grpc } = await serveShop({ limits: { shutdownTimeoutMs: 60_000 } });
  const updates = grpc.subscribe(CHANGES);
  await updates.sync();
  const events = await restconf(server).events(EVENTS);
  const { request, reply } = web.begin('PUT', `${SHOP}/name`, {
    'content-type': JSON_TYPE,
    expect: '100-continue',
  });
  await once(request, 'continue');
  const closed = server.close();
  expect(await updates.ended).toMatchObject({ code: 'UNAVAILABLE', message: 'The server is shutting down.' });
  await expect(events.next()).rejects.toThrow('aborted');
  request.end('{"test:name": "last"}');
  expect((await reply).status).toBe(204);
  await closed;
});
