// Runs the built command as a user would. `npm test` builds it first.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { onTestFinished } from 'vitest';
import { QUICK } from './size.js';

export const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
/** A test's process ends before V8's optimiser has paid for itself. */
export const NODE_FLAGS = QUICK ? ['--no-opt'] : [];

/** A folder with these files, removed when the test ends. */
export function scratch(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'signalbox-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

const HANG_MS = 120_000;
let thread: ReturnType<typeof startThread> | undefined;

function startThread() {
  const { port1, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL('command-thread.js', import.meta.url), {
    workerData: { main: pathToFileURL(MAIN).href, port: port2, answered },
    transferList: [port2],
    execArgv: [],
  });
  worker.unref();
  return { worker, port: port1, answered };
}

function runInThread(args, { cwd, input }) {
  thread ??= startThread();
  const { worker, port, answered } = thread;
  const home = process.cwd();
  // Threads share their working directory.
  process.chdir(cwd);
  Atomics.store(answered, 0, 0);
  port.postMessage({ args, input });
  Atomics.wait(answered, 0, 0, HANG_MS);
  process.chdir(home);
  const result = receiveMessageOnPort(port)?.message;
  if (result && !('crash' in result)) return result;
  thread = undefined;
  worker.terminate();
  throw new Error(`"signalbox ${args.join(' ')}" ${result ? 'crashed' : 'hangs'}.`, { cause: result?.crash });
}

function runAsProcess(args, { cwd, input, env, main }) {
  const options = { cwd, input, env: { ...process.env, ...env }, maxBuffer: 2 ** 30, timeout: HANG_MS };
  const { status, stdout, stderr } = spawnSync(process.execPath, [...NODE_FLAGS, main, ...args], {
    ...options,
    encoding: 'utf8',
  });
  return { status, stdout, stderr };
}

/**
 * Starting a process takes several times as long as most commands, so `npm test` runs them in a thread that it
 * keeps. A server, and a command with an `env` of its own, always get a process.
 */
export function signalbox(args: string[], { cwd = process.cwd(), input = '', env = {}, main = MAIN } = {}) {
  const needsProcess = (args[0] === 'serve' && !args.includes('--help')) || Object.keys(env).length > 0;
  if (QUICK && main === MAIN && !needsProcess) return runInThread(args, { cwd, input });
  return runAsProcess(args, { cwd, input, env, main });
}
