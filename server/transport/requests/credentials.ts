import type { Credentials } from '../../../service/index.js';

/** Reads an `Authorization` header: Basic (RFC 7617) or Bearer (RFC 6750). Undefined for any other. */
export function readAuthorization(header: string): Credentials | undefined {
  const [, scheme = '', value = ''] = /^(\w+) +(\S+)$/.exec(header.trim()) ?? [];
  if (scheme.toLowerCase() === 'bearer') return { method: 'token', token: value };
  const pair = Buffer.from(value, 'base64').toString();
  const colon = pair.indexOf(':');
  if (scheme.toLowerCase() !== 'basic' || colon < 0) return undefined;
  return { method: 'password', user: pair.slice(0, colon), password: pair.slice(colon + 1) };
}
