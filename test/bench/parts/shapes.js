// One small commit on a small and on a large configuration of each shape. The two servers take turns.
import { ok } from 'node:assert/strict';
import { settle } from '../processes.js';
import { sampleInTurns, within } from '../sampling.js';
import { withSignalbox } from '../servers/signalbox.js';
import { get, SHAPES } from '../shapes.js';

/** Resolves to the task that times the `n`th change. */
async function prepare(shape, { client, pid }, size, isLarge) {
  await client.commit(shape.load(size, isLarge));
  await shape.ready?.(client);
  await settle(pid);
  return async (n) => {
    const { first, edit, undo, filter, shows, hides } = shape.change(n, size);
    if (first) await client.commit(first);
    const ms = await client.time(() => client.commit(edit));
    if (n % 100 === 0) {
      const reply = await client.rpc(get(filter));
      ok(shows ? reply.includes(shows) : !reply.includes(hides), `The change had no effect: ${reply}`);
    }
    if (undo) await client.commit(undo);
    return ms;
  };
}

async function compare(shape, servers, largest) {
  const sizes = shape.sizes.map((size) => Math.min(size, largest));
  const tasks = [];
  for (const [i, server] of servers.entries()) tasks.push(await prepare(shape, server, sizes[i], i > 0));
  const figures = await sampleInTurns(500, tasks);
  return figures.map((figure, i) => ({ ...figure, count: sizes[i] }));
}

export async function measureShapes({ options, record, attempt }) {
  for (const name of options.shapes) {
    const shape = SHAPES[name];
    await attempt(`The shape ${name}`, async () => {
      const withServer = (task) => withSignalbox(options, task, shape.args?.());
      const [small, large] = await withServer((first) =>
        withServer((second) =>
          within(options.ownLimitMs, compare(shape, [first, second], options.sizes.at(-1))),
        ),
      );
      record({ work: `${name}, small` }, small);
      record({ work: `${name}, large` }, large);
    });
  }
}
