// What other VRPs make of the routes: those of each context, and those that each RIB originates.

import { inTurns, type Work } from '../../../base/index.js';
import { type Access, mayReadAll } from '../../../datastore/index.js';
import { formatPrefix } from '../../../yang/index.js';
import type { Attachment } from '../../policy/index.js';
import {
  attachmentOf,
  CONTEXTS,
  EvaluationError,
  findRib,
  loadRoutes,
  originate,
  RIBS,
  withRoutesOf,
} from '../../policy/index.js';
import {
  type Route,
  type RouteTable,
  type RpkiState,
  routeToJson,
  selectRoutes,
} from '../../routes/index.js';
import type { Comparison } from '../comparison.js';
import { indexAt, sizeOf } from '../tables/pairing.js';
import type { RpkiGroup, RpkiReport } from './model.js';

const ROUTES_PER_TURN = 8192;

type Owner = Pick<RpkiGroup, 'context' | 'rib'>;
type Group = Omit<RpkiGroup, 'routes' | 'example'> & {
  routes: number;
  readonly example: RpkiGroup['example'][number][];
};

/** Counts one owner's routes by their states. Where there were no VRPs, every route counts as not found. */
class StateTally {
  readonly groups: Group[] = [];

  constructor(
    private readonly owner: Owner,
    private readonly examples: number,
  ) {}

  add(before: RpkiState = 'not-found', after: RpkiState | undefined, route: () => Route): void {
    if (after === undefined)
      throw new EvaluationError(
        `The RPKI state of ${formatPrefix(route().prefix)} needs a local-as in the context "${this.owner.context}".`,
      );
    if (before === after) return;
    let group = this.groups.find((each) => each.before === before && each.after === after);
    if (!group) {
      group = { ...this.owner, before, after, routes: 0, example: [] };
      this.groups.push(group);
    }
    if (++group.routes <= this.examples) group.example.push({ route: routeToJson(route()) });
  }
}

function* tallyTable(tally: StateTally, old: RouteTable, table: RouteTable, { neighbors }: Attachment): Work {
  const routes = { table, selection: yield* selectRoutes(table, neighbors) };
  yield* inTurns(sizeOf(routes), ROUTES_PER_TURN, (start, end) => {
    for (let position = start; position < end; position++) {
      const index = indexAt(routes, position);
      tally.add(old.attributesAt(index).rpki, table.attributesAt(index).rpki, () => table.routeAt(index));
    }
  });
}

async function compareStates(comparison: Comparison, access: Access, examples: number): Promise<Group[]> {
  const { sources, job } = comparison;
  const [before, after] = [comparison.before.policy, comparison.after.policy];
  const groups: Group[] = [];
  for (const entry of after.root.all(RIBS)) {
    const source = findRib(after, entry.text('name') ?? '');
    if (!source || !mayReadAll(access, sources.rib(source.name))) continue;
    const { definition } = await job.run(source.resolve());
    const tally = new StateTally({ rib: source.name }, examples);
    for (const prefix of definition.originated.values()) {
      const route = originate(definition, prefix);
      tally.add(
        originate({ ...definition, vrps: before.vrps }, prefix).attributes.rpki,
        route.attributes.rpki,
        () => route,
      );
      await job.pace();
    }
    groups.push(...tally.groups);
  }
  for (const context of after.root.all(CONTEXTS)) {
    await job.pace();
    const current = attachmentOf(after, context, 'import');
    if (!current.file || !mayReadAll(access, sources.context(current.context))) continue;
    const old = withRoutesOf({ ...current, vrps: before.vrps }, current);
    const tally = new StateTally({ context: current.context }, examples);
    await job.run(
      tallyTable(tally, await loadRoutes(old.source, job), await loadRoutes(current.source, job), current),
    );
    groups.push(...tally.groups);
  }
  return groups;
}

/** Undefined unless the change brings other VRPs. It is about the routes that there are afterwards. */
export async function reportRpki(
  comparison: Comparison,
  access: Access,
  examples: number,
): Promise<RpkiReport | undefined> {
  const { before, after, sources, job } = comparison;
  const { vrps } = after.policy;
  if (!vrps || vrps === before.policy.vrps || !mayReadAll(access, sources.rpki)) return undefined;
  const load = await vrps.load(job);
  if (load.kind === 'failed') return { error: load.error };
  await before.policy.vrps?.load(job);
  try {
    const groups = await compareStates(comparison, access, examples);
    const becoming = (state: RpkiState): number =>
      groups.reduce((sum, group) => sum + (group.after === state ? group.routes : 0), 0);
    // The harm comes first, and the router's own prefixes before the rest, since a long list is cut short.
    const weight = ({ after: state, rib }: Group): number =>
      state !== 'invalid' ? 0 : rib === undefined ? 1 : 2;
    return {
      vrps: load.vrps.size,
      warning: load.vrps.warning,
      'newly-invalid': becoming('invalid'),
      'newly-valid': becoming('valid'),
      'newly-not-found': becoming('not-found'),
      group: groups.sort((a, b) => weight(b) - weight(a) || b.routes - a.routes),
    };
  } catch (error) {
    if (error instanceof EvaluationError) return { error: error.message };
    throw error;
  }
}
