// What tells a client of the server: host-meta, the API resource and the modules' text (RFC 8040 §3.1, §3.3, §3.7).
import { quoted } from '../../../base/index.js';
import { operationName } from '../../../datastore/index.js';
import type { Anydata } from '../../../yang/index.js';
import { buildNode, ErrorList, Refusal, readJson } from '../../../yang/index.js';
import { type Exchange, HttpRefusal, type Reply } from '../../http/index.js';
import { RESTCONF_MODULE } from '../messages/content.js';
import { encodeTemplate, replyWith, type Template } from '../messages/encode.js';
import { demandAccepted, replyFormat } from '../messages/media.js';
import { invalid, percentDecoded } from '../messages/path.js';
import { ROOT } from '../monitoring.js';
import type { Request } from '../request.js';
import { isOffered } from './operations.js';

const XRD = `<XRD xmlns="http://docs.oasis-open.org/ns/xri/xrd-1.0">\n  <Link rel="restconf" href="${ROOT}"/>\n</XRD>\n`;
const JRD = `${JSON.stringify({ links: [{ rel: 'restconf', href: ROOT }] })}\n`;

/** RFC 6415, whose appendix A has the form in JSON. */
export function describeHost(exchange: Exchange): Reply {
  const isJson = exchange.target.includes('.json') || exchange.header('accept') === 'application/json';
  return {
    status: 200,
    headers: { 'content-type': isJson ? 'application/json' : 'application/xrd+xml' },
    body: [isJson ? JRD : XRD],
  };
}

export function describeApi(
  { exchange, service: { schema }, query }: Request,
  name: 'restconf' | 'operations' | 'yang-library-version',
): Reply {
  const format = replyFormat(exchange);
  query.allowOnly(...(name === 'restconf' ? ['depth', 'fields'] : []));
  const version = schema.modules.get('ietf-yang-library')?.revision ?? '';
  const children = new Map<string, Template>([
    ['data', {}],
    ['operations', {}],
    ['yang-library-version', version],
  ]);
  const fields = query.text('fields')?.replaceAll(`${RESTCONF_MODULE.name}:`, '').split(';');
  const unknown = fields?.find((field) => !children.has(field));
  if (unknown !== undefined) throw invalid(`The API resource has no field ${quoted(unknown)}.`);
  const isShallow = query.depth() === 1;
  const content = {
    restconf: Object.fromEntries([...children].filter(([child]) => fields?.includes(child) ?? !isShallow)),
    operations: Object.fromEntries(
      schema.operations.filter(isOffered).map((operation) => [operationName(operation), [null]]),
    ),
    'yang-library-version': version,
  }[name];
  return replyWith(
    format,
    encodeTemplate(
      format,
      { name, module: RESTCONF_MODULE },
      content,
      (module) => schema.modules.get(module)?.namespace,
    ),
  );
}

/** From `NAME`, `NAME@REVISION` or a file's name. It takes the right to <get-schema>. */
export async function readModule(
  { exchange, service, who, signal, job, query }: Request,
  segment: string,
): Promise<Reply> {
  demandAccepted(exchange, 'application/yang');
  query.allowOnly();
  const [identifier, version] = percentDecoded(segment)
    .replace(/\.yang$/, '')
    .split(/@(.*)/s);
  const operation = service.findOperation('ietf-netconf-monitoring:get-schema');
  const errors = new ErrorList(service.schema.limits);
  const parameters = [readJson(operation.input, { identifier, version }, { report: errors.report })];
  const { output } = await service
    .invoke(who, { operation, target: [], parameters, errors }, signal)
    .catch((error: unknown) => {
      throw error instanceof Refusal && error.errors[0]?.tag === 'invalid-value'
        ? new HttpRefusal(404, error.errors)
        : error;
    });
  const [content] = (output ? await job.run(buildNode(output)) : []) as readonly Extract<
    Anydata,
    { format: 'json' }
  >[];
  return { status: 200, headers: { 'content-type': 'application/yang' }, body: [String(content?.json)] };
}
