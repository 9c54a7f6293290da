// The datastores and engines of a server, in this process and without SSH, so that their CPU time can be told.
import { routingEngines, withImpact } from '../../build/app/applications.js';
import { Job } from '../../build/base/job.js';
import { FULL_ACCESS } from '../../build/datastore/access.js';
import { Datastores } from '../../build/datastore/datastores.js';
import { xpathFilter } from '../../build/datastore/read/filter.js';
import { LevelStorage } from '../../build/datastore/store/level-storage.js';
import { schemaFor } from '../../build/service/modules.js';
import { ErrorList } from '../../build/yang/data/errors.js';
import { EMPTY_NODE } from '../../build/yang/data/node.js';
import { readJson } from '../../build/yang/json/reader.js';
import { toJson } from '../../build/yang/json/writer.js';
import { scratchFolder, settle } from './processes.js';

const COUNTS = '/signalbox-policy:ribs | /signalbox-policy:policy-contexts';
const caller = () => ({ sessionId: 1, user: 'admin', access: FULL_ACCESS, job: new Job() });

/** It has `policies` committed, and is idle. */
export async function openServer(policies) {
  const engines = routingEngines();
  const applications = withImpact(engines);
  const schema = schemaFor(applications, {});
  const datastores = await Datastores.open({
    schema,
    applications,
    storage: await LevelStorage.open(scratchFolder()),
  });
  const edit = (target, json) => {
    const errors = new ErrorList();
    const fragment = readJson(schema, JSON.parse(JSON.stringify(json)), { report: errors.report });
    errors.throwIfAny();
    return datastores.edit(caller(), target, { fragments: [fragment] });
  };
  await edit('running', policies);
  await settle(process.pid);
  const operation = schema.operations.find(({ name }) => name === 'preview-commit');
  return {
    edit,
    /** Commits contexts whose file has been read into `table`. They get a copy of which nothing is remembered. */
    async attach(contexts, table) {
      await edit('running', contexts);
      const copy = table.derive(table.prefixIds, table.attributeIds, table.attributeSets);
      const load = { kind: 'loaded', table: copy, loadedAt: new Date() };
      datastores.running.stateOf(engines.policy).tables.get('table').source.result = load;
    },
    /** Reads the state of all RIBs and contexts, which waits for their counts. */
    async counts() {
      const filter = xpathFilter(schema, COUNTS, new Map());
      const json = toJson(schema, await datastores.read(caller(), 'operational', { filter }));
      return {
        rib: json['signalbox-policy:ribs']?.rib[0],
        contexts: json['signalbox-policy:policy-contexts'].context,
      };
    },
    async preview() {
      return toJson(
        operation.output,
        await datastores.invoke(caller(), { operation, at: [], input: EMPTY_NODE }),
      );
    },
    discard: () => datastores.discard(caller()),
    close: () => datastores.close(),
  };
}
