// The pieces of the texts that patterns are tried on, as automata. The builders work backwards: each takes the state
// that follows what it reads.
import { MAX_UINT16, MAX_UINT32 } from '../../routes/index.js';

export interface LanguageState {
  readonly edges: (readonly [first: number, last: number, next: LanguageState])[];
  readonly isFinal: boolean;
}

type State = LanguageState;

export const END: State = { edges: [], isFinal: true };
const HEX = '0123456789abcdef';

export function either(...states: readonly State[]): State {
  return { edges: states.flatMap(({ edges }) => edges), isFinal: states.some(({ isFinal }) => isFinal) };
}

function oneOf(characters: string, next: State): State {
  const codes = Array.from(characters, (character) => character.charCodeAt(0));
  return { edges: codes.map((code) => [code, code, next]), isFinal: false };
}

export function text(characters: string, next: State): State {
  return [...characters].reduceRight((then, character) => oneOf(character, then), next);
}

/** In decimal, without leading zeros. */
export function number(least: number, most: number, next: State): State {
  const anyDigits = [next];
  while (anyDigits.length < 10) anyDigits.push(oneOf(HEX.slice(0, 10), anyDigits.at(-1) as State));
  const between = (low: string, high: string): State => {
    const free = /^0*$/.test(low) && /^9*$/.test(high) ? anyDigits[low.length] : undefined;
    if (free) return free;
    const [first, last] = [Number(low[0]), Number(high[0])];
    const byDigit = Array.from(HEX.slice(first, last + 1), (digit) => {
      const lowRest = digit === low[0] ? low.slice(1) : '0'.repeat(low.length - 1);
      const highRest = digit === high[0] ? high.slice(1) : '9'.repeat(low.length - 1);
      return oneOf(digit, between(lowRest, highRest));
    });
    return either(...byDigit);
  };
  const byLength: State[] = [];
  for (let low = least; low <= most; low = 10 ** String(low).length)
    byLength.push(between(String(low), String(Math.min(10 ** String(low).length - 1, most))));
  return either(...byLength);
}

/** Numbers up to these bounds, with the separator between them. */
export function fields(bounds: readonly number[], separator: string, next: State): State {
  return bounds.reduceRight(
    (then, most, at) => number(0, most, at === bounds.length - 1 ? then : text(separator, then)),
    next,
  );
}

export function fourOctetAs(isAsdot: boolean, next: State): State {
  if (!isAsdot) return number(MAX_UINT16 + 1, MAX_UINT32, next);
  return number(1, MAX_UINT16, text('.', number(0, MAX_UINT16, next)));
}

export function asNumber(isAsdot: boolean, next: State): State {
  return either(number(0, MAX_UINT16, next), fourOctetAs(isAsdot, next));
}

function ipv4(next: State): State {
  return fields([255, 255, 255, 255], '.', next);
}

/** `count` octets with colons between them that start as one of `heads`, but not as one of `except`. */
export function octets(count: number, except: readonly string[], heads: readonly string[] = ['']): State {
  const shape = Array.from({ length: count }, () => 'xx').join(':');
  const anyFrom = [END];
  for (const place of [...shape].reverse())
    anyFrom.unshift(oneOf(place === 'x' ? HEX : ':', anyFrom[0] as State));
  const after = (head: string): State => {
    if (!except.some((each) => each.startsWith(head))) return anyFrom[head.length] as State;
    const allowed = [...(shape[head.length] === 'x' ? HEX : ':')].filter(
      (each) => !except.includes(head + each),
    );
    return either(...allowed.map((each) => oneOf(each, after(head + each))));
  };
  return either(...heads.map((head) => text(head, after(head))));
}

function routeTargetOrOrigin(next: State): State {
  return text('route-', either(text('target:', next), text('origin:', next)));
}

/** Route targets and route origins of an IPv4 address, or of an AS number that fits two octets. */
export function shortAdministered(): State {
  const short = text(':', number(0, MAX_UINT16, END));
  const twoOctetAs = number(0, MAX_UINT16, either(text(':', number(0, MAX_UINT32, END)), text('L', short)));
  return routeTargetOrOrigin(either(twoOctetAs, ipv4(short)));
}

/** Those of a larger AS number. */
export function longAdministered(isAsdot: boolean): State {
  return routeTargetOrOrigin(fourOctetAs(isAsdot, text(':', number(0, MAX_UINT16, END))));
}

function anyNumber(next: State): State {
  const more = either(next);
  more.edges.push(...oneOf(HEX.slice(0, 10), more).edges);
  return either(text('0', next), oneOf(HEX.slice(1, 10), more));
}

/** It has every amount, also those that a 32-bit float would round. */
export function bandwidth(name: string, units: string): State {
  return text(`${name}:`, number(0, MAX_UINT16, text(':', anyNumber(either(END, oneOf(units, END))))));
}

export function color(): State {
  return text('color:', oneOf('01', oneOf('01', text(':', number(0, MAX_UINT32, END)))));
}

/** It has the compressed forms of RFC 5952, and also some that compress fewer zeros than they could. */
function ipv6(next: State): State {
  const group = (then: State): State => {
    let more = then;
    for (let digits = 0; digits < 3; digits++) more = either(then, oneOf(HEX, more));
    return either(text('0', then), oneOf(HEX.slice(1), more));
  };
  const groups = (count: number, then: State): State =>
    count === 0 ? then : group(count === 1 ? then : text(':', groups(count - 1, then)));
  const tails = Array.from({ length: 7 }, (_, count) => groups(count, next));
  const compressed = tails.map((_, head) => groups(head, text('::', either(...tails.slice(0, 7 - head)))));
  return either(groups(8, next), ...compressed, text('::', either(ipv4(next), text('ffff:', ipv4(next)))));
}

/** What follows a large community's AS number. */
export function largeCommunityData(): State {
  return text(':', fields([MAX_UINT32, MAX_UINT32], ':', END));
}

export function namedIpv6ExtCommunity(): State {
  return text('ipv6-', routeTargetOrOrigin(ipv6(text(':', number(0, MAX_UINT16, END)))));
}

/** The types and subtypes of route targets and route origins, and the first four octets of a colour. */
export const RAW_TARGETS = ['00', '01', '02'].flatMap((type) => [`${type}:02`, `${type}:03`]);
export const RAW_COLORS = ['00', '40', '80', 'c0'].map((bits) => `03:0b:${bits}:00`);
export const RAW_IPV6_TARGETS = ['00:02', '00:03'];
