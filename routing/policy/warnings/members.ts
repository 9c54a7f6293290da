// The patterns of a set that cannot, or probably do not, match what their author meant.
import { due, quoted, type Work } from '../../../base/index.js';
import { canBeFound } from '../matching/intersection.js';
import { languageFor } from '../matching/languages.js';
import { untypedExtCommunityPattern } from '../matching/members.js';
import type { PatternUse } from '../matching/pattern-uses.js';
import { findDottedAdministrator, insideKeyword, withoutQuotes } from '../matching/router-spellings.js';
import type { AsPathDialect, MemberSet, Pattern } from '../model.js';
import { describeBareDot, doubtAbout } from './dialect.js';

export interface PatternFinding {
  readonly kind: 'unmatchable-pattern' | 'doubtful-dialect';
  /** It follows the set's name, and has no full stop. */
  readonly text: string;
}

const HABITS: Readonly<Record<AsPathDialect, string>> = {
  characters: 'a pattern on characters, as for IOS, FRR or Huawei',
  'as-numbers': 'a pattern on whole AS numbers, as for the IETF model or Junos',
  'whole-path': 'a pattern for a whole path of AS numbers, as for Junos or SR OS',
};

const SAMPLES: Readonly<Record<PatternUse['kind'], string>> = {
  'as-path': 'AS path. It is tried on text such as "64500 64501 {64502,64503}"',
  community: 'community. It is tried on one at a time, as text such as "64500:1"',
  'large-community': 'large community. It is tried on one at a time, as text such as "64500:1:2"',
  'ext-community': 'extended community. It is tried on one at a time, as text such as "route-target:64500:1"',
  'ipv6-ext-community':
    'IPv6 extended community. It is tried on one at a time, as text such as "ipv6-route-target:2001:db8::1:5"',
};

function describeTexts({ kind, raw }: PatternUse, { over }: Pattern): string {
  if (over === 'as-numbers') return 'AS path';
  if (!raw) return SAMPLES[kind];
  const start = kind === 'ext-community' ? 'raw:' : 'ipv6-raw:';
  return `extended community in the form that a condition asks for, which is "${start}" and hexadecimal octets`;
}

function* judgePattern(
  source: string,
  pattern: Pattern,
  set: MemberSet,
  use: PatternUse,
): Work<PatternFinding | undefined> {
  const named = `has the pattern ${quoted(source)}`;
  const inside = insideKeyword(source);
  const isChosen = set.dialect !== undefined || inside !== undefined;
  const bare = inside ?? withoutQuotes(source);
  const doubt = use.kind === 'as-path' ? doubtAbout(bare, pattern, isChosen) : undefined;
  const remedy = doubt?.dialect
    ? `. It looks like ${HABITS[doubt.dialect]}: to have it read so, set the set's signalbox-policy:dialect to "${doubt.dialect}"`
    : '';
  if (!pattern.negated && !(yield* canBeFound(pattern.expression, languageFor(use, pattern))))
    return {
      kind: 'unmatchable-pattern',
      text: `${named}, which can match no ${describeTexts(use, pattern)}${remedy}`,
    };
  const hasAsdot = use.kind === 'ext-community' || use.kind === 'large-community';
  const isWhole = use.model === 'openconfig' && untypedExtCommunityPattern(source) !== undefined;
  const dotted = hasAsdot && !isWhole && findDottedAdministrator(bare);
  if (dotted)
    return { kind: 'doubtful-dialect', text: `${named}, where ${describeBareDot(dotted, 'character')}` };
  if (!doubt) return undefined;
  const dialect = set.dialect ?? (pattern.over === 'text' ? 'characters' : 'as-numbers');
  return {
    kind: 'doubtful-dialect',
    text: `${named}, which is read in the dialect "${inside ? 'characters' : dialect}", where ${doubt.reading}${remedy}`,
  };
}

/** A pattern keeps its identity until it or its set's dialect changes, and is judged once for each form of text. */
const findings = {
  usual: new WeakMap<Pattern, PatternFinding | undefined>(),
  raw: new WeakMap<Pattern, PatternFinding | undefined>(),
};

/** One for each pattern that is in doubt. */
export function* judgePatterns(set: MemberSet, use: PatternUse): Work<PatternFinding[]> {
  const known = findings[use.raw ? 'raw' : 'usual'];
  const found: PatternFinding[] = [];
  for (const [source, member] of set.patternCount > 0 ? set.members.entries() : []) {
    if (due()) yield;
    if (member.kind !== 'pattern') continue;
    if (!known.has(member)) {
      known.set(member, yield* judgePattern(String(source), member, set, use));
      yield;
    }
    const finding = known.get(member);
    if (finding) found.push(finding);
  }
  return found;
}
