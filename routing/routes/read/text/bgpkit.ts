// What bgpkit-parser prints. It gives the routes of a table dump as announcements too.
// A|time|peer|AS|prefix|path|origin|next hop|local-pref|MED|communities|atomic|aggregator AS|aggregator
// With --psv there is a header, the origin ASes follow the path, and OTC comes last. monocle adds the collector.
import { isJsonObject, type Json, type JsonObject } from '../../../../yang/index.js';
import { parseRouterId } from '../../route-json.js';
import { MAX_UINT32, parseUnsigned } from '../../scalars.js';
import type { Parsed, RouteIntake } from '../intake.js';
import type { Session } from '../journal.js';
import { parseBgpkitCommunities, printBgpkitCommunity, printScalar } from './bgpkit-communities.js';
import { type LineReader, parsePrinted, parseSession, parseUpdatedPrefix } from './elements.js';

const PSV_HEADER =
  'type|timestamp|peer_ip|peer_asn|prefix|as_path|origin_asns|origin|next_hop|local_pref|med|communities|';
const PLAIN_WIDTH = 14;
const PSV_WIDTH = 16;
const BRACKETS: ReadonlyMap<Json | undefined, readonly [string, string]> = new Map([
  ['AS_SEQUENCE', ['', '']],
  ['AS_SET', ['{', '}']],
  ['AS_CONFED_SEQUENCE', ['(', ')']],
  ['AS_CONFED_SET', ['[', ']']],
]);

interface Element {
  readonly session: Session;
  readonly prefix: string | undefined;
  readonly pathId?: number;
  /** The path, origin, next hop, local preference, MED and communities. A withdrawal has none. */
  readonly fields: readonly string[] | undefined;
}

function parseFields([asPath, origin, nextHop, localPref, med, communities = '']: readonly string[]): Parsed {
  const parts = [
    parsePrinted({ asPath, origin, nextHop, localPref, med }),
    parseBgpkitCommunities(communities),
  ] as const;
  return {
    attributes: { ...parts[0].attributes, ...parts[1].attributes },
    faults: parts.flatMap(({ faults }) => faults),
  };
}

function applyElement(intake: RouteIntake, { session, prefix: text, pathId, fields }: Element): void {
  const prefix = parseUpdatedPrefix(intake, session, text);
  if (!prefix) return;
  const destination = { prefix, pathId };
  if (!fields) {
    intake.withdraw(session, destination);
    return;
  }
  const source = JSON.stringify([session.neighbor, session.neighborAs, ...fields]);
  const id = intake.recall(source) ?? intake.admit(session, destination, parseFields(fields), source);
  intake.announce(session, destination, id, { mayBeDump: true });
}

export function isBgpkit(line: string): boolean {
  return /^[AW]\|\d/.test(line) || line.startsWith(PSV_HEADER);
}

export function bgpkitReader(intake: RouteIntake): LineReader {
  let width: number | undefined;
  return (line) => {
    if (line.startsWith(PSV_HEADER)) return;
    const fields = line.split('|');
    width ??= fields.length;
    if (!isBgpkit(line) || fields.length !== width || width < PLAIN_WIDTH || width > PSV_WIDTH + 1) {
      throw new SyntaxError(
        "The line does not have bgpkit-parser's fields: it is cut off, or in another format.",
      );
    }
    const isPsv = width >= PSV_WIDTH && !/^(true|false|N?AG)$/.test(fields[11] ?? '');
    const last = width > (isPsv ? PSV_WIDTH : PLAIN_WIDTH) ? (fields.at(-1) ?? '') : '';
    if (isPsv) fields.splice(6, 1);
    const [kind, , address, asn, prefix] = fields;
    const session = parseSession(address, asn, /^\d*$/.test(last) ? undefined : last);
    applyElement(intake, { session, prefix, fields: kind === 'A' ? fields.slice(5, 11) : undefined });
  };
}

/** An AS number, a list for an AS_SET, or a segment with its type. */
function printSegment(json: Json): string {
  const { ty, values } = isJsonObject(json) ? json : { ty: 'AS_SET', values: json };
  const brackets = BRACKETS.get(ty);
  return brackets && Array.isArray(values)
    ? brackets[0] + values.map(printScalar).join(' ') + brackets[1]
    : printScalar(json);
}

function printList(json: Json | undefined, print: (item: Json) => string): string {
  return Array.isArray(json) ? json.map(print).join(' ') : printScalar(json);
}

export function isBgpkitObject(json: JsonObject): boolean {
  return 'peer_ip' in json && 'peer_asn' in json;
}

/** An element of --json, or of the Python library, which has `elem_type` and prints paths and communities as text. */
export function applyBgpkitObject(intake: RouteIntake, json: JsonObject): void {
  const type = printScalar(json.type ?? json.elem_type).toUpperCase();
  if (!['A', 'W', 'ANNOUNCE', 'WITHDRAW'].includes(type)) {
    throw new SyntaxError('The line is neither an announcement nor a withdrawal of bgpkit-parser.');
  }
  const { prefix, path_id: pathId = 0 } = isJsonObject(json.prefix) ? json.prefix : json;
  const scalars = [json.origin, json.next_hop, json.local_pref, json.med].map(printScalar);
  const fields = [
    printList(json.as_path, printSegment),
    ...scalars,
    printList(json.communities, printBgpkitCommunity),
  ];
  const session = parseSession(
    printScalar(json.peer_ip),
    printScalar(json.peer_asn),
    printScalar(json.collector),
  );
  const routerId = printScalar(json.peer_bgp_id);
  if (routerId) intake.routerIds.note(session.neighbor, parseRouterId(routerId));
  applyElement(intake, {
    session,
    prefix: printScalar(prefix),
    pathId: parseUnsigned(printScalar(pathId) || '0', MAX_UINT32, 'a path identifier'),
    fields: type[0] === 'A' ? fields : undefined,
  });
}
