// The thread of bunzip.ts. Node 20 starts no TypeScript file, so this is JavaScript, which the compiler checks
// by its comments. It imports nothing of ours, since that is TypeScript where the tests run from source.
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import decoder from 'seek-bzip';

/**
 * @typedef {object} Counters
 * @property {Int32Array} supply How many pieces of input wait at the worker's port. An empty one is the end.
 * @property {Int32Array} credit How many more chunks the worker may send, so that it never runs far ahead.
 */

/**
 * @typedef {object} Message
 * @property {Uint8Array} [chunk] Without one, the message asks for more input.
 * @property {'whole' | 'cut off' | 'damaged'} [end]
 */

const CHUNK_BYTES = 256 * 1024;

/**
 * @param {import('node:worker_threads').MessagePort} port
 * @param {Counters} counters
 * @returns {void}
 */
function decompress(port, { supply, credit }) {
  const output = new Uint8Array(CHUNK_BYTES);
  let input = new Uint8Array(0);
  let [taken, written, hasEnded] = [0, 0, false];

  /** @type {(message: Message) => void} */
  const post = (message) => port.postMessage(message);

  /** @param {Int32Array} counter */
  function take(counter) {
    while (Atomics.load(counter, 0) === 0) Atomics.wait(counter, 0, 0);
    Atomics.sub(counter, 0, 1);
  }

  function hasInput() {
    if (taken < input.length) return true;
    if (hasEnded) return false;
    // The next piece is asked for now, so that it is there when this one is done.
    post({});
    take(supply);
    [input, taken] = [receiveMessageOnPort(port)?.message, 0];
    hasEnded = input.length === 0;
    return !hasEnded;
  }

  /** Tapes and some archivers pad a file with zeros to a whole block. */
  function hasStream() {
    while (hasInput() && input[taken] === 0) taken++;
    return hasInput();
  }

  function readByte() {
    if (!hasInput()) throw new Error('The input has ended.');
    return input[taken++] ?? 0;
  }

  /**
   * @param {Uint8Array} target
   * @param {number} offset
   * @param {number} length
   */
  function read(target, offset, length) {
    for (let index = 0; index < length; index++) target[offset + index] = readByte();
    return length;
  }

  /** @param {Message['end']} [end] */
  function send(end) {
    take(credit);
    post({ chunk: output.slice(0, written), end });
    written = 0;
  }

  /** @param {number} byte */
  function writeByte(byte) {
    output[written++] = byte;
    if (written === CHUNK_BYTES) send();
  }

  try {
    // A stream at a time: the library's own loop would take an end between two blocks for a proper one.
    while (hasStream()) decoder.decode({ readByte, read }, { writeByte });
    send('whole');
  } catch {
    send(hasEnded ? 'cut off' : 'damaged');
  }
}

if (parentPort) decompress(parentPort, workerData);
