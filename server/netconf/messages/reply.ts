// RFC 6241 §4.2 to §4.4. Replies are indented, since Ansible shows differences by line, and their own
// elements have no prefix, since some clients search the text for them.

import { splitText } from '../../../base/index.js';
import type { DataError, ErrorInfo, InstancePath, XmlTag } from '../../../yang/index.js';
import {
  Declarations,
  escapeAttribute,
  escapeText,
  NETCONF_NAMESPACE,
  namespaceOf,
  xmlPath,
  YANG_NAMESPACE,
} from '../../../yang/index.js';

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

export const OK: readonly string[] = ['  <ok/>\n'];

const attribute = (name: string, value: string): string => ` ${name}="${escapeAttribute(value)}"`;

/** All attributes of the request come back as they were written, and so do the prefixes that it declared. */
function* echoed({ written = [], prefixes }: XmlTag): Generator<string> {
  // The parser lets only `nc` go undeclared.
  if (namespaceOf(prefixes, 'nc') === undefined && written.some(({ name }) => name.startsWith('nc:')))
    yield attribute('xmlns:nc', NETCONF_NAMESPACE);
  for (const { name, value } of written) {
    // The default namespace is that of the reply's own elements.
    if (name === 'xmlns') continue;
    yield ` ${name}="`;
    for (const part of splitText(value)) yield escapeAttribute(part);
    yield '"';
  }
}

export function* reply(request: XmlTag | undefined, content: Iterable<string>): Generator<string> {
  yield `${XML_DECLARATION}\n<rpc-reply xmlns="${NETCONF_NAMESPACE}"`;
  if (request) yield* echoed(request);
  yield '>\n';
  yield* content;
  yield '</rpc-reply>\n';
}

function leaf(name: string, value: string | number | undefined, attributes = ''): string[] {
  return value === undefined ? [] : [`<${name}${attributes}>${escapeText(String(value))}</${name}>`];
}

function parent(name: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : [`<${name}>`, ...lines.map((line) => `  ${line}`), `</${name}>`];
}

function pathLeaf(name: string, path: InstancePath | undefined, attributes = ''): string[] {
  if (!path?.length) return [];
  const { text, namespaces } = xmlPath(path);
  const declared = new Declarations();
  for (const [prefix, namespace] of namespaces) declared.namespaces.set(prefix, namespace);
  const start = envelopeSteps(path, declared);
  return leaf(name, start + text, attributes + declared.toString());
}

/** A parameter's path starts at the request's `<rpc>` element (RFC 6241 §4.3). */
function envelopeSteps(path: InstancePath, declared: Declarations): string {
  const depth = path.findIndex(({ schema }) => schema.kind === 'input');
  if (depth < 0) return '';
  const rpc = `/${declared.prefixFor({ prefix: 'nc', namespace: NETCONF_NAMESPACE })}:rpc`;
  return depth === 0
    ? rpc
    : `${rpc}/${declared.prefixFor({ prefix: 'yang', namespace: YANG_NAMESPACE })}:action`;
}

/** RFC 6241 Appendix A and RFC 7950 §15. */
function infoLines(info: ErrorInfo): string[] {
  const ofYang = attribute('xmlns', YANG_NAMESPACE);
  return [
    ...leaf('bad-attribute', info.badAttribute),
    ...leaf('bad-element', info.badElement),
    ...leaf('bad-namespace', info.badNamespace),
    ...leaf('session-id', info.sessionId),
    ...leaf('missing-choice', info.missingChoice, ofYang),
    ...(info.nonUnique ?? []).flatMap((path) => pathLeaf('non-unique', path, ofYang)),
  ];
}

/** Never a warning: alone it fails an Ansible task, and beside `<ok/>` nobody sees it. */
function rpcError(error: DataError): string {
  const lines = parent('rpc-error', [
    ...leaf('error-type', error.layer ?? 'application'),
    ...leaf('error-tag', error.tag),
    ...leaf('error-severity', 'error'),
    ...leaf('error-app-tag', error.appTag),
    ...pathLeaf('error-path', error.path),
    ...leaf('error-message', error.message, attribute('xml:lang', 'en')),
    ...parent('error-info', infoLines(error.info ?? {})),
  ]);
  return lines.map((line) => `  ${line}\n`).join('');
}

/** One at a time, since each path repeats its keys, however long they are. */
export function* rpcErrors(errors: readonly DataError[]): Generator<string> {
  for (const error of errors) yield rpcError(error);
}
