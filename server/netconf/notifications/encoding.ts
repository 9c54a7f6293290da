// RFC 5277 §4, and RFC 7950 §7.16.2 for a nested notification.
import type { Cursor } from '../../../yang/index.js';
import { escapeAttribute, isEmptyNode, isParent, writeXml } from '../../../yang/index.js';
import { XML_DECLARATION } from '../messages/reply.js';

const NOTIFICATION_NAMESPACE = 'urn:ietf:params:xml:ns:netconf:notification:1.0';

function lineOf(node: Cursor): Cursor[] {
  return node.parent ? [...lineOf(node.parent), node] : [];
}

/** Each node within the one before it, after that one's own content. */
function* nested([node, ...inner]: readonly Cursor[], depth: number, outer: string): Generator<string> {
  if (!node || node.schema.kind === 'root' || !isParent(node.schema)) return;
  const { name, module } = node.schema;
  const { namespace } = module;
  const margin = '  '.repeat(depth);
  const start = `${margin}<${name}${namespace === outer ? '' : ` xmlns="${escapeAttribute(namespace)}"`}`;
  if (inner.length === 0 && isEmptyNode(node.node)) return yield `${start}/>\n`;
  yield `${start}>\n`;
  yield* writeXml(node.schema, node.node, { indent: depth + 1, namespace });
  yield* nested(inner, depth + 1, namespace);
  yield `${margin}</${name}>\n`;
}

export function* notificationXml(message: Cursor, time: number): Generator<string> {
  yield `${XML_DECLARATION}\n<notification xmlns="${NOTIFICATION_NAMESPACE}">\n`;
  yield `  <eventTime>${new Date(time).toISOString()}</eventTime>\n`;
  yield* nested(lineOf(message), 1, NOTIFICATION_NAMESPACE);
  yield '</notification>\n';
}
