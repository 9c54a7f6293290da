import { differences, type Work } from '../../../base/index.js';
import type { Access, StateMembers, StateSource } from '../../../datastore/index.js';
import { ifReadable, mayReadAll, mention, WITHHELD_REASON } from '../../../datastore/index.js';
import type { Change, InstancePath, JsonObject } from '../../../yang/index.js';
import { warningsToJson } from '../../routes/index.js';
import { CONTEXTS } from '../adapter/modules.js';
import { EvaluationError } from '../engine/errors.js';
import { DIRECTIONS, MODEL_NAMES } from '../model.js';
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
function describeStatements(
  { program, hits }: Totals,
  access: Access,
  partial?: CountMentions,
): StateMembers[] {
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

function describeCount(
  result: Count['result'],
  access: Access,
  mentions: CountMentions,
): StateMembers | undefined {
  if (!result) return undefined;
  const isWhole = mayReadAll(access, () => mentions.results());
  if (result instanceof EvaluationError) return { error: isWhole ? result.message : WITHHELD_REASON };
  const { routes, accepted, rejected, modified, warnings } = result;
  const statements = describeStatements(result, access, isWhole ? undefined : mentions);
  const statement = statements.length > 0 ? statements : undefined;
  if (isWhole) return { routes, accepted, rejected, modified, warning: warningList(warnings), statement };
  // The warning is there whether or not the chain has any, and says why the counts are missing.
  return { routes: ifReadable(access, routes, mentions.routes()), warning: [WITHHELD_REASON], statement };
}

/** All contexts share the room for compiled chains, so a change of one may show in any other. */
function* findChanges(
  before: CountedState,
  after: CountedState,
  configuration: Change,
): Work<InstancePath[]> {
  yield;
  const isSame =
    MODEL_NAMES.every((model) => before.libraries[model] === after.libraries[model]) &&
    differences(before.tables, after.tables).length === 0 &&
    !configuration.touches(CONTEXTS);
  return isSame ? [] : [[]];
}

export function contextSources(counter: Counter): StateSource<CountedState>[] {
  const table: StateSource<CountedState> = {
    parent: `/${CONTEXTS}`,
    children: ['table'],
    async ready({ tables }, job) {
      for (const { source } of tables.values()) await source.load(job);
    },
    mentionsWithin: [CONTEXTS],
    changes: findChanges,
    read(context, state, access) {
      const load = ifReadable(access, sourceOf(state, context)?.result, () =>
        mention(context, 'route-table'),
      );
      return load && { table: loadToJson(load) };
    },
  };
  const counts = DIRECTIONS.map(
    (direction): StateSource<CountedState> => ({
      parent: `/${CONTEXTS}`,
      children: [direction],
      ready: (state, job) => counter.ready(state, job),
      mentionsWithin: [CONTEXTS, READERS.ietf.root, READERS.openconfig.root],
      changes: findChanges,
      read(context, state, access) {
        const attachment = attachmentOf(state, context, direction);
        const mentions = new CountMentions(state, context, attachment);
        return { [direction]: describeCount(counter.resultOf(state, attachment), access, mentions) };
      },
    }),
  );
  return [table, ...counts];
}
