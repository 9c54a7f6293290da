// An application with a module, a rule, state, an RPC and a notification.
import { fileURLToPath } from 'node:url';

/** @typedef {{ first: number, size: number, taken: number }} Pool */

/** @param {import('signalbox').DataNode} pool */
function rangeOf(pool) {
  // A rule also sees configuration that YANG refuses, such as a pool without its mandatory leaf.
  return { first: pool.number('first') ?? Number.NaN, size: pool.number('size') ?? 0 };
}

/** @type {import('signalbox').Application<ReadonlyMap<string | undefined, Pool>>} */
export const tickets = {
  name: 'tickets',
  modules: ['example-tickets'],
  yangDirs: [fileURLToPath(new URL('.', import.meta.url))],

  check(change, report) {
    for (const { after: pool } of change.at('pools/pool')) {
      if (!pool) continue;
      const own = rangeOf(pool);
      for (const other of pool.parent?.all('pool') ?? []) {
        const { first, size } = rangeOf(other);
        if (other.path !== pool.path && first < own.first + own.size && own.first < first + size) {
          const message = `The pool "${pool.text('name')}" overlaps the pool "${other.text('name')}".`;
          report({ at: pool, mentions: [other], message });
        }
      }
    }
  },

  // A pool that was changed starts again; the others keep their count.
  prepare(change, previous) {
    const pools = new Map(previous);
    for (const { before, after } of change.at('pools/pool')) {
      if (after) pools.set(after.text('name'), { ...rangeOf(after), taken: 0 });
      else pools.delete(before?.text('name'));
    }
    return pools;
  },

  providers: [
    {
      parent: '/example-tickets:pools/pool',
      children: ['free'],
      read(node, pools) {
        const pool = pools.get(node.text('name'));
        return pool && { free: pool.size - pool.taken };
      },
    },
  ],

  rpcs: [
    {
      name: 'example-tickets:take',
      async run(input, { running, mayRead, update, notify, refuse }) {
        const name = input.text('pool') ?? '';
        const node = running.entry('pools/pool', name);
        if (!node || !mayRead(node)) refuse({ tag: 'access-denied', message: 'You may not read this pool.' });
        let number;
        // Updates take turns, so two sessions cannot get the same number.
        await update((pools) => {
          const pool = pools.get(name);
          if (!pool || pool.taken === pool.size)
            return refuse({ tag: 'resource-denied', message: `The pool "${name}" has no number left.` });
          number = pool.first + pool.taken;
          if (pool.taken + 1 === pool.size)
            notify({ name: 'example-tickets:exhausted', content: { pool: name } });
          return new Map(pools).set(name, { ...pool, taken: pool.taken + 1 });
        });
        return { number };
      },
    },
  ],
};
