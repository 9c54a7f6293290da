// What the members of a set mean. Each parser throws a SyntaxError that names the cause.
import { DEFAULT_INPUT_LIMITS, type InputLimits } from '../../../yang/limits.js';
import type { Value } from '../../../yang/value.js';
import { parseAsNumber } from '../../routes/as-path.js';
import {
  parseCommunity,
  parseExtCommunity,
  parseIpv6ExtCommunity,
  parseLargeCommunity,
} from '../../routes/communities.js';
import { canonicalAddress, parseTag } from '../../routes/scalars.js';
import type { CommunityKind, Literal, Member, MemberSetKind, ModelName } from '../model.js';
import { parseAsNumberExpression, parseTextExpression } from './dialects.js';

interface CommunitySyntax {
  /** Text of this shape is meant as one community. It is refused if it is none, not taken for a pattern. */
  readonly shape: RegExp;
  parse(text: string): Literal;
}

const ADMINISTERED = String.raw`(\d+L?|\d+\.\d+\.\d+\.\d+):\d+`;
const UNTYPED_EXT_COMMUNITY = new RegExp(`^${ADMINISTERED}$`);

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

function literal(value: Literal): Member {
  return { kind: 'literal', value };
}

function textPattern(source: string, limits: InputLimits): Member {
  return { kind: 'pattern', over: 'text', expression: parseTextExpression(source, limits), negated: false };
}

function parseAsPathMember(source: string, model: ModelName, limits: InputLimits): Member {
  const [, bare, bounded] = /^(?:(\d+)|_(\d+)_)$/.exec(source) ?? [];
  const number = bare ?? bounded;
  if (number) return literal(parseAsNumber(number));
  // OpenConfig names no dialect, but its conformance tests match characters, as in 20[0-9].
  if (model === 'openconfig') return textPattern(source, limits);
  const expression = parseAsNumberExpression(source, limits);
  // By the BGP model's example, [^1 2] on its own means that neither is anywhere in the path.
  const negated = expression.kind === 'symbols' && expression.negated && !source.includes('(');
  return {
    kind: 'pattern',
    over: 'as-numbers',
    expression: negated ? { ...expression, negated: false } : expression,
    negated,
  };
}

/** OpenConfig allows 64500:1 as a whole extended community, without saying which subtype that is. */
export function untypedExtCommunityPattern(source: string): string | undefined {
  if (!UNTYPED_EXT_COMMUNITY.test(source)) return undefined;
  return `^route-(target|origin):${source.replaceAll('.', '\\.')}$`;
}

function parseCommunityMember(
  kind: CommunityKind,
  source: string,
  model: ModelName,
  limits: InputLimits,
): Member {
  if (COMMUNITIES[kind].shape.test(source)) return literal(parseCommunityLiteral(kind, source));
  const untyped = kind === 'ext-community' && model === 'openconfig' && untypedExtCommunityPattern(source);
  return textPattern(untyped || source, limits);
}

export function parseMember(
  kind: MemberSetKind,
  value: Value,
  model: ModelName,
  limits = DEFAULT_INPUT_LIMITS,
): Member {
  const source = String(value);
  switch (kind) {
    case 'tag':
      return literal(parseTagValue(value));
    case 'neighbor':
    case 'next-hop':
      return literal(source === 'self' ? source : canonicalAddress(source));
    case 'as-path':
      return parseAsPathMember(source, model, limits);
    default:
      return parseCommunityMember(kind, source, model, limits);
  }
}
