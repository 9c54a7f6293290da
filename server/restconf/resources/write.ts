// POST, PUT, plain PATCH and DELETE of a datastore or a data resource (RFC 8040 §4.4 to §4.7).
import type { Work } from '../../../base/index.js';
import type { PathEdit, WritableDatastore } from '../../../datastore/index.js';
import { resourcePath } from '../../../service/index.js';
import type { InstancePath, Placement, Schema } from '../../../yang/index.js';
import { isParent, Refusal } from '../../../yang/index.js';
import type { Reply } from '../../http/index.js';
import { readBody } from '../messages/body.js';
import { Conditions, validatorsOf } from '../messages/conditions.js';
import { isTargetItself, placementOf, readChild, readDatastore, readTarget } from '../messages/content.js';
import { type Document, openDocument } from '../messages/document.js';
import { preferredFormat } from '../messages/media.js';
import { invalid, percentDecoded, readOffset } from '../messages/path.js';
import { COMMENT, OVERRIDE } from '../messages/query.js';
import { ROOT } from '../monitoring.js';
import type { Request } from '../request.js';
import { type DataResource, notFound, preconditionFailed } from './read.js';

interface Change {
  /** What must exist, or else the answer is 404. */
  readonly within: InstancePath;
  readonly edits: readonly PathEdit[];
  readonly comment?: string | undefined;
}

/** Makes the edits as one commit, under the request's preconditions. An error's `edit` is its index in `edits`. */
export async function commit(
  request: Request,
  { datastore, path }: DataResource,
  { within, edits, comment }: Change,
): Promise<{ created: boolean; headers: Record<string, string> }> {
  const { exchange, service, who, signal, query } = request;
  const target = (datastore ?? 'running') as WritableDatastore;
  const conditions = new Conditions(exchange, target);
  const [only] = edits;
  const createsTarget =
    only?.path === path && path.length > 0 && (only.operation === 'replace' || only.operation === 'create');
  if (conditions.demandsAbsence && !createsTarget) throw preconditionFailed();
  const required = conditions.demandsPresence ? path : within;
  try {
    const { revision, created } = await service.editPaths(
      who,
      {
        target,
        edits: [
          { operation: 'require', path: required },
          ...(conditions.demandsAbsence && only ? [{ ...only, operation: 'create' } as const] : edits),
        ],
        ifRevision: (actual) => conditions.allowsEdit(actual),
        saves: datastore === undefined,
        comment: comment ?? query.text(COMMENT),
        override: query.text(OVERRIDE),
      },
      signal,
    );
    return { created, headers: validatorsOf(target, revision, preferredFormat(exchange) ?? 'json') };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { tag, edit } = error.errors[0] ?? {};
    if (edit === 0 && tag === 'data-missing')
      throw conditions.demandsPresence ? preconditionFailed() : notFound(required);
    if (tag === 'data-exists' && conditions.demandsAbsence) throw preconditionFailed();
    throw new Refusal(error.errors.map((each) => ({ ...each, edit: each.edit ? each.edit - 1 : undefined })));
  }
}

function readPlacement({ query, service }: Request, path: InstancePath): Placement | undefined {
  const raw = query.raw('point');
  // The RFC encodes the whole path once more. People leave that out.
  const text = raw?.startsWith('/') ? raw : raw && percentDecoded(raw);
  const point =
    text === undefined
      ? undefined
      : readOffset(service.schema, text.replace(/^\/restconf\/(data|ds\/[^/]+)(?=\/)/, ''), []);
  return placementOf(path, query.oneOf('insert', ['first', 'last', 'before', 'after']), point);
}

function* readEdit(schema: Schema, method: string, document: Document, path: InstancePath): Work<PathEdit> {
  const target = path.at(-1)?.schema;
  if (method === 'POST' && (!target || isParent(target)) && !isTargetItself(document, path))
    return { operation: 'create', ...(yield* readChild(schema, document, path)) };
  const operation = method === 'POST' ? 'create' : method === 'PUT' ? 'replace' : 'merge';
  return {
    operation,
    path,
    content: yield* target
      ? readTarget(schema, document, path)
      : readDatastore(schema, document, method === 'PUT'),
  };
}

function withRemedy(error: unknown): unknown {
  if (!(error instanceof Refusal) || error.errors[0]?.tag !== 'data-exists') return error;
  return new Refusal(
    error.errors.map((each) => ({
      ...each,
      message: `${each.message} To change it, use PATCH, or PUT to replace it.`,
    })),
  );
}

export async function writeData(request: Request, resource: DataResource): Promise<Reply> {
  const { exchange, service, job, query } = request;
  const { method } = exchange;
  const { datastore, path } = resource;
  query.allowOnly(...(method === 'POST' || method === 'PUT' ? ['insert', 'point'] : []), COMMENT, OVERRIDE);
  const body = await readBody(request);
  if (method === 'DELETE') {
    if (body)
      throw invalid(
        'DELETE takes no body: it deletes all of its target. To delete parts of it, use YANG Patch.',
      );
    const deleted = await commit(request, resource, {
      within: path,
      edits: [{ operation: 'delete', path }],
    }).catch((error: unknown) => {
      // A default, or a container without content, is there to be read but not to be deleted.
      throw error instanceof Refusal && error.errors[0]?.edit === 0 && error.errors[0].tag === 'data-missing'
        ? notFound(path)
        : error;
    });
    return { status: 204, headers: deleted.headers };
  }

  if (!body) throw invalid(`${method} needs a body.`);
  const document = await job.run(openDocument(body, service.schema.limits));
  const edit = await job.run(readEdit(service.schema, method, document, path));
  const { created, headers } = await commit(request, resource, {
    within: method === 'PATCH' ? path : edit.path.slice(0, -1),
    edits: [{ ...edit, placement: readPlacement(request, edit.path) }],
  }).catch((error: unknown) => Promise.reject(withRemedy(error)));
  if (method !== 'POST') return { status: created && method === 'PUT' ? 201 : 204, headers };
  const base = `${exchange.origin}${ROOT}/${datastore ? `ds/ietf-datastores:${datastore}` : 'data'}`;
  return { status: 201, headers: { ...headers, location: base + resourcePath(edit.path) } };
}
