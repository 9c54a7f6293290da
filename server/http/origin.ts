// A browser sends a user's password or certificate along with whatever any page makes it request.
import { BlockList, isIP } from 'node:net';
import { quoted } from '../../base/index.js';
import { type Exchange, HttpRefusal } from './exchange.js';

const AUTHORITY = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d{1,5})?$/i;

/** For an address, and not a name. */
export function isLoopback(address: string): boolean {
  const loopback = new BlockList();
  loopback.addSubnet('127.0.0.0', 8);
  loopback.addAddress('::1', 'ipv6');
  const family = isIP(address);
  return family !== 0 && loopback.check(address, family === 4 ? 'ipv4' : 'ipv6');
}

function namesLoopback(host: string): boolean {
  return host === '127.0.0.1' || host.toLowerCase() === 'localhost' || isLoopback(host);
}

/** Throws unless the request is a program's, or that of a page of this very server. */
export function checkOrigin(exchange: Exchange): void {
  const { authority, isSecure, origin: own } = exchange;
  const [, address, name] = AUTHORITY.exec(authority) ?? [];
  const host = address ?? name;
  if (host === undefined)
    throw new HttpRefusal(400, 'invalid-value', 'The request has no valid Host header.');
  // A page can have its own name resolve to the loopback. With TLS the certificate would not fit that name.
  if (!isSecure && !namesLoopback(host)) {
    const message = `Plain HTTP is served only as localhost or a loopback address, and not as ${quoted(host)}.`;
    throw new HttpRefusal(403, 'access-denied', message);
  }
  const [origin, site] = [exchange.header('origin'), exchange.header('sec-fetch-site')];
  const isOwn = origin === undefined || origin.toLowerCase() === own.toLowerCase();
  if (!isOwn || (site !== undefined && site !== 'same-origin' && site !== 'none'))
    throw new HttpRefusal(
      403,
      'access-denied',
      'A page of another origin may not make requests of this server.',
    );
}
