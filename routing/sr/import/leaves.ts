// What a file says of its nodes' and links' addresses, SIDs and affinities. All of it is kept.
import { isIpv6 } from '../addresses.js';
import { FIRST_LABEL, LAST_LABEL } from '../topology/labels.js';
import type { LabelRange, LinkEnd } from '../topology/model.js';
import type { Attribute } from './attributes.js';
import type { ValueReader } from './values.js';

export interface GivenBlocks {
  readonly srgb: readonly LabelRange[] | undefined;
  /** One range, or none. */
  readonly srlb: readonly LabelRange[] | undefined;
}

export interface GivenSid {
  readonly value: number;
  /** The attribute's name does not say that it is an index. */
  readonly mayBeLabel: boolean;
  readonly attribute: Attribute;
}

export interface NodeLeaves extends GivenBlocks {
  readonly enabled: boolean;
  readonly routerId: string | undefined;
  readonly ipv6RouterId: string | undefined;
  readonly sid: GivenSid | undefined;
  readonly locators: readonly string[];
}

export interface LinkLeaves {
  readonly enabled: boolean;
  readonly local: Omit<LinkEnd, 'node'>;
  readonly remote: Omit<LinkEnd, 'node'>;
  readonly affinities: readonly string[];
  readonly adminGroup: string | undefined;
  readonly srlgs: readonly number[];
  readonly endXSids: readonly string[];
}

/** As many as an admin-group may have. */
const MOST_MASK_DIGITS = 16_384;

export function readBlocks(values: ValueReader): GivenBlocks {
  return { srgb: values.block('srgb'), srlb: values.block('srlb') };
}

function readSid(values: ValueReader): GivenSid | undefined {
  const index = values.find('sidindex', 'nodesidindex', 'prefixsidindex');
  const attribute = index ?? values.find('nodesid', 'prefixsid', 'sid');
  const value = values.wholeNumber(attribute);
  return attribute && value !== undefined ? { value, mayBeLabel: !index, attribute } : undefined;
}

export function readNodeLeaves(values: ValueReader): NodeLeaves {
  const ipv6 = values.address(values.find('ipv6routerid'), 6);
  const either = values.address(values.find('routerid', 'ipv4routerid', 'terouterid'), ipv6 ? 4 : undefined);
  const isOfIpv6 = either !== undefined && isIpv6(either);
  return {
    enabled: values.flag(values.find('enabled')) ?? true,
    routerId: isOfIpv6 ? undefined : either,
    ipv6RouterId: isOfIpv6 ? either : ipv6,
    sid: readSid(values),
    ...readBlocks(values),
    locators: values.ipv6List(values.find('locator', 'locators', 'srv6locator'), 'prefixes'),
  };
}

function readEnd(values: ValueReader, side: 'local' | 'remote', directed: boolean): Omit<LinkEnd, 'node'> {
  const way = side === 'local' ? '' : 'reverse';
  const sid = values.find(`${way}adjacencysid`, `${way}adjsid`);
  if (sid && way && directed) values.reject(sid, 'is for the way back, which a directed edge does not have');
  return {
    adjacencySid: values.wholeNumber(sid, FIRST_LABEL, LAST_LABEL),
    ipv4Address: values.address(values.find(`${side}ipv4address`, `${side}ipv4`), 4),
    ipv6Address: values.address(values.find(`${side}ipv6address`, `${side}ipv6`), 6),
    interfaceId: values.wholeNumber(values.find(`${side}interfaceidentifier`, `${side}interfaceid`)),
  };
}

/** Undefined for a number that is no mask. In decimal, only a lone admin-group is one: a list could be of bits. */
function parseMask(item: string, mayBeDecimal: boolean): bigint | undefined {
  if (/^0x[\da-f]+$/i.test(item)) return item.length <= MOST_MASK_DIGITS + 2 ? BigInt(item) : undefined;
  return mayBeDecimal && /^\d{1,15}(\.0)?$/.test(item) ? BigInt(Number(item)) : undefined;
}

/** Either attribute may have names, or a bit mask. */
function readGroups(values: ValueReader): Pick<LinkLeaves, 'affinities' | 'adminGroup'> {
  const named = values.find('affinity', 'affinities');
  const masked = values.find('admingroup', 'admingroups', 'administrativegroup');
  const isNumber = (item: string): boolean => /^(0x|[+-]?[\d.]+$)/i.test(item);
  const affinities = new Set<string>();
  const masks: bigint[] = [];
  for (const attribute of [named, masked].filter((each) => each !== undefined)) {
    const items = values.names(attribute);
    const mayBeDecimal = attribute === masked && items[0] === attribute.text && !attribute.items;
    for (const name of items.filter((item) => !isNumber(item))) affinities.add(name);
    const parsed = items.filter(isNumber).map((item) => parseMask(item, mayBeDecimal));
    for (const mask of parsed) if (mask !== undefined) masks.push(mask);
    if (parsed.includes(undefined)) {
      values.reject(attribute, 'is neither names nor a bit mask in hexadecimal, such as 0x5');
    }
  }
  const adminGroup = masks.length > 0 ? `0x${masks.reduce((a, b) => a | b).toString(16)}` : undefined;
  return { affinities: [...affinities], adminGroup };
}

export function readLinkLeaves(values: ValueReader, directed: boolean): LinkLeaves {
  return {
    enabled: values.flag(values.find('enabled')) ?? true,
    local: readEnd(values, 'local', directed),
    remote: readEnd(values, 'remote', directed),
    ...readGroups(values),
    srlgs: values.wholeNumbers(values.find('srlg', 'srlgs')),
    endXSids: values.ipv6List(values.find('endxsid', 'endxsids'), 'addresses'),
  };
}
