// The prefix set or policy that an `accept-only` names.
import type { Work } from '../../../base/index.js';
import type { Cursor } from '../../../yang/index.js';
import {
  compileChain,
  definitionOf,
  hasSameProgram,
  type Library,
  type MemberSet,
  MODEL_NAMES,
  type PolicyState,
  type PrefixSet,
  type Subject,
  subjectKey,
  subjectsOf,
} from '../../policy/index.js';
import type { Flow, Stage } from '../../proof/index.js';
import type { Ways } from './ways.js';

export interface Reference {
  readonly subject: Subject;
  readonly library: Library;
}

/** The guarded chain's own tree comes first, if both have the name. */
export function findReference(
  interlock: Cursor,
  { libraries }: PolicyState,
  guarded: Stage,
): Reference | undefined {
  const [set, policy] = [interlock.text('accept-only/prefix-set'), interlock.text('accept-only/policy')];
  const name = set ?? policy;
  if (name === undefined) return undefined;
  const subject: Subject = { kind: set === undefined ? 'policy' : 'prefix', name };
  const model = [guarded.library.model, ...MODEL_NAMES].find((each) =>
    definitionOf(libraries[each], subject),
  );
  return model && { subject, library: libraries[model] };
}

function chainOf({ subject }: Reference): Stage['chain'] {
  return { policies: [subject.name], defaultDisposition: 'reject-route' };
}

export function* isSameReference(reference: Reference, after: PolicyState): Work<boolean> {
  const { subject, library } = reference;
  const next = after.libraries[library.model];
  if (subject.kind !== 'policy') return definitionOf(library, subject) === definitionOf(next, subject);
  return yield* hasSameProgram({ library, chain: chainOf(reference) }, { library: next });
}

/** The same ways, on which a route counts only if the reference does not have it. */
export function excusing(ways: Ways, reference: Reference): Ways {
  const { subject, library } = reference;
  const prefixes = subject.kind === 'prefix' ? library.prefixSets.get(subject.name)?.prefixes : undefined;
  const chain = chainOf(reference);
  const excuse = (flow: Flow): Flow => {
    const environment = flow.stages.at(-1)?.environment ?? {};
    return { ...flow, unless: prefixes ? { prefixes } : { stage: { library, chain, environment } } };
  };
  return new Map(Array.from(ways, ([name, flow]) => [name, excuse(flow)]));
}

function* listSets(stages: Iterable<Pick<Stage, 'library' | 'chain'>>): Work<Map<string, Subject>> {
  const sets = new Map<string, Subject>();
  for (const { library, chain } of stages) {
    for (const subject of subjectsOf(yield* compileChain(library, chain)))
      if (subject.kind !== 'policy') sets.set(`${library.model} ${subjectKey(subject)}`, subject);
    yield;
  }
  return sets;
}

/**
 * The reference that a change is judged by. It is running's, so that one commit cannot both widen a guard and use that.
 * But a set that the guarded chains use too is the very list that they are to keep to, and is taken as it would be.
 */
export function* carryOver(reference: Reference, guarded: Ways, after: PolicyState): Work<Reference> {
  const { subject, library } = reference;
  const next = after.libraries[library.model];
  if (next === library) return reference;
  const own =
    subject.kind === 'policy'
      ? yield* listSets([{ library, chain: chainOf(reference) }])
      : new Map([[`${library.model} ${subjectKey(subject)}`, subject]]);
  const changed = [...own].filter(
    ([, set]) => ![undefined, definitionOf(library, set)].includes(definitionOf(next, set)),
  );
  if (changed.length === 0) return reference;
  const shared = yield* listSets(new Set([...guarded.values()].flatMap(({ stages }) => stages)));
  const prefixSets = library.prefixSets.clone();
  const memberSets = new Map(Array.from(library.memberSets, ([kind, sets]) => [kind, sets.clone()]));
  for (const [key, set] of changed) {
    if (!shared.has(key) || set.kind === 'policy') continue;
    if (set.kind === 'prefix') prefixSets.set(set.name, definitionOf(next, set) as PrefixSet);
    else memberSets.get(set.kind)?.set(set.name, definitionOf(next, set) as MemberSet);
  }
  return { subject, library: { ...library, prefixSets, memberSets } };
}
