import { expect, it } from 'vitest';
import { serveProcess } from '../support/serve-process.js';

const NAME = 'eve\u001b[2J\n\u009b\u202e';

async function logOf(args) {
  const server = await serveProcess(args);
  await server.connect();
  await expect(server.connect({ username: NAME })).rejects.toThrow();
  await server.stop();
  expect(server.output.stderr).toMatch(/^[\x20-\x7e\n]+$/);
  return server.output.stderr.trimEnd().split('\n');
}

it('writes JSON to a pipe', async () => {
  const entries = (await logOf([])).map((line) => JSON.parse(line));
  expect(entries).toContainEqual({
    level: 'info',
    time: expect.stringMatching(/^\d{4}-.*Z$/),
    msg: 'session opened',
    user: 'admin',
    session: 1,
    source: '127.0.0.1',
  });
  expect(entries).toContainEqual(expect.objectContaining({ level: 'warn', user: NAME }));
});

it('writes text with its control characters escaped', async () => {
  const lines = await logOf(['--log-format', 'text']);
  expect(lines).toContainEqual(
    expect.stringMatching(/Z INFO {2}session opened user=admin session=1 source=127.0.0.1$/),
  );
  expect(lines).toContainEqual(expect.stringContaining(String.raw`user="eve\u001b[2J\n\u009b\u202e"`));
});
