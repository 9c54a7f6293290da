// One small commit must cost about the same in a configuration of any size. Work is counted, and not timed.
import { setImmediate } from 'node:timers/promises';
import { expect, it, vi } from 'vitest';
import { routingApplications } from '../../app/applications.js';
import { runToEnd } from '../../base/work.js';
import { LevelStorage } from '../../datastore/store/level-storage.js';
import { editsOf } from '../../service/notifications/edits.js';
import { SHAPES } from '../bench/shapes.js';
import { change, configuration, networkOf, repeat } from '../bench/workload.js';
import { scratch } from '../support/cli.js';
import { caller, configure } from '../support/configure.js';
import { sized } from '../support/size.js';
import { stepsOf } from '../support/work-count.js';

const [SMALL, LARGE] = [100, 8000];
const TABLE = 'routes.jsonl';

const SHAPES_BY_NAME = {
  sets: { title: 'Entries in 100 sets', load: (size) => configuration(size)[0], change },
  ...SHAPES,
  'route-table': {
    title: 'Entries, with as many routes attached',
    load: (size) => SHAPES['route-table'].load(size).replace(/(?<=<route-table>)[^<]*/, TABLE),
    change,
    routes: (size) => repeat(size, (i) => `{"prefix": "${networkOf(i)}/24"}\n`),
  },
};
// A smaller size would leave deeper trees no room, so the quick run has fewer shapes instead.
const shapes = sized({ quick: ['sets', 'insert', 'route-table'], full: Object.keys(SHAPES_BY_NAME) }).map(
  (name) => SHAPES_BY_NAME[name],
);

/** A server that has nothing left to do: no checkpoint to write, and no routes to count. */
async function settled(shape, size: number, first: string | undefined) {
  const routesDir = shape.routes && scratch({ [TABLE]: shape.routes(size) });
  const server = await configure(routingApplications({ routesDir }), shape.load(size));
  const stepsToStart = await stepsOf(() => server.restart());
  // What is done once after a start, such as finding the next free binding SID, is done now.
  const earlier = shape.change(1, size);
  for (const xml of [earlier.first, earlier.edit, earlier.undo, first]) if (xml) await server.edit(xml);
  const counted = await server.state('/signalbox-policy:policy-contexts/context/import/routes');
  if (routesDir) expect(JSON.stringify(counted)).toMatch(new RegExp(`"routes":"?${size}\\b`));
  return { server, stepsToStart };
}

/** Of an edit, its commit, and what follows the reply. */
async function costOf(shape, size: number) {
  const { first, edit } = shape.change(0, size);
  const { server, stepsToStart } = await settled(shape, size, first);
  server.datastores.events.on('change', (event) => runToEnd(editsOf(event.change)));
  const write = vi.spyOn(LevelStorage.prototype, 'write');
  const steps = await stepsOf(async () => {
    await server.edit(edit, 'candidate');
    expect(await server.datastores.commit(caller())).toBeDefined();
    await setImmediate();
  });
  const writes = write.mock.calls.map(([batch]) => batch.flat().join('').length);
  write.mockRestore();
  return { steps, writes, stepsToStart };
}

it.each(shapes)('$title', async (shape) => {
  const small = await costOf(shape, SMALL);
  const large = await costOf(shape, LARGE);
  // A start reads everything, which shows that the count does see work that grows.
  expect(large.stepsToStart - small.stepsToStart).toBeGreaterThan(100 * (LARGE - SMALL));
  // Fewer than one step more for each further entry leaves room for deeper trees, and none for a scan.
  expect(large.steps - small.steps).toBeLessThan(LARGE - SMALL);
  expect(large.writes).toHaveLength(1);
  expect(large.writes[0]).toBeLessThan(1.1 * small.writes[0]);
});
