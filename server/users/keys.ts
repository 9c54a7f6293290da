import { createHash } from 'node:crypto';
import ssh2, { type ParsedKey } from 'ssh2';
import { Refusal } from '../../yang/data/errors.js';

export function parseKey(text: string): ParsedKey | undefined {
  const key = ssh2.utils.parseKey(text);
  return key instanceof Error ? undefined : key;
}

/** As `ssh-keygen -l` prints it. */
export function fingerprintOf(key: ParsedKey): string {
  const digest = createHash('sha256').update(key.getPublicSSH()).digest('base64');
  return `SHA256:${digest.replaceAll('=', '')}`;
}

export function isSameKey(a: ParsedKey, b: ParsedKey): boolean {
  return a.getPublicSSH().equals(b.getPublicSSH());
}

/** As a line of authorized_keys. */
export function formatPublicKey(key: ParsedKey): string {
  return `${key.type} ${key.getPublicSSH().toString('base64')} ${key.comment}`.trim();
}

/** Reads OpenSSH public keys, one a line. Options are refused, since nothing would enforce them. */
export function readPublicKeys(text: string, file: string): ParsedKey[] {
  const refuse = (message: string): never => {
    throw new Refusal({ tag: 'invalid-value', message });
  };
  if (text.includes('PRIVATE KEY-----')) refuse(`${file} is a private key; give the public one (.pub).`);
  const keys = text.split(/\r\n?|\n/).flatMap((raw, index) => {
    const line = raw.trim();
    if (line === '' || line.startsWith('#')) return [];
    const key = parseKey(line);
    if (key && key.type !== 'ssh-dss') return [key];
    return refuse(
      `Line ${index + 1} of ${file} is not an Ed25519, ECDSA or RSA public key in the form "TYPE BASE64 [COMMENT]".`,
    );
  });
  return keys.length > 0 ? keys : refuse(`${file} holds no public key.`);
}
