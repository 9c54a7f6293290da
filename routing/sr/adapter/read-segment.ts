import type { Cursor } from '../../../yang/index.js';
import type { AdjacencySegment, GivenSegment, PrefixSegment, Segment } from '../policy.js';
import type { Dataplane } from '../topology/model.js';
import { readSid, whyNoSid } from './sids.js';

interface SegmentType {
  readonly needs: readonly string[];
  /** A string is a clause that says what is wrong. */
  read(fields: Cursor): GivenSegment | PrefixSegment | AdjacencySegment | string;
}

const GIVEN: SegmentType = {
  needs: ['sid-value'],
  read(fields) {
    const value = fields.get('sid-value')?.value ?? null;
    const sid = readSid(value);
    return sid === undefined ? whyNoSid(value) : { kind: 'sid', sid };
  },
};

function prefix(dataplane: Dataplane, address: string): SegmentType {
  return {
    needs: [address],
    read: (fields) => ({
      kind: 'prefix',
      dataplane,
      address: fields.text(address) ?? '',
      algorithm: fields.number('algorithm'),
    }),
  };
}

function adjacency(dataplane: Dataplane, localAddress: string, second: string): SegmentType {
  return {
    needs: [localAddress, second],
    read: (fields) => ({
      kind: 'adjacency',
      dataplane,
      localAddress: fields.text(localAddress) ?? '',
      localInterface: fields.number('interface-identifier') ?? fields.number('local-interface-identifier'),
      remoteAddress: fields.text('remote-ipv4-address') ?? fields.text('remote-ipv6-address'),
      remoteInterface: fields.number('remote-interface-identifier'),
    }),
  };
}

/** Types A to K of RFC 9256 §4. */
const SEGMENT_TYPES: ReadonlyMap<string, SegmentType> = new Map([
  ['segment-type-1', GIVEN],
  ['segment-type-2', GIVEN],
  ['segment-type-3', prefix('mpls', 'ipv4-address')],
  ['segment-type-4', prefix('mpls', 'ipv6-address')],
  ['segment-type-5', adjacency('mpls', 'ipv4-address', 'interface-identifier')],
  ['segment-type-6', adjacency('mpls', 'local-ipv4-address', 'remote-ipv4-address')],
  ['segment-type-7', adjacency('mpls', 'local-ipv6-address', 'local-interface-identifier')],
  ['segment-type-8', adjacency('mpls', 'local-ipv6-address', 'remote-ipv6-address')],
  ['segment-type-9', prefix('srv6', 'ipv6-address')],
  ['segment-type-10', adjacency('srv6', 'local-ipv6-address', 'local-interface-identifier')],
  ['segment-type-11', adjacency('srv6', 'local-ipv6-address', 'remote-ipv6-address')],
]);

/** The module does not tie `type` to the eleven containers. A string is a clause that says what is wrong. */
export function readSegment(segment: Cursor): Segment | string {
  const filled = [...(segment.get('segment-types')?.children() ?? [])].filter(({ implicit }) => !implicit);
  const names = filled.map(({ schema }) => (schema.kind === 'root' ? '' : schema.name));
  const [[fields], [name = '']] = [filled, names];
  const declared = segment.text('type') ?? name;
  const type = SEGMENT_TYPES.get(name);
  if (filled.length > 1) return `it has ${names.join(' and ')} under segment-types, and may have only one`;
  if (!fields || !type) return `it has no ${declared || 'segment type'} filled in under segment-types`;
  if (declared !== name) return `its type is ${declared}, but ${name} is filled in`;

  const missing = type.needs.filter((leaf) => !fields.get(leaf));
  if (missing.length > 0) return `its ${name} lacks ${missing.join(' and ')}`;
  const zoned = [...fields.children()].find(({ value }) => String(value).includes('%'));
  if (zoned) return `the address ${zoned.value} has a zone, which means nothing to other nodes`;
  const descriptor = type.read(fields);
  if (typeof descriptor === 'string') return descriptor;
  return { index: segment.number('index') ?? 0, validate: segment.flag('validate'), ...descriptor };
}
