import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { defaultOf, LIMITS } from '../../app/limits.js';
import { DEFAULT_FILE_LIMITS } from '../../routing/shared/limits.js';
import { DEFAULT_LIMITS } from '../../service/limits.js';
import { DEFAULT_INPUT_LIMITS } from '../../yang/limits.js';
import { scratch, signalbox } from '../support/cli.js';
import { Client, chunked } from '../support/client.js';
import { moduleText } from '../support/schema.js';
import { serveProcess } from '../support/serve-process.js';

const OWN = moduleText(
  'own',
  'leaf name { type string; } container all { list part { key id; leaf id { type string; } leaf-list value { type uint32; } } }',
);
const own = () => ['--yang-dir', scratch({ 'own.yang': OWN }), '--module', 'own'];
const policy = (content) => JSON.stringify({ 'ietf-routing-policy:routing-policy': content });
const ACCEPT = policy({ 'policy-definitions': { 'policy-definition': [{ name: 'all' }] } });

describe('the table of limits', () => {
  it('names every limit once', () => {
    const keys = [DEFAULT_INPUT_LIMITS, DEFAULT_FILE_LIMITS, DEFAULT_LIMITS].flatMap(Object.keys);
    expect(LIMITS.map(({ key }) => key).sort()).toEqual(keys.sort());
  });

  it('is in the manual, with its defaults', () => {
    const manual = readFileSync(new URL('../../docs/limits.md', import.meta.url), 'utf8');
    const rows = Array.from(manual.matchAll(/^\| `([a-z-]+)` \| (\w+) \| (.*?) \|/gm), (row) => row.slice(1));
    expect(rows).toEqual(LIMITS.map((limit) => [limit.name, defaultOf(limit), limit.about]));
  });

  it("is in a command's help, as far as it applies", () => {
    const { stdout } = signalbox(['topology', '--help']);
    expect(stdout).toMatch(/^ {2}topology-file-size=32MiB +a topology file/m);
    expect(stdout).not.toContain('sessions=');
  });
});

describe('--limit', () => {
  it.each([
    ['validate', 'sessions=5', "This command's limits are nesting, name-length"],
    ['serve', 'nesting=100000', 'nesting takes a whole number from 32 to 512, such as 256.'],
    ['serve', 'login-timeout=30', 'such as 2min. Its units are h, min, s, ms.'],
    ['serve', 'message-size=0', 'of at least 1, such as 1GiB.'],
  ])('of %s refuses %s', (command, setting, message) => {
    const result = signalbox([command, '--limit', setting], { cwd: scratch() });
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });

  it('reaches both the sessions and the parser of a server', async () => {
    const server = await serveProcess([...own(), '--limit', 'sessions=1', '--limit', 'value-length=100']);
    const client = await server.connect();
    await expect(server.connect()).rejects.toThrow('limit of 1 sessions');
    const { errors } = await client.edit('running', `<name xmlns="urn:own">${'x'.repeat(101)}</name>`);
    expect(errors).toMatchObject([{ tag: 'too-big' }]);
  });

  const files = {
    'big.yang': moduleText('big', `description "${'x'.repeat(2 ** 20)}";`),
    'all.json': ACCEPT,
    'long.json': policy({ 'policy-definitions': { 'policy-definition': [{ name: 'x'.repeat(101) }] } }),
    'routes.gz': gzipSync('192.0.2.0/24\n'.repeat(1000)),
    'net.gz': gzipSync(
      JSON.stringify({ nodes: Array.from({ length: 200 }, (_, id) => ({ id })), links: [] }),
    ),
  };
  it.each([
    [
      'validate all.json',
      'config-file-size=50',
      'all.json cannot be read: it is larger than the limit of 50 bytes',
    ],
    ['validate all.json', 'name-length=30', 'a name is longer than 30 characters'],
    ['validate long.json', 'value-length=100', 'a value is longer than 100 characters'],
    ['validate --yang-dir . --module big', 'module-file-size=1MiB', 'larger than the limit of 1 MiB'],
    ['validate', 'schema-nodes=50', 'expand to more than 50 nodes'],
    ['evaluate all.json --policy all --routes routes.gz', 'routes=999', 'at most 999 routes'],
    ['evaluate all.json --policy all --routes routes.gz', 'route-file-size=1KiB', 'at most 1024 bytes'],
    ['topology net.gz --headend 0', 'topology-file-size=1KiB', 'holds more than 1 KiB'],
    ['topology net.gz --headend 0', 'topology-items=100', 'more than 100 items'],
  ])('makes "%s" stop at %s', (command, setting, message) => {
    const { status, stdout, stderr } = signalbox([...command.split(' '), '--limit', setting], {
      cwd: scratch(files),
    });
    expect([status, stdout + stderr]).toEqual([1, expect.stringContaining(message)]);
  });
});

describe('with a small heap', () => {
  const env = { NODE_OPTIONS: '--max-old-space-size=64' };
  const part = (id, count) => {
    const values = Array.from({ length: count }, (_, i) => `<value>${i}</value>`).join('');
    return `<all xmlns="urn:own"><part><id>${id}</id>${values}</part></all>`;
  };

  it('a server refuses several requests at once that do not fit, and goes on', async () => {
    const server = await serveProcess(own(), { env });
    const clients = await Promise.all([0, 1, 2].map(() => server.connect()));
    // One that only just fits would be stored, and would rightly leave no room for the last edit.
    const large = (id) => part(id, 900_000);
    const replies = await Promise.all(clients.map((client, id) => client.edit('running', large(id))));
    const outcomes = replies.map(({ errors }) => errors[0]?.tag ?? 'ok');
    expect(outcomes.filter((outcome) => outcome !== 'ok')).toContain('resource-denied');
    for (const [id, client] of clients.entries()) {
      const { data } = await client.get(`/all/part[id=${id}]/id`);
      expect(outcomes[id]).toBe(data ? 'ok' : 'resource-denied');
    }
    expect((await clients[0].edit('running', part(9, 5000))).ok).toBe(true);
  }, 180_000);

  it('a server refuses a value that is larger than the heap, and goes on', async () => {
    const client = await (await serveProcess(own(), { env })).connect();
    const { errors } = await client.edit(
      'running',
      `<name xmlns="urn:own">${'x'.repeat(70 * 2 ** 20)}</name>`,
    );
    expect(errors).toMatchObject([{ tag: 'too-big' }]);
    expect((await client.edit('running', part(1, 10))).ok).toBe(true);
  });

  it('a server lists many errors under a long key', async () => {
    const client = await (await serveProcess(own(), { env })).connect();
    const bad = '<value>x</value>'.repeat(1000);
    client.channel.removeAllListeners('data');
    client.send(
      `<rpc message-id="1"><edit-config><target><running/></target><config><all xmlns="urn:own"><part><id>${'k'.repeat(80_000)}</id>${bad}</part></all></config></edit-config></rpc>`,
    );
    let [size, tail] = [0, ''];
    for await (const bytes of client.channel) {
      size += bytes.length;
      tail = (tail + bytes.toString('latin1')).slice(-100);
      if (tail.includes('</rpc-reply>')) break;
    }
    expect(tail).toContain('</rpc-reply>');
    expect(size).toBeGreaterThan(80_000_000);
  });

  it('a server outlives many clients that ask for a long value and do not read it', async () => {
    // The fifth of the heap that is kept free must have room for writing the value once.
    const server = await serveProcess(own(), { env: { NODE_OPTIONS: '--max-old-space-size=160' } });
    const client = await server.connect();
    expect(
      (
        await client.edit(
          'running',
          `<name xmlns="urn:own">${'>'.repeat(2 ** 19)}${'x'.repeat(2 ** 22)}</name>`,
        )
      ).ok,
    ).toBe(true);
    const firstPieces = [];
    for (let i = 0; i < 28; i++) {
      const { channel, closed } = await (await Client.open(client.ssh)).exchangeHellos();
      channel.write(
        chunked('<rpc message-id="1"><get-config><source><running/></source></get-config></rpc>'),
      );
      firstPieces.push(String(await Promise.race([once(channel, 'data'), closed])));
      expect(server.output.stderr).not.toContain('FATAL');
      channel.pause();
    }
    expect(firstPieces[0]).toContain('&gt;&gt;');
    expect(firstPieces.some((piece) => piece.includes('resource-denied'))).toBe(true);
    expect((await client.lock('running')).ok).toBe(true);
  });

  it('a topology that unpacks to a gigabyte is refused', () => {
    const member = gzipSync(Buffer.alloc(2 ** 23, ' '));
    const cwd = scratch({ 'net.gz': Buffer.concat(Array(128).fill(member)) });
    expect(signalbox(['topology', 'net.gz', '--headend', '0'], { cwd, env })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('more than 32 MiB'),
    });
  });
});

it('prints JSON without the control characters that JSON would allow', () => {
  const input = policy({ 'policy-definitions': { 'policy-definition': [{ name: 'a\u009b2J' }] } });
  const { stdout } = signalbox(['convert', '-', '--to', 'json'], { input });
  expect(stdout).toContain('"a\\u009b2J"');
  expect(JSON.parse(stdout)).toEqual(JSON.parse(input));
});
