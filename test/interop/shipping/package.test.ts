import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { serveProcess } from '../../support/serve-process.js';
import { copyFiles, git, SHELL_ENV, sourceFiles, succeed } from '../support/checkout.js';
import { run } from '../support/outside.js';

const root = mkdtempSync(join(tmpdir(), 'signalbox-'));
const clone = join(root, 'clone');
const TSC = resolve('node_modules/.bin/tsc');
let sources = [];
let packed = { filename: '', files: [] };

beforeAll(async () => {
  sources = await sourceFiles();
  copyFiles(sources, clone);
  await git(clone, 'init');
  await git(clone, 'add', '--all');
  await git(
    clone,
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.com',
    'commit',
    '--no-gpg-sign',
    '-m',
    'All',
  );
  for (const folder of ['cli', 'shared']) mkdirSync(join(clone, 'dist', folder), { recursive: true });
  for (const stale of ['cli/gone.js', 'shared/gone.js', 'notes.js'])
    writeFileSync(join(clone, 'dist', stale), '');
  [packed] = JSON.parse(await succeed('npm', ['pack', '--json'], { cwd: clone }));
});
afterAll(() => rmSync(root, { recursive: true, force: true }));

function expectedFiles() {
  return [
    'dist/cli/main.js',
    'dist/library/signalbox.js',
    'dist/library/application.d.ts',
    'dist/library/signalbox.d.ts',
    ...sources.filter((file) =>
      /^(yang\/modules\/|examples\/demo\/|(LICENSE|README\.md|package\.json)$)/.test(file),
    ),
  ].sort();
}

it('packs the code, its types, the modules and the demo, and no stale output', () => {
  const paths = packed.files.map(({ path }) => path).sort();
  const shared = paths.filter((path) => path.startsWith('dist/shared/'));
  expect(paths.filter((path) => !shared.includes(path))).toEqual(expectedFiles());
  const code = paths
    .filter((path) => path.endsWith('.js'))
    .map((path) => readFileSync(join(clone, path), 'utf8'));
  expect(shared.filter((path) => !code.some((text) => text.includes(`/${basename(path)}"`)))).toEqual([]);
});

it('installs and builds once for `npm start` on a fresh clone', async () => {
  await git(root, 'clone', clone, 'fresh');
  const [spy, started] = [join(root, 'spy.cjs'), join(root, 'started')];
  writeFileSync(
    spy,
    `require('node:fs').appendFileSync(${JSON.stringify(started)}, process.argv[1] + '\\n');`,
  );
  const options = { cwd: join(root, 'fresh'), env: { NODE_OPTIONS: `--require ${spy}` } };
  expect(await succeed('npm', ['start', '--', '--help'], options)).toContain('Usage: signalbox serve');
  expect(readFileSync(started, 'utf8').match(/\/tsc$/gm)).toHaveLength(1);
});

describe.each([
  ['a tarball', () => join(clone, packed.filename)],
  ['a git URL', () => `git+file://${clone}`],
])('installed from %s', (name, specifier) => {
  const cwd = join(root, name);
  const installed = join(cwd, 'node_modules/signalbox');
  const main = join(cwd, 'node_modules/.bin/signalbox');
  const node = (script) =>
    run(process.execPath, ['--input-type=module', '--eval', script], { cwd, env: SHELL_ENV });

  beforeAll(async () => {
    mkdirSync(cwd);
    writeFileSync(join(cwd, 'package.json'), '{"type": "module"}');
    await succeed('npm', ['install', specifier()], { cwd });
  });

  it('holds the files of the package', () => {
    const files = readdirSync(installed, { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    );
    const paths = files.map(({ parentPath, name }) => join(parentPath, name).slice(installed.length + 1));
    expect(paths.sort()).toEqual(packed.files.map(({ path }) => path).sort());
  });

  it('serves the demo, with metrics', async () => {
    const server = await serveProcess(['--demo', '--metrics-port', '0'], { main });
    expect((await (await server.connect()).getConfig('running')).text).toContain('<policy-definition>');
    expect(await server.stop()).toBe(0);
  });

  it('runs the offline commands', async () => {
    const demo = join(installed, 'examples/demo');
    const files = readdirSync(demo)
      .filter((file) => file.endsWith('.xml'))
      .map((file) => join(demo, file));
    const json = async (...args) => JSON.parse(await succeed(main, args, { cwd }));
    expect(await json('validate', ...files, '--json')).toMatchObject({ errors: [] });
    const converted = await json('convert', ...files, '--to', 'json');
    const [{ name: policy }] =
      converted['ietf-routing-policy:routing-policy']['policy-definitions']['policy-definition'];
    const route = ['--policy', policy, '--model', 'ietf', '--prefix', '192.0.2.0/24', '--json'];
    expect(await json('evaluate', ...files, ...route)).toMatchObject({ routes: 1 });
    expect(await succeed(main, ['paths', ...files], { cwd })).toMatch(/\b16\d{3}\b/);
    const routes = ['--routes-dir', join(demo, 'routes')];
    expect(await json('impact', demo, demo, ...routes, '--json')).toMatchObject({ 'newly-accepted': 0 });
    writeFileSync(
      join(cwd, 'pair.json'),
      '{"nodes":[{"id":"a"},{"id":"b"}],"links":[{"source":"a","target":"b"}]}',
    );
    expect(await json('topology', 'pair.json', '--headend', 'a', '--json')).toHaveProperty(
      'ietf-network:networks',
    );
  });

  it('exports one function and a few types, and lets nothing else be imported', async () => {
    expect((await node(`console.log(Object.keys(await import('signalbox')).join())`)).stdout).toBe(
      'startServer\n',
    );
    expect((await node(`import 'signalbox/dist/cli/main.js'`)).stderr).toContain(
      'ERR_PACKAGE_PATH_NOT_EXPORTED',
    );
    const types = readFileSync(join(installed, 'dist/library/signalbox.d.ts'), 'utf8');
    const names = [...types.matchAll(/^export (?:type \{(.*?)\}|(?:declare )?\w+ (\w+))/gms)].flatMap(
      ([, list, one]) => (list ?? one).match(/\w+/g),
    );
    expect(names.sort().join(' ')).toBe(
      'Application Change DataNode JsonObject Notification Problem RpcContext Server ServerOptions Value startServer',
    );
  });

  it('has types that stand alone, and that find a mistake', async () => {
    writeFileSync(
      join(cwd, 'consumer.ts'),
      `import { type Application, type Server, startServer } from 'signalbox';
       const counter: Application<number> = {
         name: 'counter',
         modules: [],
         prepare: (_, previous) => (previous ?? 0) + 1,
         applied() {},
         rpcs: [
           { name: 'a:b', run: (input, { state }) => ({ sum: state + (input.number('n') ?? 0) }) },
           { name: 'a:c', async run(_, { update }) { await update((count) => count + 1); return {}; } },
         ],
       };
       export const server: Server = await startServer({ applications: [counter] });
       // @ts-expect-error
       await startServer({ port: '830' });`,
    );
    const options = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', '--lib', 'es2022'];
    expect(await succeed(TSC, [...options, 'consumer.ts'], { cwd })).toBe('');
  });

  it('runs the example application, whose types hold', async () => {
    cpSync('examples/application', join(cwd, 'application'), { recursive: true });
    const { stdout, stderr } = await node(`
      import { startServer } from 'signalbox';
      import { tickets } from './application/tickets.js';
      const pool = [{ name: 'a', first: 1 }, { name: 'b', first: 2 }];
      const config = JSON.stringify({ 'example-tickets:pools': { pool } });
      await startServer({ applications: [tickets], config }).catch(({ message }) => console.log(message));`);
    expect(stdout, stderr).toContain('The pool "a" overlaps the pool "b".');
    const options = [
      '--noEmit',
      '--strict',
      '--allowJs',
      '--checkJs',
      '--module',
      'nodenext',
      '--skipLibCheck',
    ];
    const nodeTypes = ['--typeRoots', resolve('node_modules/@types'), '--types', 'node'];
    expect(await succeed(TSC, [...options, ...nodeTypes, 'application/serve.js'], { cwd })).toBe('');
  });
});
