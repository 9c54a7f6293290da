// Calls a real server's service as a protocol without sessions would: in JSON, beside real NETCONF sessions.

import { onTestFinished } from 'vitest';
import type { Service } from '../../service/service.js';
import { ErrorList } from '../../yang/data/errors.js';
import { readJson } from '../../yang/json/reader.js';
import { encodeJson } from '../../yang/json/writer.js';
import { serveSite } from '../server/access/nacm.js';

export const jsonOf = (data) => JSON.parse([...encodeJson(data)].join(''));

function fragmentOf(parent, json, options = {}) {
  const errors = new ErrorList({ errors: 100 });
  const fragment = readJson(parent, json, { report: errors.report, ...options });
  errors.throwIfAny();
  return fragment;
}

export function directClient(service, user) {
  const who = { user, sourceHost: '192.0.2.7' };
  const gone = new AbortController();
  const { signal } = gone;
  onTestFinished(() => gone.abort());
  return {
    hangUp: () => gone.abort(),
    async read(datastore, request = {}) {
      const { revision, data } = await service.read(who, { datastore, ...request }, signal);
      return { revision, json: jsonOf(data), data };
    },
    edit(target, json, options = {}) {
      const fragments = [fragmentOf(service.schema, json, { edit: true })];
      return service.edit(who, { target, fragments, ...options }, signal);
    },
    async invoke(name, input = {}) {
      const operation = service.schema.operations.find((each) => each.name === name);
      const call = { operation, target: [], parameters: [fragmentOf(operation.input, input)] };
      const { output } = await service.invoke(who, call, signal);
      return output && jsonOf(output);
    },
    subscribe: async (terms = {}) => service.subscribe(who, terms, signal),
    watch: async (query) => (await service.watch(who, query, signal))[Symbol.asyncIterator](),
  };
}

/** As `serveSite`, with a direct client for each of its users. */
export async function serveDirectly(rules = [], options = {}) {
  let service: Service;
  const site = await serveSite(rules, { instrument: (parts) => ({ service } = parts), ...options });
  const as = (user) => directClient(service, user);
  return { ...site, as, service, direct: as('admin') };
}

/** The first error of a request that must be refused. */
export const refusalOf = (request) =>
  request.then(
    () => Promise.reject(new Error('The request was not refused.')),
    (error) => error.errors?.[0] ?? Promise.reject(error),
  );
