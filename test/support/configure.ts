// Applications on real datastores and a real store, without SSH. Everything is cleaned up when the test ends.

import { onTestFinished } from 'vitest';
import { HeapGuard } from '../../base/heap.js';
import { Job } from '../../base/job.js';
import { FULL_ACCESS } from '../../datastore/access.js';
import { Datastores } from '../../datastore/datastores.js';
import { xpathFilter } from '../../datastore/read/filter.js';
import { LevelStorage } from '../../datastore/store/level-storage.js';
import { occurrenceOf } from '../../service/notifications/event.js';
import { loadSchema } from '../../yang/compiler/load.js';
import { treeOf } from '../../yang/data/edit.js';
import { toJson } from '../../yang/json/writer.js';
import { scratch } from './cli.js';
import { errorsOfAsync, fragmentsOf } from './data.js';
import { testLimits } from './limits.js';

export const caller = (sessionId = 1, access = FULL_ACCESS) => ({
  sessionId,
  user: `user${sessionId}`,
  access,
  job: new Job({ heap: new HeapGuard(testLimits) }),
});

export async function openDatastores({ directory = scratch(), applications = [], ...options }) {
  const datastores = await Datastores.open({
    applications,
    storage: await LevelStorage.open(directory),
    ...options,
  });
  onTestFinished(() => datastores.close());
  return datastores;
}

export async function configure(applications, xml = '', { modules = [], yangDirs = [] } = {}) {
  const schema = loadSchema({
    limits: testLimits,
    modules: [...applications.flatMap((each) => each.modules), ...modules],
    yangDirs,
  });
  const directory = scratch();
  const notifications = [];
  const open = async () => {
    const opened = await openDatastores({ schema, applications, directory });
    opened.events.on('notification', (notification) => notifications.push(notification));
    opened.events.on('failure', (error) => Promise.reject(error));
    return opened;
  };
  let datastores = await open();
  const edit = (text: string, target = 'running') =>
    datastores.edit(caller(), target, { fragments: fragmentsOf(schema, text) });
  if (xml) await edit(xml);
  return {
    schema,
    edit,
    get datastores() {
      return datastores;
    },
    get snapshot() {
      return datastores.running;
    },
    /** The errors that an edit of running is refused with, their paths as text. */
    errors: (text: string) => errorsOfAsync(edit(text)),
    /** From <operational>, as RFC 7951 JSON. Prefixes in the XPath are module names. */
    async state(xpath?: string) {
      const filter = xpath === undefined ? undefined : xpathFilter(schema, xpath, new Map());
      return toJson(schema, await datastores.read(caller(), 'operational', { filter }));
    },
    /** Runs an rpc with the parameters given as XML, and returns its output as JSON. */
    async rpc(name: string, parameters = '', access = FULL_ACCESS) {
      const operation = schema.operations.find((each) => each.name === name);
      const input = treeOf(operation.input, fragmentsOf(operation.input, parameters));
      return toJson(
        operation.output,
        await datastores.invoke(caller(1, access), { operation, at: [], input }),
      );
    },
    /** Those sent since the last call. */
    async notifications() {
      await new Promise(setImmediate);
      // As a server would read them, which throws if one does not fit its schema.
      for (const notification of notifications) occurrenceOf(schema, notification);
      return notifications.splice(0);
    },
    async restart() {
      await datastores.close();
      datastores = await open();
    },
  };
}
