// The two promises: what was written against a release keeps working, and what it stored opens whole.
// The fixtures were made by running each release, and are never made again or edited.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { loadSchema } from '../../yang/compiler/load.js';
import { FIXTURES, openBuild } from './build.js';
import { Facts, findBreaks } from './facts.js';
import { findTypeBreaks } from './library.js';
import { readStored, SOURCES } from './stored.js';
import { SURFACES } from './surfaces.js';

const build = openBuild(fileURLToPath(new URL('../..', import.meta.url)));
const releases = readdirSync(join(FIXTURES, 'releases')).map((version) => ({
  version,
  folder: join(FIXTURES, 'releases', version),
}));

/** Differences that break no program, such as a corrected result: each as the test words it, with its reason. */
const HARMLESS: string[] = [];

it.each(Object.keys(SURFACES))('keeps all that a release has in %s', { timeout: 180_000 }, async (name) => {
  const current = await SURFACES[name]({ build, folder: releases[0].folder, loadSchema });
  const breaks = releases.flatMap(({ version, folder }) =>
    findBreaks(Facts.parse(readFileSync(join(folder, name), 'utf8')), current).map(
      (text) => `${version}: ${text}`,
    ),
  );
  expect(breaks.filter((text) => !HARMLESS.includes(text))).toEqual([]);
});

describe.each(releases)('release $version', ({ folder }) => {
  it('has its types kept', () => {
    expect(findTypeBreaks(build.root, join(folder, 'types'))).toEqual([]);
  });

  it.each(Object.keys(SOURCES))('has its %s opened whole', async (source) => {
    const found = await readStored(build, folder, source);
    expect(found).toEqual(JSON.parse(gunzipSync(readFileSync(join(folder, 'stored.json.gz')))));
    expect(found.commits).toMatchObject([
      { operation: 'load' },
      { user: 'admin', comment: 'In the checkpoint' },
      { operation: 'edit' },
      { override: 'Planned work' },
      { operation: 'commit' },
      { operation: 'revert' },
    ]);
    // These are not the ones that a server without a memory would hand out.
    expect(found.sids).toEqual(['24003', '24000', '24001', '24002']);
    expect(found.startup).toEqual(found.earlier[2]);
    expect(found.running).not.toEqual(found.earlier[5]);
  });
});
