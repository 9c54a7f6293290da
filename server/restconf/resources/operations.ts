// RPCs and actions (RFC 8040 §3.6).
import { quoted } from '../../../base/index.js';
import { operationName } from '../../../datastore/index.js';
import type { InstancePath, OperationSchema } from '../../../yang/index.js';
import { ErrorList, Refusal } from '../../../yang/index.js';
import type { Reply } from '../../http/index.js';
import { readBody } from '../messages/body.js';
import { openDocument } from '../messages/document.js';
import { encodeWithin, replyWith } from '../messages/encode.js';
import { replyFormat } from '../messages/media.js';
import { invalid } from '../messages/path.js';
import type { Request } from '../request.js';
import { notFound } from './read.js';

const OF_A_SESSION: readonly string[] = [
  'ietf-netconf:lock',
  'ietf-netconf:unlock',
  'ietf-netconf:close-session',
  'notifications:create-subscription',
];

/** RESTCONF has no sessions. */
export function isOffered(operation: OperationSchema): boolean {
  return !OF_A_SESSION.includes(operationName(operation));
}

export async function invokeOperation(
  request: Request,
  operation: OperationSchema,
  target: InstancePath,
): Promise<Reply> {
  const { exchange, service, who, signal, job, query } = request;
  const { input, module, name } = operation;
  if (!isOffered(operation)) {
    const message = `${name} needs a NETCONF session, and RESTCONF has none.`;
    throw new Refusal({ tag: 'operation-not-supported', layer: 'protocol', message });
  }
  const format = replyFormat(exchange);
  query.allowOnly();
  const guard = ['If-Match', 'If-None-Match', 'If-Unmodified-Since'].find((header) =>
    exchange.header(header.toLowerCase()),
  );
  if (guard) throw invalid(`An operation has no entity tag or time, so ${guard} cannot guard it.`);
  const body = await readBody(request);
  const errors = new ErrorList(service.schema.limits);
  const document = body && (await job.run(openDocument(body, service.schema.limits)));
  // Some clients cannot POST without a body, and send `{}`.
  const isGiven = document && !(body.format === 'json' && /^\s*\{\s*\}\s*$/.test(body.text));
  if (isGiven && !document.hasTop({ name: 'input', module }))
    throw invalid(`The body must be "${module.name}:input", and not ${quoted(document.topName)}.`);
  const place = { parent: input, at: [...target, { schema: input }], report: errors.report };
  const parameters = isGiven ? [await job.run(document.readWithinTop(place))] : [];
  const { output } = await service
    .invoke(who, { operation, target, parameters, errors }, signal)
    .catch((error: unknown) => {
      const [first] = error instanceof Refusal ? error.errors : [];
      throw first?.tag === 'data-missing' && first.path === target ? notFound(target) : error;
    });
  if (!output) return { status: 204 };
  return replyWith(
    format,
    service.heap.watchPieces(encodeWithin(format, { name: 'output', module }, output)),
  );
}
