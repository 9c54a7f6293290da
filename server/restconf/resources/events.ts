// The stream of notifications, as server-sent events (RFC 8040 §6).
import { xpathFilter } from '../../../datastore/index.js';
import type { EventMessage } from '../../../service/index.js';
import { encodeJson } from '../../../yang/index.js';
import { notificationElement } from '../../netconf/index.js';
import { demandAccepted, type Format } from '../messages/media.js';
import type { Request } from '../request.js';

const EVENT_STREAM = 'text/event-stream';

function* notificationJson({ time, data }: EventMessage): Iterable<string> {
  let isFirst = true;
  yield `{"ietf-restconf:notification":{"eventTime":"${new Date(time).toISOString()}",`;
  for (const piece of encodeJson(data)) {
    // The members join `eventTime` in its object.
    yield isFirst ? piece.slice(1) : piece;
    isFirst &&= piece === '';
  }
  yield '}\n';
}

/** Each line of the text, which ends with a line break, becomes a `data` field. */
function* asEvent(pieces: Iterable<string>): Iterable<string> {
  let isAtStart = true;
  for (const piece of pieces) {
    if (piece === '') continue;
    yield (isAtStart ? 'data: ' : '') + piece.replace(/\n(?=.|\n)/g, '\ndata: ');
    isAtStart = piece.endsWith('\n');
  }
  yield '\n';
}

/** It ends in order only at its stop time. Any other end is a break, so that a client can tell that it misses events. */
export async function streamEvents(request: Request, format: Format): Promise<void> {
  const { exchange, service, who, signal, query, limits } = request;
  const { visit } = exchange;
  demandAccepted(exchange, EVENT_STREAM);
  query.allowOnly('filter', 'start-time', 'stop-time');
  const xpath = query.text('filter');
  const filter = xpath === undefined ? undefined : xpathFilter(service.schema, xpath, []);
  const subscription = await service.subscribe(
    who,
    { filter, startTime: query.time('start-time'), stopTime: query.time('stop-time') },
    signal,
  );
  let isSending = false;
  // A comment shows a proxy, and TCP, whether the client is still there.
  const comment = (): void => void (isSending || exchange.write(':\n\n').catch(() => undefined));
  const keepalive = setInterval(comment, limits.keepaliveIntervalMs).unref();
  try {
    exchange.begin(200, { 'content-type': EVENT_STREAM });
    if (exchange.method === 'HEAD') return exchange.end();
    visit.becomeLasting();
    subscription.overrun.addEventListener('abort', () => visit.end(subscription.overrun.reason));
    comment();
    for await (const message of subscription) {
      isSending = true;
      for (const piece of service.heap.watchPieces(
        asEvent(format === 'json' ? notificationJson(message) : notificationElement(message)),
      ))
        await exchange.write(piece);
      isSending = false;
    }
    request.job.throwIfCancelled();
    exchange.end();
  } finally {
    clearInterval(keepalive);
    subscription.cancel();
  }
}
