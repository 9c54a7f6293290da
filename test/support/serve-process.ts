// `signalbox serve` as a process of its own, so that it can be signalled and killed.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { MAIN, NODE_FLAGS, scratch } from './cli.js';
import { ADMIN_PASSWORD, connect } from './client.js';

/** Starts a command that serves, and kills it when the test ends. The options are those of `spawn`. */
export function watchProcess([command, ...args], options) {
  const child = spawn(command, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (bytes) => {
      output[name] += bytes;
    });
  }
  const closed = once(child, 'close');
  /** Resolves to the exit status. */
  const stop = async (signal = 'SIGTERM') => {
    child.kill(signal);
    return (await closed)[0];
  };
  onTestFinished(() => stop('SIGKILL'));
  const listening = async () => {
    await Promise.race([
      once(child.stdout, 'data'),
      closed.then(() => Promise.reject(new Error(output.stderr))),
    ]);
    return Number(/listening on \S+:(\d+)/.exec(output.stdout)[1]);
  };
  return { pid: child.pid, output, stop, listening };
}

/** Listens on a free loopback port. */
export function startProcess(
  args: string[] = [],
  { dataDir = scratch(), env = {}, wrapper = [], main = MAIN } = {},
) {
  const command = [
    ...wrapper,
    process.execPath,
    ...NODE_FLAGS,
    main,
    'serve',
    '--port',
    '0',
    '--data-dir',
    dataDir,
    ...args,
  ];
  const options = { env: { ...process.env, SIGNALBOX_ADMIN_PASSWORD: ADMIN_PASSWORD, ...env } };
  return { ...watchProcess(command, options), dataDir };
}

/** Resolves once it listens. */
export async function serveProcess(args: string[] = [], options = {}) {
  const started = startProcess(args, options);
  const port = await started.listening();
  return { ...started, port, connect: (login = {}) => connect({ port, ...login }) };
}
