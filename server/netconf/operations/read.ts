import { didYouMean, quoted } from '../../../base/index.js';
import type { DatastoreName, DefaultsMode, ReadRequest } from '../../../datastore/index.js';
import type { Cursor } from '../../../yang/index.js';
import {
  escapeText,
  isEmptyNode,
  NETCONF_NAMESPACE,
  type Node,
  Refusal,
  rootOf,
  writeXml,
} from '../../../yang/index.js';
import { servedSchemas, YANG_FORMAT } from '../netconf-state.js';
import type { Outcome } from '../session/answer.js';
import { datastoreIn } from './datastore-parameter.js';
import { baseFilterOf, nmdaFilterOf } from './filter-parameter.js';
import { invalidParameter, type Operations, type Request } from './operation.js';

/** The start of a `<data>` tag, which is in the namespace of its operation. */
function dataTag({ schema }: Cursor): string {
  const namespace = schema.kind === 'root' ? NETCONF_NAMESPACE : schema.module.namespace;
  return namespace === NETCONF_NAMESPACE ? '  <data' : `  <data xmlns="${namespace}"`;
}

/** Also when there is none: clients fail on `<ok/>`. */
function* dataElement(input: Cursor, tree: Node): Generator<string> {
  if (isEmptyNode(tree)) {
    yield `${dataTag(input)}/>\n`;
    return;
  }
  yield `${dataTag(input)}>\n`;
  yield* writeXml(rootOf(input.schema), tree, { indent: 2 });
  yield '  </data>\n';
}

async function read(
  { input, caller, datastores }: Request,
  datastore: DatastoreName | 'running-and-state',
  request: Omit<ReadRequest, 'withDefaults'>,
): Promise<Outcome> {
  const withDefaults = input.text('with-defaults') as DefaultsMode | undefined;
  return {
    content: dataElement(input, await datastores.read(caller, datastore, { withDefaults, ...request })),
  };
}

function originsOf(input: Cursor): ReadRequest['origins'] {
  const negated = input.get('negated-origin-filter') !== undefined;
  const identities = input.values(negated ? 'negated-origin-filter' : 'origin-filter').map(String);
  return identities.length > 0 ? { identities, negated } : undefined;
}

/** RFC 8526 §3.1.1. */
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

/** RFC 6022 §3.1. */
async function getSchema({ input, datastores }: Request): Promise<Outcome> {
  const identifier = input.text('identifier')?.trim() ?? '';
  const version = input.text('version')?.trim();
  if ((input.text('format') ?? YANG_FORMAT) !== YANG_FORMAT) {
    throw invalidParameter('format', 'This server has its schemas in the format "yang" only.');
  }
  const served = servedSchemas(datastores.schema);
  const named = served.filter(({ name }) => name === identifier);
  if (named.length === 0) {
    const hint = didYouMean(identifier, new Set(served.map(({ name }) => name)));
    throw invalidParameter('identifier', `This server has no schema ${quoted(identifier)}.${hint}`);
  }
  const [found, another] = named.filter(({ revision = '' }) => version === undefined || revision === version);
  const versions = named.map(({ revision = '' }) => `"${revision}"`).join(' and ');
  if (!found) throw invalidParameter('version', `This server has ${identifier} only in version ${versions}.`);
  if (another) {
    const message = `This server has ${identifier} in the versions ${versions}. Name one with <version>.`;
    throw new Refusal({ tag: 'operation-failed', appTag: 'data-not-unique', message });
  }
  return { content: [`${dataTag(input)}>${escapeText(found.text)}</data>\n`] };
}

export const READ_OPERATIONS: Operations = {
  'ietf-netconf:get': (request) =>
    read(request, 'running-and-state', { filter: baseFilterOf(request.input) }),
  'ietf-netconf:get-config': (request) =>
    read(request, datastoreIn(request.input.get('source')), { filter: baseFilterOf(request.input) }),
  'ietf-netconf-nmda:get-data': getData,
  'ietf-netconf-monitoring:get-schema': getSchema,
};
