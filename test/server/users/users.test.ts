import { mkdtempSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { generateKeyPair } from '../../../server/ssh/host-key.js';
import { readPublicKeys } from '../../../server/users/keys.js';
import { matchesHash } from '../../../server/users/password.js';
import { Users } from '../../../server/users/users.js';

let dir: string;
let file: string;
let users: Users;

beforeEach(() => {
  dir = mkdtempSync(join(tmpdir(), 'signalbox-'));
  file = join(dir, 'users.json');
  users = new Users(dir);
});
afterEach(() => rmSync(dir, { recursive: true }));

const newKeys = () => readPublicKeys(generateKeyPair().public, 'id.pub');
const names = async () => (await users.all()).map(({ name }) => name);

describe('the users file', () => {
  it('holds a hash and not the password, and only its owner may read it', async () => {
    await users.add('ada', 'analytical');
    expect(readFileSync(file, 'utf8')).not.toContain('analytical');
    expect(statSync(file).mode & 0o777).toBe(0o600);
    const { passwordHash } = await users.find('ada');
    expect(await matchesHash('analytical', passwordHash)).toBe(true);
    expect(await matchesHash('Analytical', passwordHash)).toBe(false);
  });

  it('checks a hash by the cost that it states', async () => {
    // The first 32 bytes of the second test vector of RFC 7914 §12.
    const key = Buffer.from('fdbabe1c9d3472007856e7190d01e9fe7c6ad7cbc8237830e77376634b373162', 'hex');
    const hash = `$scrypt$ln=10,r=8,p=16$TmFDbA$${key.toString('base64').replace('=', '')}`;
    expect(await matchesHash('password', hash)).toBe(true);
  });

  it('loses none of several changes made at once', async () => {
    const wanted = ['a', 'b', 'c', 'd', 'e'];
    await Promise.all(wanted.map((name) => new Users(dir).addKeys(name, newKeys())));
    expect((await names()).sort()).toEqual(wanted);
  });

  it('takes over the lock and the draft of a process that died', async () => {
    writeFileSync(`${file}.lock`, '');
    writeFileSync(`${file}.new`, '{', { mode: 0o644 });
    utimesSync(`${file}.lock`, 0, 0);
    await users.addKeys('ada', newKeys());
    expect(await names()).toEqual(['ada']);
    expect(statSync(file).mode & 0o777).toBe(0o600);
  });

  it.each([
    ['of a newer format', '{"version": 2}', /format 2/],
    ['that is cut short', '{"version": 1, "us', /damaged/],
    ['that is empty', '', /damaged/],
    [
      'with a password in the clear',
      '{"version": 1, "started": true, "users": [{"name": "a", "password": "x", "keys": []}]}',
      /damaged at user number 1/,
    ],
  ])('is refused and left alone when it is one %s', async (_, text, message) => {
    writeFileSync(file, text);
    await expect(users.addKeys('ada', newKeys())).rejects.toThrow(message);
    await expect(users.createAdminOnce('x')).rejects.toThrow(message);
    expect(readFileSync(file, 'utf8')).toBe(text);
  });
});

describe('managing users', () => {
  it.each(['', 'a b', '<b>', '-a', 'a\n', 'x'.repeat(65)])('refuses the name %j', async (name) => {
    await expect(users.addKeys(name, newKeys())).rejects.toThrow(/is not a user name/);
  });

  it('refuses an empty password, a second user of one name, and changes to a missing user', async () => {
    await expect(users.add('ada', '')).rejects.toThrow(/must not be empty/);
    await users.add('ada', 'one');
    await expect(users.add('ada', 'two')).rejects.toThrow(/exists already/);
    await expect(users.remove('bob')).rejects.toThrow(/no user "bob"/);
  });

  it('adds a key once, and removes only the one named', async () => {
    const [first, second] = [newKeys(), newKeys()];
    await users.addKeys('ada', [...first, ...second]);
    await users.addKeys('ada', second);
    await users.removeKeys('ada', first);
    expect((await users.find('ada')).keys.map((key) => key.getPublicPEM())).toEqual([
      second[0].getPublicPEM(),
    ]);
    await expect(users.removeKeys('ada', first)).rejects.toThrow(/has no key SHA256:/);
  });

  it('creates admin at the first start even if other users came first, and never again', async () => {
    await users.addKeys('ada', newKeys());
    expect(await users.createAdminOnce(undefined)).toMatch(/^\w{24}$/);
    expect(await names()).toEqual(['admin', 'ada']);
    await users.remove('admin');
    expect(await users.createAdminOnce(undefined)).toBeUndefined();
    expect(await names()).toEqual(['ada']);
  });

  it('keeps an admin that was added before the first start', async () => {
    await users.add('admin', 'mine');
    expect(await users.createAdminOnce(undefined)).toBeUndefined();
    expect(await matchesHash('mine', (await users.find('admin')).passwordHash)).toBe(true);
  });
});

describe('a file of public keys', () => {
  it('may have comments, blank lines, a byte order mark and CRLF', () => {
    const text = `\ufeff# ours\r\n${generateKeyPair().public} ada@lab\r\n\r\n${generateKeyPair().public}`;
    expect(readPublicKeys(text, 'keys').map(({ comment }) => comment)).toEqual(['ada@lab', '']);
  });

  it.each([
    ['a private key', generateKeyPair().private, /keys is a private key/],
    ['options', `from="192.0.2.1" ${generateKeyPair().public}`, /Line 1 of keys/],
    ['a key that is cut short', generateKeyPair().public.slice(0, 50), /Line 1 of keys/],
    ['nothing', '\n', /holds no public key/],
  ])('is refused when it holds %s', (_, text, message) => {
    expect(() => readPublicKeys(text, 'keys')).toThrow(message);
  });
});
