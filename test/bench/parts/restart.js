// From the start of the process, after kill -9, to the first answer.
import { settle } from '../processes.js';
import { medianOf } from '../sampling.js';
import { Signalbox, withSignalbox } from '../servers/signalbox.js';
import { checkWhole, commitMany, configuration, READ_ALL, readEntry } from '../workload.js';

const ROUNDS = 7;

async function timeRestart(server, size) {
  await server.kill();
  const start = performance.now();
  await server.launch();
  await readEntry(server.client, size - 1);
  const ms = performance.now() - start;
  await settle(server.pid);
  return ms;
}

const timeLoad = ({ client }, parts) => client.time(() => client.commit(...parts));

/** A shared machine's speed drifts, so a load and the restart of each server are timed in turn. */
export async function measureRestart({ options, record }) {
  const size = options.middleSize;
  const parts = configuration(size);
  const histories = { restart: 0, restartLater: options.commits, restartLatest: 3 * options.commits };
  const servers = new Map();
  const times = { firstLoad: [], restart: [], restartLater: [], restartLatest: [] };
  try {
    for (const [work, commits] of Object.entries(histories)) {
      const server = await Signalbox.start(options);
      servers.set(work, server);
      await server.client.commit(...parts);
      await commitMany(server.client, size, commits);
      await settle(server.pid);
    }
    for (let round = 0; round < ROUNDS; round++) {
      times.firstLoad.push(await withSignalbox(options, (server) => timeLoad(server, parts)));
      for (const [work, server] of servers) times[work].push(await timeRestart(server, size));
    }
    for (const { client } of servers.values()) checkWhole(await client.rpc(READ_ALL), size);
  } finally {
    for (const server of servers.values()) await server.stop();
  }
  for (const [work, values] of Object.entries(times)) record({ work, size }, medianOf(values));
}
