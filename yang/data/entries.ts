import type { RepeatedSchema } from '../schema/model.js';
import { keyCount } from '../schema/navigate.js';
import { keyOrder } from './entries/key-order.js';
import { SequenceEntries } from './entries/sequence.js';
import { SortedEntries } from './entries/sorted.js';
import { UserOrderedEntries } from './entries/user-ordered.js';
import type { Entries, Node } from './node.js';

const empties = new WeakMap<RepeatedSchema, Entries>();

function createEmpty(schema: RepeatedSchema): Entries {
  const order = keyOrder(keyCount(schema));
  if (!schema.config) return new SequenceEntries([], keyCount(schema));
  return schema.userOrdered ? UserOrderedEntries.empty(order) : SortedEntries.empty(order);
}

export function emptyEntries(schema: RepeatedSchema): Entries {
  let empty = empties.get(schema);
  if (!empty) {
    empty = createEmpty(schema);
    empties.set(schema, empty);
  }
  return empty;
}

/** State and messages keep the order given, repeats included; in configuration a later repeat wins. */
export function entriesOf(schema: RepeatedSchema, entries: Iterable<Node>): Entries {
  if (!schema.config) return new SequenceEntries([...entries], keyCount(schema));
  const draft = emptyEntries(schema).edit();
  for (const entry of entries) draft.set(entry);
  return draft.finish();
}
