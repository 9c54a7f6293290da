// IP addresses and prefixes without zones. Every parser gives `undefined` for what is not exactly one.

export interface Address {
  readonly family: 4 | 6;
  /** Unsigned 32-bit words, most significant first: one for IPv4, four for IPv6. */
  readonly words: readonly number[];
}

export interface Prefix extends Address {
  readonly length: number;
}

/** The length of a host route. */
export function addressBits(family: Address['family']): number {
  return family === 4 ? 32 : 128;
}

const DOT = 0x2e;
const COLON = 0x3a;
const ZERO = 0x30;

/** A dotted quad as an unsigned number. Leading zeros are refused, since some read them as octal. */
export function parseIpv4(text: string, start = 0, end = text.length): number | undefined {
  let address = 0;
  let octet = -1;
  let dots = 0;
  for (let i = start; i < end; i++) {
    const code = text.charCodeAt(i);
    if (code === DOT && octet >= 0) {
      address = address * 256 + octet;
      octet = -1;
      dots++;
      continue;
    }
    const digit = code - ZERO;
    if (digit < 0 || digit > 9 || octet === 0) return undefined;
    octet = octet < 0 ? digit : octet * 10 + digit;
    if (octet > 255) return undefined;
  }
  return dots === 3 && octet >= 0 ? address * 256 + octet : undefined;
}

export function formatIpv4(address: number): string {
  return `${address >>> 24}.${(address >>> 16) & 255}.${(address >>> 8) & 255}.${address & 255}`;
}

function hexDigit(code: number): number {
  if (code >= ZERO && code <= ZERO + 9) return code - ZERO;
  const letter = (code | 0x20) - 0x61;
  return letter >= 0 && letter < 6 ? letter + 10 : -1;
}

/** RFC 4291 §2.2. */
function parseIpv6(text: string, end: number): number[] | undefined {
  const groups: number[] = [];
  let gap = text.startsWith('::') ? 0 : -1;
  let i = gap === 0 ? 2 : 0;
  while (i < end && groups.length < 8) {
    const start = i;
    let group = 0;
    for (; i < end && hexDigit(text.charCodeAt(i)) >= 0; i++)
      group = group * 16 + hexDigit(text.charCodeAt(i));
    if (text.charCodeAt(i) === DOT) {
      const quad = parseIpv4(text, start, end);
      if (quad === undefined) return undefined;
      groups.push(quad >>> 16, quad & 0xffff);
      return packGroups(groups, gap);
    }
    if (i === start || i - start > 4) return undefined;
    groups.push(group);
    if (i === end) break;
    if (text.charCodeAt(i++) !== COLON || i === end) return undefined;
    if (text.charCodeAt(i) === COLON && gap < 0) {
      gap = groups.length;
      i++;
    }
  }
  return i === end ? packGroups(groups, gap) : undefined;
}

function packGroups(groups: readonly number[], gap: number): number[] | undefined {
  const omitted = 8 - groups.length;
  if (gap < 0 ? omitted !== 0 : omitted < 1) return undefined;
  const at = (i: number): number => (i < gap ? groups[i] : i < gap + omitted ? 0 : groups[i - omitted]) ?? 0;
  return [at(0) * 0x10000 + at(1), at(2) * 0x10000 + at(3), at(4) * 0x10000 + at(5), at(6) * 0x10000 + at(7)];
}

/** RFC 5952 §4, and §5 for the two kinds of address that RFC 4291 §2.5.5 gives an IPv4 tail. */
function formatIpv6(words: readonly number[]): string {
  const [a, b, c, d = 0] = words;
  if (a === 0 && b === 0 && c === 0xffff) return `::ffff:${formatIpv4(d)}`;
  if (a === 0 && b === 0 && c === 0 && d > 0xffff) return `::${formatIpv4(d)}`;
  const group = (i: number): number => ((words[i >> 1] ?? 0) >>> (i & 1 ? 0 : 16)) & 0xffff;
  let gap = -1;
  let gapLength = 1;
  for (let i = 0, run = 0; i < 8; i++) {
    run = group(i) === 0 ? run + 1 : 0;
    if (run <= gapLength) continue;
    gap = i + 1 - run;
    gapLength = run;
  }
  let text = '';
  for (let i = 0; i < 8; i++) {
    if (i === gap) {
      text += i === 0 ? '::' : ':';
      i += gapLength - 1;
    } else text += i < 7 ? `${group(i).toString(16)}:` : group(i).toString(16);
  }
  return text;
}

function parseWords(text: string, end: number): number[] | undefined {
  const quad = parseIpv4(text, 0, end);
  return quad === undefined ? parseIpv6(text, end) : [quad];
}

export function parseAddress(text: string): Address | undefined {
  const words = parseWords(text, text.length);
  return words && { family: words.length === 1 ? 4 : 6, words };
}

export function formatAddress({ family, words }: Address): string {
  return family === 4 ? formatIpv4(words[0] ?? 0) : formatIpv6(words);
}

/** As in RFC 6991's patterns, only an IPv6 length of two digits may have a leading zero. */
function parseLength(text: string, start: number, family: 4 | 6): number | undefined {
  const digits = text.length - start;
  if (digits < 1 || digits > 3) return undefined;
  if (text.charCodeAt(start) === ZERO && digits > (family === 4 ? 1 : 2)) return undefined;
  let length = 0;
  for (let i = start; i < text.length; i++) {
    const digit = text.charCodeAt(i) - ZERO;
    if (digit < 0 || digit > 9) return undefined;
    length = length * 10 + digit;
  }
  return length <= addressBits(family) ? length : undefined;
}

/** Host bits are kept as written: see `withoutHostBits`. */
export function parsePrefix(text: string): Prefix | undefined {
  const slash = text.indexOf('/');
  const words = slash < 0 ? undefined : parseWords(text, slash);
  if (!words) return undefined;
  const family = words.length === 1 ? 4 : 6;
  const length = parseLength(text, slash + 1, family);
  return length === undefined ? undefined : { family, words, length };
}

function keepBits(word: number, bits: number): number {
  return bits >= 32 ? word : bits <= 0 ? 0 : (word & (-1 << (32 - bits))) >>> 0;
}

/** The very same object if it has no host bits set. */
export function withoutHostBits(prefix: Prefix): Prefix {
  const { family, words, length } = prefix;
  if (words.every((word, i) => keepBits(word, length - 32 * i) === word)) return prefix;
  return { family, words: words.map((word, i) => keepBits(word, length - 32 * i)), length };
}

export function formatPrefix(prefix: Prefix): string {
  return `${formatAddress(prefix)}/${prefix.length}`;
}

/** `outer` must have no host bits. A prefix covers itself. */
export function covers(outer: Prefix, inner: Prefix): boolean {
  if (outer.family !== inner.family || outer.length > inner.length) return false;
  const { words } = withoutHostBits({ family: inner.family, words: inner.words, length: outer.length });
  return words.every((word, index) => word === outer.words[index]);
}
