// Guards a prefix that must be accepted before anybody announces it, by making up a route to it.

import { due, type Work } from '../../../base/index.js';
import type { Prefix } from '../../../yang/index.js';
import { type Attachment, loadRoutes, selectBest } from '../../policy/index.js';
import { type Attributes, attributesOf, draftOf, type RouteTable, tableOf } from '../../routes/index.js';
import { pairImports } from '../ribs/rib-change.js';
import type { ChainChange } from '../tables/chain-change.js';
import { compareRoutes } from '../tables/compare.js';
import { pairAcross } from '../tables/join.js';
import { countOf, type Group } from '../tables/tally.js';

const SESSION_TYPES = ['bgp-external', 'bgp-internal'];

/** Where routes enter, on either side. */
interface Entrance {
  readonly before: Pick<Attachment, 'neighbors' | 'source' | 'environment' | 'vrps'> | undefined;
  readonly after: Entrance['before'];
}

/** What the routes of a neighbor tell of its session. Where it has none, the session may be of either type. */
function* findSessions(
  neighbor: string | undefined,
  tables: readonly RouteTable[],
): Work<Partial<Attributes>[]> {
  for (const table of neighbor === undefined ? [] : tables) {
    for (const { neighbor: from, neighborAs, routeType } of table.attributeSets) {
      if (from === neighbor && (neighborAs ?? routeType) !== undefined) return [{ neighborAs, routeType }];
      if (due()) yield;
    }
  }
  return SESSION_TYPES.map((routeType) => ({ routeType }));
}

/** A route need be accepted only if it is valid. */
async function listProbes({ before, after }: Entrance, { job }: ChainChange): Promise<Attributes[]> {
  const neighbor = after?.neighbors[0] ?? before?.neighbors[0];
  const sessions =
    (after ?? before)?.environment.session?.peerAs === undefined
      ? await job.run(
          findSessions(neighbor, [
            await loadRoutes(after?.source, job),
            await loadRoutes(before?.source, job),
          ]),
        )
      : [{}];
  const rpki = (after?.vrps ?? before?.vrps) && 'valid';
  return sessions.map((session) => attributesOf({ protocol: 'bgp', neighbor, rpki, ...session }));
}

function tableFor(side: Entrance['before'], prefixes: readonly Prefix[], probe: Attributes): RouteTable {
  const attributes = draftOf(probe);
  if (!side?.vrps) attributes.rpki = undefined;
  return tableOf(prefixes.map((prefix) => ({ prefix, attributes })));
}

/** What a RIB would hold, if these routes were all that it got. */
function* admit(attachment: Attachment | undefined, routes: RouteTable): Work<RouteTable> {
  return (yield* selectBest(tableOf([]), attachment ? [{ attachment, table: routes, routes }] : [])).best;
}

function* compareOn({ before, after }: ChainChange, old: RouteTable, current: RouteTable): Work<Group[]> {
  const sides = { before: { ...before, neighbors: [] }, after: { ...after, neighbors: [] } };
  const pairings = yield* pairAcross(
    { table: old, selection: undefined },
    { table: current, selection: undefined },
  );
  return yield* compareRoutes(sides, pairings, 1);
}

/** The first way of arriving by which one is newly rejected decides. The export of a RIB gets the routes by each of its imports. */
export async function tryPrefixes(change: ChainChange, prefixes: readonly Prefix[]): Promise<Group[]> {
  if (prefixes.length === 0) return [];
  const { job, before, after } = change;
  const imports = pairImports(before.bestOf, after.bestOf);
  for (const pair of (before.bestOf ?? after.bestOf) ? imports : [undefined]) {
    const entrance = {
      before: before.bestOf ? pair?.before : before,
      after: after.bestOf ? pair?.after : after,
    };
    for (const probe of await listProbes(pair ?? entrance, change)) {
      const arrive = async (side: 'before' | 'after'): Promise<RouteTable> => {
        const routes = tableFor(entrance[side], prefixes, probe);
        return change[side].bestOf ? job.run(admit(pair?.[side], routes)) : routes;
      };
      const groups = await job.run(compareOn(change, await arrive('before'), await arrive('after')));
      if (countOf(groups, 'newly-rejected') > 0) return groups;
      await job.pace();
    }
  }
  return [];
}
