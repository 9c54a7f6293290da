// RFC 5277 §4.

import type { EventMessage } from '../../../service/index.js';
import { encodeXml } from '../../../yang/index.js';
import { XML_DECLARATION } from './reply.js';

const NOTIFICATION_NAMESPACE = 'urn:ietf:params:xml:ns:netconf:notification:1.0';

export function* notificationXml(message: EventMessage): Generator<string> {
  yield `${XML_DECLARATION}\n`;
  yield* notificationElement(message);
}

export function* notificationElement({ time, data }: EventMessage): Generator<string> {
  yield `<notification xmlns="${NOTIFICATION_NAMESPACE}">\n`;
  yield `  <eventTime>${new Date(time).toISOString()}</eventTime>\n`;
  yield* encodeXml(data, { indent: 1, namespace: NOTIFICATION_NAMESPACE });
  yield '</notification>\n';
}
