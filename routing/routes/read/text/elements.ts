// What the tools that print MRT files as text have in common: a line for each route, with the attributes in fields.
import { type Prefix, parsePrefix, withoutHostBits } from '../../../../yang/index.js';
import { parseAsPath } from '../../as-path.js';
import { parseCommunity, parseLargeCommunity } from '../../communities.js';
import type { Attributes } from '../../route.js';
import { parseOrigin, parseRoutePrefix } from '../../route-json.js';
import { canonicalAddress, MAX_UINT32, parseUnsigned } from '../../scalars.js';
import type { Expected } from '../decoder.js';
import { type Fault, MALFORMED, MALFORMED_NLRI, unlessMalformed } from '../faults.js';
import type { Parsed, RouteIntake } from '../intake.js';
import type { Session } from '../journal.js';

/** Hands on what a line holds, and returns the result that the line expects for its route. */
export type LineReader = (line: string, terminated: boolean) => Expected['result'] | undefined;

/** The fields of a route's attributes. One that is empty or missing is absent. */
export interface PrintedAttributes {
  readonly asPath?: string | undefined;
  readonly origin?: string | undefined;
  readonly nextHop?: string | undefined;
  readonly localPref?: string | undefined;
  readonly med?: string | undefined;
  readonly communities?: string | undefined;
  readonly largeCommunities?: string | undefined;
}

const NO_NEXT_HOP = '255.255.255.255';

export function splitWords(text = ''): string[] {
  return text.match(/\S+/g) ?? [];
}

/** The tools print 0 for an attribute that is absent, which is far more often the case than a true 0. */
function parseOptionalNumber(text: string): number | undefined {
  return parseUnsigned(text, MAX_UINT32, 'a metric') || undefined;
}

/** A field that cannot be read is a malformed attribute, as bgpdump's `! Error !` in place of a path is. */
export function parsePrinted(printed: PrintedAttributes): Parsed {
  const faults: Fault[] = [];
  function parse<Name extends keyof PrintedAttributes>(
    name: Name,
    parser: (text: string) => Attributes[Name],
  ): Attributes[Name] | undefined {
    const text = printed[name]?.trim();
    try {
      return text ? parser(text) : undefined;
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      faults.push(MALFORMED[name]);
      return undefined;
    }
  }
  const attributes = {
    asPath: parse('asPath', parseAsPath),
    origin: parse('origin', parseOrigin),
    nextHop: parse('nextHop', (text) => (text === NO_NEXT_HOP ? undefined : canonicalAddress(text))),
    localPref: parse('localPref', parseOptionalNumber),
    med: parse('med', parseOptionalNumber),
    communities: parse('communities', (text) => splitWords(text).map(parseCommunity)),
    largeCommunities: parse('largeCommunities', (text) => splitWords(text).map(parseLargeCommunity)),
  };
  return { attributes, faults };
}

/** The tools print no asdot, so `64500.0` is a number that a spreadsheet has had, and is refused. */
export function parseSession(address = '', asn = '', scope?: string): Session {
  return {
    neighbor: canonicalAddress(address),
    neighborAs: parseUnsigned(asn, MAX_UINT32, 'an AS number'),
    scope,
  };
}

/** For a prefix at the very end of a file, where a cut may have shortened its length. */
export function checkLastPrefix(text: string): void {
  const written = parsePrefix(text);
  if (written && withoutHostBits(written) !== written) {
    throw new SyntaxError(`The file seems cut off: "${text}" has host bits, and no line break follows.`);
  }
}

/** RFC 7606 §5.3: an update's prefix that is too long for its family resets the session. Undefined is returned then. */
export function parseUpdatedPrefix(intake: RouteIntake, session: Session, text = ''): Prefix | undefined {
  const prefix = parsePrefix(text);
  if (prefix) return withoutHostBits(prefix);
  const [, address] = /^(.+)\/\d{2,3}$/.exec(text) ?? [];
  if (!address || !unlessMalformed(() => canonicalAddress(address))) return parseRoutePrefix(text);
  intake.resetSession(session, MALFORMED_NLRI);
  return undefined;
}
