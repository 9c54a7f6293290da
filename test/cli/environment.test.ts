import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch, signalbox } from '../support/cli.js';
import { moduleText } from '../support/schema.js';
import { serveProcess } from '../support/serve-process.js';

it('reads lists and switches from the environment, and lets a flag win', async () => {
  const folder = scratch({
    'a.yang': moduleText('a', 'leaf a { type uint8; }'),
    'b.yang': moduleText('b', 'leaf b { type uint8; }'),
    'a.json': '{"a:a": 1}',
    'b.json': '{"b:b": 2}',
  });
  const env = {
    SIGNALBOX_YANG_DIR: folder,
    SIGNALBOX_MODULE: 'a, b',
    SIGNALBOX_LOAD: `${join(folder, 'a.json')},${join(folder, 'b.json')}`,
    SIGNALBOX_DEMO: 'false',
    SIGNALBOX_ROUTES_DIR: '',
    SIGNALBOX_PORT: 'overridden',
  };
  const server = await serveProcess([], { env });
  expect((await (await server.connect()).getConfig('running')).data).toEqual({ a: '1', b: '2' });
  const { stdout } = signalbox(['user', 'list'], {
    cwd: folder,
    env: { SIGNALBOX_DATA_DIR: server.dataDir },
  });
  expect(stdout).toBe('admin\n');
});

it.each([
  ['SIGNALBOX_HISTORY_SIZE', '0', 'Expected a whole number of at least 1.'],
  ['SIGNALBOX_DEMO', 'no', 'Expected true, false, 1 or 0.'],
  ['SIGNALBOX_BOOT', 'candidate', 'Allowed choices are running, startup.'],
])('names %s when it is wrong', (name, value, reason) => {
  expect(signalbox(['serve', '--port', '0'], { cwd: scratch(), env: { [name]: value } })).toMatchObject({
    status: 2,
    stderr: `signalbox: ${name}="${value}" is invalid. ${reason}\n`,
  });
});
