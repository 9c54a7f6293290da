import { mkdtempSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ssh2 from 'ssh2';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { generateKeyPair } from '../../../server/transport/ssh/host-key.js';
import { formatPublicKey, readPublicKeys } from '../../../service/users/keys.js';
import { matchesHash } from '../../../service/users/password.js';
import { Users } from '../../../service/users/users.js';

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

  it('is read after an editor has saved it as UTF-16', async () => {
    await users.addKeys('zoë', newKeys());
    writeFileSync(file, `\ufeff${readFileSync(file, 'utf8')}`, 'utf16le');
    expect(await names()).toEqual(['zoë']);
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
  const KEY = generateKeyPair().public.trim();
  const [, BLOB] = KEY.split(' ');
  const ofType = (type) => `${type} ${btoa(`\0\0\0${String.fromCharCode(type.length)}${type}\0\0\0\0`)}`;

  it('may mix lines, RFC 4716 blocks with continued headers, and PEM', () => {
    const text = [
      `  ssh-ed25519\t${BLOB}\tAda's "lab" key`,
      '---- BEGIN\u00a0SSH2 PUBLIC KEY ----',
      'x-note: goes on \\\nwithout a colon',
      'COMMENT: "one \\\nline"',
      ...BLOB.match(/.{1,30}/g),
      '---- END SSH2 PUBLIC KEY ----',
      ssh2.utils.parseKey(KEY).getPublicPEM(),
    ].join('\n');
    expect(readPublicKeys(text, 'keys').map(formatPublicKey)).toEqual([
      `${KEY} Ada's "lab" key`,
      `${KEY} one line`,
      KEY,
    ]);
  });

  it('may have comments, blank lines, a byte order mark and CRLF', () => {
    const text = `\ufeff# ours\r\n${generateKeyPair().public} ada@lab\r\n\r\n${generateKeyPair().public}`;
    expect(readPublicKeys(text, 'keys').map(({ comment }) => comment)).toEqual(['ada@lab', '']);
  });

  it.each([
    ['a private key', generateKeyPair().private, /keys is a private key/],
    ['a private key behind a public one', `${KEY}\n${generateKeyPair().private}`, /keys is a private key/],
    ['a PuTTY key', 'PuTTY-User-Key-File-3: ssh-ed25519\nEncryption: none\n', /is a PuTTY private key/],
    ['an option', `${KEY}\nfrom="192.0.2.1" ${KEY}`, /Line 2 of keys has the option "from", /],
    [
      'options',
      `restrict,command="echo \\"a, b\\" ${KEY} ",No-Pty ${KEY}`,
      /options "restrict", "command", "No-Pty", /,
    ],
    ['a misspelt option', `restrikt ${KEY}`, /has "restrikt" before its key/],
    ['an option in place of the type', `restrict ${BLOB}`, /has "restrict" before a key/],
    ['an authority', `cert-authority ${KEY}`, /is marked cert-authority/],
    ['a known host', `[r1]:830,192.0.2.1 ${KEY}`, /known_hosts line/],
    ['a hashed known host', `|1|c2FsdA==|aGFzaA== ${KEY}`, /known_hosts line/],
    ['a revoked key', `@revoked * ${KEY}`, /revokes a key/],
    ['a security key', ofType('sk-ssh-ed25519@openssh.com'), /is a FIDO security key/],
    ['a certificate', ofType('ssh-ed25519-cert-v01@openssh.com'), /is an SSH certificate/],
    ['a DSA key', ofType('ssh-dss'), /is a DSA key/],
    ['a fingerprint', `256 SHA256:${'a'.repeat(43)} ada (ED25519)`, /is a key's fingerprint/],
    [
      'a key of another type than it says',
      `ssh-rsa ${BLOB}`,
      /has "ssh-rsa" before a key of type ssh-ed25519/,
    ],
    ['a key that is cut short', KEY.slice(0, 50), /Line 1 of keys is a key that is damaged or cut short/],
    ['a key with more behind it', `ssh-ed25519 ${BLOB}AAAA`, /damaged or cut short/],
    ['a block without an end', `\n---- BEGIN SSH2 PUBLIC KEY ----\n${BLOB}`, /Line 2 .* cut short/],
    ['nothing', '\n', /holds no public key/],
  ])('is refused when it holds %s', (_, text, message) => {
    expect(() => readPublicKeys(text, 'keys')).toThrow(message);
  });
});
