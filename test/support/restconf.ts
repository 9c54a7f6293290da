// A RESTCONF client over real HTTP. It sends a path exactly as it is given.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import { text as textOf } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { ADMIN_PASSWORD } from './client.js';

export const JSON_TYPE = 'application/yang-data+json';
export const XML_TYPE = 'application/yang-data+xml';

export const basic = (user, password = ADMIN_PASSWORD) =>
  `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;

function parse(status, headers, text) {
  const json = headers['content-type'] === JSON_TYPE && text ? JSON.parse(text) : undefined;
  const patch = json?.['ietf-yang-patch:yang-patch-status'];
  const { error = [] } =
    json?.['ietf-restconf:errors'] ?? patch?.errors ?? patch?.['edit-status']?.edit[0].errors ?? {};
  const errors = error.map((each) => ({
    tag: each['error-tag'],
    appTag: each['error-app-tag'],
    path: each['error-path'],
    message: each['error-message'],
  }));
  return { status, headers, text, json, errors };
}

/**
 * A client of `admin`, with one connection that it keeps. It speaks HTTPS if the server does, unless `plain`.
 * `tls` are options of `tls.connect`, and `authorization: null` sends no such header.
 */
export function restconf(
  server,
  { version = 1, plain = !server.httpsPort, authorization = basic('admin'), tls = {} } = {},
) {
  const port = plain ? server.httpPort : server.httpsPort;
  const origin = `${plain ? 'http' : 'https'}://127.0.0.1:${port}`;
  const trust = plain ? {} : { ca: readFileSync(server.certificate.file), ...tls };
  const agent = new (plain ? http : https).Agent({ keepAlive: true, ...trust });
  const session = version === 2 ? http2.connect(origin, trust).on('error', () => undefined) : undefined;
  onTestFinished(() => {
    agent.destroy();
    session?.destroy();
  });

  /** Gives the request to write the body to, and the head of the reply with its stream. */
  function begin(method, path, given = {}) {
    const headers = Object.fromEntries(
      Object.entries({ authorization, ...given }).filter(([, value]) => value),
    );
    const target = path.startsWith('//') ? path.slice(1) : `/restconf${path}`;
    if (session) {
      const request = session.request(
        { ':method': method, ':path': target, ...headers },
        { endStream: false },
      );
      return {
        request,
        reply: once(request, 'response').then(([head]) => ({
          status: head[':status'],
          headers: head,
          stream: request,
        })),
      };
    }
    const request = (plain ? http : https).request({
      host: '127.0.0.1',
      port,
      method,
      path: target,
      headers,
      agent,
    });
    const reply = once(request, 'response').then(([stream]) => ({
      status: stream.statusCode,
      headers: stream.headers,
      stream,
    }));
    return { request: request.on('error', () => undefined), reply };
  }

  /** A path is below `/restconf`, unless it starts with two slashes. A body that starts with `<` is XML. */
  async function send(method, path, body = undefined, headers = {}) {
    const bytes = typeof body === 'object' && !Buffer.isBuffer(body) ? JSON.stringify(body) : body;
    const content = bytes && {
      'content-type': bytes[0] === '<' ? XML_TYPE : JSON_TYPE,
      'content-length': Buffer.byteLength(bytes),
    };
    const { request, reply } = begin(method, path, { ...content, ...headers });
    request.end(bytes);
    const head = await reply;
    return parse(head.status, head.headers, await textOf(head.stream));
  }

  /** Resolves once the stream is open. `next()` gives the data of an event, and undefined at its orderly end. */
  async function events(path) {
    const { request, reply } = begin('GET', path, { accept: 'text/event-stream' });
    request.end();
    const { status, stream } = await reply;
    async function* read() {
      let unread = '';
      for await (const piece of stream.setEncoding('utf8')) {
        const blocks = (unread + piece).split('\n\n');
        unread = blocks.pop();
        for (const block of blocks.filter((each) => !each.startsWith(':')))
          yield block.replace(/^data: /gm, '');
      }
    }
    const iterator = read();
    return { status, next: async () => (await iterator.next()).value, close: () => request.destroy() };
  }

  return {
    origin,
    begin,
    send,
    events,
    get: (path, headers = {}) => send('GET', path, undefined, headers),
    getXml: (path) => send('GET', path, undefined, { accept: XML_TYPE }),
    /** A YANG Patch in JSON. Its edits are numbered from 1. */
    patch: (path, edits, more = {}) =>
      send(
        'PATCH',
        path,
        {
          'ietf-yang-patch:yang-patch': {
            'patch-id': 'p',
            ...more,
            edit: edits.map((edit, index) => ({ 'edit-id': `${index + 1}`, ...edit })),
          },
        },
        { 'content-type': 'application/yang-patch+json' },
      ),
  };
}

/** The status, and the tags of the errors. */
export async function outcomeOf(reply) {
  const { status, errors } = await reply;
  return [status, ...errors.map(({ tag }) => tag)].join(' ');
}
