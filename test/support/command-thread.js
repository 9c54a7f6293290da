// Runs the built command again and again in one thread. Only main.js is loaded anew, so the rest stays compiled.
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { workerData } from 'node:worker_threads';

const { main, port, answered } = workerData;
let runs = 0;

/** Takes over an output stream, and returns a function that gives its text. */
function capture(stream) {
  const pieces = [];
  stream.removeAllListeners('error');
  stream.write = (piece) => pieces.push(Buffer.from(piece)) > 0;
  return () => Buffer.concat(pieces).toString();
}

function answer(result) {
  port.postMessage(result);
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
}

// The test's thread is blocked, and so would not hear of this one's end.
process.on('uncaughtException', (crash) => answer({ crash }));

port.on('message', async ({ args, input }) => {
  process.argv = [process.execPath, main, ...args];
  process.exitCode = 0;
  const stdin = Readable.from([Buffer.from(input)], { objectMode: false });
  Object.defineProperty(process, 'stdin', { value: stdin, configurable: true });
  const [stdout, stderr] = [capture(process.stdout), capture(process.stderr)];
  await import(`${main}?run=${++runs}`);
  await setImmediate();
  answer({ status: process.exitCode, stdout: stdout(), stderr: stderr() });
});
