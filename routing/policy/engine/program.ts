import { due, type Work } from '../../../base/index.js';
import { SETS_MED, SETS_NEXT_HOP } from '../../rib/index.js';
import { type PatternUse, patternSetsUsedBy } from '../matching/pattern-uses.js';
import type { PrefixTrie } from '../matching/prefix-trie.js';
import {
  type Action,
  type Chain,
  type Disposition,
  type Library,
  type MemberSet,
  type Statement,
  type Subject,
  setsNamedBy,
  statementsOf,
} from '../model.js';
import { describeConflict } from '../warnings/additions.js';
import { compileAction, type Effect } from './actions.js';
import { compileCondition, type Test } from './conditions.js';
import { EvaluationError } from './errors.js';
import { compileSet, prefixesNamed, setNamed } from './sets.js';

export interface CompiledStatement {
  /** Its index in the program's `statements`. */
  readonly id: number;
  readonly policy: string;
  readonly source: Statement;
  readonly callee: CompiledPolicy | undefined;
  /** The prefix set that its first condition needs a route to be in, or -1. A table skips many statements by it. */
  readonly gate: number;
  readonly tests: readonly Test[];
  readonly effects: readonly Effect[];
  readonly result: Disposition | undefined;
  /** Whether its actions may make a list of the route longer. */
  readonly lengthens: boolean;
  /** What its actions set that BGP would otherwise remove or replace on export, as `SessionRules` takes it. */
  readonly sets: number;
  next: CompiledStatement | undefined;
}

export interface CompiledPolicy {
  readonly name: string;
  first: CompiledStatement | undefined;
}

export interface PatternSet extends PatternUse {
  readonly set: MemberSet;
}

/** A chain with its names resolved, ready to run on any number of routes. */
export interface Program {
  readonly chain: readonly CompiledPolicy[];
  readonly defaultDisposition: Disposition;
  /** The chain's policies and then those that they call, each once. */
  readonly policies: readonly CompiledPolicy[];
  /** The statements of those, in order. */
  readonly statements: readonly CompiledStatement[];
  /** Those that its conditions look a prefix up in. */
  readonly prefixSets: readonly PrefixTrie[];
  /** The sets whose patterns it tries, once for each form of text. */
  readonly patternSets: readonly PatternSet[];
  /** The first statements that add communities which contradict each other, each with the words for that. */
  readonly conflicts: ReadonlyMap<CompiledStatement, string>;
  /** An estimate, without the sets, which programs share. */
  readonly compiledBytes: number;
}

const MOST_CONFLICTS = 10;

const LENGTHENING = new Set<Action['kind']>(['prepend', 'communities', 'tags-from-set']);

function bitSetBy(action: Action): number {
  if (action.kind === 'next-hop') return SETS_NEXT_HOP;
  return action.kind === 'metric' && action.of === 'med' ? SETS_MED : 0;
}

function enlistPatternSets(enlisted: Map<string, PatternSet>, statement: Statement, library: Library): void {
  for (const { kind, name, raw } of patternSetsUsedBy(statement)) {
    const set = setNamed(library, kind, name);
    if (set.patternCount > 0)
      enlisted.set(`${kind} ${raw} ${name}`, { kind, model: library.model, raw, set });
  }
}

function* link(library: Library, { policies: names, defaultDisposition }: Chain): Work<Program> {
  const policies = new Map<string, CompiledPolicy>();
  const statements: CompiledStatement[] = [];
  const prefixSets = new Map<PrefixTrie, number>();
  const enlistSet = (set: PrefixTrie): number => {
    const index = prefixSets.get(set) ?? prefixSets.size;
    prefixSets.set(set, index);
    return index;
  };
  const enlist = (name: string): CompiledPolicy => {
    const policy = policies.get(name) ?? { name, first: undefined };
    policies.set(name, policy);
    return policy;
  };
  const patternSets = new Map<string, PatternSet>();
  const conflicts = new Map<CompiledStatement, string>();
  let compiledBytes = 0;
  const chain = names.map(enlist);
  // Iterating a Map also visits what is added meanwhile, so callees need no recursion.
  for (const compiled of policies.values()) {
    const policy = library.policies.get(compiled.name);
    if (!policy) throw new EvaluationError(`There is no policy named "${compiled.name}".`);
    compiledBytes += policy.compiledBytes;
    let last: CompiledStatement | undefined;
    for (const source of statementsOf(policy)) {
      for (const { kind, name } of setsNamedBy(source))
        if (kind !== 'prefix') yield* compileSet(library, kind, name);
      enlistPatternSets(patternSets, source, library);
      const [first] = source.conditions;
      const statement: CompiledStatement = {
        id: statements.length,
        policy: policy.name,
        source,
        callee: source.call === undefined ? undefined : enlist(source.call),
        gate:
          source.call === undefined && first?.kind === 'prefix-set' && first.option !== 'invert'
            ? enlistSet(prefixesNamed(library, first.set))
            : -1,
        tests: source.conditions.map((condition) => compileCondition(condition, library, enlistSet)),
        effects: source.actions.map((action) => compileAction(action, library)),
        result: source.result,
        lengthens: source.actions.some(({ kind }) => LENGTHENING.has(kind)),
        sets: source.actions.reduce((bits, action) => bits | bitSetBy(action), 0),
        next: undefined,
      };
      if (last) last.next = statement;
      else compiled.first = statement;
      last = statement;
      statements.push(statement);
      const conflict = conflicts.size < MOST_CONFLICTS && (yield* describeConflict(source.actions, library));
      if (conflict) conflicts.set(statement, conflict);
      if (due()) yield;
    }
  }
  return {
    chain,
    defaultDisposition,
    policies: [...policies.values()],
    statements,
    prefixSets: [...prefixSets.keys()],
    patternSets: [...patternSets.values()],
    conflicts,
    compiledBytes,
  };
}

/** Requests may name any chain, so only the latest are kept, within a part of the library's budget. */
const MOST_KEPT = 32;
const KEPT_SHARE = 1 / 4;
const programs = new WeakMap<Library, Map<string, Program>>();

/** Throws an `EvaluationError` if the chain names a policy that the library lacks. */
export function* compileChain(library: Library, chain: Chain): Work<Program> {
  const kept = programs.get(library) ?? new Map<string, Program>();
  programs.set(library, kept);
  const key = JSON.stringify([chain.defaultDisposition, chain.policies]);
  const program = kept.get(key) ?? (yield* link(library, chain));
  kept.delete(key);
  kept.set(key, program);
  let bytes = [...kept].reduce((sum, [name, { compiledBytes }]) => sum + name.length + compiledBytes, 0);
  for (const [oldest, { compiledBytes }] of kept) {
    if (oldest === key || (kept.size <= MOST_KEPT && bytes <= KEPT_SHARE * library.workspace.mostBytes))
      break;
    kept.delete(oldest);
    bytes -= oldest.length + compiledBytes;
  }
  return program;
}

/** The policies and sets that it uses. A set comes once for each mention. */
export function* subjectsOf({ policies, statements }: Program): Generator<Subject> {
  for (const { name } of policies) yield { kind: 'policy', name };
  for (const { source } of statements) yield* setsNamedBy(source);
}
