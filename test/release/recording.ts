// Run by record.js.
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { scratch } from '../support/cli.js';
import { FIXTURES, openBuild } from './build.js';
import { readStored, writeStored } from './stored.js';
import { SURFACES } from './surfaces.js';

it('records a release', async () => {
  const root = process.env.RELEASE_CHECKOUT;
  const target = join(
    FIXTURES,
    'releases',
    JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).version,
  );
  if (existsSync(target))
    throw new Error(`${target} exists, and the fixtures of a release are never made again.`);
  const build = openBuild(root);
  const folder = scratch();
  await writeStored(build, folder);
  const found = await readStored(build, folder, 'data directory');
  expect(await readStored(build, folder, 'backup')).toEqual(found);
  writeFileSync(join(folder, 'stored.json.gz'), gzipSync(JSON.stringify(found)));

  const { loadSchema } = await import(join(root, 'build/yang/compiler/load.js'));
  for (const [name, read] of Object.entries(SURFACES)) {
    const text = (await read({ build, folder, loadSchema })).format();
    expect((await read({ build, folder, loadSchema })).format(), 'A fact must not vary from run to run').toBe(
      text,
    );
    writeFileSync(join(folder, name), text);
  }
  cpSync(join(root, 'dist/library'), join(folder, 'types'), {
    recursive: true,
    filter: (path) => !path.endsWith('.js'),
  });
  cpSync(folder, target, { recursive: true });
});
