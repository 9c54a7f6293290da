// The lines of `bgpdump -m`, also with -l, -p and -u. With -M, a route ends at its origin.
// TABLE_DUMP2|time|B|peer|AS|prefix|path|origin|next hop|local-pref|MED|communities|NAG|aggregator|
// BGP4MP|time|A| and the same, BGP4MP|time|W|peer|AS|prefix, and BGP4MP|time|STATE|peer|AS|old|new
// A type that ends in _AP has a path identifier after the prefix.
import { parseRoutePrefix } from '../../route-json.js';
import { MAX_UINT32, parseUnsigned } from '../../scalars.js';
import { type Destination, DROPPED, type RouteIntake, SENT_UPDATES, scopeOfSent } from '../intake.js';
import type { Session } from '../journal.js';
import type { WarningKind } from '../tally.js';
import {
  checkLastPrefix,
  type LineReader,
  type PrintedAttributes,
  parsePrinted,
  parseSession,
  parseUpdatedPrefix,
} from './elements.js';

const LINE = /^(TABLE_DUMP\w*|BGP\w*)\|(?:\d+\|)?([^|]*)\|(B|A|W|STATE)\|([^|]*\|[^|]*)\|([^|]*)(.*)$/;

const SHORT_FORM: WarningKind = {
  cause: 'unprinted-attributes',
  unit: 'route',
  outcome:
    'read without next hop, local preference, MED and communities, which "bgpdump -M" omits and "bgpdump -m" prints',
};

export function isBgpdump(line: string): boolean {
  return /^(TABLE_DUMP\w*|BGP4MP\w*|BGP)\|/.test(line);
}

function refuse(): never {
  throw new SyntaxError('The line lacks fields of "bgpdump -m": it is cut off, or in another format.');
}

interface Line {
  readonly type: string;
  readonly time: string;
  readonly kind: string;
  /** Its address and its AS. */
  readonly peer: string;
  /** A prefix, or the old state. */
  readonly subject: string;
  readonly pathId: number;
  /** The other fields, each after its bar. */
  readonly rest: string;
}

function splitLine(text: string): Line {
  const [, type = '', time = '', kind = '', peer = '', subject = '', rest = ''] = LINE.exec(text) ?? refuse();
  const line = { type, time, kind, peer, subject, pathId: 0, rest };
  if (!type.endsWith('_AP') || kind === 'STATE') return line;
  const [field, id = ''] = /^\|(\d+)/.exec(rest) ?? refuse();
  return {
    ...line,
    pathId: parseUnsigned(id, MAX_UINT32, 'a path identifier'),
    rest: rest.slice(field.length),
  };
}

function splitAttributes(rest: string): PrintedAttributes {
  const [, asPath, origin, nextHop, localPref, med, ...more] = rest.split('|');
  if (nextHop === undefined) return { asPath, origin };
  const aggregate = more.findIndex((field) => field === 'AG' || field === 'NAG');
  if ((aggregate !== 1 && aggregate !== 2) || more.length < aggregate + 3) refuse();
  if (more.length > aggregate + 4 || more.at(-1) !== '') {
    throw new SyntaxError('The line has more fields than "bgpdump -m" prints.');
  }
  return {
    asPath,
    origin,
    nextHop,
    localPref,
    med,
    communities: more[0],
    largeCommunities: aggregate === 2 ? more[1] : '',
  };
}

function parsePeer(peer: string, scope?: string): Session {
  const [address, asn] = peer.split('|');
  return parseSession(address, asn, scope);
}

/** Only -M prints a date as the time, so any other line that ends at the origin is cut off. */
function admit(intake: RouteIntake, destination: Destination, { peer, rest, time }: Line): number {
  const source = peer + rest;
  const known = intake.recall(source);
  if (known !== undefined) return known;
  const printed = splitAttributes(rest);
  const isShort = printed.nextHop === undefined;
  if (isShort && !(time.includes('/') && /^(IGP|EGP|INCOMPLETE)$/.test(printed.origin ?? ''))) refuse();
  if (isShort) intake.tally.note(SHORT_FORM);
  return intake.admit(parsePeer(peer), destination, parsePrinted(printed), isShort ? undefined : source);
}

function applyUpdate(intake: RouteIntake, line: Line, terminated: boolean): void {
  const { type, kind, peer, subject, pathId, rest } = line;
  // bgpdump prints the sender of a LOCAL message, and not to whom it went.
  const session = parsePeer(peer, type.includes('_LOCAL') ? scopeOfSent('any') : undefined);
  if (kind === 'STATE') {
    if (!/^\d+\|\d+$/.test(subject + rest)) refuse();
    intake.changeState(session, Number(subject), Number(rest.slice(1)));
    return;
  }
  if (kind === 'W' ? rest.length > 1 : rest === '') refuse();
  if (kind === 'A' && type === 'BGP') {
    throw new SyntaxError(
      'For this old type of record, bgpdump runs the MED and the communities together: use the MRT file.',
    );
  }
  if (session.scope) intake.tally.note(SENT_UPDATES);
  if (!terminated && rest === '') checkLastPrefix(subject);
  const prefix = parseUpdatedPrefix(intake, session, subject);
  if (!prefix) return;
  const destination = { prefix, pathId };
  if (kind === 'W') intake.withdraw(session, destination);
  else intake.announce(session, destination, admit(intake, destination, line));
}

export function bgpdumpReader(intake: RouteIntake): LineReader {
  return (text, terminated) => {
    const line = splitLine(text);
    if (line.kind !== 'B') return void applyUpdate(intake, line, terminated);
    if (line.rest === '') refuse();
    const destination = { prefix: parseRoutePrefix(line.subject), pathId: line.pathId };
    const id = admit(intake, destination, line);
    intake.add(id === DROPPED ? parsePeer(line.peer) : undefined, destination, id);
  };
}
