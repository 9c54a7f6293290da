// Finds the resource that a request names, and gives the request to it.
import { alternatives, didYouMean, Job, quoted } from '../../base/index.js';
import { type DatastoreName, operationName } from '../../datastore/index.js';
import { type Limits, type Service, STREAM_NAME, writableDatastores } from '../../service/index.js';
import type { InstancePath, OperationSchema, Schema } from '../../yang/index.js';
import { type Exchange, HttpRefusal, type Reply, type Site } from '../http/index.js';
import { type Gate, readAuthorization, TurnedAway } from '../transport/index.js';
import { describeRefusal } from './messages/errors.js';
import { ACCEPT_PATCH, isYangPatch } from './messages/media.js';
import {
  escapeRawBytes,
  findOperation,
  isWholeList,
  percentDecoded,
  readResourcePath,
} from './messages/path.js';
import { QueryParameters } from './messages/query.js';
import { ROOT } from './monitoring.js';
import type { Request } from './request.js';
import { describeApi, describeHost, readModule } from './resources/discovery.js';
import { streamEvents } from './resources/events.js';
import { invokeOperation } from './resources/operations.js';
import { readData } from './resources/read.js';
import { writeData } from './resources/write.js';
import { applyPatch } from './resources/yang-patch.js';

interface Resource {
  readonly methods: readonly string[];
  /** Why it takes no other method. */
  readonly reason?: string | undefined;
  /** Without a result, it has replied by itself. */
  answer(request: Request): Reply | Promise<Reply> | Promise<void>;
}

const READS = ['GET', 'HEAD'];

const missing = (message: string): HttpRefusal => new HttpRefusal(404, 'invalid-value', message);

function operationResource(operation: OperationSchema, target: InstancePath): Resource {
  return { methods: ['POST'], answer: (request) => invokeOperation(request, operation, target) };
}

function whyReadOnly(datastore: DatastoreName | undefined, path: InstancePath): string | undefined {
  const last = path.at(-1);
  if (datastore === 'intended' || datastore === 'operational')
    return `The ${datastore} datastore is read-only.`;
  if (last && 'config' in last.schema && !last.schema.config) return 'It is state data (config false).';
  return isWholeList(last)
    ? `To write an entry, name it as ${last?.schema.name}=KEY, or write to the parent.`
    : undefined;
}

function dataResource(
  schema: Schema,
  datastore: DatastoreName | undefined,
  segments: readonly string[],
): Resource {
  const { path, action } = readResourcePath(schema, segments);
  // RFC 8527 §3.1.
  if (action && datastore && datastore !== 'operational')
    throw missing('An action is invoked in /data or in the operational datastore.');
  if (action) return operationResource(action, path);
  const reason = whyReadOnly(datastore, path);
  return {
    methods: reason ? READS : [...READS, 'POST', 'PUT', 'PATCH', ...(path.length > 0 ? ['DELETE'] : [])],
    reason,
    answer(request) {
      const { exchange } = request;
      const perform = READS.includes(exchange.method)
        ? readData
        : isYangPatch(exchange)
          ? applyPatch
          : writeData;
      return perform(request, { datastore, path });
    },
  };
}

function findDatastore(schema: Schema, identity: string): DatastoreName {
  const names: DatastoreName[] = [...writableDatastores(schema), 'intended', 'operational'];
  const found = names.find((name) => identity === `ietf-datastores:${name}`);
  if (found) return found;
  throw missing(
    `The datastore is ${alternatives(names.map((name) => `ietf-datastores:${name}`))}, and not ${quoted(identity)}.`,
  );
}

/** From the segments after the root. */
function findResource(schema: Schema, [first, ...rest]: readonly string[]): Resource {
  const [second = '', third] = rest;
  if (first === 'data') return dataResource(schema, undefined, rest);
  if (first === 'ds')
    return dataResource(schema, findDatastore(schema, percentDecoded(second)), rest.slice(1));
  if (
    rest.length === 0 &&
    (first === undefined || first === 'operations' || first === 'yang-library-version')
  )
    return { methods: READS, answer: (request) => describeApi(request, first ?? 'restconf') };
  if (first === 'operations' && rest.length === 1) {
    const name = percentDecoded(second);
    const operation = findOperation(schema, name);
    if (operation) return operationResource(operation, []);
    throw missing(
      `This server has no operation ${quoted(name)}.${didYouMean(name, schema.operations.map(operationName))}`,
    );
  }
  if (first === 'yang' && rest.length === 1)
    return { methods: READS, answer: (request) => readModule(request, second) };
  if (
    first === 'streams' &&
    rest.length === 2 &&
    second === STREAM_NAME &&
    (third === 'json' || third === 'xml')
  )
    return { methods: READS, answer: (request) => streamEvents(request, third) };
  const places = ['data', 'ds/DATASTORE', 'operations', 'yang/MODULE', `streams/${STREAM_NAME}/json`];
  throw missing(`There is no such resource. Try ${alternatives(places.map((place) => `${ROOT}/${place}`))}.`);
}

/** Throws if the resource does not take the method. Gives the reply to OPTIONS. */
function checkMethod(method: string, { methods, reason }: Omit<Resource, 'answer'>): Reply | undefined {
  const allow = ['OPTIONS', ...methods].join(', ');
  if (method === 'OPTIONS')
    return {
      status: 200,
      headers: { allow, ...(methods.includes('PATCH') && { 'accept-patch': ACCEPT_PATCH }) },
    };
  if (methods.includes(method)) return undefined;
  const message = `This resource takes ${alternatives(methods)}, and not ${method}.${reason ? ` ${reason}` : ''}`;
  throw new HttpRefusal(405, 'operation-not-supported', message, { allow });
}

interface RestconfOptions {
  readonly service: Service;
  readonly gate: Gate;
  readonly limits: Limits;
  /** That of the URLs in the server's state. */
  ownOrigin(): string;
}

export class Restconf implements Site {
  readonly describeRefusal = describeRefusal;

  constructor(private readonly options: RestconfOptions) {}

  async answer(exchange: Exchange): Promise<void> {
    const { service, gate, limits, ownOrigin } = this.options;
    const { visit, method } = exchange;
    const [path = '', query = ''] = escapeRawBytes(exchange.target).split(/\?(.*)/s);
    // It tells only where the root is, and clients ask before they log in.
    if (/^\/\.well-known\/host-meta(\.json)?$/.test(path))
      return exchange.reply(checkMethod(method, { methods: READS }) ?? describeHost(exchange));
    const [start, root, ...segments] = path.split('/');
    if (start !== '' || `/${root}` !== ROOT)
      throw missing(`There is no such resource. RESTCONF is at ${ROOT}.`);

    const header = exchange.header('authorization');
    const credentials = header === undefined ? undefined : readAuthorization(header);
    if (header !== undefined && !credentials)
      throw new TurnedAway('unauthenticated', 'The Authorization header must be Basic or Bearer.');
    await gate.logIn(visit, credentials);

    // In a write, a slash after a node may be a variable that a script left empty, and would hit the parent.
    const isOfRoot = segments.length <= (segments[0] === 'ds' ? 3 : 2);
    if (segments.at(-1) === '' && (READS.includes(method) || (isOfRoot && method !== 'PUT'))) segments.pop();
    const resource = findResource(service.schema, segments);
    const { principal: who, signal } = visit;
    const job = new Job({ signal, heap: service.heap });
    const reply =
      checkMethod(method, resource) ??
      (await resource.answer({
        exchange,
        service,
        limits,
        who,
        signal,
        job,
        query: new QueryParameters(query),
        ownOrigin: ownOrigin(),
      }));
    if (reply) await exchange.reply(reply);
  }
}
