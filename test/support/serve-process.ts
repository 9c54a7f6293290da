// `signalbox serve` as a process of its own, so that it can be signalled and killed.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { MAIN, scratch } from './cli.js';
import { ADMIN_PASSWORD, connect } from './client.js';

/** Listens on a free loopback port, and is killed when the test ends. */
export async function serveProcess(args: string[] = [], { dataDir = scratch(), env = {} } = {}) {
  const child = spawn(process.execPath, [MAIN, 'serve', '--port', '0', '--data-dir', dataDir, ...args], {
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
  await Promise.race([
    once(child.stdout, 'data'),
    closed.then(() => Promise.reject(new Error(output.stderr))),
  ]);
  const port = Number(/listening on \S+:(\d+)/.exec(output.stdout)[1]);
  return { port, dataDir, output, stop, connect: (options = {}) => connect({ port, ...options }) };
}
