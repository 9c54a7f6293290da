// bgpkit-parser prints all four kinds of community in one field, and tells them apart by their form.
import { isJsonObject, type Json, parseAddress } from '../../../../yang/index.js';
import { type Octets, parseCommunity, parseLargeCommunity } from '../../communities.js';
import { parseUnsigned } from '../../scalars.js';
import { defineFault, MALFORMED, unlessMalformed } from '../faults.js';
import type { Parsed } from '../intake.js';
import { splitWords } from './elements.js';

/** Older versions start a large or an extended community with its kind. */
const KIND = /^(lg|ecas2|ecas4|ecv4|ecv6|ecop|ecraw):/;
/** The actions of flowspec, which are printed in words that do not give their octets back. */
const FLOWSPEC = /(rate|action|mark):[^()]{0,80}\(AS \d+\)|redirect:AS\S+/g;
const FLOWSPEC_ACTION = defineFault(
  'discard',
  'flowspec-community',
  'a flowspec action among the extended communities',
);

const NAMES: ReadonlyMap<Json, string> = new Map([
  ['NoExport', 'no-export'],
  ['NoAdvertise', 'no-advertise'],
  ['NoExportSubConfed', 'no-export-subconfed'],
  ['no-export-sub-confed', 'no-export-subconfed'],
]);
/** By the low bits of the type octet (RFC 4360 §3, RFC 5668 §2). */
const LAYOUTS = ['TwoOctetAs', 'Ipv4Addr', 'FourOctetAs', 'Opaque'];
const NON_TRANSITIVE = 0x40;
const LINK_BANDWIDTH = '4';

function toHex(text: string, octets: number): string {
  const words = parseAddress(text)?.words ?? [
    parseUnsigned(text, 2 ** (8 * octets) - 1, 'a part of a community'),
  ];
  return words.map((word) => word.toString(16).padStart(2 * Math.min(octets, 4), '0')).join('');
}

/**
 * Newer versions print a link bandwidth in decimal bytes a second, and older ones its float in hexadecimal.
 * Eight digits that start with 4 could be either, and are decimal if they are whole megabits.
 */
function bandwidthToHex(text: string): string {
  const isHex = /^4\d{7}$/.test(text) ? Number(text) % 125_000 !== 0 : !/^(0|[1-9]\d*)(\.\d+)?$/.test(text);
  if (isHex) return text;
  const octets = Buffer.alloc(4);
  octets.writeFloatBE(Number(text));
  return octets.toString('hex');
}

/** `type:subtype:administrator:HEX`, `type:subtype:HEX` or `HEX`. */
function parseExtended(text: string): Octets {
  const [, type, subtype = '', global, local = ''] = /^(\d+):(\d+):(?:(.+):)?([^:]+)$/.exec(text) ?? [];
  let octets = text;
  if (type) {
    const isTwoOctetAs = Number(type) % NON_TRANSITIVE === 0 && !global?.includes(':');
    const value = isTwoOctetAs && subtype === LINK_BANDWIDTH ? bandwidthToHex(local) : local;
    octets = toHex(type, 1) + toHex(subtype, 1) + (global ? toHex(global, isTwoOctetAs ? 2 : 4) : '') + value;
  }
  if (/^([\da-f]{16}|[\da-f]{40})$/i.test(octets)) return octets.toLowerCase();
  throw new SyntaxError(`"${text}" is not an extended community.`);
}

export function parseBgpkitCommunities(field: string): Parsed {
  const readable = field.replace(FLOWSPEC, '');
  const faults = readable === field ? [] : [FLOWSPEC_ACTION];
  const communities: number[] = [];
  const extCommunities: Octets[] = [];
  const ipv6ExtCommunities: Octets[] = [];
  const largeCommunities: Octets[] = [];
  for (const word of splitWords(readable)) {
    const text = NAMES.get(word) ?? word.replace(KIND, '');
    const parts = text.split(':');
    if (parts.length > 3 || /^(\d+:\d+:[\da-f]{12,}|[\da-f]{16})$/i.test(text)) {
      const octets = unlessMalformed(() => parseExtended(text));
      if (octets) (octets.length === 16 ? extCommunities : ipv6ExtCommunities).push(octets);
      else faults.push(MALFORMED.extCommunities);
    } else if (parts.length === 3) {
      if (!unlessMalformed(() => largeCommunities.push(parseLargeCommunity(text))))
        faults.push(MALFORMED.largeCommunities);
    } else if (!unlessMalformed(() => communities.push(parseCommunity(text))))
      faults.push(MALFORMED.communities);
  }
  return { attributes: { communities, extCommunities, ipv6ExtCommunities, largeCommunities }, faults };
}

/** What no parser takes, so that a value of the wrong shape makes its attribute malformed. */
const UNREADABLE = '?';

export function printScalar(json: Json | undefined): string {
  return typeof json === 'string' || typeof json === 'number'
    ? String(json)
    : json === undefined || json === null
      ? ''
      : UNREADABLE;
}

function printOctets(json: Json | undefined): string {
  return Array.isArray(json)
    ? json
        .map((octet: Json) => (typeof octet === 'number' ? octet.toString(16).padStart(2, '0') : UNREADABLE))
        .join('')
    : UNREADABLE;
}

function printExtended(kind: string, value: Json | undefined): string {
  if (!isJsonObject(value)) return UNREADABLE;
  const global = printScalar(value.global_admin);
  if (kind === 'LinkBandwidth') {
    const type = value.transitive ? 0 : NON_TRANSITIVE;
    return `${type}:${LINK_BANDWIDTH}:${global}:${Number(printScalar(value.bandwidth)).toFixed(3)}`;
  }
  const [, non, layout = ''] = /^(Non)?Transitive(.+)$/.exec(kind) ?? [];
  if (!LAYOUTS.includes(layout)) return UNREADABLE;
  const head = [LAYOUTS.indexOf(layout) + (non ? NON_TRANSITIVE : 0), printScalar(value.subtype)];
  const tail = printOctets(value.local_admin ?? value.value);
  const administrator = unlessMalformed(
    () => global && toHex(global, layout === 'TwoOctetAs' && !global.includes(':') ? 2 : 4),
  );
  return `${head.join(':')}:${administrator ?? UNREADABLE}${tail}`;
}

/** A community of bgpkit-parser's JSON, as text for `parseBgpkitCommunities`. */
export function printBgpkitCommunity(json: Json): string {
  if (!isJsonObject(json)) return printScalar(json);
  const { Custom: halves, Raw: raw, local_data: data, community_type: type } = json;
  if (Array.isArray(halves)) return halves.map(printScalar).join(':');
  if (Array.isArray(data)) return [json.global_admin, ...data].map(printScalar).join(':');
  if (raw) return printOctets(raw);
  if (typeof type === 'string') return printExtended(type, json);
  const [kind = ''] = Object.keys(json);
  return kind.startsWith('FlowSpec') ? 'action:(AS 0)' : printExtended(kind, json[kind]);
}
