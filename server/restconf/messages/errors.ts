// RFC 8040 §7.
import type { DataError, ErrorTag, InstancePath, Refusal } from '../../../yang/index.js';
import { isServersFault, rootOf } from '../../../yang/index.js';
import { type Exchange, HttpRefusal, type Reply } from '../../http/index.js';
import { TurnedAway } from '../../transport/index.js';
import { RESTCONF_MODULE } from './content.js';
import { encodeTemplate, PathValue, replyWith, type Template } from './encode.js';
import { preferredFormat } from './media.js';

/** Any other tag is 400. */
const STATUSES: Partial<Record<ErrorTag, number>> = {
  'access-denied': 403,
  'in-use': 409,
  'lock-denied': 409,
  'resource-denied': 409,
  'data-exists': 409,
  'data-missing': 409,
  'too-big': 413,
  'rollback-failed': 500,
  'operation-not-supported': 501,
};

export function statusOf(error: DataError): number {
  const { tag } = error;
  if (tag !== 'operation-failed') return STATUSES[tag] ?? 400;
  // The RFC allows 412 or 500. The first is for what the request would break, such as a `must` or an interlock.
  return isServersFault(error) ? 500 : 412;
}

/** §3.6.3: the path of a parameter starts at `input`. */
function pathValue(path: InstancePath): PathValue {
  const [first, ...rest] = path.slice(
    Math.max(
      0,
      path.findIndex(({ schema }) => schema.kind === 'input'),
    ),
  );
  if (first?.schema.kind !== 'input' || rest.length === 0) return new PathValue(path);
  return new PathValue([
    { schema: { ...first.schema, name: 'input', parent: rootOf(first.schema) } },
    ...rest,
  ]);
}

export function describeErrors(errors: readonly DataError[]): Template {
  const error = errors.map(({ layer = 'application', tag, appTag, path, message, info }) => ({
    'error-type': layer,
    'error-tag': tag,
    'error-app-tag': appTag,
    'error-path': path?.length ? pathValue(path) : undefined,
    'error-message': message,
    'error-info': info && {
      'bad-attribute': info.badAttribute,
      'bad-element': info.badElement,
      'bad-namespace': info.badNamespace,
      'session-id': info.sessionId,
      'missing-choice': info.missingChoice,
      'non-unique': info.nonUnique?.map(pathValue),
    },
  }));
  return { error };
}

function headOf(refusal: Refusal): Pick<Reply, 'status' | 'headers'> {
  if (refusal instanceof HttpRefusal) return refusal;
  if (!(refusal instanceof TurnedAway)) return { status: statusOf(refusal.errors[0] as DataError) };
  if (refusal.reason === 'unavailable') return { status: 503, headers: { 'retry-after': '1' } };
  return {
    status: 401,
    headers: { 'www-authenticate': 'Basic realm="Signalbox", charset="UTF-8", Bearer realm="Signalbox"' },
  };
}

export function describeRefusal(exchange: Exchange, refusal: Refusal): Reply {
  const format = preferredFormat(exchange) ?? 'json';
  const body = encodeTemplate(
    format,
    { name: 'errors', module: RESTCONF_MODULE },
    describeErrors(refusal.errors),
  );
  return replyWith(format, body, headOf(refusal));
}
