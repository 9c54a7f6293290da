// One end of a BGP session on loopback (RFC 4271). Plain JavaScript, since the benchmark runs it without a compiler.
import { EventEmitter, once } from 'node:events';
import { connect, createServer } from 'node:net';

const [OPEN, UPDATE, NOTIFICATION, KEEPALIVE, ROUTE_REFRESH] = [1, 2, 3, 4, 5];
const AFIS = { 4: 1, 6: 2 };
const UNICAST = 1;
const MP_UNREACH_NLRI = 15;
const END_OF_REFRESH = 2;
const HEADER = 19;
const AS_TRANS = 23456;

/** A number in big-endian order. */
export const octets = (count, value) =>
  Array.from({ length: count }, (_, i) => (value >>> (8 * (count - 1 - i))) & 255);

const message = (type, body) =>
  Buffer.from([...Array(16).fill(255), ...octets(2, HEADER + body.length), type, ...body]);

/** An UPDATE that withdraws nothing. */
export const announcement = (attributes, nlri) =>
  message(UPDATE, [0, 0, ...octets(2, attributes.length), ...attributes, ...nlri]);

/** The hold time is 0, so that neither end needs a timer. */
function openMessage({ asn, routerId }, afis) {
  const capabilities = [
    ...afis.map((afi) => [1, 0, afi, 0, UNICAST]), // RFC 4760.
    [2], // Route refresh, RFC 2918.
    [64, 0, 0], // End-of-RIB, RFC 4724.
    [65, ...octets(4, asn)], // Four-octet AS numbers, RFC 6793.
    [70], // The marker at the end of a refresh, RFC 7313.
  ].flatMap(([code, ...value]) => [code, value.length, ...value]);
  const parameter = [2, capabilities.length, ...capabilities];
  const fixed = [4, ...octets(2, asn > 0xffff ? AS_TRANS : asn), 0, 0, ...routerId.split('.').map(Number)];
  return message(OPEN, [...fixed, parameter.length, ...parameter]);
}

/** RFC 4724 §2: the AFI of an UPDATE that is empty, or has only an empty MP_UNREACH_NLRI. */
function endedFamily(body) {
  if (body.length === 4) return AFIS[4];
  return body.length <= 11 && body.readUInt16BE() === 0 && body[5] === MP_UNREACH_NLRI
    ? body.at(-2)
    : undefined;
}

/** For the router to listen on. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export class Speaker {
  #events = new EventEmitter();
  #unread = Buffer.alloc(0);
  #socket;
  #afis;
  #onUpdate;
  #failed;

  /**
   * Connects from `address` to the router at 127.0.0.1, and resolves once that has sent its first routes.
   * `onUpdate` gets each UPDATE without its header.
   */
  static async open(port, { address, families = [4, 6], ...identity }, onUpdate) {
    const afis = families.map((family) => AFIS[family]);
    const speaker = new Speaker(connect({ host: '127.0.0.1', port, localAddress: address }), afis, onUpdate);
    await speaker.#exchange([openMessage(identity, afis), message(KEEPALIVE, [])], 'end of RIB');
    return speaker;
  }

  constructor(socket, afis, onUpdate) {
    this.#socket = socket.setNoDelay(true).on('data', (chunk) => this.#take(chunk));
    this.#afis = afis;
    this.#onUpdate = onUpdate;
    this.#failed = once(socket, 'close').then(() => Promise.reject(new Error('The router hung up.')));
    this.#failed.catch(() => undefined);
  }

  /** Resolves once the router has dealt with the messages, since it takes those of a session in order. */
  announce(updates) {
    this.#socket.write(Buffer.concat(updates));
    return this.refresh();
  }

  /** Resolves once the router has sent all that it has for this neighbour. */
  refresh() {
    return this.#exchange(
      this.#afis.map((afi) => message(ROUTE_REFRESH, [0, afi, 0, UNICAST])),
      'end of refresh',
    );
  }

  close() {
    this.#socket.destroy();
  }

  #exchange(messages, marker) {
    const markers = this.#afis.map((afi) => once(this.#events, `${marker} ${afi}`));
    this.#socket.write(Buffer.concat(messages));
    return Promise.race([Promise.all(markers), this.#failed]);
  }

  #take(chunk) {
    let unread = Buffer.concat([this.#unread, chunk]);
    while (unread.length >= HEADER && unread.length >= unread.readUInt16BE(16)) {
      const body = unread.subarray(HEADER, unread.readUInt16BE(16));
      this.#handle(unread[18], body);
      unread = unread.subarray(HEADER + body.length);
    }
    this.#unread = unread;
  }

  #handle(type, body) {
    if (type === NOTIFICATION)
      this.#socket.destroy(new Error(`The router sent the error ${body[0]}/${body[1]}.`));
    if (type === ROUTE_REFRESH && body[2] === END_OF_REFRESH) this.#events.emit(`end of refresh ${body[1]}`);
    if (type !== UPDATE) return;
    const ended = endedFamily(body);
    if (ended) this.#events.emit(`end of RIB ${ended}`);
    else this.#onUpdate?.(body);
  }
}
