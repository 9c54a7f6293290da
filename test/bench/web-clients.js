// RESTCONF and gNMI clients that, like that of NETCONF, do as little as they can while the clock runs.
import { once } from 'node:events';
import { connect } from 'node:http2';
import { connect as connectTls } from 'node:tls';
import { fromJson, toBinary } from '@bufbuild/protobuf';
import { gNMI } from '../../build/server/gnmi/generated/gnmi_pb.js';

const WINDOW = 2 * 2 ** 20;

async function piecesOf(stream) {
  const pieces = [];
  await once(
    stream.on('data', (piece) => pieces.push(piece)),
    'end',
  );
  return pieces;
}

/** HTTP/1.1 over TLS, on one connection, with the password in each request. */
export class RestconfClient {
  #socket;
  #authorization;

  constructor({ port, ca, password }) {
    this.#socket = connectTls({ host: '127.0.0.1', port, ca }).setNoDelay(true);
    this.#authorization = `Basic ${btoa(`admin:${password}`)}`;
  }

  /** Resolves to the time from the request's first byte to the reply's last, and to that reply's body. */
  async send(method, path, { body = '', format = 'json' } = {}) {
    const type = `application/yang-data+${format}`;
    const headers = `Host: localhost\r\nAuthorization: ${this.#authorization}\r\nAccept: ${type}\r\nContent-Type: ${type}`;
    const bytes = Buffer.from(
      `${method} /restconf${path} HTTP/1.1\r\n${headers}\r\nContent-Length: ${body.length}\r\n\r\n${body}`,
    );
    const answered = this.#receive();
    const start = performance.now();
    this.#socket.write(bytes);
    const { head, pieces } = await answered;
    const ms = performance.now() - start;
    if (!head.startsWith('HTTP/1.1 2'))
      throw new Error(`${method} ${path} was answered with: ${head}${pieces[0]}`);
    return { ms, pieces };
  }

  close() {
    this.#socket.destroy();
  }

  /** RFC 9112 §6 and §7.1. A chunk is followed by a line break, and the last one is empty. */
  #receive() {
    const pieces = [];
    let [head, line, left] = [undefined, '', 0];
    return new Promise((resolve, reject) => {
      const finish = () => {
        this.#socket.off('data', read).off('close', reject);
        resolve({ head, pieces });
      };
      const read = (bytes) => {
        for (let at = 0; at < bytes.length; ) {
          const end =
            left > 0 ? Math.min(at + left, bytes.length) : bytes.indexOf(10, at) + 1 || bytes.length;
          if (left > 0) {
            pieces.push(bytes.subarray(at, end));
            left -= end - at;
          } else line += bytes.toString('latin1', at, end);
          at = end;
          if (head === undefined && line.endsWith('\r\n\r\n')) {
            [head, line] = [line, ''];
            left = Number(/content-length: (\d+)/i.exec(head)?.[1] ?? 0);
          } else if (head && /^(\r\n)?[1-9a-f][\da-f]*\r\n$/.test(line))
            [left, line] = [Number.parseInt(line, 16), ''];
          if (head && (head.includes('chunked') ? line.endsWith('0\r\n\r\n') : left === 0)) finish();
        }
      };
      this.#socket.on('data', read).on('close', reject);
    });
  }
}

/** gRPC's framing on a bare HTTP/2 connection, with the window that the SSH client has. */
export class GnmiClient {
  constructor({ port, ca, password }) {
    this.session = connect(`https://127.0.0.1:${port}`, { ca, settings: { initialWindowSize: WINDOW } });
    this.session.on('connect', () => this.session.setLocalWindowSize(WINDOW));
    this.headers = {
      ':method': 'POST',
      'content-type': 'application/grpc',
      te: 'trailers',
      username: 'admin',
      password,
    };
  }

  async send(name, message) {
    const { input } = gNMI.methods.find((method) => method.name === name);
    const frame = Buffer.concat([Buffer.alloc(5), toBinary(input, fromJson(input, message))]);
    frame.writeUInt32BE(frame.length - 5, 1);
    let status;
    const start = performance.now();
    const stream = this.session.request({ ...this.headers, ':path': `/gnmi.gNMI/${name}` });
    for (const event of ['response', 'trailers']) stream.on(event, (headers) => (status = headers));
    const pieces = await piecesOf(stream.end(frame));
    const ms = performance.now() - start;
    if (status['grpc-status'] !== '0')
      throw new Error(`${name} was answered with: ${status['grpc-message']}`);
    return { ms, pieces };
  }

  close() {
    this.session.destroy();
  }
}
