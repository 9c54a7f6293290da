// The best paths that a change moves, for its report.

import { inTurns, type Work } from '../../../base/index.js';
import { type Attributes, describeChanges, isSameAttributes, routeToJson } from '../../routes/index.js';
import type {
  BestPathChange,
  BestPathGroup,
  BestPathReport,
  PathSource,
  RouteExample,
} from '../report/model.js';
import { indexAt, sizeOf } from '../tables/pairing.js';
import type { RibDifference } from './rib-change.js';

const ROUTES_PER_TURN = 2048;

type Group = Omit<BestPathGroup, 'prefixes' | 'example'> & {
  prefixes: number;
  readonly example: RouteExample[];
};

function sourceOf(path: Attributes | undefined): PathSource | undefined {
  return path && { context: path.sender?.context, neighbor: path.neighbor };
}

function classify(before: Attributes | undefined, after: Attributes | undefined): BestPathChange | undefined {
  if (!before) return 'gained';
  if (!after) return 'lost';
  if (before.neighbor !== after.neighbor || before.sender?.context !== after.sender?.context) return 'moved';
  return isSameAttributes(before, after) ? undefined : 'changed';
}

export function* reportBestPaths(
  { destinations, changed }: RibDifference,
  examples: number,
): Work<BestPathReport> {
  const groups = new Map<string, Group>();
  const findGroup = (old: Attributes | undefined, current: Attributes | undefined): Group | 'unchanged' => {
    const change = classify(old, current);
    if (!change) return 'unchanged';
    const [before, after] = [sourceOf(old), sourceOf(current)];
    const key = JSON.stringify([change, before, after]);
    const group = groups.get(key) ?? { change, prefixes: 0, before, after, example: [] };
    groups.set(key, group);
    return group;
  };
  for (const pairing of changed) {
    const byPair = new Map<number, Group | 'unchanged'>();
    yield* inTurns(sizeOf(pairing), ROUTES_PER_TURN, (start, end) => {
      for (let position = start; position < end; position++) {
        const index = indexAt(pairing, position);
        const pair = pairing.pairIds[index] ?? 0;
        const [old, current] = [pairing.before(pair), pairing.after(pair)];
        const group = byPair.get(pair) ?? findGroup(old, current);
        byPair.set(pair, group);
        if (group === 'unchanged' || ++group.prefixes > examples) continue;
        const route = routeToJson({
          prefix: pairing.table.prefixAt(index),
          attributes: (current ?? old) as Attributes,
        });
        group.example.push({ route, change: old && current ? describeChanges(old, current) : [] });
      }
    });
  }
  const group = [...groups.values()].sort((a, b) => b.prefixes - a.prefixes);
  const count = (change: BestPathChange): number =>
    group.reduce((sum, each) => sum + (each.change === change ? each.prefixes : 0), 0);
  return {
    prefixes: destinations,
    gained: count('gained'),
    lost: count('lost'),
    moved: count('moved'),
    changed: count('changed'),
    group,
  };
}
