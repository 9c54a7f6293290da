// Routers spell communities and their patterns in their own ways. These rewrite them in the models' way.
import { MAX_UINT32 } from '../../routes/index.js';
import type { CommunityKind, Notation } from '../model.js';
import { digitPatterns } from './decimal.js';

/** IOS XR's `ios-regex '...'` and `dfa-regex '...'`, and Huawei's `regular ...`, which are all on characters. */
const KEYWORD = /^(?:(?:ios|dfa)-regex *(['"])(.*)\1|regular +(\S.*?)),?$/s;
const QUOTES = /^(['"])(.+)\1$/s;

/** The pattern inside a router's keyword, if there is one. */
export function insideKeyword(source: string): string | undefined {
  const [, , quotedPattern, barePattern] = KEYWORD.exec(source.trim()) ?? [];
  return quotedPattern ?? barePattern;
}

export function withoutQuotes(source: string): string {
  return QUOTES.exec(source)?.[2] ?? source;
}

/** An escape, a bracket expression, or a word outside both. */
const TOKEN = /\\.|\[\^?\]?(?:\[:\w{1,9}:\]|[^\]])*\]?|[A-Za-z]+(?:-[A-Za-z]+)*/gs;

function wordsOf(source: string): string[] {
  return (source.match(TOKEN) ?? []).filter((token) => /^[A-Za-z]/.test(token));
}

/** The word itself stays a choice, as it may be part of a longer name, as in `route-(target|origin)`. */
const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ['rt', 'route-target'],
  ['target', 'route-target'],
  ['soo', 'route-origin'],
  ['origin', 'route-origin'],
  ['lbw', 'link-bandwidth'],
]);

/** Only a bandwidth's unit and the L of a four-octet AS number are in upper case in the models' texts. */
function respellToken(token: string, kind: CommunityKind): string {
  if (token.startsWith('[')) return token.startsWith('[^') ? token : token.replace('A-F', 'A-Fa-f');
  if (token.startsWith('\\') || /^[kKMGL]$/.test(token)) return token;
  const word = token.toLowerCase();
  const synonym = SYNONYMS.get(word);
  return synonym && kind === 'ext-community' ? `(${synonym}|${word})` : word;
}

const FIELD = String.raw`(?:\*|[\d.]+|\[\d+\.\.\d+\])`;
const WILDCARDS: Readonly<Partial<Record<CommunityKind, RegExp>>> = {
  community: new RegExp(`^()(${FIELD}:${FIELD})$`),
  'ext-community': new RegExp(`^([A-Za-z-]+:|)(${FIELD}:${FIELD})$`),
  'large-community': new RegExp(`^()(?:large:)?(${FIELD}:${FIELD}:${FIELD})$`),
};

function fieldPattern(field: string): string {
  const [, first, last] = /^\[(\d+)\.\.(\d+)\]$/.exec(field) ?? [];
  if (first === undefined) return field === '*' ? '[^:]+' : field;
  if (Number(last) < Number(first) || Number(last) > MAX_UINT32) throw new SyntaxError('It is no range.');
  return `(${digitPatterns([Number(first), Number(last)]).join('|')})`;
}

/** IOS XR's and Junos's `64500:*` and `64500:[100..199]`, which stand for whole communities. */
function withoutWildcards(source: string, kind: CommunityKind): string {
  const [, name, fields = ''] = WILDCARDS[kind]?.exec(source) ?? [];
  if (!/[*[]/.test(fields)) return source;
  return `^${name}${fields.split(':').map(fieldPattern).join(':')}$`;
}

/** A pattern that starts with the administrator, as in `^64500:.*`, is for route targets and route origins. */
function withSubtype(source: string): string {
  if (wordsOf(source).length > 0) return source;
  return source.replace(/(?<![[\\])\^(?=\(*(\d|\[\d|\\d))/g, '^route-(target|origin):');
}

/** The pattern with the models' names, in their case. Throws a SyntaxError for a malformed range. */
export function respellPattern(source: string, kind: CommunityKind): string {
  const plain = withoutWildcards(source, kind);
  if (kind === 'large-community') return plain.replace(/^\^?large:/i, '^');
  const lowered = plain.replace(TOKEN, (token) => respellToken(token, kind));
  return kind === 'ext-community' ? withSubtype(lowered) : lowered;
}

const LITERAL_DOT = /\\\.|\[\.\]/;

/** A repeated part that can match dots: `.*`, a group, `[0-9.]+` or `[^:]+`. */
const SPANS_DOTS = /(?:\.|\)|\.[\d-]{0,20}\]|\[\^[^\]]{0,20}\])[*+{]/;

/** One literal dot in an administrator is asdot's. An IPv4 address has three, or a wildcard for the others. */
function hasAsdotAdministrator(source: string): boolean {
  const choices = source
    .split(':')
    .slice(0, -1)
    .flatMap((field) => field.split('|'));
  return choices.some((choice) => {
    const pieces = choice.split(LITERAL_DOT);
    return pieces.length === 2 && pieces[0] !== '' && !pieces.some((piece) => SPANS_DOTS.test(piece));
  });
}

/**
 * Whether a pattern ends in whole amounts, as `:1000$` and `:(1G|10000M)` do, or in a number without a unit.
 * Any other, such as `:[0-9]+M$`, tells bandwidths apart by their usual text.
 */
function endsInAmount(source: string): boolean {
  const amount = source.slice(source.lastIndexOf(':') + 1);
  return /^[^.kKMG]*\$$/.test(amount) || /^[\d(|)kKMG]*[kKMG]\)?\$?$|^[\d(|)kKMG]+\$$/.test(amount);
}

function extCommunityNotations(source: string): Notation[] {
  const words = wordsOf(source);
  const has = (name: RegExp): boolean => words.some((word) => name.test(word));
  const notations: Notation[] = hasAsdotAdministrator(source) ? ['asdot'] : [];
  if (has(/^(color|link|bandwidth)/)) notations.push('named');
  if (has(/^link/) && endsInAmount(source)) notations.push('any-unit');
  if (has(/^(lb|bandwidth)$/)) notations.push('bytes');
  return notations;
}

const DOTTED_ADMINISTRATOR = /^\^?(?:[A-Za-z-]+:)?(\d{1,5}\.\d{1,5}):/;

/** The administrator, if it is two numbers with a bare dot between them, which is asdot or else any digit. */
export function findDottedAdministrator(source: string): string | undefined {
  return DOTTED_ADMINISTRATOR.exec(source)?.[1];
}

/** As in `650.1`, which fits 65001 and 65011. Read as asdot, it would be an AS that is neither assigned nor private. */
export function hasWildcardDigit(source: string): boolean {
  const administrator = findDottedAdministrator(source) ?? '';
  return administrator.length <= 5 && /^\d\d|\.0\d/.test(administrator);
}

/** The other notations that a pattern is written for, as its words and its literal dots show. */
export function notationsOf(source: string, kind: 'as-path' | CommunityKind): Notation[] {
  switch (kind) {
    case 'as-path':
    case 'large-community':
      return LITERAL_DOT.test(source) ? ['asdot'] : [];
    case 'community':
      return wordsOf(source).length > 0 ? ['named'] : [];
    case 'ext-community':
      return extCommunityNotations(source);
    case 'ipv6-ext-community':
      return [];
  }
}
