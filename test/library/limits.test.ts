import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { startServer } from '../../library/signalbox.js';
import { scratch } from '../support/cli.js';
import { started } from '../support/library.js';
import { contexts, ietf } from '../support/policy.js';

it('gives each server in a process its own limits', async () => {
  const routesDir = scratch({ rib: '{"prefix":"10.0.0.0/8"}\n{"prefix":"11.0.0.0/8"}\n' });
  const config = contexts({ name: 'c', 'route-table': 'rib' });
  const limits = {
    'value-length': 100,
    routes: 1,
    sessions: '1',
    'send-timeout': '30s',
    'hello-timeout': 5000,
  };
  const strict = await started({ routesDir, config, limits });
  const plain = await started({ routesDir, config });
  const long = ietf({ policies: { ['x'.repeat(101)]: [] } });
  const table = async ({ client }) => (await client.get('//table')).data['policy-contexts'].context.table;
  expect((await strict.client.edit('running', long)).errors).toMatchObject([{ tag: 'too-big' }]);
  expect((await plain.client.edit('running', long)).errors).toEqual([]);
  expect(await table(strict)).toEqual({ error: expect.stringContaining('at most 1 route') });
  expect(await table(plain)).toMatchObject({ routes: '2' });
});

it.each([
  [{ session: 1 }, 'There is no limit "session". Did you mean "sessions"?'],
  [{ 'heap-percent': 99 }, 'The limit heap-percent takes a whole number from 1 to 80'],
  [{ 'send-timeout': '30' }, 'Its units are h, min, s, ms.'],
])('rejects the limits %j', async (limits, message) => {
  await expect(startServer({ limits })).rejects.toThrow(message);
});

it('sets V8 up as the command does', () => {
  const program = `
    import v8 from 'node:v8';
    import { syncBuiltinESMExports } from 'node:module';
    const set = v8.setFlagsFromString;
    v8.setFlagsFromString = (flag) => (console.log(flag), set(flag));
    syncBuiltinESMExports();
    const { startServer } = await import('./dist/library/signalbox.js');
    await (await startServer({ routing: false })).close();`;
  const { stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', program], {
    encoding: 'utf8',
  });
  expect(stdout).toBe('--no-detect-ineffective-gcs-near-heap-limit\n--heap-growing-percent=20\n');
});
