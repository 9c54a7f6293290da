// RFC 9144.

import type { DatastoreName, ReadRequest } from '../../datastore/index.js';
import { compare } from '../../datastore/index.js';
import { isEmptyNode } from '../../yang/index.js';
import { datastoreIn } from './datastore-parameter.js';
import { nmdaFilterOf } from './filter-parameter.js';
import type { Operations, Outcome, Request } from './operation.js';
import { outputValue } from './output.js';
import { describeDifferences } from './yang-patch.js';

async function compareDatastores(request: Request): Promise<Outcome> {
  const { call, input, caller, datastores } = request;
  const [source, target] = [datastoreIn(input, 'source'), datastoreIn(input, 'target')];
  const filter = nmdaFilterOf(request);
  const isMixed = (source === 'operational') !== (target === 'operational');
  const requestFor = (datastore: DatastoreName): ReadRequest => ({
    filter,
    config: isMixed && !input.flag('all') ? true : undefined,
    // <operational> has the defaults in use, which are no difference if the configuration implies them too.
    withDefaults: isMixed ? 'report-all' : undefined,
    withOrigin: datastore === 'operational' && input.flag('report-origin'),
  });
  // Both begin at once, so that no commit comes between their snapshots.
  const [before, after] = await Promise.all([
    datastores.read(caller, source, requestFor(source)),
    datastores.read(caller, target, requestFor(target)),
  ]);
  if (filter && isEmptyNode(before) && isEmptyNode(after)) return outputValue(request, 'no-matches', null);
  const edits = await caller.job.run(compare(datastores.schema, before, after));
  return { output: describeDifferences(call.operation.output, `${source} to ${target}`, edits) };
}

export const COMPARE_OPERATIONS: Operations = { 'ietf-nmda-compare:compare': compareDatastores };
