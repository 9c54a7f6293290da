import type { Access, StateProvider } from '../../../datastore/index.js';
import { ifReadable, mayReadAll, mention, WITHHELD_REASON } from '../../../datastore/index.js';
import type { JsonObject } from '../../../yang/index.js';
import { warningsToJson } from '../../routes/index.js';
import { CONTEXTS } from '../adapter/modules.js';
import { EvaluationError } from '../engine/errors.js';
import { DIRECTIONS } from '../model.js';
import { READERS } from '../readers/models.js';
import { warningList } from '../warnings/chain.js';
import { CountMentions } from './access.js';
import { attachmentOf, sourceOf } from './attachment.js';
import type { Count, Totals } from './count.js';
import type { CountedState, Counter } from './counter.js';
import type { Load } from './directory.js';

/** The `table-state` grouping. */
export function loadToJson(load: Load): JsonObject {
  if (load.kind === 'failed') return { error: load.error };
  return {
    routes: load.table.size,
    'loaded-at': load.loadedAt.toISOString(),
    warning: load.warning,
    'warning-detail': warningsToJson(load.table.warnings),
  };
}

/** A user who may read only some of the chain gets the statements of that part. */
function statementsToJson({ program, hits }: Totals, access: Access, partial?: CountMentions): JsonObject[] {
  const known = partial?.policiesKnownTo(access);
  return program.statements.flatMap((statement) => {
    const { id, policy, source } = statement;
    if (partial && !(known?.has(policy) && mayReadAll(access, partial.statementName(statement)))) return [];
    const count = String(hits[id] ?? 0);
    return {
      policy,
      name: source.name,
      hits: partial ? ifReadable(access, count, partial.hits(statement)) : count,
    };
  });
}

function countToJson(
  result: Count['result'],
  access: Access,
  mentions: CountMentions,
): JsonObject | undefined {
  if (!result) return undefined;
  const isWhole = mayReadAll(access, () => mentions.results());
  if (result instanceof EvaluationError) return { error: isWhole ? result.message : WITHHELD_REASON };
  const { routes, accepted, rejected, modified, warnings } = result;
  const statements = statementsToJson(result, access, isWhole ? undefined : mentions);
  const statement = statements.length > 0 ? statements : undefined;
  if (isWhole) return { routes, accepted, rejected, modified, warning: warningList(warnings), statement };
  // The warning is there whether or not the chain has any, and says why the counts are missing.
  return { routes: ifReadable(access, routes, mentions.routes()), warning: [WITHHELD_REASON], statement };
}

export function contextProviders(counter: Counter): StateProvider<CountedState>[] {
  const table: StateProvider<CountedState> = {
    parent: `/${CONTEXTS}`,
    children: ['table'],
    async ready({ tables }, job) {
      for (const { source } of tables.values()) await source.load(job);
    },
    mentionsWithin: [CONTEXTS],
    read(context, state, access) {
      const load = ifReadable(access, sourceOf(state, context)?.result, () =>
        mention(context, 'route-table'),
      );
      return load && { table: loadToJson(load) };
    },
  };
  const counts = DIRECTIONS.map(
    (direction): StateProvider<CountedState> => ({
      parent: `/${CONTEXTS}`,
      children: [direction],
      ready: (state, job) => counter.ready(state, job),
      mentionsWithin: [CONTEXTS, READERS.ietf.root, READERS.openconfig.root],
      read(context, state, access) {
        const attachment = attachmentOf(state, context, direction);
        const mentions = new CountMentions(state, context, attachment);
        return { [direction]: countToJson(counter.resultOf(state, attachment), access, mentions) };
      },
    }),
  );
  return [table, ...counts];
}
