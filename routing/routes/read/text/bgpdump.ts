// The lines of `bgpdump -m`, also with -l, -p and -u:
// TABLE_DUMP2|time|B|peer|AS|prefix|path|origin|next hop|local-pref|MED|communities|NAG|aggregator|
import { parseAsNumber, parseAsPath } from '../../as-path.js';
import { parseCommunity, parseLargeCommunity } from '../../communities.js';
import { type Attributes, attributesOf } from '../../route.js';
import { parseOrigin, parseRoutePrefix } from '../../route-json.js';
import { canonicalAddress, MAX_UINT32, parseUnsigned } from '../../scalars.js';
import type { RouteTableBuilder } from '../../table.js';
import { KnownAttributes } from '../decoder.js';

const PLAIN = /^TABLE_DUMP2?(?:\|[^|]*){1,2}\|B\|([^|]*\|[^|]*)\|([^|]*)(\|.*)$/;
const ADD_PATH = /^TABLE_DUMP2_AP(?:\|[^|]*){1,2}\|B\|([^|]*\|[^|]*)\|([^|]*)\|\d+(\|.*)$/;
const NO_NEXT_HOP = '255.255.255.255';

export function isBgpdump(line: string): boolean {
  return /^(TABLE_DUMP|BGP4MP)\w*\|/.test(line);
}

function refuse(line: string): never {
  throw new SyntaxError(
    line.startsWith('BGP4MP')
      ? 'The line is a BGP message, not a route of a table. Use a RIB dump, not an updates file.'
      : 'The line lacks fields of "bgpdump -m": it is cut off, or in another format.',
  );
}

/** bgpdump prints 0 for an attribute that is absent, which is far more often the case than a true 0. */
function optionalNumber(text: string, what: string): number | undefined {
  return parseUnsigned(text, MAX_UINT32, what) || undefined;
}

function words(text = ''): string[] {
  return text.match(/\S+/g) ?? [];
}

function parseAttributes(source: string): Attributes | undefined {
  const [peer = '', asn = '', path = '', origin = '', nextHop = '', localPref = '', med = '', ...rest] =
    source.split('|');
  const aggregate = rest.findIndex((field) => field === 'AG' || field === 'NAG');
  if ((aggregate !== 1 && aggregate !== 2) || rest.length < aggregate + 3) return undefined;
  if (rest.length > aggregate + 4 || rest.at(-1) !== '') {
    throw new SyntaxError('The line has more fields than "bgpdump -m" prints.');
  }
  return attributesOf({
    neighbor: canonicalAddress(peer),
    neighborAs: parseAsNumber(asn),
    protocol: 'bgp',
    asPath: parseAsPath(path),
    origin: parseOrigin(origin),
    nextHop: nextHop === NO_NEXT_HOP ? undefined : canonicalAddress(nextHop),
    localPref: optionalNumber(localPref, 'a local preference'),
    med: optionalNumber(med, 'a MED'),
    communities: words(rest[0]).map(parseCommunity),
    largeCommunities: words(aggregate === 2 ? rest[1] : '').map(parseLargeCommunity),
  });
}

export function bgpdumpReader(builder: RouteTableBuilder): (line: string) => undefined {
  const known = new KnownAttributes(builder);
  return (line) => {
    const [, peer = '', prefix = '', rest = ''] = PLAIN.exec(line) ?? ADD_PATH.exec(line) ?? refuse(line);
    const source = peer + rest;
    const id = known.get(source) ?? known.add(source, parseAttributes(source) ?? refuse(line));
    builder.addShared(parseRoutePrefix(prefix), id);
  };
}
