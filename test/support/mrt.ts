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

export function attribute(code: number, ...parts: Part[]) {
  const value = bytes(...parts);
  return bytes(value.length > 255 ? [0x50, code, ...u16(value.length)] : [0x40, code, value.length], value);
}

export const segment = (type: number, numbers: number[], width = u32) => [
  type,
  numbers.length,
  ...numbers.flatMap(width),
];

export function peerTable(...peers: [address: string, asn: number][]) {
  const entries = peers.map(([address, asn]) => {
    const type = (address.includes(':') ? 1 : 0) + (asn > 0xffff ? 2 : 0);
    return bytes([type], u32(1), ip(address), asn > 0xffff ? u32(asn) : u16(asn));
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
