// The bzip2 decoder is synchronous and spends tens of milliseconds on a block, so it has its own thread.
import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Counters, Message } from './bunzip-worker.js';

/** scripts/bundle.js keeps it beside this code. */
const WORKER_FILE = new URL('./bunzip-worker.js', import.meta.url);

function give(counter: Int32Array): void {
  Atomics.add(counter, 0, 1);
  Atomics.notify(counter, 0);
}

/** Every stream of a bzip2 file. What comes before a fault is given before its SyntaxError. */
export async function* bunzip(source: AsyncGenerator<Buffer>): AsyncGenerator<Buffer> {
  const supply = new Int32Array(new SharedArrayBuffer(4));
  const credit = new Int32Array(new SharedArrayBuffer(4)).fill(8);
  const worker = new Worker(WORKER_FILE, { execArgv: [], workerData: { supply, credit } satisfies Counters });

  async function feed(): Promise<void> {
    let next = await source.next();
    while (!next.done && next.value.length === 0) next = await source.next();
    worker.postMessage(new Uint8Array(next.done ? [] : next.value));
    give(supply);
  }

  const messages = on(worker, 'message');
  try {
    await feed();
    for await (const [message] of messages) {
      const { chunk, end } = message as Message;
      if (!chunk) {
        await feed();
        continue;
      }
      yield Buffer.from(chunk.buffer);
      if (end === 'whole') return;
      if (end) throw new SyntaxError(`The bzip2 data is ${end}.`);
      give(credit);
    }
  } finally {
    await worker.terminate();
  }
}
