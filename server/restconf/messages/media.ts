// RFC 8040 §5.2.
import { alternatives, quoted } from '../../../base/index.js';
import { type Exchange, HttpRefusal } from '../../http/index.js';

export type Format = 'json' | 'xml';

const FORMATS: readonly Format[] = ['json', 'xml'];

export const dataType = (format: Format): string => `application/yang-data+${format}`;
const patchType = (format: Format): string => `application/yang-patch+${format}`;

export const ACCEPT_PATCH = [...FORMATS.map(dataType), ...FORMATS.map(patchType)].join(', ');

function partsOf(mediaType: string): string[] {
  return mediaType.split(';').map((part) => part.trim().toLowerCase());
}

/** From 0 to 1. The most specific range that matches decides (RFC 9110 §12.5.1). */
function qualityOf(accept: string | undefined, ...types: readonly string[]): number {
  if (!accept?.trim()) return 1;
  const ranges = accept.split(',').map(partsOf);
  for (const name of [...types, `${types[0]?.split('/')[0]}/*`, '*/*']) {
    const range = ranges.find(([type]) => type === name);
    if (range) return Number(range.find((part) => part.startsWith('q='))?.slice(2) ?? 1) || 0;
  }
  return 0;
}

function notAcceptable(types: readonly string[]): HttpRefusal {
  return new HttpRefusal(406, 'invalid-value', `The Accept header must allow ${alternatives(types)}.`);
}

export function demandAccepted(exchange: Exchange, type: string): void {
  if (qualityOf(exchange.header('accept'), type) === 0) throw notAcceptable([type]);
}

/** Where the client does not mind, that of its body, or else JSON. Undefined if it takes neither. */
export function preferredFormat(exchange: Exchange): Format | undefined {
  const [json = 0, xml = 0] = FORMATS.map((format) =>
    qualityOf(exchange.header('accept'), dataType(format), `application/${format}`),
  );
  if (json !== xml) return json > xml ? 'json' : 'xml';
  const hasBody = ['POST', 'PUT', 'PATCH'].includes(exchange.method);
  const isXml = hasBody && partsOf(exchange.header('content-type') ?? '')[0]?.endsWith('xml');
  return json === 0 ? undefined : isXml ? 'xml' : 'json';
}

export function replyFormat(exchange: Exchange): Format {
  const format = preferredFormat(exchange);
  if (!format) throw notAcceptable(FORMATS.map(dataType));
  return format;
}

export function isYangPatch(exchange: Exchange): boolean {
  const [type] = partsOf(exchange.header('content-type') ?? '');
  return exchange.method === 'PATCH' && FORMATS.some((format) => patchType(format) === type);
}

/** For a request that has a body. */
export function bodyFormat(exchange: Exchange): Format {
  const [type = '', ...parameters] = partsOf(exchange.header('content-type') ?? '');
  const unsupported = (message: string): HttpRefusal =>
    new HttpRefusal(
      415,
      'invalid-value',
      message,
      exchange.method === 'PATCH' ? { 'accept-patch': ACCEPT_PATCH } : {},
    );
  const format = FORMATS.find(
    (each) =>
      type === (isYangPatch(exchange) ? patchType(each) : dataType(each)) || type === `application/${each}`,
  );
  if (!format) {
    const given = type === '' ? 'has no Content-Type' : `has the Content-Type ${quoted(type)}`;
    throw unsupported(`The body ${given}. Send it as ${alternatives(FORMATS.map(dataType))}.`);
  }
  if (parameters.some((part) => /^charset=(?!"?(utf-?8|us-ascii)"?$)/.test(part)))
    throw unsupported('The body must be in UTF-8.');
  if ((exchange.header('content-encoding') ?? 'identity') !== 'identity')
    throw unsupported('The body must not be compressed.');
  return format;
}
