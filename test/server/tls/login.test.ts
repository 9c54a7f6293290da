import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { authority } from '../../support/certificates.js';
import { scratch, signalbox } from '../../support/cli.js';
import { ADMIN_PASSWORD } from '../../support/client.js';
import { gnmi } from '../../support/gnmi.js';
import { basic, outcomeOf, restconf } from '../../support/restconf.js';
import { SHOP, serveShop } from '../shop.js';

const NO_DELAY = { limits: { loginDelayMs: 1 } };
const byWeb = async (server, options) => (await restconf(server, options).get('')).status;
const byGrpc = async (server, options) => (await gnmi(server, options).call('Capabilities', {})).code;

describe('a password', () => {
  it('is refused in the same words as an unknown user, and is never logged', async () => {
    const { server } = await serveShop(NO_DELAY);
    const [wrong, unknown] = await Promise.all(
      [basic('admin', 'secret-1'), basic('nobody')].map((authorization) =>
        restconf(server, { authorization }).get(SHOP),
      ),
    );
    expect(wrong).toMatchObject({
      status: 401,
      text: unknown.text,
      headers: { 'www-authenticate': expect.stringContaining('Basic realm') },
    });
    expect([
      await byWeb(server, { authorization: null }),
      await byWeb(server, { authorization: 'Digest x' }),
    ]).toEqual([401, 401]);
    for (const login of [{}, { username: 'admin' }, { username: 'admin', password: 'secret-1' }])
      expect(await byGrpc(server, { login })).toBe('UNAUTHENTICATED');
    expect(server.logged('login refused')).toHaveLength(3);
    expect(JSON.stringify(server.log)).not.toContain('secret-1');
  });

  it('earns its address one delay for all protocols', async () => {
    const { server } = await serveShop({ limits: { loginDelayMs: 200 } });
    await byWeb(server, { authorization: basic('admin', 'wrong') });
    await byWeb(server, { authorization: 'Bearer wrong' });
    const start = performance.now();
    await byGrpc(server, { login: { username: 'admin', password: 'wrong' } });
    await server.connect();
    // A lower bound holds on any machine.
    expect(performance.now() - start).toBeGreaterThanOrEqual(195);
  });

  it('can be tried only so often on one connection', async () => {
    const { server } = await serveShop({ limits: { loginDelayMs: 1, loginAttempts: 2 } });
    const guesser = restconf(server, { authorization: basic('admin', 'wrong') });
    expect([(await guesser.get('')).headers.connection, (await guesser.get('')).headers.connection]).toEqual([
      'keep-alive',
      'close',
    ]);
  });

  it('stops working as soon as it is changed', async () => {
    const { server, web } = await serveShop();
    await server.users.setPassword('admin', 'pässword:2');
    expect([
      (await web.get('')).status,
      await byWeb(server, { authorization: basic('admin', 'pässword:2') }),
    ]).toEqual([401, 200]);
  });
});

describe('a token', () => {
  it('logs in as a bearer or as a password until it is revoked, which also ends its streams', async () => {
    const { server, history } = await serveShop({
      limits: { loginDelayMs: 1, keepaliveIntervalMs: 50, keepaliveProbes: 1200 },
    });
    const user = (...args) => signalbox(['user', ...args, '--data-dir', server.dataDir]);
    user('add', 'robot', '--no-password');
    const token = user('token', 'admin', '--label', 'nightly job').stdout.trim();
    const [{ tokens }] = JSON.parse(user('list', '--json').stdout).users;
    expect(tokens).toEqual([{ id: token.split('_')[1], label: 'nightly job', created: expect.any(String) }]);
    expect(readFileSync(join(server.dataDir, 'users.json'), 'utf8')).not.toContain(token.split('_')[2]);

    const authorization = `Bearer ${token}`;
    const web = restconf(server, { authorization });
    await web.send('DELETE', `${SHOP}/name`);
    expect((await history())[1].user).toBe('admin');
    expect(await byWeb(server, { authorization: basic('admin', token) })).toBe(200);
    expect(await byWeb(server, { authorization: basic('robot', token) })).toBe(401);
    expect(await byWeb(server, { authorization: basic('robot', '') })).toBe(401);
    expect(await byGrpc(server, { login: { username: 'admin', password: token } })).toBe('OK');
    await expect(server.connect({ password: token })).rejects.toThrow('authentication');

    const events = await web.events('/streams/NETCONF/json?filter=/test:bell');
    const updates = gnmi(server, { login: { authorization } }).subscribe([
      { path: '/shop', mode: 'ON_CHANGE' },
    ]);
    await updates.sync();
    expect(user('remove', 'admin', '--token', tokens[0].id).status).toBe(0);
    expect(await outcomeOf(web.get(''))).toBe('401 access-denied');
    await expect(events.next()).rejects.toThrow('aborted');
    expect((await updates.ended).code).toBe('UNAUTHENTICATED');
    expect(user('remove', 'admin', '--token', tokens[0].id)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('no token with that id'),
    });
  });

  it('expires', async () => {
    const { server } = await serveShop();
    const authorization = `Bearer ${(await server.users.addToken('admin', { days: 1 })).text}`;
    expect(await byWeb(server, { authorization })).toBe(200);
    const later = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 86_400_001);
    onTestFinished(() => later.mockRestore());
    expect(await byWeb(server, { authorization })).toBe(401);
  });
});

describe('a client certificate', () => {
  it('logs in the user of its common name, if a trusted authority issued it', async () => {
    const ca = await authority();
    const { server, history } = await serveShop({ tls: { clientCa: join(scratch({ ca: ca.cert }), 'ca') } });
    const admin = await ca.issue('O=Example, CN=admin');
    const as = (tls) => ({ authorization: null, tls });
    await restconf(server, { ...as(admin), version: 2 }).send('DELETE', `${SHOP}/name`);
    expect((await history())[1].user).toBe('admin');
    expect(await byGrpc(server, { ...admin, login: { username: '', password: '' } })).toBe('OK');
    expect(await byGrpc(server, { ...admin, login: { username: 'ann' } })).toBe('UNAUTHENTICATED');
    expect(await byGrpc(server, { login: { username: 'admin', password: ADMIN_PASSWORD } })).toBe('OK');
    expect(await byWeb(server, { tls: admin, authorization: basic('admin', 'wrong') })).toBe(401);
    for (const subject of ['CN=nobody', 'O=admin', 'CN=ann, CN=admin'])
      expect(await byWeb(server, as(await ca.issue(subject))), subject).toBe(401);
    for (const untrusted of [await ca.issue('CN=admin', -1), await (await authority()).issue('CN=admin')])
      await expect(byWeb(server, as(untrusted))).rejects.toThrow();
    expect(server.logged('login refused').at(-2)).toMatchObject({
      method: 'certificate',
      reason: 'CERT_HAS_EXPIRED',
    });
  });

  it('counts for nothing without --client-ca', async () => {
    const { server } = await serveShop();
    expect(
      await byWeb(server, { authorization: null, tls: await (await authority()).issue('CN=admin') }),
    ).toBe(401);
  });
});

it("refuses a browser's request for a page of another origin", async () => {
  const { server, web } = await serveShop();
  const ring = (headers, client = web) =>
    outcomeOf(client.send('POST', '/operations/test:ring', undefined, headers));
  expect(await ring({ origin: web.origin, 'sec-fetch-site': 'same-origin' })).toBe('204');
  for (const headers of [
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
    { 'sec-fetch-site': 'same-site' },
    { host: 'rebound.example', origin: 'http://rebound.example' },
  ])
    expect(await ring(headers), JSON.stringify(headers)).toBe('403 access-denied');
  expect(await ring({ origin: web.origin }, restconf(server, { version: 2 }))).toBe('403 access-denied');
  const { headers } = await web.send('OPTIONS', SHOP, undefined, {
    origin: 'https://other.example',
    'access-control-request-method': 'PUT',
  });
  expect(Object.keys(headers).filter((name) => name.startsWith('access-control'))).toEqual([]);
});
