// From the start of the process, after kill -9, to the first answer.
import { settle } from '../processes.js';
import { sample } from '../sampling.js';
import { withSignalbox } from '../servers/signalbox.js';
import { checkWhole, commitMany, configuration, READ_ALL, readEntry } from '../workload.js';

async function timeRestart(server, size) {
  await server.kill();
  const start = performance.now();
  await server.launch();
  await readEntry(server.client, size - 1);
  return performance.now() - start;
}

export function measureRestart({ options, record }) {
  const size = options.middleSize;
  return withSignalbox(options, async (server) => {
    const parts = configuration(size);
    record(
      { work: 'firstLoad', size },
      { value: await server.client.time(() => server.client.commit(...parts)), samples: 1 },
    );
    const history = { restart: 0, restartLater: options.commits, restartLatest: 2 * options.commits };
    for (const [work, commits] of Object.entries(history)) {
      await commitMany(server.client, size, commits);
      await settle(server.pid);
      record({ work, size }, await sample(3, () => timeRestart(server, size)));
      checkWhole(await server.client.rpc(READ_ALL), size);
    }
  });
}
