import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { defaultOf, LIMITS } from '../../app/limits.js';
import { DEFAULT_FILE_LIMITS, DEFAULT_PROOF_LIMITS } from '../../routing/shared/limits.js';
import { DEFAULT_LIMITS } from '../../service/limits.js';
import { DEFAULT_INPUT_LIMITS } from '../../yang/limits.js';
import { scratch, signalbox } from '../support/cli.js';
import { moduleText } from '../support/schema.js';
import { serveProcess } from '../support/serve-process.js';

const OWN = moduleText('own', 'leaf name { type string; }');
const own = () => ['--yang-dir', scratch({ 'own.yang': OWN }), '--module', 'own'];
const policy = (content) => JSON.stringify({ 'ietf-routing-policy:routing-policy': content });
const ACCEPT = policy({ 'policy-definitions': { 'policy-definition': [{ name: 'all' }] } });

describe('the table of limits', () => {
  it('names every limit once', () => {
    const keys = [DEFAULT_INPUT_LIMITS, DEFAULT_FILE_LIMITS, DEFAULT_PROOF_LIMITS, DEFAULT_LIMITS].flatMap(
      Object.keys,
    );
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

it('prints JSON without the control characters that JSON would allow', () => {
  const input = policy({ 'policy-definitions': { 'policy-definition': [{ name: 'a\u009b2J' }] } });
  const { stdout } = signalbox(['convert', '-', '--to', 'json'], { input });
  expect(stdout).toContain('"a\\u009b2J"');
  expect(JSON.parse(stdout)).toEqual(JSON.parse(input));
});
