import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { generateKeyPair } from '../../server/transport/ssh/host-key.js';
import { scratch, signalbox } from '../support/cli.js';
import { serve } from '../support/server.js';

describe('signalbox user', () => {
  it('adds a user, changes the password and removes the user of a running server', async () => {
    const server = await serve();
    const user = (args, input = '') =>
      signalbox(['user', ...args, '--data-dir', server.dataDir], { input }).status;
    const as = (password) => server.connect({ username: 'ada', password });
    expect(user(['add', 'ada'], 'first wörd\r\n')).toBe(0);
    await as('first wörd');
    expect(user(['passwd', 'ada'], 'second')).toBe(0);
    await as('second');
    expect(user(['remove', 'ada'])).toBe(0);
    await expect(as('second')).rejects.toThrow(/authentication/);
  });

  it('adds, lists and removes keys', async () => {
    const server = await serve();
    const pair = generateKeyPair();
    const cwd = scratch({ 'id.pub': `${pair.public} ada@lab\n` });
    const user = (...args) => signalbox(['user', ...args, '--data-dir', server.dataDir], { cwd }).stdout;
    const logIn = () => server.connect({ username: 'ada', privateKey: pair.private });
    const [fingerprint] = /SHA256:\S+/.exec(user('add', 'ada', '--key', 'id.pub'));
    await logIn();
    expect(user('list')).toBe(`admin\nada (no password)\n  ssh-ed25519 ${fingerprint} ada@lab\n`);
    expect(JSON.parse(user('list', '--json')).users).toEqual([
      { name: 'admin', password: true, keys: [], tokens: [] },
      {
        name: 'ada',
        password: false,
        tokens: [],
        keys: [{ type: 'ssh-ed25519', fingerprint, comment: 'ada@lab' }],
      },
    ]);
    user('remove', 'ada', '--key', 'id.pub');
    await expect(logIn()).rejects.toThrow(/authentication/);
  });

  it('escapes what it lists, and keeps its JSON true', () => {
    const dataDir = scratch();
    const users = [{ name: 'ada\nroot\u202e', keys: [`${generateKeyPair().public} \x1b[2J\tlab`] }];
    writeFileSync(join(dataDir, 'users.json'), JSON.stringify({ version: 1, started: false, users }));
    const list = (...args) => signalbox(['user', 'list', '--data-dir', dataDir, ...args]).stdout;
    expect(list()).toMatch(/^ada\\nroot\\u202e \(no password\)\n {2}ssh-ed25519 \S+ \\x1b\[2J\\tlab\n$/);
    expect(JSON.parse(list('--json')).users[0].name).toBe(users[0].name);
  });

  it.each([
    [['add'], 2, /missing required argument/],
    [['add', 'ada'], 2, /No password was given/],
    [['add', 'ada', '--key', 'missing.pub'], 1, /missing\.pub/],
    [['add', 'ada', '--key', 'notes.txt'], 1, /Line 1 of notes\.txt is not/],
    [['list'], 2, /no data directory signalbox-data/],
    [['passwd', 'ada', '--key', 'notes.txt'], 2, /unknown option/],
  ])('refuses %j with status %i, and writes nothing', (args, status, message) => {
    const cwd = scratch({ 'notes.txt': 'no key' });
    expect(signalbox(['user', ...args], { cwd })).toMatchObject({
      status,
      stderr: expect.stringMatching(message),
    });
    expect(existsSync(join(cwd, 'signalbox-data'))).toBe(false);
  });
});
