// What a commit checks of one model's tree. Reading a change finds the faults that lie within one entry;
// those that lie between entries are found here.

import {
  differences,
  due,
  forEachDifference,
  SortedMap,
  shareOfHeap,
  type Work,
} from '../../../base/index.js';
import type { Rule } from '../../../validation/index.js';
import type { Change, DataError, InstancePath, Report, Schema } from '../../../yang/index.js';
import { findDescendant, lineageOf, rootOf } from '../../../yang/index.js';
import { type Call, type CallGraph, checkCalls, NO_CALLS } from '../call-graph.js';
import { MatchCache } from '../matching/match-cache.js';
import {
  type CommunityKind,
  emptyLibrary,
  type Library,
  type MemberSet,
  type ModelName,
  type Statement,
  type Workspace,
} from '../model.js';
import { updateLibrary } from '../readers/library.js';
import { pathsOf, READERS } from '../readers/models.js';

/** A statement that puts the members of a community set on routes. */
interface Addition {
  readonly kind: CommunityKind;
  readonly set: string;
  readonly policy: string;
  readonly statement: string;
}

interface Memory {
  readonly library: Library;
  readonly graph: CallGraph;
  /** By `keyOf`, so those of one set are together. */
  readonly additions: SortedMap<string, Addition>;
}

interface StatementChange {
  readonly policy: string;
  readonly before: Statement | undefined;
  readonly after: Statement | undefined;
}

const NO_STATEMENTS = new SortedMap<string, Statement>();
/** A longer cycle is told by its two ends. */
const MOST_SPELT_OUT = 100;

/** No YANG string holds a NUL. */
function keyOf({ kind, set, policy, statement }: Addition): string {
  return [kind, set, policy, statement].join('\0');
}

function additionsOf(policy: string, statement: Statement | undefined): Addition[] {
  return (statement?.actions ?? []).flatMap((action) =>
    action.kind === 'communities' && action.operation !== 'remove'
      ? action.sets.map((set) => ({ kind: action.of, set, policy, statement: statement?.name ?? '' }))
      : [],
  );
}

function spellOut(cycle: readonly string[]): string {
  const names = [...cycle, ...cycle.slice(0, 1)];
  const half = MOST_SPELT_OUT / 2;
  if (names.length <= MOST_SPELT_OUT + 1) return names.join(' -> ');
  return [...names.slice(0, half), `(${names.length - 2 * half} more)`, ...names.slice(-half)].join(' -> ');
}

class Check {
  private readonly statements: StatementChange[] = [];
  private readonly deletedPolicies: string[] = [];

  constructor(
    private readonly schema: Schema,
    private readonly before: Memory,
    private readonly library: Library,
    private readonly report: Report,
  ) {}

  *run(): Work<Memory> {
    for (const [was, is] of differences(this.before.library.policies, this.library.policies).reverse()) {
      const policy = (is ?? was)?.name ?? '';
      if (!is) this.deletedPolicies.push(policy);
      yield* forEachDifference(
        was?.statements ?? NO_STATEMENTS,
        is?.statements ?? NO_STATEMENTS,
        (before, after) => this.statements.push({ policy, before, after }),
      );
      if (due()) yield;
    }
    return { library: this.library, graph: yield* this.calls(), additions: yield* this.additions() };
  }

  private *calls(): Work<CallGraph> {
    const added: Call[] = [];
    const removed: Call[] = [];
    for (const { policy: caller, before, after } of this.statements) {
      if (before?.call === after?.call) continue;
      if (before?.call !== undefined) removed.push({ caller, callee: before.call });
      if (after?.call !== undefined) added.push({ caller, callee: after.call });
    }
    const { deletedPolicies } = this;
    const { graph, cycles } = yield* checkCalls(this.before.graph, { added, removed, deletedPolicies });
    for (const cycle of cycles) this.report(this.cycleError(cycle));
    return graph;
  }

  /** Only a literal community can be put on a route, however the pattern and the action came to meet. */
  private *additions(): Work<Memory['additions']> {
    const additions = this.before.additions.clone();
    const suspects = new Set<Addition>();
    for (const { policy, before, after } of this.statements) {
      for (const addition of additionsOf(policy, before)) additions.delete(keyOf(addition));
      for (const addition of additionsOf(policy, after)) {
        if (additions.set(keyOf(addition), addition, false)) suspects.add(addition);
      }
      if (due()) yield;
    }
    for (const [kind, sets] of this.library.memberSets) {
      for (const set of setsWithFirstPattern(this.before.library.memberSets.get(kind), sets)) {
        additions.forRange(
          `${kind}\0${set}\0`,
          `${kind}\0${set}\x01`,
          false,
          (_, each) => void suspects.add(each),
        );
      }
    }
    for (const addition of suspects) this.checkAddition(addition);
    return additions;
  }

  private checkAddition({ kind, set, policy, statement }: Addition): void {
    const members = this.library.memberSets.get(kind)?.get(set);
    if (!members?.patternCount) return;
    const pattern = members.members.forEachPair((text, member) =>
      member.kind === 'pattern' ? { break: text } : undefined,
    );
    this.report({
      tag: 'invalid-value',
      path: this.statementPath(policy, statement, 'actions'),
      mentions: pathsOf(this.schema, this.library, { kind, name: set }),
      message:
        `Statement "${statement}" of policy "${policy}" puts the members of ${kind}-set "${set}" on routes, ` +
        `but the member "${pattern}" is a pattern and not a community.`,
    });
  }

  private cycleError(cycle: readonly string[]): DataError {
    const [first = '', second = first] = cycle;
    const statements = this.library.policies.get(first)?.statements.valuesArray();
    const statement = statements?.find(({ call }) => call === second)?.name ?? '';
    return {
      tag: 'operation-failed',
      appTag: 'policy-recursion',
      path: this.statementPath(first, statement, READERS[this.library.model].callPolicy),
      mentions: cycle.flatMap((name) => pathsOf(this.schema, this.library, { kind: 'policy', name })),
      message: `Policies may not call each other in a cycle, but these do: ${spellOut(cycle)}.`,
    };
  }

  private statementPath(policy: string, statement: string, below: string): InstancePath {
    const [path = []] = pathsOf(this.schema, this.library, { kind: 'policy', name: policy, statement });
    const last = path.at(-1);
    const target = last && findDescendant(last.schema, below);
    return [...path, ...(target ? lineageOf(target).slice(path.length) : []).map((schema) => ({ schema }))];
  }
}

type MemberSets = SortedMap<string, MemberSet>;

function setsWithFirstPattern(before: MemberSets | undefined, after: MemberSets): string[] {
  return differences(before ?? new SortedMap(), after).flatMap(([was, is]) =>
    is?.patternCount && !was?.patternCount ? [is.name] : [],
  );
}

const CACHE_PERCENT = 5;
const LARGEST_CACHE = 64 * 2 ** 20;

function createWorkspace({ limits }: Schema): Workspace {
  const cache = new MatchCache(Math.min(shareOfHeap(CACHE_PERCENT), LARGEST_CACHE));
  return { mostBytes: shareOfHeap(limits.compiledPercent), cache };
}

/** The rule for one model. It returns the library that it has read, so that the application need not read it again. */
export class PolicyRule implements Rule<Memory> {
  constructor(private readonly model: ModelName) {}

  *check(change: Change, report: Report, memory: Memory | undefined): Work<Memory> {
    const before = memory ?? {
      library: emptyLibrary(this.model, createWorkspace(rootOf(change.schema))),
      graph: NO_CALLS,
      additions: new SortedMap(),
    };
    const library = yield* updateLibrary(change, before.library, READERS[this.model], report);
    return library === before.library
      ? before
      : yield* new Check(rootOf(change.schema), before, library, report).run();
  }
}
