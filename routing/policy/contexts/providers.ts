import { differences, type Work } from '../../../base/index.js';
import type { Access, StateMembers, StateSource } from '../../../datastore/index.js';
import { ifReadable, mayReadAll, mention, WITHHELD_REASON } from '../../../datastore/index.js';
import type { Change, InstancePath, JsonObject } from '../../../yang/index.js';
import { warningsToJson } from '../../routes/index.js';
import { CONTEXTS, RIBS, RPKI } from '../adapter/modules.js';
import { EvaluationError } from '../engine/errors.js';
import { DIRECTIONS, MODEL_NAMES } from '../model.js';
import { READERS } from '../readers/models.js';
import { summarizeRib } from '../ribs/rib.js';
import { warningList } from '../warnings/chain.js';
import { CountMentions, mentionRib } from './access.js';
import { attachmentOf, tableOfContext } from './attachments.js';
import type { Count, Totals } from './count.js';
import type { CountedState, Counter } from './counter.js';
import type { Load, VrpLoad } from './directory.js';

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

/** The `vrp-state` grouping. */
export function vrpsToJson(load: VrpLoad): JsonObject {
  if (load.kind === 'failed') return { error: load.error };
  const { size, generatedAt, warning } = load.vrps;
  return {
    vrps: size,
    'loaded-at': load.loadedAt.toISOString(),
    'generated-at': generatedAt?.toISOString(),
    warning,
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
  isInRib: boolean,
): StateMembers | undefined {
  if (!result) return undefined;
  const isWhole = mayReadAll(access, () => mentions.results());
  if (result instanceof EvaluationError) return { error: isWhole ? result.message : WITHHELD_REASON };
  const { routes, accepted, rejected, stopped, modified, warnings } = result;
  const statements = describeStatements(result, access, isWhole ? undefined : mentions);
  const statement = statements.length > 0 ? statements : undefined;
  const counts = { routes, accepted, rejected, 'stopped-by-bgp': isInRib ? stopped : undefined, modified };
  if (isWhole) return { ...counts, warning: warningList(warnings), statement };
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
    before.vrps === after.vrps &&
    !configuration.touches(CONTEXTS) &&
    !configuration.touches(RIBS);
  return isSame ? [] : [[]];
}

const FLOW = [CONTEXTS, RIBS, READERS.ietf.root, READERS.openconfig.root];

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
      const load = ifReadable(access, tableOfContext(state, context)?.result, () =>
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
      mentionsWithin: FLOW,
      changes: findChanges,
      read(context, state, access) {
        const attachment = attachmentOf(state, context, direction);
        const mentions = new CountMentions(state, context, attachment);
        const result = counter.resultOf(state, attachment);
        return { [direction]: describeCount(result, access, mentions, attachment.rib !== undefined) };
      },
    }),
  );
  const ribs: StateSource<CountedState> = {
    parent: `/${RIBS}`,
    children: ['prefixes', 'routes', 'error', 'assumption'],
    ready: (state, job) => counter.buildRibs(state, job),
    mentionsWithin: FLOW,
    changes: findChanges,
    read(entry, state, access) {
      const name = entry.text('name') ?? '';
      const built = ifReadable(access, state.counts.result?.ribs.get(name)?.result, () =>
        mentionRib(state.root, name),
      );
      return built && (built.kind === 'failed' ? { error: built.error } : summarizeRib(built));
    },
  };
  const vrps: StateSource<CountedState> = {
    parent: `/${RPKI}`,
    children: ['table'],
    ready: async (state, job) => void (await state.vrps?.load(job)),
    mentionsWithin: [RPKI],
    changes: findChanges,
    read(rpki, state, access) {
      const load = ifReadable(access, state.vrps?.result, () => mention(rpki, 'vrp-file'));
      return load && { table: vrpsToJson(load) };
    },
  };
  return [table, ...counts, ribs, vrps];
}
