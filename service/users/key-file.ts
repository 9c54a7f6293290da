// Files of public keys: authorized_keys lines (sshd(8)), RFC 4716 blocks and PEM blocks, in any mixture.
import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import type { ParsedKey } from 'ssh2';
import { quoted, shortened } from '../../base/index.js';
import { Refusal } from '../../yang/index.js';
import { decodeLeniently } from '../data-directory.js';
import { damagedKey, decodeKeyBlob, decodePemKey, readKeyType, UnusableKey } from './key-blob.js';

const MOST_MIB = 4;
const BEGIN = /^-{4,5} ?BEGIN ([A-Z\d ]*[A-Z\d]) ?-{4,5}$/;
const END = /^-{4,5} ?END /;
const KEY_TYPE = /^(ssh-(rsa|dss|ed\d+)|ecdsa-sha2-|rsa-sha2-|sk-(ssh|ecdsa)-)/;
/** The options of sshd(8) that take no value. */
const FLAG_OPTION =
  /^(restrict|cert-authority|no-[\w-]+|pty|user-rc|(agent|port|x11)-forwarding|(verify|touch)-required)$/i;

function refuse(message: string): never {
  throw new Refusal({ tag: 'invalid-value', message });
}

/** Explains what stands before the key on a line. `prefix` has no quoted values. */
function explainPrefix(prefix: string): UnusableKey {
  const items = prefix.split(/[,\s]+/);
  if (items.some((item) => /^@?cert-authority$/i.test(item))) {
    return new UnusableKey(
      "is marked cert-authority, and Signalbox does not check certificates; give each user's own public key",
    );
  }
  if (items.includes('@revoked'))
    return new UnusableKey('is a known_hosts line that revokes a key; give another key');
  if (items.some((item) => FLAG_OPTION.test(item) || /^[a-z][\w-]*=/i.test(item))) {
    const names = [...new Set(items.map((item) => item.replace(/=.*/, '')))];
    const [noun, them] = names.length > 1 ? ['options', 'them'] : ['option', 'it'];
    return new UnusableKey(
      `has the ${noun} ${names.slice(0, 20).map(quoted).join(', ')}, which Signalbox would not enforce; remove ${them} if the key may log in without ${them}`,
    );
  }
  return new UnusableKey(
    `has ${quoted(prefix)} before its key, like a known_hosts line, which identifies a server; give the user's own public key (.pub)`,
  );
}

function explainKeylessLine(line: string): UnusableKey {
  if (/^(\d+ \d+ \d{30}|SSH PRIVATE KEY FILE)/.test(line))
    return new UnusableKey('is a key of SSH protocol 1; make another with "ssh-keygen -t ed25519"');
  if (/(^|\s)(SHA256|MD5):\S{20}/.test(line))
    return new UnusableKey("is a key's fingerprint; give the public key itself (.pub)");
  return new UnusableKey(
    'is not an SSH public key; give a .pub file, with lines of the form "TYPE BASE64 [COMMENT]"',
  );
}

function readKeyLine(line: string): ParsedKey {
  // An option's quoted value may hold anything, even a key.
  const masked = line.replace(/"(?:\\"|[^"])*"/g, (value) => '"'.repeat(value.length));
  const words = [...masked.matchAll(/\S+/g)];
  const at = words.findIndex(([word]) => readKeyType(word) !== undefined);
  const blob = words[at];
  if (!blob) throw words.some(([word]) => KEY_TYPE.test(word)) ? damagedKey() : explainKeylessLine(line);
  if (at > 1) throw explainPrefix(masked.slice(0, words[at - 1]?.index).trim());
  const key = decodeKeyBlob(blob[0], line.slice(blob.index + blob[0].length).trim());
  const named = words[at - 1]?.[0] ?? key.type;
  if (named.replace(/^rsa-sha2-(256|512)$/, 'ssh-rsa') === key.type) return key;
  throw new UnusableKey(`has ${quoted(named)} before a key of type ${key.type}; copy the key again, whole`);
}

/** RFC 4716 §3.3: a header has a colon, and goes on in the next line after a backslash. */
function readRfc4716(lines: readonly string[]): ParsedKey {
  const joined = lines.join('\n').replaceAll('\\\n', '').split('\n');
  const comment = joined
    .map((line) => /^\s*comment:(.*)/is.exec(line)?.[1])
    .find((text) => text !== undefined);
  const body = joined.filter((line) => !line.includes(':')).join('');
  return decodeKeyBlob(body.replace(/\s/g, ''), comment?.trim().replace(/^"(.*)"$/s, '$1') ?? '');
}

function readBlock(label: string, lines: readonly string[]): ParsedKey {
  if (label === 'SSH2 PUBLIC KEY') return readRfc4716(lines);
  if (/^(\w+ )?PUBLIC KEY$/.test(label)) {
    const body = lines.map((line) => line.trim()).filter((line) => line !== '');
    return decodePemKey([`-----BEGIN ${label}-----`, ...body, `-----END ${label}-----`].join('\n'));
  }
  if (label === 'CERTIFICATE') {
    throw new UnusableKey(
      'starts an X.509 certificate, which Signalbox does not check; give its key, which "openssl x509 -pubkey -noout" prints',
    );
  }
  if (label.startsWith('PGP '))
    throw new UnusableKey('starts a PGP block; give the SSH key that "gpg --export-ssh-key" prints');
  throw new UnusableKey(`starts a block of type ${shortened(label)}; give an SSH public key (.pub)`);
}

function refusePrivateKeys(lines: readonly string[], file: string): void {
  for (const line of lines.map((each) => each.trim())) {
    if (line.startsWith('PuTTY-User-Key-File-'))
      refuse(
        `${file} is a PuTTY private key; give the public one, which PuTTYgen saves and "puttygen -L" prints.`,
      );
    const label = BEGIN.exec(line)?.[1];
    if (label?.endsWith('PRIVATE KEY'))
      refuse(`${file} is a private key; give the public one (.pub), which "ssh-keygen -y" prints.`);
  }
}

/** All or nothing: whatever is not a usable key, a comment or a blank line is refused with its line. */
export function readPublicKeys(text: string, file: string): ParsedKey[] {
  // A key that was copied from a web page may have no-break spaces.
  const lines = text
    .replaceAll('\u00a0', ' ')
    .split(/\r{0,2}\n|\r/)
    .map((line) => line.trimEnd());
  refusePrivateKeys(lines, file);
  const keys: ParsedKey[] = [];
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index]?.trim() ?? '';
    if (line === '' || line.startsWith('#')) continue;
    const label = BEGIN.exec(line)?.[1];
    const start = index;
    try {
      if (label === undefined) {
        keys.push(readKeyLine(line));
        continue;
      }
      while (index < lines.length && !END.test(lines[index]?.trim() ?? '')) index++;
      if (index === lines.length) throw damagedKey();
      keys.push(readBlock(label, lines.slice(start + 1, index)));
    } catch (error) {
      if (!(error instanceof UnusableKey)) throw error;
      refuse(`Line ${start + 1} of ${file} ${error.message}.`);
    }
  }
  return keys.length > 0 ? keys : refuse(`${file} holds no public key.`);
}

export async function readKeyFile(file: string): Promise<ParsedKey[]> {
  const most = MOST_MIB * 2 ** 20;
  const bytes = await buffer(createReadStream(file, { end: most }));
  if (bytes.length > most) refuse(`${file} is larger than ${MOST_MIB} MiB; give a file of SSH public keys.`);
  return readPublicKeys(decodeLeniently(bytes), file);
}
