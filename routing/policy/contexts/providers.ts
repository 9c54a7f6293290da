import type { StateProvider } from '../../../datastore/application.js';
import type { JsonObject } from '../../../yang/value.js';
import { CONTEXTS } from '../adapter/modules.js';
import { EvaluationError } from '../engine/errors.js';
import { DIRECTIONS } from '../model.js';
import type { PolicyState } from '../state.js';
import { attachmentOf, sourceOf } from './attachment.js';
import { type Count, hitsOf } from './count.js';
import type { Counter } from './counter.js';
import type { Load } from './directory.js';

/** The `table-state` grouping. */
export function loadToJson(load: Load): JsonObject {
  if (load.kind === 'failed') return { error: load.error };
  return { routes: load.table.size, 'loaded-at': load.loadedAt.toISOString(), warning: load.warning };
}

function countToJson(result: Count['result']): JsonObject | undefined {
  if (!result || result instanceof EvaluationError) return result && { error: result.message };
  const { routes, accepted, rejected, modified } = result;
  const statement = hitsOf(result).map(({ policy, statement, hits }) => ({
    policy,
    name: statement,
    hits: String(hits),
  }));
  return { routes, accepted, rejected, modified, statement: statement.length > 0 ? statement : undefined };
}

export function contextProviders(counter: Counter): StateProvider<PolicyState>[] {
  const table: StateProvider<PolicyState> = {
    parent: `/${CONTEXTS}`,
    children: ['table'],
    async ready({ tables }, job) {
      for (const { source } of tables.values()) await source.load(job);
    },
    read(context, state) {
      const load = sourceOf(state, context)?.result;
      return load && { table: loadToJson(load) };
    },
  };
  const counts = DIRECTIONS.map(
    (direction): StateProvider<PolicyState> => ({
      parent: `/${CONTEXTS}`,
      children: [direction],
      ready: (state, job) => counter.ready(state, job),
      read: (context, state) => ({
        [direction]: countToJson(counter.resultOf(state, attachmentOf(state, context, direction))),
      }),
    }),
  );
  return [table, ...counts];
}
