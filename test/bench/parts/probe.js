// The other session. It has a thread of its own, so that the busy client cannot hold it up.
import { match } from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { Client } from '../client.js';
import { READ_ENTRY } from '../workload.js';

const INTERVAL_MS = 10;

const client = await Client.connect(workerData);
const waits = [];
let isWanted = true;
parentPort.once('message', () => {
  isWanted = false;
});
parentPort.postMessage('ready');

while (isWanted) {
  const start = Date.now();
  const ms = await client.time(async () => match(await client.rpc(READ_ENTRY.subtree(0)), /<data/));
  // A stall also counts for each request that fell due during it, or a long one would be a single sample.
  for (let due = 0; due < ms; due += INTERVAL_MS) waits.push({ time: start + due, ms: ms - due });
  await setTimeout(INTERVAL_MS - (ms % INTERVAL_MS));
}
client.close();
parentPort.postMessage(waits);
