// How long another session waits during a load, the checkpoint that follows it, and a read of everything.
import { ok } from 'node:assert/strict';
import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { ClassicLevel } from 'classic-level';
import { settle } from '../processes.js';
import { percentile } from '../sampling.js';
import { withSignalbox } from '../servers/signalbox.js';
import { checkWhole, configuration, READ_ALL } from '../workload.js';

/** A smaller configuration is not worth a checkpoint to the store. */
const LEAST_SIZE = 50_000;

/** The server's part of `task` comes last, after the client has put the request together. */
async function periodOf(client, task) {
  const ms = await client.time(task);
  return [Date.now() - ms, Date.now()];
}

/** The key is that of docs/storage.md. */
async function checkCheckpointWritten(server) {
  await server.kill();
  const store = new ClassicLevel(join(server.dataDir, 'store'));
  const checkpoint = await store.get('checkpoint');
  await store.close();
  ok(Number(checkpoint?.slice(8)) > 0, 'The server wrote no checkpoint after the load.');
}

async function readPeriod(client, size) {
  const start = Date.now();
  const ms = await client.time(async () => checkWhole(await client.rpc(READ_ALL), size));
  return [start, start + ms];
}

/** `work` resolves to periods by the names under which another session's waits in them are recorded. */
export async function recordWaits(server, size, record, work) {
  const probe = new Worker(new URL('probe.js', import.meta.url), { workerData: server.address });
  await once(probe, 'message');
  const working = work().finally(() => probe.postMessage('stop'));
  const [periods, [waits]] = await Promise.all([working, once(probe, 'message')]);
  for (const [name, [from, to]] of Object.entries(periods)) {
    const during = waits.filter(({ time }) => time >= from && time <= to).map(({ ms }) => ms);
    if (during.length === 0) continue;
    record(
      { work: name, size },
      { value: percentile(during, 0.99), samples: during.length, longest: percentile(during, 1) },
    );
  }
}

export function measureWait({ options, record }) {
  const size = Math.max(LEAST_SIZE, options.sizes.at(-1));
  return withSignalbox(options, async (server) => {
    const parts = configuration(size);
    await recordWaits(server, size, record, async () => ({
      waitLoad: await periodOf(server.client, () => server.client.commit(...parts)),
      waitCheckpoint: [Date.now(), await settle(server.pid)],
      waitRead: await readPeriod(server.client, size),
    }));
    await checkCheckpointWritten(server);
  });
}
