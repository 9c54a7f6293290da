import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { createConnection } from 'node:net';
import { join } from 'node:path';
import ssh2 from 'ssh2';
import { describe, expect, it, vi } from 'vitest';
import { generateKeyPair } from '../../../server/transport/ssh/host-key.js';
import { readPublicKeys } from '../../../service/users/keys.js';
import { ADMIN_PASSWORD, logIn } from '../../support/client.js';
import { stopClock } from '../../support/clock.js';
import { serve } from '../../support/server.js';

const REFUSED = 'All configured authentication methods failed';

describe('logging in', () => {
  it('makes up a password for admin when none is given, and tells it only once', async () => {
    const server = await serve({ adminPassword: undefined });
    const password = server.createdPassword;
    await server.restart();
    expect(server.createdPassword).toBeUndefined();
    expect((await server.connect({ password })).sessionId).toBe(1);
    await expect(server.connect({ password: 'admin' })).rejects.toThrow(REFUSED);
  });

  it('gives admin the password that the first start was given, and only the first', async () => {
    const server = await serve({ adminPassword: 'first' });
    expect(server.createdPassword).toBeUndefined();
    await server.restart({ adminPassword: 'second' });
    await expect(server.connect({ password: 'second' })).rejects.toThrow(REFUSED);
    expect((await server.connect({ password: 'first' })).sessionId).toBe(1);
  });

  it('answers an unknown user as it answers a wrong password', async () => {
    const server = await serve();
    const answersTo = async (username) => {
      const answers = [];
      const authHandler = (methods, partial) =>
        answers.push({ methods, partial }) < 3 && { type: 'password', username, password: 'wrong' };
      await expect(server.connect({ username, authHandler })).rejects.toThrow(REFUSED);
      return answers;
    };
    expect(await answersTo('nobody')).toEqual(await answersTo('admin'));
  });

  it.each([
    ['Ed25519', generateKeyPair],
    ['ECDSA', () => ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256 })],
    ['RSA', () => ssh2.utils.generateKeyPairSync('rsa', { bits: 2048 })],
  ])('takes an %s key from its owner, and from nobody else', async (_, generate) => {
    const server = await serve();
    const pair = generate();
    await server.users.addKeys('ada', readPublicKeys(pair.public, 'id.pub'));
    expect((await server.connect({ username: 'ada', privateKey: pair.private })).sessionId).toBe(1);
    await expect(server.connect({ username: 'admin', privateKey: pair.private })).rejects.toThrow(REFUSED);
    await expect(server.connect({ username: 'ada', password: 'x' })).rejects.toThrow(REFUSED);
  });

  it('refuses a known public key with the signature of another', async () => {
    const server = await serve();
    const known = generateKeyPair();
    await server.users.addKeys('ada', readPublicKeys(known.public, 'id.pub'));
    const [key, other] = [known, generateKeyPair()].map((pair) => ssh2.utils.parseKey(pair.private));
    key.sign = (data, algorithm) => other.sign(data, algorithm);
    const authHandler = [{ type: 'publickey', username: 'ada', key }];
    await expect(server.connect({ username: 'ada', authHandler })).rejects.toThrow(REFUSED);
  });

  it('follows changes to the users while it runs', async () => {
    const server = await serve();
    const as = (password) => server.connect({ username: 'ada', password });
    await server.users.add('ada', 'first');
    await as('first');
    await server.users.setPassword('ada', 'second');
    await expect(as('first')).rejects.toThrow(REFUSED);
    await as('second');
    await server.users.remove('ada');
    await expect(as('second')).rejects.toThrow(REFUSED);
  });

  it('lets nobody in while the users file is damaged, and logs why', async () => {
    const server = await serve();
    writeFileSync(join(server.dataDir, 'users.json'), '{');
    await expect(server.connect()).rejects.toThrow();
    expect(server.logged('login refused')).toMatchObject([{ reason: expect.stringContaining('is damaged') }]);
  });

  it('hangs up after too many attempts, and still lets the real user in', async () => {
    const server = await serve({ limits: { loginAttempts: 5, loginDelayMs: 10 } });
    let attempts = 0;
    const authHandler = () => ({ type: 'password', username: 'admin', password: `guess ${++attempts}` });
    await expect(server.connect({ authHandler })).rejects.toThrow();
    expect(attempts).toBe(6);
    expect((await server.connect()).sessionId).toBe(1);
  });

  it('logs logins and refusals with the user, and never a password', async () => {
    const server = await serve();
    await expect(server.connect({ password: 'mistyped-secret' })).rejects.toThrow(REFUSED);
    await server.connect();
    const entry = { user: 'admin', source: '127.0.0.1', method: 'password' };
    expect(server.logged('login refused')).toContainEqual(expect.objectContaining(entry));
    expect(server.logged('login')).toMatchObject([entry]);
    expect(server.logged('session opened')).toMatchObject([{ user: 'admin', session: 1 }]);
    expect(JSON.stringify(server.log)).not.toMatch(new RegExp(`mistyped-secret|${ADMIN_PASSWORD}`));
  });
});

describe('the host key', () => {
  it('is made once, is the one that clients see, and is readable by its owner only', async () => {
    const server = await serve();
    const first = server.hostKeyFingerprint;
    await server.restart();
    const seen = [];
    await server.connect({
      hostVerifier: (key) => seen.push(createHash('sha256').update(key).digest('base64')) > 0,
    });
    expect(`SHA256:${seen[0]}`).toBe(`${first}=`);
    expect(statSync(join(server.dataDir, 'ssh_host_key')).mode & 0o777).toBe(0o600);
    expect(statSync(server.dataDir).mode & 0o777).toBe(0o700);
  });

  it('is never replaced when it is damaged', async () => {
    const server = await serve();
    const path = join(server.dataDir, 'ssh_host_key');
    writeFileSync(path, 'damaged');
    await expect(server.restart()).rejects.toThrow(/is not an unencrypted SSH private key/);
    expect(readFileSync(path, 'utf8')).toBe('damaged');
  });
});

describe('a connection', () => {
  it.each([
    ['a shell', (ssh, done) => ssh.shell(false, done)],
    ['a command', (ssh, done) => ssh.exec('true', done)],
    ['SFTP', (ssh, done) => ssh.sftp(done)],
    ['forwarding', (ssh, done, port) => ssh.forwardOut('127.0.0.1', 0, '127.0.0.1', port, done)],
  ])('is refused %s', async (_, ask) => {
    const { port } = await serve();
    const ssh = await logIn({ port });
    expect(await new Promise((done) => ask(ssh, done, port))).toBeInstanceOf(Error);
    ssh.end();
  });

  it.each([
    { cipher: ['aes128-ctr'], hmac: ['hmac-sha1', 'hmac-sha1-etm@openssh.com', 'hmac-md5'] },
    { cipher: ['aes128-cbc', 'aes256-cbc', '3des-cbc'] },
    { kex: ['diffie-hellman-group14-sha1', 'diffie-hellman-group1-sha1'] },
  ])('cannot agree on %j', async (algorithms) => {
    const server = await serve();
    await expect(server.connect({ algorithms })).rejects.toThrow(/no matching/);
  });

  it('is closed if it does not log in in time', async () => {
    stopClock();
    const { port } = await serve({ limits: { loginTimeoutMs: 50 } });
    const socket = createConnection(port, '127.0.0.1').resume();
    await once(socket, 'data');
    vi.advanceTimersByTime(50);
    await once(socket, 'close');
    expect(socket.bytesRead).toBeGreaterThan(0);
  });

  it('displaces the oldest of too many that have not logged in, and none that has', async () => {
    const server = await serve({ limits: { pendingLogins: 1 } });
    const first = await server.connect();
    const idle = createConnection(server.port, '127.0.0.1');
    await once(idle, 'data');
    await Promise.all([server.connect(), once(idle, 'close')]);
    expect((await first.lock('running')).ok).toBe(true);
  });

  it('loses its locks when it stops answering keepalives, while an idle one keeps them', async () => {
    stopClock();
    const server = await serve({ limits: { keepaliveIntervalMs: 200, keepaliveProbes: 2 } });
    const sock = createConnection(server.port, '127.0.0.1');
    const [idle, dead, other] = [
      await server.connect(),
      await server.connect({ sock }),
      await server.connect(),
    ];
    await idle.lock('candidate');
    await dead.lock('running');
    sock.pause();
    await expect.poll(async () => (await other.lock('running')).ok, { timeout: 20_000 }).toBe(true);
    expect((await other.lock('candidate')).errors).toMatchObject([{ tag: 'lock-denied' }]);
  });
});
