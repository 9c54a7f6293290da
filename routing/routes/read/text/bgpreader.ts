// The lines of BGPStream's bgpreader. Version 1 has no router and router address.
// U|A|time|project|collector|router|router address|AS|peer|prefix|next hop|path|origin AS|communities|old|new
// PyBGPStream prints `update` or `rib` first, no origin AS, and `None` for what is absent.
import { parseRoutePrefix } from '../../route-json.js';
import type { RouteIntake } from '../intake.js';
import type { WarningKind } from '../tally.js';
import { type LineReader, parsePrinted, parseSession, parseUpdatedPrefix } from './elements.js';

/** Where the peer's AS is, by the number of fields. */
const PEER_FIELDS: ReadonlyMap<number, number> = new Map([
  [14, 5],
  [15, 7],
  [16, 7],
]);
const STATES = ['', 'IDLE', 'CONNECT', 'ACTIVE', 'OPENSENT', 'OPENCONFIRM', 'ESTABLISHED'];

const UNPRINTED: WarningKind = {
  cause: 'unprinted-attributes',
  unit: 'route',
  outcome: 'read without origin, local preference and MED, which bgpreader omits and "bgpreader -m" prints',
};

export function isBgpreader(line: string): boolean {
  return /^(R|U|rib|update)\|[RAWSBME]\|\d/.test(line);
}

function refuse(): never {
  throw new SyntaxError("The line does not have bgpreader's fields: it is cut off, or in another format.");
}

/** A line about a record marks the start or the end of a dump, and ends in a status and a time. */
function checkRecord(fields: readonly string[]): void {
  const status = fields.at(-2) ?? '';
  if (status === 'R' || status === 'S')
    throw new SyntaxError('bgpreader found its source damaged here, so routes are missing.');
  if (!/^[VFEOU]$/.test(status)) refuse();
}

export function bgpreaderReader(intake: RouteIntake): LineReader {
  let width: number | undefined;
  return (line) => {
    if (!isBgpreader(line)) refuse();
    const fields = line.split('|').map((field) => (field === 'None' ? '' : field));
    const [, kind = ''] = fields;
    if ('BME'.includes(kind)) return void checkRecord(fields);
    width ??= fields.length;
    const start = (fields.length === width && PEER_FIELDS.get(width)) || refuse();
    const [asn, address, text = '', nextHop, asPath] = fields.slice(start);
    const [communities, from = '', to = ''] = fields.slice(-3);
    // Zebra leaves out the address of a connection that is not up yet.
    if (kind === 'S' && !address) return;
    const session = parseSession(address, asn, fields.slice(3, start).join('|'));
    if (kind === 'S') {
      intake.changeState(session, STATES.indexOf(from.toUpperCase()), STATES.indexOf(to.toUpperCase()));
      return;
    }
    const prefix = kind === 'R' ? parseRoutePrefix(text) : parseUpdatedPrefix(intake, session, text);
    if (!prefix) return;
    if (kind === 'W') return void intake.withdraw(session, { prefix });
    intake.tally.note(UNPRINTED);
    const source = [address, asn, nextHop, asPath, communities].join('|');
    const id =
      intake.recall(source) ??
      intake.admit(session, { prefix }, parsePrinted({ nextHop, asPath, communities }), source);
    if (kind === 'R') intake.add(session, { prefix }, id);
    else intake.announce(session, { prefix }, id);
  };
}
