// What the members of a set mean. Each parser throws a SyntaxError that names the cause.

import type { Value } from '../../../yang/index.js';
import { DEFAULT_INPUT_LIMITS, type InputLimits } from '../../../yang/index.js';
import {
  canonicalAddress,
  otherBandwidthType,
  parseAsNumber,
  parseCommunity,
  parseExtCommunity,
  parseIpv6ExtCommunity,
  parseLargeCommunity,
  parseTag,
} from '../../routes/index.js';
import {
  type AsPathDialect,
  type CommunityKind,
  DEFAULT_DIALECTS,
  type Literal,
  type Member,
  type MemberSetKind,
  type ModelName,
  type Pattern,
} from '../model.js';
import { otherAddressSpelling } from './addresses.js';
import { parseAsNumberExpression, parseTextExpression } from './dialects.js';
import type { Expression } from './expression.js';
import {
  hasWildcardDigit,
  insideKeyword,
  notationsOf,
  respellPattern,
  withoutQuotes,
} from './router-spellings.js';

interface CommunitySyntax {
  /** Text of this shape is meant as one community. It is refused if it is none, not taken for a pattern. */
  readonly shape: RegExp;
  parse(text: string): Literal;
}

const ADMINISTERED = String.raw`(\d+L?|\d+\.\d+\.\d+\.\d+):\d+`;
const UNTYPED_EXT_COMMUNITY = new RegExp(String.raw`^(${ADMINISTERED}|\d+\.\d+:\d+)$`);

const COMMUNITIES: Readonly<Record<CommunityKind, CommunitySyntax>> = {
  community: { shape: /^(\d+(:\d+)?|([A-Za-z][\w.-]*:)?[A-Za-z][\w-]*)$/, parse: parseCommunity },
  'large-community': { shape: /^\d+:\d+:\d+$/, parse: parseLargeCommunity },
  'ext-community': {
    shape: new RegExp(
      `^((route-target|route-origin|color|link-bandwidth):${ADMINISTERED}[kKMG]?|raw(:[\\dA-Fa-f]{2}){8})$`,
    ),
    parse: parseExtCommunity,
  },
  'ipv6-ext-community': {
    shape: /^ipv6-(route-(target|origin):[\dA-Fa-f:]+(\.\d+\.\d+\.\d+)?:\d+|raw(:[\dA-Fa-f]{2}){20})$/,
    parse: parseIpv6ExtCommunity,
  },
};

export function parseCommunityLiteral(kind: CommunityKind, value: Value): Literal {
  return COMMUNITIES[kind].parse(String(value));
}

export function parseTagValue(value: Value): bigint {
  return parseTag(typeof value === 'number' ? value : String(value));
}

function literal(value: Literal, alias?: Literal): Member {
  return alias === undefined ? { kind: 'literal', value } : { kind: 'literal', value, alias };
}

function textPattern(source: string, kind: 'as-path' | CommunityKind, limits: InputLimits): Pattern {
  const expression = parseTextExpression(source, limits);
  return { kind: 'pattern', over: 'text', expression, notations: notationsOf(source, kind), negated: false };
}

function numberPattern(expression: Expression, negated = false): Pattern {
  return { kind: 'pattern', over: 'as-numbers', expression, notations: [], negated };
}

/** What a router's spelling would be read as, or undefined if that reading is malformed. */
function ifWellFormed(read: () => Member | undefined): Member | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

function parseInDialect(source: string, dialect: AsPathDialect, limits: InputLimits): Member {
  if (dialect === 'whole-path') {
    const parts = [{ kind: 'start' }, parseAsNumberExpression(source, limits), { kind: 'end' }] as const;
    return numberPattern({ kind: 'sequence', parts });
  }
  const [, bare, bounded] = /^(?:(\d+)|_(\d+)_)$/.exec(source) ?? [];
  const number = bare ?? bounded;
  if (number) return literal(parseAsNumber(number));
  if (dialect === 'characters') return textPattern(source, 'as-path', limits);
  const expression = parseAsNumberExpression(source, limits);
  // By the BGP model's example, [^1 2] on its own means that neither is anywhere in the path.
  if (expression.kind !== 'symbols' || !expression.negated || source.includes('('))
    return numberPattern(expression);
  return numberPattern({ ...expression, negated: false }, true);
}

function parseAsPathMember(source: string, dialect: AsPathDialect, limits: InputLimits): Member {
  const unwrapped = ifWellFormed(() => {
    const [inside, bare] = [insideKeyword(source), withoutQuotes(source)];
    if (inside !== undefined) return textPattern(inside, 'as-path', limits);
    return bare === source ? undefined : parseInDialect(bare, dialect, limits);
  });
  return unwrapped ?? parseInDialect(source, dialect, limits);
}

/** OpenConfig allows 64500:1 as a whole extended community, without saying which subtype that is. */
export function untypedExtCommunityPattern(source: string): string | undefined {
  if (!UNTYPED_EXT_COMMUNITY.test(source) || hasWildcardDigit(source)) return undefined;
  return `^route-(target|origin):${source.replaceAll('.', '\\.')}$`;
}

function communityLiteral(kind: CommunityKind, source: string): Member {
  const value = parseCommunityLiteral(kind, source);
  return literal(value, kind === 'ext-community' ? otherBandwidthType(String(value)) : undefined);
}

/** As a router's own configuration has it: one community, or else a pattern. */
function parseAsRouterWould(kind: CommunityKind, source: string, limits: InputLimits): Member {
  const inside = insideKeyword(source);
  const bare = inside ?? withoutQuotes(source);
  const mayBeOne = inside === undefined && !hasWildcardDigit(bare);
  const one = mayBeOne ? ifWellFormed(() => communityLiteral(kind, bare)) : undefined;
  return one ?? textPattern(respellPattern(bare, kind), kind, limits);
}

function parseCommunityMember(
  kind: CommunityKind,
  source: string,
  model: ModelName,
  limits: InputLimits,
): Member {
  if (COMMUNITIES[kind].shape.test(source)) return communityLiteral(kind, source);
  const untyped = kind === 'ext-community' && model === 'openconfig' && untypedExtCommunityPattern(source);
  if (untyped) return textPattern(untyped, kind, limits);
  // An error is about what the user wrote, and not about its respelling.
  return ifWellFormed(() => parseAsRouterWould(kind, source, limits)) ?? textPattern(source, kind, limits);
}

export function parseMember(
  kind: MemberSetKind,
  value: Value,
  model: ModelName,
  limits = DEFAULT_INPUT_LIMITS,
  dialect = DEFAULT_DIALECTS[model],
): Member {
  const source = String(value);
  switch (kind) {
    case 'tag':
      return literal(parseTagValue(value));
    case 'neighbor':
    case 'next-hop': {
      const address = source === 'self' ? source : canonicalAddress(source);
      return literal(address, otherAddressSpelling(address));
    }
    case 'as-path':
      return parseAsPathMember(source, dialect, limits);
    default:
      return parseCommunityMember(kind, source, model, limits);
  }
}
