// The texts that patterns are tried on, each kind as an automaton that accepts them all. The builders work
// backwards: each takes the state that follows what it reads.
import { MAX_UINT16, MAX_UINT32, WELL_KNOWN_COMMUNITIES } from '../../routes/index.js';
import type { ModelName, Notation, Pattern } from '../model.js';
import { spellName } from './notations.js';
import type { PatternUse } from './pattern-uses.js';

export interface LanguageState {
  readonly edges: (readonly [first: number, last: number, next: LanguageState])[];
  readonly isFinal: boolean;
}

export interface Language {
  /** No edge leads back to it. */
  readonly start: LanguageState;
  /** Each lies on the way from the start to a final state. */
  readonly states: ReadonlySet<LanguageState>;
}

type State = LanguageState;

const END: State = { edges: [], isFinal: true };
const HEX = '0123456789abcdef';

function either(...states: readonly State[]): State {
  return { edges: states.flatMap(({ edges }) => edges), isFinal: states.some(({ isFinal }) => isFinal) };
}

function oneOf(characters: string, next: State): State {
  const codes = Array.from(characters, (character) => character.charCodeAt(0));
  return { edges: codes.map((code) => [code, code, next]), isFinal: false };
}

function text(characters: string, next: State): State {
  return [...characters].reduceRight((then, character) => oneOf(character, then), next);
}

/** In decimal, without leading zeros. */
function number(least: number, most: number, next: State): State {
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
function fields(bounds: readonly number[], separator: string, next: State): State {
  return bounds.reduceRight(
    (then, most, at) => number(0, most, at === bounds.length - 1 ? then : text(separator, then)),
    next,
  );
}

function fourOctetAs(isAsdot: boolean, next: State): State {
  if (!isAsdot) return number(MAX_UINT16 + 1, MAX_UINT32, next);
  return number(1, MAX_UINT16, text('.', number(0, MAX_UINT16, next)));
}

function asNumber(isAsdot: boolean, next: State): State {
  return either(number(0, MAX_UINT16, next), fourOctetAs(isAsdot, next));
}

function ipv4(next: State): State {
  return fields([255, 255, 255, 255], '.', next);
}

function asPath(isAsdot: boolean): State {
  const afterElement: State = { edges: [], isFinal: true };
  const segments = ['{,}', '( )', '[,]'].map(([open = '', separator = '', close = '']) => {
    const afterMember = text(close, afterElement);
    const member = asNumber(isAsdot, afterMember);
    afterMember.edges.push(...text(separator, member).edges);
    return text(open, member);
  });
  const element = either(asNumber(isAsdot, afterElement), ...segments);
  afterElement.edges.push(...text(' ', element).edges);
  return either(element, END);
}

function asNumberSequence(): State {
  const afterNumber: State = { edges: [], isFinal: true };
  afterNumber.edges.push([0, MAX_UINT32, afterNumber]);
  return either(afterNumber);
}

/** `count` octets with colons between them, but for those that start as one of `except`. */
function octets(count: number, except: readonly string[]): State {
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
  return after('');
}

function routeTargetOrOrigin(next: State): State {
  return text('route-', either(text('target:', next), text('origin:', next)));
}

function administered(isAsdot: boolean): State {
  const short = text(':', number(0, MAX_UINT16, END));
  const twoOctetAs = number(0, MAX_UINT16, either(text(':', number(0, MAX_UINT32, END)), text('L', short)));
  return routeTargetOrOrigin(either(twoOctetAs, ipv4(short), fourOctetAs(isAsdot, short)));
}

function anyNumber(next: State): State {
  const more = either(next);
  more.edges.push(...oneOf(HEX.slice(0, 10), more).edges);
  return either(text('0', next), oneOf(HEX.slice(1, 10), more));
}

/** It has every amount, also those that a 32-bit float would round. */
function bandwidth(name: string, units: string): State {
  return text(`${name}:`, number(0, MAX_UINT16, text(':', anyNumber(either(END, oneOf(units, END))))));
}

function color(): State {
  return text('color:', oneOf('01', oneOf('01', text(':', number(0, MAX_UINT32, END)))));
}

function wellKnownName(): State {
  return either(...[...WELL_KNOWN_COMMUNITIES.keys()].flatMap(spellName).map((name) => text(name, END)));
}

function extCommunity(model: ModelName, raw: boolean): State {
  if (raw) return text('raw:', octets(8, []));
  const targets = ['00', '01', '02'].flatMap((type) => [`${type}:02`, `${type}:03`]);
  if (model === 'ietf') return either(administered(false), text('raw:', octets(8, targets)));
  const colors = ['00', '40', '80', 'c0'].map((bits) => `03:0b:${bits}:00`);
  return either(
    administered(false),
    color(),
    bandwidth('link-bandwidth', 'KMG'),
    text('raw:', octets(8, [...targets, ...colors])),
  );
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

function ipv6ExtCommunity(raw: boolean): State {
  if (raw) return text('ipv6-raw:', octets(20, []));
  const named = routeTargetOrOrigin(ipv6(text(':', number(0, MAX_UINT16, END))));
  return text('ipv6-', either(named, text('raw:', octets(20, ['00:02', '00:03']))));
}

function largeCommunity(isAsdot: boolean): State {
  return asNumber(isAsdot, text(':', fields([MAX_UINT32, MAX_UINT32], ':', END)));
}

function startOf({ kind, model, raw }: PatternUse, notation: Notation | undefined): State {
  switch (kind) {
    case 'as-path':
      return asPath(notation === 'asdot');
    case 'community':
      return notation === 'named' ? wellKnownName() : fields([MAX_UINT16, MAX_UINT16], ':', END);
    case 'large-community':
      return largeCommunity(notation === 'asdot');
    case 'ipv6-ext-community':
      return ipv6ExtCommunity(raw);
    case 'ext-community':
      if (notation === undefined) return extCommunity(model, raw);
      if (notation === 'asdot') return administered(true);
      if (notation === 'named') return either(color(), bandwidth('link-bandwidth', 'KMG'));
      if (notation === 'any-unit') return bandwidth('link-bandwidth', 'kKMG');
      return either(bandwidth('bandwidth', ''), bandwidth('lb', ''));
  }
}

/** There are only a few dozen, and each is built when it is first needed. */
const languages = new Map<string, Language>();

function languageNamed(key: string, build: () => State): Language {
  const known = languages.get(key);
  if (known) return known;
  const start = build();
  const states = new Set([start]);
  for (const { edges } of states) for (const [, , next] of edges) states.add(next);
  languages.set(key, { start, states });
  return { start, states };
}

export function languageFor(use: PatternUse, { over, notations }: Pattern): Language {
  return languageNamed([use.kind, use.model, use.raw, over, ...notations].join(), () =>
    over === 'as-numbers'
      ? asNumberSequence()
      : either(...[undefined, ...notations].map((notation) => startOf(use, notation))),
  );
}

/** Colours and link bandwidths, both as OpenConfig spells them out and as the IETF model shows them, raw. */
export function disputedLanguage(): Language {
  return languageNamed('disputed', () => {
    const raw = ['03:0b', '40:04', '00:04'].map((type) => text(`raw:${type}:`, octets(6, [])));
    return either(color(), bandwidth('link-bandwidth', 'KMG'), ...raw);
  });
}
