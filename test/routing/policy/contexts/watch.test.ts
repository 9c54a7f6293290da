import { expect, it } from 'vitest';
import { subtree } from '../../../support/read.js';
import { startWatch } from '../../../support/watch.js';
import { setUp } from './setting.js';

const CONTEXT = "/signalbox-policy:policy-contexts/context[name='edge']";

it("tells a watcher of a context's new counts when its table is reloaded", async () => {
  const store = await setUp();
  const counts = '<routes/><accepted/><rejected/>';
  const watcher = startWatch(store.datastores, {
    datastore: 'operational',
    filter: subtree(
      `<policy-contexts><context><name>edge</name><import>${counts}</import></context></policy-contexts>`,
    ),
  });
  await watcher.accepted;
  store.write('rib', '198.51.100.0/24\n');
  await store.rpc('reload-route-table', '<route-table>rib</route-table>');
  expect((await watcher.edits()).toSorted()).toEqual([
    `replace ${CONTEXT}/import/accepted = 1`,
    `replace ${CONTEXT}/import/rejected = 0`,
    `replace ${CONTEXT}/import/routes = 1`,
  ]);
});
