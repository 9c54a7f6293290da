// What is valid, but probably not what its author meant.

import { due, shortened, type Work } from '../../base/index.js';
import type { InstancePath } from '../../yang/index.js';
import { canHavePatterns, patternSetsUsedBy } from './matching/pattern-uses.js';
import {
  type Library,
  type MemberSet,
  type MemberSetKind,
  type ModelName,
  type Policy,
  type Subject,
  setsNamedBy,
  statementsOf,
  subjectKey,
} from './model.js';
import { describeConflict } from './warnings/additions.js';
import { judgePatterns } from './warnings/members.js';

export type AdviceKind =
  | 'unused-set'
  | 'empty-set'
  | 'unmatchable-pattern'
  | 'doubtful-dialect'
  | 'unused-policy'
  | 'empty-policy'
  | 'callee-falls-through'
  | 'empty-statement'
  | 'conflicting-communities'
  | 'unreachable-statement'
  | 'unmatchable-statement'
  | 'covered-entry'
  | 'not-analysed';

export interface Advice {
  readonly kind: AdviceKind;
  readonly subject: Subject;
  readonly message: string;
}

export interface PlacedAdvice extends Advice {
  readonly model: ModelName;
  readonly path: InstancePath;
}

/** `text` follows the subject, as in `is not used`. */
export function makeAdvice(kind: AdviceKind, subject: Subject, text: string): Advice {
  const owner = `${subject.kind === 'policy' ? 'policy' : `${subject.kind}-set`} "${shortened(subject.name)}"`;
  const who =
    subject.statement === undefined
      ? `The ${owner}`
      : `Statement "${shortened(subject.statement)}" of ${owner}`;
  return { kind, subject, message: `${who} ${text}.` };
}

class Adviser {
  readonly advice: Advice[] = [];
  private readonly used: Set<string>;
  /** By set: whether its uses ask for the raw form, for the usual one, or both. */
  private readonly forms = new Map<string, Set<boolean>>();
  private readonly called = new Set<string>();

  constructor(usedElsewhere: readonly Subject[]) {
    this.used = new Set(usedElsewhere.map(subjectKey));
  }

  *readStatements(policy: Policy, library: Library): Work {
    for (const statement of statementsOf(policy)) {
      const { name, call, actions, result } = statement;
      const subject: Subject = { kind: 'policy', name: policy.name, statement: name };
      for (const set of setsNamedBy(statement)) this.used.add(subjectKey(set));
      for (const use of patternSetsUsedBy(statement))
        this.forms.set(subjectKey(use), (this.forms.get(subjectKey(use)) ?? new Set<boolean>()).add(use.raw));
      if (call !== undefined) this.called.add(call);
      if (call === undefined && actions.length === 0 && result === undefined)
        this.add('empty-statement', subject, 'has neither an action nor a result, so it does nothing');
      const conflict = yield* describeConflict(actions, library);
      if (conflict) this.add('conflicting-communities', subject, conflict);
      if (due()) yield;
    }
  }

  judgePolicy({ name, statements }: Policy): void {
    const subject: Subject = { kind: 'policy', name };
    if (statements.size === 0) this.add('empty-policy', subject, 'has no statements');
    if (!this.called.has(name) && !this.used.has(subjectKey(subject)))
      this.add('unused-policy', subject, 'is neither applied nor called');
  }

  judgeSet(subject: Subject, isEmpty: boolean): void {
    if (!this.used.has(subjectKey(subject))) this.add('unused-set', subject, 'is not used');
    if (isEmpty)
      this.add('empty-set', subject, 'is empty: "any" matches no route, "all" and "invert" every route');
  }

  /** In each form of text that some condition tries them on. */
  *judgeMembers(kind: MemberSetKind, set: MemberSet, model: ModelName): Work {
    if (!canHavePatterns(kind)) return;
    const subject = { kind, name: set.name };
    for (const raw of this.forms.get(subjectKey(subject)) ?? [false]) {
      for (const finding of yield* judgePatterns(set, { kind, model, raw })) {
        this.add(finding.kind, subject, finding.text);
        if (due()) yield;
      }
    }
  }

  private add(kind: AdviceKind, subject: Subject, text: string): void {
    this.advice.push(makeAdvice(kind, subject, text));
  }
}

/** `usedElsewhere` has the sets and policies that the rest of the configuration refers to. */
export function* adviseOn(library: Library, usedElsewhere: readonly Subject[]): Work<Advice[]> {
  const adviser = new Adviser(usedElsewhere);
  for (const policy of library.policies.values()) yield* adviser.readStatements(policy, library);
  for (const policy of library.policies.values()) {
    adviser.judgePolicy(policy);
    if (due()) yield;
  }
  for (const [name, { prefixes }] of library.prefixSets.entries()) {
    adviser.judgeSet({ kind: 'prefix', name }, !prefixes.has(4) && !prefixes.has(6));
    if (due()) yield;
  }
  for (const [kind, sets] of library.memberSets) {
    for (const [name, set] of sets.entries()) {
      adviser.judgeSet({ kind, name }, set.members.size === 0);
      yield* adviser.judgeMembers(kind, set, library.model);
      if (due()) yield;
    }
  }
  return adviser.advice;
}
