// GET and HEAD of a datastore or a data resource (RFC 8040 §4.3, RFC 8527 §3.2).
import { type DatastoreName, filterForPaths } from '../../../datastore/index.js';
import type { Query } from '../../../service/index.js';
import type { Data, DataSchema, InstancePath, NodeSchema } from '../../../yang/index.js';
import { descendantsOf, describePath, isParent } from '../../../yang/index.js';
import { HttpRefusal, type Reply } from '../../http/index.js';
import { Conditions, validatorsOf } from '../messages/conditions.js';
import { DATASTORE } from '../messages/content.js';
import { encodeNodes, encodeWithin, replyWith } from '../messages/encode.js';
import { readFields } from '../messages/fields.js';
import { replyFormat } from '../messages/media.js';
import { invalid, isWholeList } from '../messages/path.js';
import { COMMENT, OVERRIDE } from '../messages/query.js';
import type { Request } from '../request.js';
import { countNodes, instancesOf, withOrigin } from './target-data.js';

export interface DataResource {
  /** Undefined for `/data`, which is running together with state. */
  readonly datastore: DatastoreName | undefined;
  readonly path: InstancePath;
}

/** What is hidden from the user gets the same answer. */
export function notFound(path: InstancePath): HttpRefusal {
  return new HttpRefusal(404, [
    { tag: 'invalid-value', path, message: `${describePath(path)} does not exist.` },
  ]);
}

export function preconditionFailed(): HttpRefusal {
  return new HttpRefusal(
    412,
    'operation-failed',
    'A precondition of the request does not hold. Read the resource again.',
  );
}

function readQuery({ query, service }: Request, { datastore, path }: DataResource): Query {
  // Ansible reads the URL that it is about to write, notes and all.
  query.allowOnly(
    'content',
    'depth',
    'fields',
    'with-defaults',
    ...(datastore === 'operational' ? ['with-origin'] : []),
    COMMENT,
    OVERRIDE,
  );
  const content = query.oneOf('content', ['config', 'nonconfig', 'all']) ?? 'all';
  const [depth, fields, target] = [query.depth(), query.text('fields'), path.at(-1)?.schema];
  // §3.5.4: a leaf that is asked for by itself gives the default that is in use.
  const givesDefault = !datastore && target && !isParent(target);
  return {
    datastore: datastore ?? (content === 'config' ? 'running' : 'running-and-state'),
    filter: filterForPaths(fields === undefined ? [path] : readFields(service.schema, path, fields)),
    config: content === 'all' ? undefined : content === 'config',
    // The datastore is a level in RESTCONF, and none in RFC 8526.
    maxDepth: depth && !target && fields === undefined ? depth - 1 : depth,
    withDefaults:
      query.oneOf('with-defaults', ['report-all', 'report-all-tagged', 'trim', 'explicit']) ??
      (givesDefault ? 'report-all' : undefined),
    withOrigin: query.oneOf('with-origin', ['']) !== undefined,
  };
}

/** An entity tag says nothing of state. */
function mayHoldState({ datastore, config }: Query, top: NodeSchema): boolean {
  if (config || (datastore !== 'operational' && datastore !== 'running-and-state')) return false;
  return [top, ...descendantsOf(top)].some((node) => 'config' in node && !node.config);
}

async function findTarget(
  request: Request,
  query: Query,
  path: InstancePath,
  data: Data,
  enough: number,
): Promise<{ data: Data; count: number }> {
  const { service, who, signal, job } = request;
  const target = path.at(-1)?.schema as DataSchema;
  const found = instancesOf(target, data);
  const count = await job.run(countNodes(found, enough));
  if (count > 0) return { data: found, count };
  // `fields` and `content` choose among the descendants. If they leave none, the resource itself is still there.
  const isNarrowed = request.query.raw('fields') !== undefined || (query.config === false && target.config);
  if (!isNarrowed || !isParent(target)) throw notFound(path);
  const bare = { ...query, filter: filterForPaths([path]), config: query.config || undefined, maxDepth: 1 };
  const shell = instancesOf(target, (await service.read(who, bare, signal)).data);
  const shells = await job.run(countNodes(shell, enough));
  if (shells === 0) throw notFound(path);
  return { data: shell, count: shells };
}

export async function readData(request: Request, resource: DataResource): Promise<Reply> {
  const { exchange, service, who, signal, ownOrigin } = request;
  const { datastore = 'running', path } = resource;
  const format = replyFormat(exchange);
  const query = readQuery(request, resource);
  const conditions = new Conditions(exchange, datastore);
  const reading = await service.read(who, query, signal);

  const mustBeOne = format === 'xml' && isWholeList(path.at(-1));
  const found =
    path.length > 0 ? await findTarget(request, query, path, reading.data, mustBeOne ? 2 : 1) : undefined;
  if (mustBeOne && found?.count !== 1)
    throw invalid(
      `${describePath(path)} has several entries, and XML can carry only one. Read its parent, or ask for JSON.`,
    );

  const headers = validatorsOf(datastore, reading.revision, format);
  if (!conditions.isAsExpected(reading.revision)) throw preconditionFailed();
  if (
    conditions.isKnown(reading.revision, format) &&
    !mayHoldState(query, path.at(-1)?.schema ?? service.schema)
  )
    return { status: 304, headers };
  const data = withOrigin(found?.data ?? reading.data, { own: ownOrigin, used: exchange.origin });
  const body = found ? encodeNodes(format, data) : encodeWithin(format, DATASTORE, data);
  return replyWith(format, service.heap.watchPieces(body), { headers });
}
