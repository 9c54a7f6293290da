// The bzip2 decoder is synchronous and spends tens of milliseconds on a block, so it has its own thread.
import { on } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';

interface Job {
  readonly library: string;
  readonly fd: number;
  /** What has already been read from the file. */
  readonly head: Uint8Array;
  /** How many more chunks the worker may send, so that it never runs far ahead. */
  readonly credit: Int32Array;
}

interface Message {
  readonly chunk: Uint8Array;
  readonly bytesRead: number;
  readonly end?: 'whole' | 'cut off' | 'damaged';
}

interface SeekBzip {
  decode(
    input: { readByte(): number; read(target: Uint8Array, offset: number, length: number): number },
    output: { writeByte(byte: number): void },
  ): void;
}

/** Its text is the worker's program, so it may use nothing from around it. */
function decompress(load: NodeJS.Require): void {
  const { parentPort, workerData } = load('node:worker_threads') as typeof import('node:worker_threads');
  const { readSync } = load('node:fs') as typeof import('node:fs');
  const { library, fd, head, credit } = workerData as Job;
  const size = 256 * 1024;
  const output = new Uint8Array(size);
  let [input, taken, written, bytesRead] = [head, 0, 0, head.length];

  function hasInput(): boolean {
    if (taken < input.length) return true;
    const buffer = new Uint8Array(size);
    [input, taken] = [buffer.subarray(0, readSync(fd, buffer)), 0];
    bytesRead += input.length;
    return input.length > 0;
  }

  function readByte(): number {
    if (!hasInput()) throw new Error('The input has ended.');
    return input[taken++] ?? 0;
  }

  function read(target: Uint8Array, offset: number, length: number): number {
    for (let index = 0; index < length; index++) target[offset + index] = readByte();
    return length;
  }

  function send(end?: Message['end']): void {
    while (Atomics.load(credit, 0) === 0) Atomics.wait(credit, 0, 0);
    Atomics.sub(credit, 0, 1);
    parentPort?.postMessage({ chunk: output.slice(0, written), bytesRead, end } satisfies Message);
    written = 0;
  }

  function writeByte(byte: number): void {
    output[written++] = byte;
    if (written === size) send();
  }

  const decoder = load(library) as SeekBzip;
  try {
    // A stream at a time: the library's own loop would take an end between two blocks for a proper one.
    while (hasInput()) decoder.decode({ readByte, read }, { writeByte });
    send('whole');
  } catch {
    send(input.length === 0 ? 'cut off' : 'damaged');
  }
}

/** Every stream of a bzip2 file. What comes before a fault is given before its SyntaxError. */
export async function* bunzip(
  { fd, head }: Pick<Job, 'fd' | 'head'>,
  onRead: (bytesRead: number) => void,
): AsyncGenerator<Buffer> {
  const credit = new Int32Array(new SharedArrayBuffer(4)).fill(8);
  const job: Job = { library: createRequire(import.meta.url).resolve('seek-bzip'), fd, head, credit };
  const worker = new Worker(`(${decompress})(require)`, { eval: true, execArgv: [], workerData: job });
  try {
    for await (const [message] of on(worker, 'message')) {
      const { chunk, bytesRead, end } = message as Message;
      onRead(bytesRead);
      yield Buffer.from(chunk.buffer);
      if (end === 'whole') return;
      if (end) throw new SyntaxError(`The bzip2 data is ${end}.`);
      Atomics.add(credit, 0, 1);
      Atomics.notify(credit, 0);
    }
  } finally {
    await worker.terminate();
  }
}
