// One small commit on a small and on a large configuration of each shape. The two servers take turns.
import { ok } from 'node:assert/strict';
import { reference, settle } from '../processes.js';
import { medianOf, samples, within } from '../sampling.js';
import { withSignalbox } from '../servers/signalbox.js';
import { get, SHAPES } from '../shapes.js';

const TURNS = 5;
const CHANGES_A_TURN = 100;
const TURN_MS = 1000;

async function timeChange(client, { first, edit, undo, filter, shows, hides }, isChecked) {
  if (first) await client.commit(first);
  const ms = await client.time(() => client.commit(edit));
  if (isChecked) {
    const reply = (await client.rpc(get(filter))).replaceAll(/\s/g, '');
    ok(
      shows ? reply.includes(shows) : !reply.includes(hides),
      `The change is not in: ${reply.slice(0, 1000)}`,
    );
  }
  if (undo) await client.commit(undo);
  return ms;
}

async function compare(shape, servers, largest) {
  const sides = servers.map(({ client, pid }, i) => {
    return { client, pid, size: Math.min(shape.sizes[i], largest), isLarge: i > 0, times: [] };
  });
  for (const { client, pid, size, isLarge } of sides) {
    await client.commit(shape.load(size, isLarge));
    await shape.ready?.(client, isLarge);
    await settle(pid);
  }
  for (let turn = 0; turn < TURNS; turn++) {
    for (const { client, pid, size, times } of sides) {
      const change = (n) => timeChange(client, shape.change(times.length + n, size), n === 0);
      times.push(...(await samples(CHANGES_A_TURN, change, TURN_MS)));
      // What one server does in the background must not slow the other.
      await settle(pid);
    }
  }
  return sides.map(({ size, times }) => ({ ...medianOf(times), count: size }));
}

export async function measureShapes({ options, record, attempt }) {
  for (const name of options.shapes) {
    const shape = SHAPES[name];
    await attempt(`The shape ${name}`, async () => {
      const args = shape.routesDir && ['--routes-dir', reference(shape.routesDir)];
      const withServer = (task) => withSignalbox(options, task, args);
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
