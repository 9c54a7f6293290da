// The differences between two configurations, with no secret in them.

import { runToEnd } from '../../base/index.js';
import { compare, type PatchEdit } from '../../datastore/index.js';
import type { Cursor, InstancePath, Node, Schema, Value } from '../../yang/index.js';
import { formatPath, isKey, isRepeated } from '../../yang/index.js';
import { isSecret } from './secrets.js';

/** Of a created or deleted entry. */
const MOST_DETAILS = 8;

/** A leaf with its value. Without one: an entry that is all keys, a presence container, anydata or a secret. */
export interface Detail {
  readonly path: InstancePath;
  readonly value?: Value | undefined;
  readonly isSecret?: true | undefined;
}

export interface Difference {
  readonly operation: 'added' | 'removed' | 'changed' | 'moved';
  readonly path: InstancePath;
  readonly before?: Value | undefined;
  readonly after?: Value | undefined;
  /** Where the order matters: the entry that now comes before it, or null for none. */
  readonly follows?: InstancePath | null | undefined;
  /** The first of what a whole entry or container holds, and how much more there is. */
  readonly details?: readonly Detail[] | undefined;
  readonly moreDetails?: number | undefined;
  /** Something differs at or within the path, and nothing more is told. */
  readonly isSecret?: true | undefined;
}

const OPERATIONS = {
  create: 'added',
  insert: 'added',
  delete: 'removed',
  replace: 'changed',
  move: 'moved',
} as const;

/** The way to the outermost secret node, without that node's keys. */
function findSecret(path: InstancePath): InstancePath | undefined {
  const index = path.findIndex(({ schema }) => isSecret(schema));
  const step = path[index];
  return step && [...path.slice(0, index), { schema: step.schema }];
}

function leafValue(cursor: Cursor | undefined): Value | undefined {
  return cursor?.schema.kind === 'leaf' ? cursor.value : undefined;
}

/** An entry's keys are in its path, and OpenConfig repeats them in its `config`. */
function repeatsKey({ schema }: Cursor): boolean {
  if (schema.kind !== 'leaf') return false;
  const { parent } = schema;
  const list = parent.kind === 'container' && parent.name === 'config' ? parent.parent : undefined;
  return isKey(schema) || (list?.kind === 'list' && list.keys.some(({ name }) => name === schema.name));
}

/** The nodes below which there is nothing more to tell. */
function* listEnds(parent: Cursor): Generator<Cursor> {
  for (const child of parent.children()) {
    const { schema } = child;
    if (schema.kind === 'root' || repeatsKey(child)) continue;
    let isEnd = schema.kind !== 'container' || Boolean(schema.presence) || isSecret(schema);
    for (const end of isSecret(schema) ? [] : listEnds(child)) {
      isEnd = false;
      yield end;
    }
    if (isEnd) yield child;
  }
}

function summarise(entry: Cursor): Pick<Difference, 'details' | 'moreDetails'> {
  const details: Detail[] = [];
  let more = 0;
  for (const end of listEnds(entry)) {
    if (details.length === MOST_DETAILS) more++;
    else {
      const secret = findSecret(end.path());
      details.push(secret ? { path: secret, isSecret: true } : { path: end.path(), value: leafValue(end) });
    }
  }
  return { details: details.length > 0 ? details : undefined, moreDetails: more || undefined };
}

/** By a list's entries, so that many insertions walk the list once. */
type Predecessors = Map<unknown, Map<Node, Cursor | undefined>>;

function findPredecessor({ parent, schema, instance }: PatchEdit, known: Predecessors): InstancePath | null {
  const slot = parent.after?.slot(schema);
  if (!known.has(slot)) {
    const entries = [...(parent.after?.instances(schema) ?? [])];
    known.set(slot, new Map(entries.map(({ node }, index) => [node, entries[index - 1]])));
  }
  return (instance && known.get(slot)?.get(instance.node)?.path()) ?? null;
}

function describeEdit(edit: PatchEdit, predecessors: Predecessors): Difference {
  const { parent, schema, instance } = edit;
  const path = instance?.path() ?? [...parent.cursor.path(), { schema }];
  const secret = findSecret(path);
  if (secret) return { operation: 'changed', path: secret, isSecret: true };
  const operation = OPERATIONS[edit.operation];
  const isPlaced = edit.operation === 'insert' || edit.operation === 'move';
  const [before, after] = [parent.before, parent.after].map((side) =>
    isRepeated(schema) ? undefined : leafValue(side?.instance(schema)),
  );
  return {
    operation,
    path,
    before,
    after,
    follows: isPlaced ? findPredecessor(edit, predecessors) : undefined,
    ...(instance && operation !== 'moved' && summarise(instance)),
  };
}

/** Removals come first. All that differs within one secret node is one difference. */
export function diffConfigurations(schema: Schema, before: Node, after: Node): Difference[] {
  const predecessors: Predecessors = new Map();
  const secrets = new Set<string>();
  return runToEnd(compare(schema, before, after))
    .map((edit) => describeEdit(edit, predecessors))
    .filter(
      ({ path, isSecret }) => !isSecret || (!secrets.has(formatPath(path)) && secrets.add(formatPath(path))),
    );
}
