// libnetconf2 builds its schema from <get-schema>, one module at a time, and drops those that do not compile.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import ssh2 from 'ssh2';
import { expect, it, onTestFinished } from 'vitest';
import { scratch } from '../../support/cli.js';
import { ADMIN_PASSWORD } from '../../support/client.js';
import { serveProcess } from '../../support/serve-process.js';
import { program, reference, run } from '../support/outside.js';

const SOURCE = fileURLToPath(new URL('load-modules.c', import.meta.url));

async function loadModules(port) {
  const client = join(scratch(), 'load-modules');
  const built = await run(program('gcc', 'gcc'), ['-o', client, SOURCE, '-lnetconf2', '-lyang']);
  if (built.status !== 0) throw new Error(`On Debian: apt-get install libnetconf2-dev\n${built.stderr}`);

  const connection = new ssh2.Client();
  connection.connect({ host: '127.0.0.1', port, username: 'admin', password: ADMIN_PASSWORD });
  await once(connection, 'ready');
  const channel = await promisify(connection.subsys.bind(connection))('netconf');
  const child = spawn(client, [scratch()]);
  onTestFinished(() => void child.kill());
  channel.pipe(child.stdin.on('error', () => undefined));
  child.stdout.pipe(channel);
  const [report, [status]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  await once(connection.end(), 'close');
  expect(status, report).toBe(0);
  return report.trim().split('\n');
}

const modules = (...names) => names.flatMap((name) => ['--module', name]);

it.each([
  ['the default models', () => []],
  ['a startup datastore', () => ['--boot', 'startup']],
  ['the routing policy draft', () => modules('ietf-routing-policy@2018-06-25')],
  [
    'the published files, with OpenConfig of 2017',
    () => [
      ...['--yang-dir', reference('yang/published')],
      ...modules('openconfig-routing-policy@2017-07-14', 'openconfig-bgp-policy@2017-07-30'),
      ...modules('openconfig-interfaces@2017-07-14', 'openconfig-bgp-types@2017-07-30'),
    ],
  ],
  [
    'the published files, with current OpenConfig',
    () =>
      ['openconfig-current', 'published', 'extra'].flatMap((each) => ['--yang-dir', reference('yang', each)]),
  ],
])('loads every module that is announced, with %s', async (_, flags) => {
  const server = await serveProcess(flags());
  const { data } = await (await server.connect()).get('/modules-state');
  const announced = data['modules-state'].module
    .filter((module) => module['conformance-type'] === 'implement')
    .map(({ name, revision }) => `implement ${name}@${revision ?? ''}`);
  expect(announced).toContainEqual(expect.stringContaining('signalbox-sr@'));

  const report = await loadModules(server.port);
  // libyang warns of a `when` in RFC 6470's module, and of two in OpenConfig's of 2017, whoever serves them.
  const expected = /^(implement|import) |Schema node "(confirm-event|INLINE|REFERENCE)"/;
  const complaints = report.filter((line) => !expected.test(line));
  expect(complaints).toEqual([]);
  expect(announced.filter((line) => !report.includes(line))).toEqual([]);
});
