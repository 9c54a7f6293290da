import { createHash } from 'node:crypto';
import ssh2, { type ParsedKey } from 'ssh2';

export { readKeyFile, readPublicKeys } from './key-file.js';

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
