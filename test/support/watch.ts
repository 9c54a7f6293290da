// Watchers of real datastores, as a subscriber that keeps its own copy would use them.
import { expect, onTestFinished } from 'vitest';
import { Job } from '../../base/job.js';
import { FULL_ACCESS } from '../../datastore/access.js';
import { emptyEntries } from '../../yang/data/entries.js';
import { formatPath } from '../../yang/data/path.js';
import { updateSlot } from '../../yang/data/update.js';
import { isRepeated } from '../../yang/schema/navigate.js';

/** Applies one edit as RFC 8072 §2.5 defines it, and checks that its target exists or not, as it must. */
export function applyEdit(tree, { operation, parent, schema, instance }) {
  const isNew = operation === 'create' || operation === 'insert';
  return updateSlot(tree, [...parent.cursor.path(), { schema }], (slot) => {
    if (!isRepeated(schema) || !instance) {
      expect(slot === undefined).toBe(isNew);
      if (operation === 'delete') return undefined;
      return instance ? instance.data : parent.after.slot(schema);
    }
    const draft = (slot ?? emptyEntries(schema)).edit();
    const old = draft.get(instance.node);
    expect(old === undefined).toBe(isNew);
    if (operation === 'delete') draft.delete(old);
    else {
      const key = schema.userOrdered && parent.after.slot(schema).previous(instance.node);
      draft.set(old ?? instance.node, key ? { where: 'after', key } : { where: 'first' });
    }
    return draft.finish();
  });
}

/** Such as `replace /test:a = 2`. */
export function describeEdit({ operation, instance }) {
  const hasValue = instance.schema.kind === 'leaf' && operation !== 'delete';
  return `${operation} ${formatPath(instance.path())}${hasValue ? ` = ${instance.value}` : ''}`;
}

/** On change and without a sync, unless `trigger` says otherwise. */
export function startWatch(
  datastores,
  { datastore = 'running', trigger = {}, access = () => FULL_ACCESS, ...request } = {},
) {
  const client = new AbortController();
  const watch = datastores.watch({
    datastore,
    request,
    trigger: { kind: 'on-change', syncOnStart: false, ...trigger },
    access,
    job: new Job({ signal: client.signal }),
  });
  onTestFinished(() => client.abort());
  const iterator = watch[Symbol.asyncIterator]();
  return {
    accepted: watch.accepted,
    iterator,
    leave: () => client.abort(),
    next: async () => (await iterator.next()).value,
    edits: async () => (await iterator.next()).value.edits.map(describeEdit),
  };
}

/** Enough turns of the event loop for a few watchers to do all that they have to. */
export async function settle(turns = 30) {
  for (let turn = 0; turn < turns; turn++) await new Promise(setImmediate);
}
