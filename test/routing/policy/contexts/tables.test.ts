import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Job } from '../../../../base/job.js';
import { RoutesDirectory } from '../../../../routing/policy/contexts/directory.js';
import { TableSource } from '../../../../routing/policy/contexts/tables.js';
import { scratch } from '../../../support/cli.js';
import { schemaOf } from '../../../support/schema.js';

const schema = schemaOf('');

function source() {
  const directory = new RoutesDirectory(scratch({ rib: '10.0.0.0/8\n' }));
  return new TableSource('rib', (signal) => directory.load('rib', schema, { signal }));
}

it('gives up a reading that nobody waits for, and can start it again', async () => {
  const table = source();
  const early = table.prefetch();
  table.release();
  expect(await early).toMatchObject({ kind: 'failed' });
  expect(await table.load(new Job())).toMatchObject({ kind: 'loaded' });
});

it('finishes a reading that a request waits for', async () => {
  const table = source();
  const loading = table.load(new Job());
  table.release();
  expect(await loading).toMatchObject({ kind: 'loaded' });
});

it('shares a table that is in memory only while its file is unchanged', async () => {
  const folder = scratch({ rib: '10.0.0.0/8\n' });
  const directory = new RoutesDirectory(folder);
  const first = await directory.load('rib', schema, {});
  expect(await directory.load('rib', schema, {})).toBe(first);
  writeFileSync(join(folder, 'rib'), '10.0.0.0/8\n::/0\n');
  expect(await directory.load('rib', schema, {})).toMatchObject({ table: { size: 2 } });
});

it('opens no path, whatever the schema lets through', async () => {
  const directory = new RoutesDirectory(join(scratch({ rib: '::/0\n', 'routes/rib': '::/0\n' }), 'routes'));
  expect(await directory.load('../rib', schema, {})).toEqual({
    kind: 'failed',
    error: '"../rib" is not the name of a file.',
  });
});
