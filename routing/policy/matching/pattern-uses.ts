import type { CommunityKind, MemberSetKind, ModelName, Statement } from '../model.js';

/** What a pattern is tried on. */
export interface PatternUse {
  readonly kind: 'as-path' | CommunityKind;
  readonly model: ModelName;
  /** The condition asks for the `raw:` form. */
  readonly raw: boolean;
}

export function canHavePatterns(kind: MemberSetKind): kind is PatternUse['kind'] {
  return kind === 'as-path' || kind.endsWith('community');
}

interface SetUse {
  readonly kind: PatternUse['kind'];
  readonly name: string;
  readonly raw: boolean;
}

/** The sets whose patterns a statement tries: in its conditions, or to remove what they match. */
export function patternSetsUsedBy({ conditions, actions }: Statement): SetUse[] {
  return [...conditions, ...actions].flatMap((part) => {
    if (part.kind === 'communities') return part.sets.map((name) => ({ kind: part.of, name, raw: false }));
    return part.kind === 'member-set' && canHavePatterns(part.of)
      ? [{ kind: part.of, name: part.set, raw: part.raw }]
      : [];
  });
}
