// Replies: modelled data, and the few structures of RFC 8040 §8 and RFC 8072 §3 that are in no datastore.
import { jsonText } from '../../../base/index.js';
import type { Data, InstancePath, Json } from '../../../yang/index.js';
import {
  encodeJson,
  encodeXml,
  escapeAttribute,
  escapeText,
  formatPath,
  xmlPath,
} from '../../../yang/index.js';
import type { Reply } from '../../http/index.js';
import type { Named } from './document.js';
import { dataType, type Format } from './media.js';

export function replyWith(
  format: Format,
  body: Iterable<string>,
  { status = 200, headers }: Partial<Reply> = {},
): Reply {
  return { status, headers: { 'content-type': dataType(format), vary: 'Accept', ...headers }, body };
}

/** The nodes themselves, of which XML can have only one. */
export function* encodeNodes(format: Format, data: Data): Iterable<string> {
  if (format === 'xml') return yield* encodeXml(data);
  yield* encodeJson(data, { indent: 2 });
  yield '\n';
}

/** The nodes within a wrapper, such as `data` or `output`. */
export function* encodeWithin(format: Format, { name, module }: Named, data: Data): Iterable<string> {
  if (format === 'xml') {
    yield `<${name} xmlns="${escapeAttribute(module.namespace)}">\n`;
    yield* encodeXml(data, { indent: 1, namespace: module.namespace });
    yield `</${name}>\n`;
  } else {
    yield `{\n  "${module.name}:${name}": `;
    yield* encodeJson(data, {
      indent: 2,
      depth: 1,
      module: data.schema.kind === 'root' ? undefined : data.schema.module,
    });
    yield '\n}\n';
  }
}

/** A leaf whose value is an instance-identifier. */
export class PathValue {
  constructor(readonly path: InstancePath) {}

  toJSON(): string {
    return formatPath(this.path);
  }
}

/** As in RFC 7951. A member of another module is `module:name`, and `namespaces` knows that module. */
export type Template =
  Json | PathValue | readonly Template[] | { readonly [member: string]: Template | undefined };

type Namespaces = (module: string) => string | undefined;

function templateXml(
  member: string,
  value: Template | undefined,
  margin: string,
  namespaces: Namespaces,
): string {
  if (value === undefined) return '';
  if (Array.isArray(value))
    return value.map((item) => templateXml(member, item, margin, namespaces)).join('');
  const [name = '', module] = member.split(':').reverse();
  let start = `${margin}<${name}${module ? ` xmlns="${escapeAttribute(namespaces(module) ?? '')}"` : ''}`;
  let content = '';
  if (value instanceof PathValue) {
    const { text, namespaces: used } = xmlPath(value.path);
    for (const [prefix, namespace] of used) start += ` xmlns:${prefix}="${escapeAttribute(namespace)}"`;
    content = escapeText(text);
  } else if (typeof value !== 'object') content = escapeText(String(value));
  else if (value !== null) {
    const lines = Object.entries(value)
      .map(([inner, item]) => templateXml(inner, item, `${margin}  `, namespaces))
      .join('');
    content = lines && `\n${lines}${margin}`;
  }
  return content === '' ? `${start}/>\n` : `${start}>${content}</${name}>\n`;
}

export function encodeTemplate(
  format: Format,
  { name, module }: Named,
  value: Template,
  namespaces?: Namespaces,
): string[] {
  const member = `${module.name}:${name}`;
  if (format === 'json') return [`${jsonText({ [member]: value }, 2)}\n`];
  return [
    templateXml(member, value, '', (each) => (each === module.name ? module.namespace : namespaces?.(each))),
  ];
}
