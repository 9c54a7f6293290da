import { due, type Job, type Work } from '../../../base/index.js';
import type { StateMembers, StateSource } from '../../../datastore/index.js';
import { mayReadAll } from '../../../datastore/index.js';
import type { Cursor, DataSchema, NodeSchema, Schema, Type } from '../../../yang/index.js';
import { descendantsOf, findDescendant, lineageOf, rootOf } from '../../../yang/index.js';
import { type Advice, adviseOn } from '../advice.js';
import { type Library, MODEL_NAMES, type ModelName, type Subject } from '../model.js';
import { listOf, pathsOf, READERS } from '../readers/models.js';
import type { Finding, PolicyState } from '../state.js';
import { CONTEXTS } from './modules.js';
import { findUnfedExports } from './unfed-exports.js';
import { mentionAllChains, visibleAdvice } from './visibility.js';

function refersInto(type: Type, list: NodeSchema): boolean {
  if (type.kind === 'union') return type.members.some((member) => refersInto(member, list));
  return type.kind === 'leafref' && lineageOf(type.target).some((step) => step === list);
}

/** The leaves outside the list's own tree that refer to its entries, whichever module they are in. */
function referrers(schema: Schema, list: DataSchema): DataSchema[] {
  const [top] = lineageOf(list);
  return schema.children
    .flatMap((child) => (child === top ? [] : [child, ...descendantsOf(child)]))
    .filter((node) => node.config && 'type' in node && refersInto(node.type, list));
}

function* instancesAlong(from: Cursor, [step, ...rest]: readonly DataSchema[]): Generator<Cursor> {
  if (!step) yield from;
  else for (const child of from.instances(step)) yield* instancesAlong(child, rest);
}

/** Tunnel selectors name the IETF tree's prefix sets by plain strings, so the schema does not show it. */
const SELECTOR_CONDITION =
  '/tunnel-management:tunnelSelectors/tunnelSelector/tunnelSelectorNodes/tunnelSelectorNode/matchCondition';
const PREFIX_SET_NAMES = ['matchIPv4NextHop/prefixName', 'matchIPv6NextHop/ipv6PrefixName'];

function selectorLeaves(schema: Schema): NodeSchema[] {
  return PREFIX_SET_NAMES.flatMap((leaf) => findDescendant(schema, `${SELECTOR_CONDITION}/${leaf}`) ?? []);
}

function* usedElsewhere(root: Cursor, model: ModelName): Work<Subject[]> {
  const schema = rootOf(root.schema);
  const used: Subject[] = [];
  for (const kind of ['policy', 'prefix', ...READERS[model].sets.keys()] as const) {
    const list = listOf(schema, model, kind);
    const byName = model === 'ietf' && kind === 'prefix' ? selectorLeaves(schema) : [];
    for (const leaf of [...(list ? referrers(schema, list) : []), ...byName]) {
      for (const { value } of instancesAlong(root, lineageOf(leaf) as DataSchema[])) {
        used.push({ kind, name: String(value) });
        if (due()) yield;
      }
    }
  }
  return used;
}

function* place(root: Cursor, library: Library, found: readonly Advice[], placed: Finding[]): Work {
  for (const advice of found) {
    const [path = []] = pathsOf(rootOf(root.schema), library, advice.subject);
    placed.push({ ...advice, model: library.model, path });
    if (due()) yield;
  }
}

export function* findAdvice(root: Cursor, libraries: PolicyState['libraries']): Work<Finding[]> {
  const placed: Finding[] = [];
  for (const model of MODEL_NAMES) {
    const library = libraries[model];
    yield* place(root, library, yield* adviseOn(library, yield* usedElsewhere(root, model)), placed);
  }
  for (const advice of yield* findUnfedExports(root, libraries))
    placed.push({ ...advice, path: root.entry(CONTEXTS, advice.context)?.path() ?? [] });
  return placed;
}

/** Gives the advice on a library that takes a proof. */
export type Analyse = (library: Library, job: Job) => Promise<readonly Advice[]>;

/** All the advice on a state. It is kept for as long as the state's own part of it is. */
export class AdviceKeeper {
  private readonly known = new WeakMap<PolicyState['advice'], readonly Finding[]>();

  constructor(private readonly analyse: Analyse | undefined) {}

  async find({ root, libraries, advice }: PolicyState, job: Job): Promise<readonly Finding[]> {
    const known = this.known.get(advice);
    if (known) return known;
    const all = [...(await job.run(advice.finish()))];
    for (const library of Object.values(libraries))
      await job.run(place(root, library, (await this.analyse?.(library, job)) ?? [], all));
    this.known.set(advice, all);
    return all;
  }

  /** What `find` has found. */
  recall({ advice }: PolicyState): readonly Finding[] {
    return this.known.get(advice) ?? [];
  }
}

function describeAdvice(advice: Finding): StateMembers {
  const { kind, model, subject, message } = advice;
  const context = 'context' in advice ? advice.context : undefined;
  if (subject.kind === 'policy')
    return { kind, model, policy: subject.name, statement: subject.statement, context, message };
  return { kind, model, 'set-type': `${subject.kind}-set`, set: subject.name, message };
}

export function adviceSource(keeper: AdviceKeeper): StateSource<PolicyState> {
  return {
    parent: '/',
    children: ['signalbox-policy:policy-advice'],
    ready: async (state, job) => void (await keeper.find(state, job)),
    read(_, state, access) {
      // A finding on a context may tell of any other context, and of any policy.
      const seesFlow = mayReadAll(access, () => mentionAllChains(state.root));
      const found = keeper.recall(state).filter((each) => seesFlow || !('context' in each));
      const advice = visibleAdvice(state, found, access).map(describeAdvice);
      return { 'signalbox-policy:policy-advice': { advice } };
    },
    *changes(before, after) {
      yield;
      return before.advice === after.advice ? [] : [[]];
    },
  };
}
