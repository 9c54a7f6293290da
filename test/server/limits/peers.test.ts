// Peers that stall, flood or break the rules of SSH. Each costs its own session or connection, and no more.
import { once } from 'node:events';
import { createConnection } from 'node:net';
import ssh2 from 'ssh2';
import { describe, expect, it, vi } from 'vitest';
import { Client, logIn, NC } from '../../support/client.js';
import { skipWaitsUpTo, stopClock } from '../../support/clock.js';
import { serve } from '../../support/server.js';
import { box, done, item, serveBox, tagsOf, twoSessions } from '../model.js';

const MIB = 2 ** 20;
const rpc = (operation, id = 1) => `<rpc xmlns="${NC}" message-id="${id}">${operation}</rpc>`;
const GET = '<get-config><source><running/></source></get-config>';
const hungUp = (emitter) => new Promise((resolve) => emitter.on('error', () => {}).once('close', resolve));

/** A server whose rpc `wait` is answered when the test says so. */
async function serveWaiting(limits) {
  const finishers = [];
  const run = () => new Promise((resolve) => finishers.push(resolve));
  const application = { name: 'waiter', modules: [], *prepare() {}, rpcs: [{ name: 'test:wait', run }] };
  const server = await serve({ yang: 'rpc wait;', applications: [application], limits });
  const [busy, other] = [await server.connect(), await server.connect()];
  await done(busy.lock('running'));
  busy.send(rpc('<wait xmlns="urn:test"/>'));
  await vi.waitUntil(() => finishers.length > 0, 20_000);
  return { server, busy, other, finish: finishers[0] };
}

describe('a client that stops reading', () => {
  it('loses its session and its locks, although it answers keepalives', async () => {
    stopClock();
    const { server, a, b } = await twoSessions({ limits: { sendTimeoutMs: 1000 } });
    await done(a.edit('running', box(item('x'.repeat(MIB)))));
    await done(a.lock('running'));
    a.channel.pause();
    for (let i = 0; i < 6; i++) a.send(rpc(GET));
    await expect.poll(async () => (await b.lock('running')).ok, { timeout: 30_000 }).toBe(true);
    expect(server.logged('session ended')).toMatchObject([
      { session: a.sessionId, reason: 'timeout', failure: 'The client has read nothing for 1 seconds.' },
    ]);
  });

  it('is cut off when it keeps asking SSH for answers', async () => {
    const server = await serve({ limits: { pipelineBytes: 64 * 1024, keepaliveIntervalMs: 2 ** 30 } });
    const sock = createConnection(server.port, '127.0.0.1');
    const ssh = await logIn({ port: server.port, sock });
    sock.pause();
    // The kernel takes some megabytes of answers first.
    for (let round = 0; round < 200 && !sock.destroyed; round++) {
      sock.cork();
      for (let i = 0; i < 5000; i++) ssh._protocol.ping();
      sock.uncork();
      await new Promise((resolve) => sock.write('', resolve));
      await new Promise(setImmediate);
    }
    expect(server.logged('connection cut')).toMatchObject([{ reason: expect.stringContaining('unread') }]);
  });
});

describe('a client that floods requests', () => {
  it('is held back by its window, and gets every answer in the end', async () => {
    const { server, busy, other, finish } = await serveWaiting({ pipelineBytes: 5 * MIB });
    for (let i = 0; i < 100; i++) busy.send(rpc(`<!--${'x'.repeat(100_000)}-->${GET}`, i));
    await vi.waitUntil(() => busy.channel.outgoing.window === 0, 20_000);
    for (let i = 0; i < 30; i++) expect(await tagsOf(other.lock('running'))).toEqual(['lock-denied']);
    expect(busy.channel.writableLength).toBeGreaterThan(4 * MIB);
    finish();
    expect((await busy.receive()).ok).toBe(true);
    for (let i = 0; i < 100; i++) expect((await busy.receive()).text).toContain(`message-id="${i}"`);
    expect(server.logged('connection cut')).toEqual([]);
  });

  it('is cut off when it ignores its window', async () => {
    const { server, busy, other } = await serveWaiting({ pipelineBytes: 5 * MIB });
    const closed = hungUp(busy.ssh);
    busy.channel.outgoing.window = 2 ** 31;
    for (let i = 0; i < 400; i++) busy.write(' '.repeat(30_001));
    await closed;
    expect(server.logged('connection cut')).toMatchObject([
      { user: 'admin', reason: expect.stringContaining('ahead of the server') },
    ]);
    await done(other.lock('running'));
  });
});

describe('a connection', () => {
  it('is refused channels once too many have no session, while its sessions go on', async () => {
    const server = await serveBox({ limits: { idleChannels: 3 } });
    const { ssh } = await server.connect();
    for (let i = 0; i < 5; i++)
      await (await (await Client.open(ssh)).exchangeHellos()).must('<close-session/>');
    const sessions = [];
    for (let i = 0; i < 5; i++) sessions.push(await (await Client.open(ssh)).exchangeHellos());
    const errors = [];
    for (let i = 0; i < 4; i++) errors.push(await new Promise((done) => ssh.subsys('other', done)));
    expect(errors.map(({ message }) => /open failure/.test(message))).toEqual([false, false, false, true]);
    await done(sessions[0].lock('running'));
  });

  it('is turned away at the limit, until another has gone', async () => {
    const server = await serve({ limits: { connections: 1 } });
    const first = await server.connect();
    await expect(server.connect()).rejects.toThrow();
    expect(server.logged('connection cut')).toMatchObject([
      { reason: expect.stringContaining('limit of 1 connections') },
    ]);
    await first.drop();
    await expect.poll(() => server.logged('session ended')).toHaveLength(1);
    await vi.waitFor(() => server.connect(), 20_000);
  });

  it('is cut off when it sends much without logging in', async () => {
    const server = await serve();
    const ssh = new ssh2.Client();
    const closed = hungUp(ssh);
    await new Promise((asked) =>
      ssh.connect({
        host: '127.0.0.1',
        port: server.port,
        username: 'admin',
        authHandler: () => void asked(),
      }),
    );
    for (let i = 0; i < 10_000; i++) ssh._protocol.ping();
    await closed;
    expect(server.logged('connection cut')).toMatchObject([
      { reason: expect.stringContaining('without logging in') },
    ]);
  });

  it('is not displaced by a flood of connections from another address', async () => {
    const server = await serve({ limits: { pendingLogins: 3 } });
    const dial = async (localAddress) => {
      const socket = createConnection({ port: server.port, host: '127.0.0.1', localAddress });
      await once(
        socket.on('error', () => {}),
        'readable',
      );
      return socket;
    };
    const sock = await dial('127.0.0.1');
    for (let i = 0; i < 10; i++) await dial('127.0.0.2');
    expect(server.logged('too many pending logins').map(({ source }) => source)).toEqual(
      Array(8).fill('127.0.0.2'),
    );
    expect((await server.connect({ sock })).sessionId).toBe(1);
  });
});

it('lets the real user in from the address of a guesser who never stops', async () => {
  skipWaitsUpTo(2000);
  const start = Date.now();
  // If the waits added up, these guesses would take longer than the time to log in.
  const server = await serve({ limits: { loginDelayMs: 2000, loginTimeoutMs: 30_000 } });
  const guess = () => ({ type: 'password', username: 'admin', password: 'wrong' });
  for (let i = 0; i < 25; i++) server.connect({ authHandler: guess }).catch(() => {});
  await vi.waitUntil(() => server.logged('login refused').length >= 25, { interval: 0, timeout: 60_000 });
  // Only the waits of the logins have moved the clock.
  expect(Date.now() - start).toBeLessThan(25_000);
  expect((await server.connect()).sessionId).toBe(1);
});
