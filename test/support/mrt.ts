// Builds small MRT files (RFC 6396), field by field.
import { parseAddress } from '../../yang/types/addresses.js';

type Part = Buffer | number[];

export const bytes = (...parts: Part[]) => Buffer.concat(parts.map((part) => Buffer.from(part)));
export const u16 = (value: number) => [value >>> 8, value & 255];
export const u32 = (value: number) => [...u16(value >>> 16), ...u16(value & 0xffff)];
export const ip = (text: string) => parseAddress(text)?.words.flatMap(u32) ?? [];

export function record(type: number, subtype: number, ...parts: Part[]) {
  const body = bytes(...parts);
  return bytes(u32(1_700_000_000), u16(type), u16(subtype), u32(body.length), body);
}

export function flagged(flags: number, code: number, ...parts: Part[]) {
  const value = bytes(...parts);
  const isLong = value.length > 255;
  return bytes([isLong ? flags | 0x10 : flags, code], isLong ? u16(value.length) : [value.length], value);
}

/** With the flags that the attribute's RFC gives it. */
export function attribute(code: number, ...parts: Part[]) {
  const flags = [1, 2, 3, 5, 6].includes(code)
    ? 0x40
    : [4, 9, 10, 14, 15, 24, 26].includes(code)
      ? 0x80
      : 0xc0;
  return flagged(flags, code, ...parts);
}

export const segment = (type: number, numbers: number[], width = u32) => [
  type,
  numbers.length,
  ...numbers.flatMap(width),
];

export function peerTable(...peers: [address: string, asn: number, routerId?: string][]) {
  const entries = peers.map(([address, asn, routerId = '0.0.0.1']) => {
    const type = (address.includes(':') ? 1 : 0) + (asn > 0xffff ? 2 : 0);
    return bytes([type], ip(routerId), ip(address), asn > 0xffff ? u32(asn) : u16(asn));
  });
  return record(13, 1, u32(1), u16(4), Buffer.from('view'), u16(peers.length), ...entries);
}

export function nlri(prefix: string) {
  const [address = '', length] = prefix.split('/');
  return [Number(length), ...ip(address).slice(0, Math.ceil(Number(length) / 8))];
}

export function entry({ peer = 0, pathId = [] as number[] }, ...attributes: Part[]) {
  const all = bytes(...attributes);
  return bytes(u16(peer), u32(0), pathId, u16(all.length), all);
}

export function rib(subtype: number, destination: Part, ...entries: Part[]) {
  return record(13, subtype, u32(0), destination, u16(entries.length), ...entries);
}

export function tableDump(prefix: string, peer: string, ...attributes: Part[]) {
  const [address = '', length] = prefix.split('/');
  const all = bytes(...attributes);
  const route = [ip(address), [Number(length), 1], u32(0), ip(peer), u16(64500), u16(all.length), all];
  return record(12, address.includes(':') ? 2 : 1, u32(0), ...route);
}

/** ORIGIN, AS_PATH and NEXT_HOP. */
export const mandatory = (path = [64500], width = u32) =>
  bytes(attribute(1, [0]), attribute(2, segment(2, path, width)), attribute(3, ip('192.0.2.9')));

export const message = (type: number, ...parts: Part[]) =>
  bytes(Buffer.alloc(16, 255), u16(19 + bytes(...parts).length), [type], ...parts);

export function update({ withdrawn = [] as Part, attributes = [] as Part, announced = [] as Part }) {
  return message(2, u16(withdrawn.length), withdrawn, u16(attributes.length), attributes, announced);
}

/** A record of an updates file, which AS 64496 at 192.0.2.254 or 2001:db8::fe wrote unless told otherwise. */
export function bgp4mp(
  body: Part,
  { type = 16, subtype = 4, peer = '192.0.2.1', peerAs = 64500, localAs = 64496 } = {},
) {
  const width = [4, 5, 7, 9, 11].includes(subtype) ? u32 : u16;
  const [afi, local] = peer.includes(':') ? [2, '2001:db8::fe'] : [1, '192.0.2.254'];
  const microseconds = type === 17 ? u32(5) : [];
  return record(
    type,
    subtype,
    microseconds,
    width(peerAs),
    width(localAs),
    u16(0),
    u16(afi),
    ip(peer),
    ip(local),
    body,
  );
}

export const stateChange = (from: number, to: number, options = {}) =>
  bgp4mp(bytes(u16(from), u16(to)), { subtype: 5, ...options });

export const reach = (afi: number, safi: number, nextHop: Part, ...routes: Part[]) =>
  attribute(14, u16(afi), [safi, nextHop.length], nextHop, [0], ...routes);

export const unreach = (afi: number, safi: number, ...routes: Part[]) =>
  attribute(15, u16(afi), [safi], ...routes);
