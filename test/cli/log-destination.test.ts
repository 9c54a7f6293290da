import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { LogDestination } from '../../app/log/destination.js';
import { startServer } from '../../library/signalbox.js';
import { scratch } from '../support/cli.js';
import { ADMIN_PASSWORD, connect } from '../support/client.js';
import { serveProcess } from '../support/serve-process.js';

it('holds entries while it cannot write, then writes them whole and counts those it lost', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  let [written, room] = ['', 10];
  const put = (bytes) => {
    if (room === 0) throw new Error('ENOSPC');
    const taken = Math.min(room, bytes.length);
    room -= taken;
    written += bytes.toString('latin1', 0, taken);
    return taken;
  };
  const reportLost = vi.fn();
  const destination = new LogDestination(put, reportLost);
  const entries = [...'abcdefgh'].map((letter) => `${letter.repeat(2 ** 20)}\n`);
  for (const entry of entries) destination.write(entry);
  vi.advanceTimersByTime(1000);
  expect(written).toBe('aaaaaaaaaa');
  room = Infinity;
  vi.advanceTimersByTime(1000);
  expect(written === entries.slice(0, 5).join('')).toBe(true);
  expect(reportLost.mock.calls).toEqual([[3]]);
});

it.each([
  ['a full disk', 'exec "$@" 2>/dev/full'],
  ['a pipe that nobody reads', 'mkfifo "$0" && exec "$@" 2<>"$0"'],
])('serves and stops in order although its log is %s', async (_, script) => {
  const server = await serveProcess([], { wrapper: ['sh', '-c', script, join(scratch(), 'log')] });
  const client = await server.connect();
  // Each refusal is logged, and together they are more than a pipe holds.
  for (let i = 0; i < 1000; i++) client.send('<a/>');
  for (let i = 0; i < 1000; i++) await client.receive();
  expect((await client.lock('running')).ok).toBe(true);
  expect(await server.stop()).toBe(0);
});

it.each([
  [
    'throws',
    () => {
      throw new Error('No room.');
    },
  ],
  ['is rejected', () => Promise.reject(new Error('No room.'))],
])('serves, and warns once, when the log callback of the library %s', async (_, failing) => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  onTestFinished(() => warn.mockRestore());
  const log = vi.fn(failing);
  const server = await startServer({ routing: false, adminPassword: ADMIN_PASSWORD, log });
  onTestFinished(server.close);
  const client = await connect({ port: server.port });
  const nacm =
    '<nacm xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-acm"><read-default>deny</read-default></nacm>';
  expect((await client.edit('running', nacm)).ok).toBe(true);
  await client.close();
  await server.close();
  expect(log.mock.calls.length).toBeGreaterThan(2);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('No room.')]]);
});
