// SIDs as the YANG modules spell them: reserved labels are identities, and an SRv6 SID is a /128 prefix.
import type { Value } from '../../../yang/index.js';
import { splitPrefix } from '../addresses.js';
import type { Sid } from '../topology/model.js';

const SPECIAL_LABELS: readonly (readonly [identity: string, label: number])[] = [
  ['ipv4-explicit-null-label', 0],
  ['router-alert-label', 1],
  ['ipv6-explicit-null-label', 2],
  ['implicit-null-label', 3],
  ['entropy-label-indicator', 7],
  ['gal-label', 13],
  ['oam-alert-label', 14],
  ['extension-label', 15],
];

const LABELS = new Map(SPECIAL_LABELS.map(([name, label]) => [`ietf-routing-types:${name}`, label]));
const IDENTITIES = new Map(Array.from(LABELS, ([identity, label]) => [label, identity]));

/** Undefined for a value that is no single SID. */
export function readSid(value: Value | undefined): Sid | undefined {
  if (typeof value !== 'string') return typeof value === 'number' ? value : undefined;
  const { address, length } = splitPrefix(value);
  return length === 128 ? address : LABELS.get(value);
}

export function whyNoSid(value: Value): string {
  return String(value).includes('/')
    ? `${value} is a prefix, and an SRv6 SID must be written as a /128`
    : `the label that ${value} stands for is not known`;
}

export function sidValue(sid: Sid): Value {
  return typeof sid === 'string' ? `${sid}/128` : (IDENTITIES.get(sid) ?? sid);
}
