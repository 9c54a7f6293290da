// RFC 9144.

import type { DatastoreName, ReadRequest } from '../../../datastore/index.js';
import { compare } from '../../../datastore/index.js';
import { isEmptyNode } from '../../../yang/index.js';
import type { Outcome } from '../session/answer.js';
import { datastoreIn } from './datastore-parameter.js';
import { nmdaFilterOf } from './filter-parameter.js';
import type { Operations, Request } from './operation.js';
import { differencesElement } from './yang-patch.js';

const NAMESPACE = 'urn:ietf:params:xml:ns:yang:ietf-nmda-compare';

async function compareDatastores(request: Request): Promise<Outcome> {
  const { input, caller, datastores } = request;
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
  if (filter && isEmptyNode(before) && isEmptyNode(after))
    return { content: [`  <no-matches xmlns="${NAMESPACE}"/>\n`] };
  const edits = await caller.job.run(compare(datastores.schema, before, after));
  return { content: differencesElement(NAMESPACE, `${source} to ${target}`, edits) };
}

export const COMPARE_OPERATIONS: Operations = { 'ietf-nmda-compare:compare': compareDatastores };
