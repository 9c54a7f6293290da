// `signalbox serve` as a process of its own, so that it can be signalled and killed.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { MAIN, scratch } from './cli.js';
import { ADMIN_PASSWORD, connect } from './client.js';

/** Listens on a free loopback port, and is killed when the test ends. */
export function startProcess(args: string[] = [], { dataDir = scratch(), env = {}, wrapper = [] } = {}) {
  const [command, ...rest] = [
    ...wrapper,
    process.execPath,
    MAIN,
    'serve',
    '--port',
    '0',
    '--data-dir',
    dataDir,
    ...args,
  ];
  const child = spawn(command, rest, {
    env: { ...process.env, SIGNALBOX_ADMIN_PASSWORD: ADMIN_PASSWORD, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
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
  return { pid: child.pid, dataDir, output, stop, listening };
}

/** Resolves once it listens. */
export async function serveProcess(args: string[] = [], options = {}) {
  const started = startProcess(args, options);
  const port = await started.listening();
  return { ...started, port, connect: (login = {}) => connect({ port, ...login }) };
}
