// The bzip2 decoder is synchronous and spends tens of milliseconds on a block, so it has its own thread.
import { on } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';

interface Job {
  readonly library: string;
  /** How many pieces of input wait at the worker's port. An empty one is the end. */
  readonly supply: Int32Array;
  /** How many more chunks the worker may send, so that it never runs far ahead. */
  readonly credit: Int32Array;
}

interface Message {
  /** Without one, the message asks for more input. */
  readonly chunk?: Uint8Array;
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
  const { parentPort, receiveMessageOnPort, workerData } = load(
    'node:worker_threads',
  ) as typeof import('node:worker_threads');
  const { library, supply, credit } = workerData as Job;
  const size = 256 * 1024;
  const output = new Uint8Array(size);
  let input = new Uint8Array(0);
  let [taken, written, hasEnded] = [0, 0, false];

  function take(counter: Int32Array): void {
    while (Atomics.load(counter, 0) === 0) Atomics.wait(counter, 0, 0);
    Atomics.sub(counter, 0, 1);
  }

  function hasInput(): boolean {
    if (taken < input.length) return true;
    if (hasEnded || !parentPort) return false;
    // The next piece is asked for now, so that it is there when this one is done.
    parentPort.postMessage({} satisfies Message);
    take(supply);
    [input, taken] = [receiveMessageOnPort(parentPort)?.message, 0];
    hasEnded = input.length === 0;
    return !hasEnded;
  }

  /** Tapes and some archivers pad a file with zeros to a whole block. */
  function hasStream(): boolean {
    while (hasInput() && input[taken] === 0) taken++;
    return hasInput();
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
    take(credit);
    parentPort?.postMessage({ chunk: output.slice(0, written), end } satisfies Message);
    written = 0;
  }

  function writeByte(byte: number): void {
    output[written++] = byte;
    if (written === size) send();
  }

  const decoder = load(library) as SeekBzip;
  try {
    // A stream at a time: the library's own loop would take an end between two blocks for a proper one.
    while (hasStream()) decoder.decode({ readByte, read }, { writeByte });
    send('whole');
  } catch {
    send(hasEnded ? 'cut off' : 'damaged');
  }
}

function give(counter: Int32Array): void {
  Atomics.add(counter, 0, 1);
  Atomics.notify(counter, 0);
}

/** Every stream of a bzip2 file. What comes before a fault is given before its SyntaxError. */
export async function* bunzip(source: AsyncGenerator<Buffer>): AsyncGenerator<Buffer> {
  const supply = new Int32Array(new SharedArrayBuffer(4));
  const credit = new Int32Array(new SharedArrayBuffer(4)).fill(8);
  const job: Job = { library: createRequire(import.meta.url).resolve('seek-bzip'), supply, credit };
  const worker = new Worker(`(${decompress})(require)`, { eval: true, execArgv: [], workerData: job });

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
