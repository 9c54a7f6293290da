import { expect, it } from 'vitest';
import { Job } from '../../base/job.js';
import { readTreeAfter } from '../../datastore/earlier.js';
import { LevelStorage } from '../../datastore/store/level-storage.js';
import { Store } from '../../datastore/store/store.js';
import { treeOf } from '../../yang/data/edit.js';
import { toJson } from '../../yang/json/writer.js';
import { scratch } from '../support/cli.js';
import { fragmentsOf } from '../support/data.js';
import { schemaOf } from '../support/schema.js';

const schema = schemaOf('leaf a { type uint8; }');

it('lists only the entries that fit in 16 MiB, and can still return to the earlier commits', async () => {
  const directory = scratch();
  const open = async () => {
    const store = new Store(await LevelStorage.open(directory), schema, 10);
    return { store, ...(await store.load()) };
  };
  let { store, running } = await open();
  await store.takeOver(running);
  for (let id = 1; id <= 12; id++) {
    const after = treeOf(schema, fragmentsOf(schema, `<a>${id}</a>`));
    const commit = { id, time: '', user: 'ada', operation: 'edit', comment: 'x'.repeat(2_000_000) };
    await store.updateRunning({ change: { commit, before: running, after }, remember: [] });
    running = after;
  }
  for (const isRestarted of [false, true]) {
    if (isRestarted) ({ store, running } = await open());
    expect(store.commits.map(({ id }) => id)).toEqual([9, 10, 11, 12]);
    expect(await store.readPast((past) => past.findRange())).toEqual({ oldest: 3, last: 12 });
    expect(toJson(schema, await readTreeAfter(store, 3, new Job()))).toEqual({ 'test:a': 3 });
    await store.close();
  }
});
