// The lines of `bgpdump -m`, also with -l, -p and -u. With -M, a route ends at its origin.
// TABLE_DUMP2|time|B|peer|AS|prefix|path|origin|next hop|local-pref|MED|communities|NAG|aggregator|
// BGP4MP|time|A| and the same, BGP4MP|time|W|peer|AS|prefix, and BGP4MP|time|STATE|peer|AS|old|new
// A type that ends in _AP has a path identifier after the prefix.
import { parseRoutePrefix } from '../../route-json.js';
import { MAX_UINT32, parseUnsigned } from '../../scalars.js';
import { type Destination, type RouteIntake, SENT_UPDATES, scopeOfSent } from '../intake.js';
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
const MOST_SESSIONS = 10_000;
const LONGEST_PEER = 64;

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

/** `rest` starts with the bar before the path. */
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

export function bgpdumpReader(intake: RouteIntake): LineReader {
  const sessions = new Map<string, Session>();

  function findSession(peer: string): Session {
    let session = sessions.get(peer);
    if (!session) {
      if (sessions.size === MOST_SESSIONS) sessions.clear();
      // A copy, since a slice of a string pins the whole line.
      const key = structuredClone(peer);
      const [address, asn] = key.split('|');
      session = parseSession(address, asn);
      if (key.length <= LONGEST_PEER) sessions.set(key, session);
    }
    return session;
  }

  function admit(
    session: Session,
    destination: Destination,
    peer: string,
    rest: string,
    time: string,
  ): number {
    const source = peer + rest;
    const known = intake.recall(source);
    if (known !== undefined) return known;
    const printed = splitAttributes(rest);
    if (printed.nextHop !== undefined)
      return intake.admit(session, destination, parsePrinted(printed), source);
    // Only -M prints a date, so any other line that ends here is cut off.
    if (!time.includes('/') || !/^(IGP|EGP|INCOMPLETE)$/.test(printed.origin ?? '')) refuse();
    intake.tally.note(SHORT_FORM);
    return intake.admit(session, destination, parsePrinted(printed));
  }

  return (line, terminated) => {
    const [, type = '', time = '', kind, peer = '', text = '', tail = ''] = LINE.exec(line) ?? refuse();
    let session = findSession(peer);
    if (kind === 'STATE') {
      if (!/^\d+\|\d+$/.test(text + tail)) refuse();
      intake.changeState(session, Number(text), Number(tail.slice(1)));
      return;
    }
    let [rest, pathId] = [tail, 0];
    if (type.endsWith('_AP')) {
      const [field, id = ''] = /^\|(\d+)/.exec(tail) ?? refuse();
      [rest, pathId] = [tail.slice(field.length), parseUnsigned(id, MAX_UINT32, 'a path identifier')];
    }
    if (kind === 'W' ? rest.length > 1 : rest === '') refuse();
    if (kind === 'B') {
      const destination = { prefix: parseRoutePrefix(text), pathId };
      intake.add(session, destination, admit(session, destination, peer, rest, time));
      return;
    }
    if (type === 'BGP') {
      throw new SyntaxError(
        'For this old type of record, bgpdump runs the MED and the communities together: use the MRT file.',
      );
    }
    if (type.includes('_LOCAL')) {
      // bgpdump prints the sender, and not to whom it sent.
      session = { ...session, scope: scopeOfSent('any') };
      intake.tally.note(SENT_UPDATES);
    }
    if (!terminated && tail === '') checkLastPrefix(text);
    const prefix = parseUpdatedPrefix(intake, session, text);
    if (!prefix) return;
    const destination = { prefix, pathId };
    if (kind === 'W') intake.withdraw(session, destination);
    else intake.announce(session, destination, admit(session, destination, peer, rest, time));
  };
}
