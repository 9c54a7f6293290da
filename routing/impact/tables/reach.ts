// Which prefixes two versions of a chain can treat differently. Where it cannot tell, it says more, never less.
import { isDeepStrictEqual } from 'node:util';
import { due, forEachDifference, type Work } from '../../../base/index.js';
import type { CompiledPolicy, CompiledStatement, PrefixRange, Program } from '../../policy/index.js';
import {
  type Library,
  type MemberSetKind,
  prefixesNamed,
  type Statement,
  setNamed,
  setsNamedBy,
} from '../../policy/index.js';

export interface Version {
  readonly library: Library;
  readonly program: Program;
}

export type Reach = 'all' | readonly PrefixRange[];

/** With more, picking out their routes would cost much of what it saves. */
export const MOST_RANGES = 2000;

/** The set outside of which a statement does nothing at all. A call runs before the conditions, so it has none. */
function guardOf({ call, conditions }: Statement): string | undefined {
  if (call !== undefined) return undefined;
  for (const condition of conditions) {
    if (condition.kind === 'prefix-set' && condition.option !== 'invert') return condition.set;
    // The conditions that can fail an evaluation.
    if (condition.kind === 'rpki') return undefined;
    if (condition.kind === 'member-set' && condition.of === 'next-hop') return undefined;
  }
  return undefined;
}

function* sequenceOf(policies: readonly CompiledPolicy[]): Work<Map<string, Statement>> {
  const sequence = new Map<string, Statement>();
  for (const { name, first } of policies) {
    for (let each: CompiledStatement | undefined = first; each; each = each.next) {
      sequence.set(`${name}\0${each.source.name}`, each.source);
      if (due()) yield;
    }
  }
  return sequence;
}

function calleesOf({ statements }: Program): Map<string, CompiledPolicy> {
  return new Map(statements.flatMap(({ callee }) => (callee ? [[callee.name, callee]] : [])));
}

class Analysis {
  isUnbounded = false;
  readonly ranges: PrefixRange[] = [];
  private readonly comparedPrefixSets = new Set<string>();
  private readonly sameMemberSets = new Map<string, boolean>();

  constructor(
    private readonly before: Library,
    private readonly after: Library,
  ) {}

  /** Statements that are alike and in the same order on both sides differ only where their prefix sets do. */
  *compare(before: readonly CompiledPolicy[], after: readonly CompiledPolicy[]): Work {
    const [old, current] = [yield* sequenceOf(before), yield* sequenceOf(after)];
    const kept = new Set<string>();
    for (const [key, statement] of old) {
      if (yield* this.isAlike(statement, current.get(key))) kept.add(key);
      if (due()) yield;
    }
    const order = [...current.keys()].filter((key) => kept.has(key));
    for (const [position, key] of [...kept].entries()) if (order[position] !== key) kept.delete(key);

    for (const [key, statement] of old) {
      if (kept.has(key)) this.addChangedPrefixes(statement);
      else this.addGuard(statement, this.before);
      if (due()) yield;
    }
    for (const [key, statement] of current) {
      if (!kept.has(key)) this.addGuard(statement, this.after);
      if (due()) yield;
    }
  }

  private *isAlike(old: Statement, current: Statement | undefined): Work<boolean> {
    if (!isDeepStrictEqual(old, current)) return false;
    for (const { kind, name } of setsNamedBy(old))
      if (kind !== 'prefix' && !(yield* this.hasSameMembers(kind, name))) return false;
    return true;
  }

  private *hasSameMembers(kind: MemberSetKind, name: string): Work<boolean> {
    const key = `${kind} ${name}`;
    if (!this.sameMemberSets.has(key)) {
      const [old, current] = [setNamed(this.before, kind, name), setNamed(this.after, kind, name)];
      this.sameMemberSets.set(key, old.option === current.option);
      yield* forEachDifference(old.members, current.members, () => this.sameMemberSets.set(key, false));
    }
    return this.sameMemberSets.get(key) === true;
  }

  private addChangedPrefixes(statement: Statement): void {
    for (const { kind, name } of setsNamedBy(statement)) {
      if (kind !== 'prefix' || this.comparedPrefixSets.has(name)) continue;
      this.comparedPrefixSets.add(name);
      this.add(prefixesNamed(this.before, name).differencesFrom(prefixesNamed(this.after, name)));
    }
  }

  private addGuard(statement: Statement, library: Library): void {
    const guard = guardOf(statement);
    if (guard === undefined) this.isUnbounded = true;
    else this.add(prefixesNamed(library, guard));
  }

  private add(ranges: Iterable<PrefixRange>): void {
    for (const range of ranges) {
      if (this.isUnbounded) return;
      this.isUnbounded = this.ranges.push(range) > MOST_RANGES;
    }
  }
}

/** Outside of its reach, both versions give every route the same outcome, if their environment is the same. */
export function* reachOf(before: Version, after: Version): Work<Reach> {
  const [old, current] = [before.program, after.program];
  if (before.library.model !== after.library.model) return 'all';
  if (old.defaultDisposition !== current.defaultDisposition) return 'all';
  const analysis = new Analysis(before.library, after.library);
  yield* analysis.compare(old.chain, current.chain);
  // A policy that only one side calls has a changed caller, which reaches everything.
  const callees = calleesOf(current);
  for (const [name, policy] of calleesOf(old)) {
    const other = callees.get(name);
    if (other && !analysis.isUnbounded) yield* analysis.compare([policy], [other]);
  }
  return analysis.isUnbounded ? 'all' : analysis.ranges;
}
