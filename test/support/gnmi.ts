// A gNMI client over real gRPC. Messages are in protobuf's JSON form, and the library decodes what the server encodes by hand.
import { readFileSync } from 'node:fs';
import { fromBinary, fromJson, toBinary, toJson } from '@bufbuild/protobuf';
import { Client, credentials, Metadata, status } from '@grpc/grpc-js';
import { onTestFinished } from 'vitest';
import { gNMI } from '../../server/gnmi/generated/gnmi_pb.js';
import { ADMIN_PASSWORD } from './client.js';

/** From `origin:/a/b[key=value]`. A key's value holds no bracket. */
export function path(text) {
  if (typeof text !== 'string') return text;
  const [, origin, rest] = /^(?:([\w-]+):(?=\/))?(.*)$/s.exec(text);
  const elem = Array.from(rest.matchAll(/([^/[]+)((?:\[[^\]]*\])*)/g), ([, name, keys]) => ({
    name,
    key: Object.fromEntries(
      Array.from(keys.matchAll(/\[([^=]+)=([^\]]*)\]/g), ([, key, value]) => [key, value]),
    ),
  }));
  return { ...(origin && { origin }), elem };
}

export function pathText(...paths) {
  const elements = paths.flatMap((each) => each?.elem ?? []);
  return `/${elements
    .map(
      ({ name, key = {} }) =>
        name +
        Object.entries(key)
          .sort()
          .map(([each, value]) => `[${each}=${value}]`)
          .join(''),
    )
    .join('/')}`;
}

export const jsonValue = (json, kind = 'jsonIetfVal') => ({
  [kind]: Buffer.from(JSON.stringify(json)).toString('base64'),
});
export const update = (text, json) => ({ path: path(text), val: jsonValue(json) });

function decoded(val) {
  const json = val.jsonVal ?? val.jsonIetfVal;
  return json === undefined ? val : JSON.parse(Buffer.from(json, 'base64').toString());
}

/** Values by path. JSON is decoded, and a deleted path has `null`. */
export function valuesIn(...notifications) {
  return Object.fromEntries(
    notifications.flatMap(({ prefix, update = [], delete: deleted = [] }) => [
      ...deleted.map((each) => [pathText(prefix, each), null]),
      ...update.map((each) => [pathText(prefix, each.path), decoded(each.val)]),
    ]),
  );
}

function failureOf({ code, details, metadata }) {
  return {
    code: status[code],
    message: details,
    tag: metadata.get('error-tag')[0],
    appTag: metadata.get('error-app-tag')[0],
  };
}

/** A client of `admin`, unless `login` has other metadata. `key` and `cert` are a client certificate. */
export function gnmi(
  server,
  { login = { username: 'admin', password: ADMIN_PASSWORD }, key = null, cert = null } = {},
) {
  const client = new Client(
    `127.0.0.1:${server.gnmiPort}`,
    credentials.createSsl(readFileSync(server.certificate.file), key, cert),
    {
      'grpc.ssl_target_name_override': 'localhost',
      'grpc.enable_http_proxy': 0,
      'grpc.use_local_subchannel_pool': 1,
    },
  );
  onTestFinished(() => client.close());
  const codec = (name) => {
    const { input, output } = gNMI.methods.find((method) => method.name === name);
    const encode = (json) =>
      Buffer.isBuffer(json) ? json : Buffer.from(toBinary(input, fromJson(input, json)));
    return [`/gnmi.gNMI/${name}`, encode, (bytes) => toJson(output, fromBinary(output, bytes))];
  };
  const metadataOf = (more = {}) => {
    const metadata = new Metadata();
    for (const [name, value] of Object.entries({ ...login, ...more })) metadata.set(name, value);
    return metadata;
  };
  /** Gives the response with `code: 'OK'`, or else the status. */
  const call = (name, request, more = {}) =>
    new Promise((resolve) =>
      client.makeUnaryRequest(...codec(name), request, metadataOf(more), (error, response) =>
        resolve(error ? failureOf(error) : { code: 'OK', ...response }),
      ),
    );

  function open() {
    const stream = client.makeBidiStreamRequest(...codec('Subscribe'), metadataOf());
    const ended = new Promise((resolve) =>
      stream.on('error', () => undefined).on('status', (each) => resolve(failureOf(each))),
    );
    const iterator = stream[Symbol.asyncIterator]();
    const next = () => {
      return iterator.next().then(
        ({ value }) => value,
        () => undefined,
      );
    };
    return {
      stream,
      ended,
      next,
      /** The values of the next notification. */
      values: async () => valuesIn((await next()).update),
      /** The notifications up to the next sync_response, or to the end. */
      async sync() {
        const notifications = [];
        for (let response = await next(); response?.update; response = await next())
          notifications.push(response.update);
        return notifications;
      },
    };
  }

  /** Each subscription is a path, or has one. */
  function subscribe(subscriptions, { extension = [], ...list } = {}) {
    const opened = open();
    const subscription = subscriptions.map((each) =>
      typeof each === 'string' ? { path: path(each) } : { ...each, path: path(each.path) },
    );
    opened.stream.write({ subscribe: { subscription, ...list }, extension });
    return opened;
  }

  return {
    call,
    open,
    subscribe,
    set: (request, more = {}) => call('Set', request, more),
    /** The values at a path, or else the code. */
    async get(text, options = {}) {
      const response = await call('Get', { path: [path(text)], encoding: 'JSON_IETF', ...options });
      return response.code === 'OK' ? valuesIn(...response.notification) : response.code;
    },
    once: async (text, options = {}) =>
      valuesIn(...(await subscribe([text], { mode: 'ONCE', ...options }).sync())),
  };
}
