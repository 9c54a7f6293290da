// For each path attribute: its flags, how its value is read, and what follows if that is malformed.
import type { AsPath } from '../../as-path.js';
import type { Attributes } from '../../route.js';
import { defineFault, type Fault, MALFORMED, malformed } from '../faults.js';
import {
  type AsOctets,
  checkTunnels,
  readAigp,
  readAsPath,
  readOrigin,
  refuseValue,
} from './attribute-values.js';
import type { Fields } from './fields.js';

/** What is known of the session on which attributes came. */
export interface Peering {
  readonly asOctets: AsOctets;
  /** The writer of a dump encodes anew the attributes that it holds, after its own import policy. */
  readonly kind: 'dump' | 'internal' | 'external';
}

export type Found = { -readonly [Name in keyof Attributes]?: Attributes[Name] } & {
  as4Path?: AsPath;
  aggregatorAs?: number;
  as4AggregatorAs?: number;
  /** Their form depends on the record, so they are not read here. */
  reach?: Fields;
  unreach?: Fields;
};

export const OPTIONAL = 0x80;
export const TRANSITIVE = 0x40;
const WELL_KNOWN = TRANSITIVE;
const BOTH = OPTIONAL | TRANSITIVE;

export interface AttributeRule {
  readonly flags: number;
  readonly malformed: Fault;
  /** Where RFC 7606 §3(c) does not apply. */
  readonly wrongFlags?: Fault;
  /** RFC 7606 §4. */
  readonly mayBeEmpty?: boolean;
  /** If it is discarded when an external peer sends it. */
  readonly external?: Fault;
  /** If it is discarded when AS numbers have four octets. */
  readonly superfluous?: Fault;
  /** Where `found` keeps the value. Neither policy nor path selection uses the others, which are only checked. */
  readonly key?: keyof Found;
  read(value: Fields, peering: Peering): unknown;
}

function keeping<Key extends keyof Found>(
  key: Key,
  read: (value: Fields, peering: Peering) => Found[Key],
): Pick<AttributeRule, 'key' | 'read'> {
  return { key, read };
}

function octetLists(length: number): (value: Fields) => string[] {
  return (value) => value.list(() => value.text('hex', length));
}

function readAggregator(value: Fields, asOctets: AsOctets): number {
  const asNumber = asOctets === 4 ? value.uint32() : value.uint16();
  value.skip(4);
  return asNumber;
}

/** OpenBGPD writes four octets into TABLE_DUMP, so in a dump the length tells. */
function aggregatorOctets(value: Fields, { kind, asOctets }: Peering): AsOctets {
  return kind !== 'dump' ? asOctets : value.left === 8 ? 4 : 2;
}

const readUint32 = (value: Fields): number => value.uint32();
const takeWhole = (value: Fields): Fields => value.part(value.left, 'The attribute');

const EXTERNAL_LOCAL_PREF = defineFault(
  'discard',
  'external-local-pref',
  'the LOCAL_PREF that an external peer sent (RFC 7606 §7.5)',
);
const EXTERNAL_REFLECTION = defineFault(
  'discard',
  'external-reflection',
  'the ORIGINATOR_ID or CLUSTER_LIST that an external peer sent (RFC 7606 §7.9, §7.10)',
);
const SUPERFLUOUS_AS4 = defineFault(
  'discard',
  'superfluous-as4',
  'an AS4_PATH or AS4_AGGREGATOR beside four-octet AS numbers (RFC 6793 §6)',
);
export const MALFORMED_REACH = malformed('MP_REACH_NLRI', 'RFC 7606 §7.11', 'reset');
export const MALFORMED_UNREACH = malformed('MP_UNREACH_NLRI', 'RFC 7606 §7.12', 'reset');
const MALFORMED_AIGP = malformed('AIGP', 'RFC 7311 §3.2', 'discard');

export const MP_REACH_NLRI = 14;
export const MP_UNREACH_NLRI = 15;
export const EXTENDED_LENGTH = 0x10;

/** RFC 6368 §5: an origin AS, and then attributes that carry no routes. */
function checkAttributeSet(value: Fields): void {
  value.skip(4);
  while (value.left > 0) {
    const flags = value.uint8();
    const code = value.uint8();
    if (code === MP_REACH_NLRI || code === MP_UNREACH_NLRI) refuseValue();
    value.skip(flags & EXTENDED_LENGTH ? value.uint16() : value.uint8());
  }
}

/** By type code. */
export const ATTRIBUTE_RULES: ReadonlyMap<number, AttributeRule> = new Map<number, AttributeRule>([
  [1, { flags: WELL_KNOWN, malformed: MALFORMED.origin, ...keeping('origin', readOrigin) }],
  [
    2,
    {
      flags: WELL_KNOWN,
      malformed: MALFORMED.asPath,
      mayBeEmpty: true,
      ...keeping('asPath', (value, { asOctets }) => readAsPath(value, asOctets)),
    },
  ],
  [
    3,
    { flags: WELL_KNOWN, malformed: MALFORMED.nextHop, ...keeping('nextHop', (value) => value.address(4)) },
  ],
  [4, { flags: OPTIONAL, malformed: MALFORMED.med, ...keeping('med', readUint32) }],
  [
    5,
    {
      flags: WELL_KNOWN,
      malformed: MALFORMED.localPref,
      external: EXTERNAL_LOCAL_PREF,
      ...keeping('localPref', readUint32),
    },
  ],
  [
    6,
    {
      flags: WELL_KNOWN,
      malformed: malformed('ATOMIC_AGGREGATE', 'RFC 7606 §7.6', 'discard'),
      mayBeEmpty: true,
      read: (value) => value.expectEnd(),
    },
  ],
  [
    7,
    {
      flags: BOTH,
      malformed: malformed('AGGREGATOR', 'RFC 7606 §7.7', 'discard'),
      ...keeping('aggregatorAs', (value, peering) => readAggregator(value, aggregatorOctets(value, peering))),
    },
  ],
  [
    8,
    {
      flags: BOTH,
      malformed: MALFORMED.communities,
      ...keeping('communities', (value) => value.list(() => value.uint32())),
    },
  ],
  [
    9,
    {
      flags: OPTIONAL,
      malformed: malformed('ORIGINATOR_ID', 'RFC 7606 §7.9'),
      external: EXTERNAL_REFLECTION,
      ...keeping('originatorId', (value) => value.address(4)),
    },
  ],
  [
    10,
    {
      flags: OPTIONAL,
      malformed: malformed('CLUSTER_LIST', 'RFC 7606 §7.10'),
      external: EXTERNAL_REFLECTION,
      ...keeping('clusterList', (value) => value.list(() => value.address(4))),
    },
  ],
  [
    MP_REACH_NLRI,
    {
      flags: OPTIONAL,
      malformed: MALFORMED_REACH,
      wrongFlags: MALFORMED_REACH,
      ...keeping('reach', takeWhole),
    },
  ],
  [
    MP_UNREACH_NLRI,
    {
      flags: OPTIONAL,
      malformed: MALFORMED_UNREACH,
      wrongFlags: MALFORMED_UNREACH,
      ...keeping('unreach', takeWhole),
    },
  ],
  [16, { flags: BOTH, malformed: MALFORMED.extCommunities, ...keeping('extCommunities', octetLists(8)) }],
  [
    17,
    {
      flags: BOTH,
      malformed: malformed('AS4_PATH', 'RFC 6793 §6', 'discard'),
      superfluous: SUPERFLUOUS_AS4,
      ...keeping('as4Path', (value) => readAsPath(value, 4)),
    },
  ],
  [
    18,
    {
      flags: BOTH,
      malformed: malformed('AS4_AGGREGATOR', 'RFC 6793 §6', 'discard'),
      superfluous: SUPERFLUOUS_AS4,
      ...keeping('as4AggregatorAs', (value) => readAggregator(value, 4)),
    },
  ],
  [23, { flags: BOTH, malformed: malformed('TUNNEL_ENCAPSULATION', 'RFC 9012 §13'), read: checkTunnels }],
  [24, { flags: OPTIONAL, malformed: malformed('TRAFFIC_ENGINEERING', 'RFC 7606 §7.13'), read: takeWhole }],
  [
    25,
    {
      flags: BOTH,
      malformed: MALFORMED.ipv6ExtCommunities,
      ...keeping('ipv6ExtCommunities', octetLists(20)),
    },
  ],
  [
    26,
    { flags: OPTIONAL, malformed: MALFORMED_AIGP, wrongFlags: MALFORMED_AIGP, ...keeping('aigp', readAigp) },
  ],
  [
    32,
    { flags: BOTH, malformed: MALFORMED.largeCommunities, ...keeping('largeCommunities', octetLists(12)) },
  ],
  [35, { flags: BOTH, malformed: malformed('OTC', 'RFC 9234 §5'), read: readUint32 }],
  [128, { flags: BOTH, malformed: malformed('ATTR_SET', 'RFC 7606 §7.16'), read: checkAttributeSet }],
]);
