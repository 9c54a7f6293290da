// A server whose output nobody takes goes on serving, and still stops on SIGTERM.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { expect, it, onTestFinished, vi } from 'vitest';
import { MAIN, scratch } from '../../support/cli.js';
import { ADMIN_PASSWORD, connect } from '../../support/client.js';
import { python } from '../support/outside.js';

/** Runs a command with stdout and stderr blocked from the start, and then does as its standard input says. */
const BLOCKING = `
import json, os, pty, select, subprocess, sys
if sys.argv[1] == 'terminal':
    ours, theirs = pty.openpty()
    os.write(ours, b'\\x13')
else:
    ours, theirs = os.pipe()
    while select.select([], [theirs], [], 0)[1]:
        os.write(theirs, b' ' * 4096)
server = subprocess.Popen(sys.argv[2:], stdin=subprocess.DEVNULL, stdout=theirs, stderr=theirs)
def read(is_whole=lambda text: True):
    text = b''
    while select.select([ours], [], [], 0 if is_whole(text) else 120)[0]:
        text += os.read(ours, 65536)
    return text.decode()
def is_all(text):
    return b'is listening' in text and text.count(b'refused') >= 2000
try:
    for order in map(str.strip, sys.stdin):
        if order == 'stop':
            server.terminate()
            answer = server.wait(120)
        else:
            if order == 'resume' and sys.argv[1] == 'terminal':
                os.write(ours, b'\\x11')
            answer = read(is_all) if order == 'resume' else read()
        print(json.dumps(answer), flush=True)
finally:
    server.kill()
`;

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** Has a blocked server answer 2,000 requests that it logs, which is more than a pipe or a terminal holds. */
async function busyBehind(kind) {
  const port = await freePort();
  const command = [process.execPath, MAIN, 'serve', '--port', `${port}`, '--data-dir', scratch()];
  const driver = spawn(python(), ['-c', BLOCKING, kind, ...command], {
    env: { ...process.env, SIGNALBOX_ADMIN_PASSWORD: ADMIN_PASSWORD },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const closed = once(driver, 'close');
  onTestFinished(async () => {
    driver.stdin.end();
    await closed;
  });
  const answers = createInterface(driver.stdout)[Symbol.asyncIterator]();
  const client = await vi.waitFor(() => connect({ port }), { timeout: 40_000, interval: 300 });
  for (let i = 0; i < 2000; i++) client.send('<a/>');
  for (let i = 0; i < 2000; i++) await client.receive();
  expect((await client.lock('running')).ok).toBe(true);
  return async (order) => {
    driver.stdin.write(`${order}\n`);
    return JSON.parse((await answers.next()).value);
  };
}

it.each(['terminal', 'pipe'])('serves and stops while its %s takes nothing', async (kind) => {
  const tell = await busyBehind(kind);
  expect(await tell('stop')).toBe(0);
  expect((await tell('read')).trim()).toBe('');
});

it.each(['terminal', 'pipe'])('prints all that has waited once its %s goes on', async (kind) => {
  const tell = await busyBehind(kind);
  const output = await tell('resume');
  expect(output).toContain('Signalbox is listening');
  expect(output.match(/refused/g).length).toBeGreaterThanOrEqual(2000);
});
