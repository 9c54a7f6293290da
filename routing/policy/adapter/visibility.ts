// The policies and sets that a chain's results tell of.

import { due, type Work } from '../../../base/index.js';
import type { Access } from '../../../datastore/index.js';
import { type Mention, mayReadAll, mention } from '../../../datastore/index.js';
import type { Cursor, InstancePath, Schema } from '../../../yang/index.js';
import { rootOf } from '../../../yang/index.js';
import { type Program, subjectsOf } from '../engine/program.js';
import { type ModelName, type Subject, setsNamedBy, statementsOf, subjectKey } from '../model.js';
import { pathsOf, READERS } from '../readers/models.js';
import { POLICIES, STATEMENTS } from '../readers/reader.js';
import type { Finding, PolicyState } from '../state.js';
import { CONTEXTS, RIBS } from './modules.js';

/** A node below a policy. `keys` are those of the lists on the way, such as a statement's name. */
function mentionInPolicy(
  { root }: PolicyState,
  model: ModelName,
  place: string,
  ...keys: [policy: string, ...string[]]
): InstancePath[] {
  return mention(root, `${READERS[model].root}/${POLICIES}/${place}`, ...keys);
}

export function mentionStatementName(
  state: PolicyState,
  model: ModelName,
  policy: string,
  name: string,
): InstancePath[] {
  return mentionInPolicy(state, model, `${STATEMENTS}/name`, policy, name);
}

/**
 * A policy or a statement counts as it is stored, so a rule for conditions that it does not use is no obstacle.
 * A set counts by its path, since it may be too large to walk for each request.
 */
export function mentionSubject(
  { root, libraries }: PolicyState,
  model: ModelName,
  subject: Subject,
): Mention[] {
  const paths = pathsOf(rootOf(root.schema), libraries[model], subject);
  return subject.kind === 'policy' ? paths.map((path) => root.follow(path) ?? path) : paths;
}

/** Every context, and both trees of policy. */
export function mentionAllChains(root: Cursor | Schema): InstancePath[] {
  return [CONTEXTS, READERS.ietf.root, READERS.openconfig.root].flatMap((place) => mention(root, place));
}

/** The settings of a RIB that each of its contexts runs with. */
export function mentionRouter(root: Cursor | Schema, rib: string): InstancePath[] {
  return ['local-as', 'router-id', 'cluster-id'].flatMap((leaf) => mention(root, `${RIBS}/${leaf}`, rib));
}

/** These policies, those that they call, and all their sets. It needs no program, which may fail to compile. */
export function* mentionChain(
  state: PolicyState,
  model: ModelName,
  chain: readonly string[],
): Generator<Mention> {
  const names = new Set(chain);
  const sets = new Map<string, Subject>();
  for (const name of names) {
    yield* mentionSubject(state, model, { kind: 'policy', name });
    const policy = state.libraries[model].policies.get(name);
    for (const statement of policy ? statementsOf(policy) : []) {
      if (statement.call !== undefined) names.add(statement.call);
      for (const set of setsNamedBy(statement)) sets.set(subjectKey(set), set);
    }
  }
  for (const set of sets.values()) yield* mentionSubject(state, model, set);
}

/** These policies, and those that the user can see them call. */
export function visibleCallees(
  state: PolicyState,
  model: ModelName,
  chain: readonly string[],
  access: Access,
): Set<string> {
  const names = new Set(chain);
  const place = `${STATEMENTS}/${READERS[model].callPolicy}`;
  for (const caller of names) {
    const policy = state.libraries[model].policies.get(caller);
    for (const { name, call } of policy ? statementsOf(policy) : []) {
      if (call !== undefined && mayReadAll(access, mentionInPolicy(state, model, place, caller, name)))
        names.add(call);
    }
  }
  return names;
}

/** To a user who may not read a policy, it is as if there were none of that name. */
export function hasVisiblePolicy(
  state: PolicyState,
  model: ModelName,
  name: string,
  access: Access,
): boolean {
  return (
    state.libraries[model].policies.has(name) &&
    mayReadAll(access, () => mentionInPolicy(state, model, 'name', name))
  );
}

export function* maySeeProgram(
  state: PolicyState,
  model: ModelName,
  program: Program,
  access: Access,
): Work<boolean> {
  if (mayReadAll(access, () => mention(state.root, READERS[model].root))) return true;
  const seen = new Set<string>();
  for (const subject of subjectsOf(program)) {
    const key = subjectKey(subject);
    if (seen.has(key)) continue;
    seen.add(key);
    if (!mayReadAll(access, mentionSubject(state, model, subject))) return false;
    if (due()) yield;
  }
  return true;
}

/** A proof about a policy also goes by its sets, and by the policies that it calls. */
const PROVED: ReadonlySet<string> = new Set([
  'unreachable-statement',
  'unmatchable-statement',
  'callee-falls-through',
  'not-analysed',
]);

/** The advice that a user may have. A finding may quote any part of its set or policy. */
export function visibleAdvice(state: PolicyState, findings: readonly Finding[], access: Access): Finding[] {
  // Names are keys by themselves, since joining a long one to other text would copy it for each finding.
  const byName = new Map<string, Map<string, boolean>>();
  return findings.filter(({ model, kind: finding, subject: { kind, name } }) => {
    const verdicts = byName.get(name) ?? new Map<string, boolean>();
    byName.set(name, verdicts);
    const isOfChain = kind === 'policy' && PROVED.has(finding);
    const key = `${model} ${kind} ${isOfChain}`;
    const verdict =
      verdicts.get(key) ??
      mayReadAll(access, () =>
        isOfChain ? mentionChain(state, model, [name]) : mentionSubject(state, model, { kind, name }),
      );
    verdicts.set(key, verdict);
    return verdict;
  });
}
