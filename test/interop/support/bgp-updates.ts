// UPDATE messages (RFC 4271, RFC 4760), to and from routes as JSON Lines has them. AS numbers have four octets.
import { formatExtCommunity, parseExtCommunity } from '../../../routing/routes/communities.js';
import { attribute, bytes, ip, nlri, reach, segment, u16, u32, update } from '../../support/mrt.js';

const ORIGINS = ['igp', 'egp', 'incomplete'];
const [AS_SET, AS_SEQUENCE] = [1, 2];
const [MP_REACH_NLRI, MP_UNREACH_NLRI] = [14, 15];
const [IPV4, IPV6, UNICAST] = [1, 2, 1];

const pieces = (value, size) =>
  Array.from({ length: value.length / size }, (_, i) => value.subarray(i * size, (i + 1) * size));
const numbers = (value) => pieces(value, 4).map((each) => each.readUInt32BE());

function addressText(value) {
  if (value.length === 4) return value.join('.');
  const groups = pieces(value, 2).map((each) => each.toString('hex'));
  return new URL(`http://[${groups.join(':')}]`).hostname.slice(1, -1);
}

const writePath = (text) =>
  (text.match(/\{.*?\}|\d[\d ]*/g) ?? []).flatMap((part) =>
    segment(part[0] === '{' ? AS_SET : AS_SEQUENCE, part.match(/\d+/g).map(Number)),
  );

function readPath(value) {
  const parts = [];
  for (let at = 0; at < value.length; at += 2 + 4 * value[at + 1]) {
    const members = numbers(value.subarray(at + 2, at + 2 + 4 * value[at + 1]));
    if (value[at] > AS_SEQUENCE) throw new Error('The path has a segment of a confederation.');
    parts.push(value[at] === AS_SET ? `{${members.join(',')}}` : members.join(' '));
  }
  return parts.join(' ') || undefined;
}

const NUMBER = { write: u32, read: (value) => value.readUInt32BE() };
const ADDRESS = { write: ip, read: addressText };
const listOf = (size, { write, read }) => ({
  write: (items) => bytes(...items.map(write)),
  read: (value) => pieces(value, size).map(read),
});

/** By type code. */
const CODECS = {
  1: { name: 'origin', write: (name) => [ORIGINS.indexOf(name)], read: ([code]) => ORIGINS[code] },
  2: { name: 'as-path', write: writePath, read: readPath },
  3: { name: 'next-hop', ...ADDRESS },
  4: { name: 'med', ...NUMBER },
  5: { name: 'local-pref', ...NUMBER },
  8: {
    name: 'community',
    ...listOf(4, {
      write: (text) => text.split(':').map(Number).flatMap(u16),
      read: (value) => `${value.readUInt16BE(0)}:${value.readUInt16BE(2)}`,
    }),
  },
  9: { name: 'originator-id', ...ADDRESS },
  10: { name: 'cluster-list', ...listOf(4, ADDRESS) },
  16: {
    name: 'ext-community',
    ...listOf(8, {
      write: (text) => Buffer.from(parseExtCommunity(text), 'hex'),
      read: (value) => formatExtCommunity(value.toString('hex')),
    }),
  },
  26: {
    name: 'aigp',
    write: (metric) => [1, ...u16(11), ...u32(0), ...u32(Number(metric))],
    read: (value) => value.readBigUInt64BE(3),
  },
  32: {
    name: 'large-community',
    ...listOf(12, {
      write: (text) => text.split(':').map(Number).flatMap(u32),
      read: (value) => numbers(value).join(':'),
    }),
  },
};

/** An IPv6 next hop is left to the caller, since an UPDATE and a dump write MP_REACH_NLRI differently. */
export function writeAttributes(route) {
  const members = { ...route, 'as-path': route['as-path'] ?? '' };
  if (route.prefix.includes(':')) members['next-hop'] = undefined;
  const present = Object.entries(CODECS).filter(([, { name }]) => [members[name] ?? []].flat().length > 0);
  return bytes(...present.map(([code, { name, write }]) => attribute(Number(code), write(members[name]))));
}

/** An attribute that no member stands for is given as it is, under its type code. */
function readAttributes(list) {
  const members = {};
  for (let at = 0; at < list.length; ) {
    const [flags, code] = list.subarray(at);
    const width = flags & 0x10 ? 2 : 1;
    const start = at + 2 + width;
    at = start + list.readUIntBE(at + 2, width);
    const { name = code, read = (value) => value } = CODECS[code] ?? {};
    members[name] = read(list.subarray(start, at));
  }
  return members;
}

export function updateOf(route) {
  const [attributes, announced] = [writeAttributes(route), nlri(route.prefix)];
  if (!route.prefix.includes(':')) return update({ attributes, announced });
  return update({ attributes: bytes(reach(IPV6, UNICAST, ip(route['next-hop']), announced), attributes) });
}

function readPrefixes(field, afi) {
  const prefixes = [];
  for (let at = 0; at < field.length; ) {
    const length = field[at++];
    const address = Buffer.alloc(afi === IPV4 ? 4 : 16);
    at += field.copy(address, 0, at, at + Math.ceil(length / 8));
    prefixes.push(`${addressText(address)}/${length}`);
  }
  return prefixes;
}

/** `routes` has the attributes of what is announced and not withdrawn, by prefix. */
export function applyUpdate(routes, body) {
  const listAt = 4 + body.readUInt16BE();
  const nlriAt = listAt + body.readUInt16BE(listAt - 2);
  const {
    [MP_REACH_NLRI]: reached,
    [MP_UNREACH_NLRI]: lost,
    ...attributes
  } = readAttributes(body.subarray(listAt, nlriAt));
  for (const prefix of readPrefixes(body.subarray(2, listAt - 2), IPV4)) routes.delete(prefix);
  for (const prefix of lost ? readPrefixes(lost.subarray(3), IPV6) : []) routes.delete(prefix);
  for (const prefix of readPrefixes(body.subarray(nlriAt), IPV4)) routes.set(prefix, attributes);
  if (!reached) return;
  const nextHop = reached.subarray(4, 4 + reached[3]);
  for (const prefix of readPrefixes(reached.subarray(5 + nextHop.length), IPV6)) {
    routes.set(prefix, { ...attributes, 'next-hop': addressText(nextHop) });
  }
}
