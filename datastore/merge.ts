// The three-way merge that carries a change to running into a modified candidate.

import { due, type Work } from '../base/index.js';
import type { ChoiceSchema, DataSchema, ParentSchema, RepeatedSchema } from '../yang/index.js';
import {
  EMPTY_NODE,
  type Entries,
  emptyEntries,
  firstDifference,
  hasData,
  type InstancePath,
  isRepeated,
  isSame,
  keyCount,
  keyOrder,
  type Node,
  type Placement,
  type Slot,
  stepTo,
  storedChange,
  unlessEmpty,
  withSlot,
} from '../yang/index.js';

export interface Conflict {
  readonly path: InstancePath;
  /** Completes a sentence that starts with the place. */
  readonly problem: string;
}

export interface Versions<T> {
  readonly base: T;
  readonly candidate: T;
  readonly running: T;
}

/** The result counts only if no conflict was added. */
export function* mergeNodes(
  schema: ParentSchema,
  versions: Versions<Node>,
  path: InstancePath,
  conflicts: Conflict[],
): Work<Node> {
  let merged = versions.candidate;
  for (const child of schema.children) {
    const base = versions.base[child.slot] as Slot | undefined;
    const candidate = versions.candidate[child.slot] as Slot | undefined;
    const running = versions.running[child.slot] as Slot | undefined;
    if (isSame(child, running, base) || isSame(child, running, candidate)) continue;
    const slot = isSame(child, candidate, base)
      ? running
      : yield* mergeSlots(child, { base, candidate, running }, path, conflicts);
    merged = withSlot(merged, child.slot, unlessEmpty(child, slot));
  }
  const checkCases = (choice: ChoiceSchema): void => {
    const used = choice.cases.filter((option) => hasData(option, merged));
    if (used.length > 1)
      conflicts.push({ path, problem: `was given different cases of the choice "${choice.name}"` });
    else used[0]?.choices.forEach(checkCases);
  };
  schema.choices.forEach(checkCases);
  return merged;
}

function* mergeSlots(
  schema: DataSchema,
  versions: Versions<Slot | undefined>,
  parent: InstancePath,
  conflicts: Conflict[],
): Work<Slot | undefined> {
  const path = [...parent, { schema }];
  if (isRepeated(schema)) {
    return yield* mergeLists(
      schema,
      orElse(versions as Versions<Entries | undefined>, emptyEntries(schema)),
      parent,
      conflicts,
    );
  }
  if (schema.kind === 'container') {
    const nodes = versions as Versions<Node | undefined>;
    return yield* mergeInstances(
      schema,
      schema.presence ? nodes : orElse(nodes, EMPTY_NODE),
      path,
      conflicts,
    );
  }
  const deleted = versions.candidate === undefined || versions.running === undefined;
  conflicts.push({ path, problem: deleted ? DELETED_AND_CHANGED : 'was given different values' });
  return versions.candidate;
}

const DELETED_AND_CHANGED = 'was deleted in one and changed in the other';

function orElse<T>({ base, candidate, running }: Versions<T | undefined>, empty: T): Versions<T> {
  return { base: base ?? empty, candidate: candidate ?? empty, running: running ?? empty };
}

/** A container or an entry, which either side may have created or deleted. */
function* mergeInstances(
  schema: DataSchema,
  versions: Versions<Node | undefined>,
  path: InstancePath,
  conflicts: Conflict[],
): Work<Node | undefined> {
  const { base, candidate, running } = versions;
  if (candidate && running) {
    if (schema.kind !== 'container' && schema.kind !== 'list') return candidate;
    return yield* mergeNodes(schema, { base: base ?? EMPTY_NODE, candidate, running }, path, conflicts);
  }
  const survivor = candidate ?? running;
  if (!base) return survivor;
  if (
    survivor &&
    schema.kind !== 'leaf-list' &&
    (yield* firstDifference(storedChange(schema, base, survivor)))
  ) {
    conflicts.push({ path, problem: DELETED_AND_CHANGED });
  }
  return undefined;
}

function* mergeLists(
  schema: RepeatedSchema,
  lists: Versions<Entries>,
  parent: InstancePath,
  conflicts: Conflict[],
): Work<Entries> {
  const draft = lists.candidate.edit();
  const changes = yield* lists.running.changesSince(lists.base);
  const runningMoved = changes.some(({ moved }) => moved);
  const candidateMoves = schema.userOrdered ? yield* movedEntries(lists.base, lists.candidate) : new Set();
  // If both sides moved entries, they must agree, and the candidate has running's order already.
  const bothMoved = runningMoved && candidateMoves.size > 0;
  const isLandmark = (entry: Node): boolean =>
    draft.get(entry) !== undefined && (bothMoved || !candidateMoves.has(lists.candidate.get(entry)));
  let addedTwice = false;
  for (const { before, after, moved } of changes) {
    const key = (after ?? before) as Node;
    const candidate = lists.candidate.get(key);
    const versions = { base: before, candidate, running: after };
    const entry = yield* mergeInstances(schema, versions, [...parent, stepTo(schema, key)], conflicts);
    const placed = schema.userOrdered && (before ? moved && !bothMoved : !candidate);
    if (entry) draft.set(entry, placed ? placeAsIn(lists.running, entry, isLandmark) : undefined);
    else draft.delete(key);
    addedTwice ||= !before && candidate !== undefined;
    if (due()) yield;
  }
  const bothPlaced = schema.userOrdered && (bothMoved || addedTwice);
  if (bothPlaced && !agreeOnOrder(schema, lists.candidate, lists.running)) {
    conflicts.push({ path: [...parent, { schema }], problem: 'was put in different orders' });
  }
  return draft.finish();
}

function* movedEntries(before: Entries, after: Entries): Work<ReadonlySet<Node | undefined>> {
  const changes = yield* after.changesSince(before);
  return new Set(changes.filter(({ moved }) => moved).map((change) => change.after));
}

/** Behind the nearest landmark that precedes it in `list`. An entry that only the candidate moved takes none along. */
function placeAsIn(list: Entries, entry: Node, isLandmark: (other: Node) => boolean): Placement {
  let previous = list.previous(entry);
  while (previous && !isLandmark(previous)) previous = list.previous(previous);
  return previous ? { where: 'after', key: previous } : { where: 'first' };
}

function agreeOnOrder(schema: RepeatedSchema, a: Entries, b: Entries): boolean {
  const order = keyOrder(keyCount(schema));
  const shared = [...b].filter((entry) => a.get(entry));
  return [...a]
    .filter((entry) => b.get(entry))
    .every((entry, index) => order(entry, shared[index] as Node) === 0);
}
