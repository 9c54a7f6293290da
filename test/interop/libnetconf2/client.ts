// Builds and drives the libnetconf2 client in driver.c.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { scratch } from '../../support/cli.js';
import { ADMIN_PASSWORD } from '../../support/client.js';
import { program, run } from '../support/outside.js';

const SOURCE = fileURLToPath(new URL('driver.c', import.meta.url));

async function build() {
  const driver = join(scratch(), 'driver');
  const flags = ['-o', driver, SOURCE, '-lnetconf2', '-lyang', '-lssh'];
  const { status, stderr } = await run(program('gcc', 'gcc'), flags);
  if (status !== 0)
    throw new Error(`gcc failed (on Debian: apt-get install libnetconf2-dev libssh-dev):\n${stderr}`);
  return driver;
}

/**
 * Resolves once the client has loaded the server's modules. `modules` are those that it implements, `call` sends
 * an operation that names its namespace, and `warnings()` is what the library has complained of so far.
 */
export async function libnetconf2(port: number, { source = '127.0.0.1', wrapper = [] } = {}) {
  const [command, ...args] = [...wrapper, await build(), `${port}`, ADMIN_PASSWORD, source];
  const child = spawn(command, args);
  onTestFinished(() => void child.kill('SIGKILL'));
  let warnings = '';
  child.stderr.on('data', (bytes) => {
    warnings += bytes;
  });
  const output = child.stdout.setEncoding('utf8')[Symbol.asyncIterator]();

  async function nextRecord() {
    let text = '';
    while (!text.endsWith('\0')) {
      const { done, value } = await output.next();
      if (done) throw new Error(`The libnetconf2 client has ended:\n${warnings}`);
      text += value;
    }
    return text.slice(0, -1);
  }

  return {
    modules: (await nextRecord()).trim().split('\n'),
    warnings: () => warnings,
    call(operation: string) {
      child.stdin.write(`${operation.replaceAll('\n', ' ')}\n`);
      return nextRecord();
    },
  };
}
