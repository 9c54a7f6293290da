// RFC 6241 §7.1 and §7.7, and RFC 8526 §3.1.1.

import type { DefaultsMode, Readable, ReadRequest } from '../../datastore/index.js';
import type { Cursor } from '../../yang/index.js';
import { datastoreIn } from './datastore-parameter.js';
import { baseFilterOf, nmdaFilterOf } from './filter-parameter.js';
import type { Operations, Outcome, Request } from './operation.js';
import { outputData } from './output.js';

async function read(
  request: Request,
  datastore: Readable,
  selection: Omit<ReadRequest, 'withDefaults'>,
): Promise<Outcome> {
  const { input, caller, datastores } = request;
  const withDefaults = input.text('with-defaults') as DefaultsMode | undefined;
  const { data } = await datastores.select(caller, datastore, { withDefaults, ...selection });
  return outputData(request, data);
}

function originsOf(input: Cursor): ReadRequest['origins'] {
  const negated = input.get('negated-origin-filter') !== undefined;
  const identities = input.values(negated ? 'negated-origin-filter' : 'origin-filter').map(String);
  return identities.length > 0 ? { identities, negated } : undefined;
}

function getData(request: Request): Promise<Outcome> {
  const { input } = request;
  const maxDepth = input.get('max-depth')?.value;
  return read(request, datastoreIn(input), {
    filter: nmdaFilterOf(request),
    config: input.get('config-filter')?.value as boolean | undefined,
    maxDepth: typeof maxDepth === 'number' ? maxDepth : undefined,
    origins: originsOf(input),
    withOrigin: input.flag('with-origin'),
  });
}

export const READ_OPERATIONS: Operations = {
  'ietf-netconf:get': (request) =>
    read(request, 'running-and-state', { filter: baseFilterOf(request.input) }),
  'ietf-netconf:get-config': (request) =>
    read(request, datastoreIn(request.input.get('source')), { filter: baseFilterOf(request.input) }),
  'ietf-netconf-nmda:get-data': getData,
};
