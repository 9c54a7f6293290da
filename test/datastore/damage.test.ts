// Damage to the store's files is either refused or harmless: it is never served as another configuration.
import { cpSync, readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ClassicLevel } from 'classic-level';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { LevelStorage } from '../../datastore/store/level-storage.js';
import { StoreError } from '../../datastore/store/storage.js';
import { isDamagedTable } from '../../datastore/store/table-check.js';
import { toJson } from '../../yang/json/writer.js';
import { scratch } from '../support/cli.js';
import { caller, openDatastores } from '../support/configure.js';
import { fragmentsOf } from '../support/data.js';
import { LEDGER_YANG, ledgerXml } from '../support/ledger.js';
import { schemaOf } from '../support/schema.js';

const schema = schemaOf(LEDGER_YANG);

/** With tables from earlier runs, and a log that spans several blocks. */
async function crashedStore() {
  const directory = scratch();
  let version = 0;
  for (const length of [20, 20, 3000]) {
    const datastores = await openDatastores({ schema, directory, boot: 'startup' });
    for (let i = 0; i < 4; i++) {
      await datastores.edit(caller(), 'running', {
        fragments: fragmentsOf(schema, ledgerXml(++version, length)),
      });
      await datastores.copy(caller(), 'running', 'startup');
    }
    if (length < 3000) await datastores.close();
  }
  return directory;
}

async function everythingIn(directory) {
  const datastores = await openDatastores({ schema, directory, boot: 'startup' });
  try {
    const trees = [
      await datastores.read(caller(), 'running'),
      (await datastores.treesAround(1, caller().job)).after,
    ];
    return { commits: datastores.commits, trees: trees.map((tree) => toJson(schema, tree)) };
  } finally {
    await datastores.close();
  }
}

const DAMAGE = {
  flip(path, at) {
    const bytes = readFileSync(path);
    bytes[at] ^= 1 << (at % 8);
    writeFileSync(path, bytes);
  },
  cut: (path, at) => truncateSync(path, at),
  remove: (path) => rmSync(path),
};

it('a flipped bit, a cut-off file or a missing file never changes what is served', async () => {
  const original = await crashedStore();
  const copy = () => {
    const directory = scratch();
    cpSync(original, directory, { recursive: true });
    return directory;
  };
  const expected = await everythingIn(copy());
  const files = readdirSync(original).filter((name) => !/^(LOG|LOCK)/.test(name));
  const damages = fc.tuple(
    fc.constantFrom(...files),
    fc.constantFrom('flip', 'flip', 'flip', 'cut', 'remove'),
    fc.nat(),
  );
  let refused = 0;
  for (const [file, kind, place] of fc.sample(damages, {
    seed: 6,
    numRuns: 150,
    unbiased: true,
  })) {
    const directory = copy();
    const path = join(directory, file);
    DAMAGE[kind](path, place % statSync(path).size);
    const outcome = await everythingIn(directory).catch((error) => error);
    if (outcome instanceof StoreError) refused++;
    else expect(outcome, `${kind} ${file} ${place}`).toEqual(expected);
  }
  expect(refused).toBeGreaterThan(75);
});

it('any flipped bit in the blocks of a table is found before LevelDB reads it', async () => {
  const directory = scratch();
  const storage = await LevelStorage.open(directory);
  await storage.write(Array.from({ length: 300 }, (_, i) => [`a/long/key/${i}`, 'x'.repeat(200)]));
  await storage.close();
  await (await LevelStorage.open(directory)).close();
  const [name] = readdirSync(directory).filter((each) => each.endsWith('.ldb'));
  const table = readFileSync(join(directory, name));
  expect(isDamagedTable(table)).toBe(false);
  // What a crash leaves of a table that was being written.
  expect(isDamagedTable(table.subarray(0, -100))).toBe(false);
  const missed = [...table.subarray(0, -48).keys()].filter(
    (at) => !isDamagedTable(Buffer.from(table.with(at, table[at] ^ (1 << (at % 8))))),
  );
  expect(missed).toEqual([]);
  DAMAGE.flip(join(directory, name), 20);
  await expect(LevelStorage.open(directory)).rejects.toThrow(`the file ${name} fails its checksums`);
});

it('a history that has lost a commit is refused', async () => {
  const directory = scratch();
  const datastores = await openDatastores({ schema, directory });
  for (const version of [1, 2, 3]) {
    await datastores.edit(caller(), 'running', { fragments: fragmentsOf(schema, ledgerXml(version, 20)) });
  }
  await datastores.close();
  const storage = await LevelStorage.open(directory);
  await storage.write([['commit/000000000002', undefined]]);
  await storage.close();
  await expect(openDatastores({ schema, directory })).rejects.toThrow('its history has a gap');
});

it('a write that reached the disk, but was reported as failed, is taken back', async () => {
  const directory = scratch();
  const storage = await LevelStorage.open(directory);
  await storage.write([['a', '1']]);
  // As when fsync fails: the record is in the log, and the open database does not show it.
  const { batch, getMany } = ClassicLevel.prototype;
  vi.spyOn(ClassicLevel.prototype, 'batch').mockImplementationOnce(function () {
    const real = batch.call(this);
    const write = real.write.bind(real);
    real.write = async (options) => {
      const before = await getMany.call(this, ['a', 'b']);
      await write(options);
      vi.spyOn(this, 'getMany').mockResolvedValueOnce(before);
      throw new Error('IO error: sync failed');
    };
    return real;
  });
  await expect(
    storage.write([
      ['a', '2'],
      ['b', '2'],
    ]),
  ).rejects.toThrow('sync failed');
  await storage.write([['c', '3']]);
  await storage.close();
  const reopened = await LevelStorage.open(directory);
  expect([await reopened.keys(''), await reopened.get('a')]).toEqual([['a', 'c'], '1']);
  await reopened.close();
});
