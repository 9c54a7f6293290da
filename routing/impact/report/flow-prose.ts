// The parts of a preview that are about best paths and RPKI states, for people.

import { counted, grouped } from '../../../base/index.js';
import { examplesItem, type Item, item, shown } from '../../shared/index.js';
import type { BestPathGroup, PathSource, Preview, RibReport, RpkiGroup, RpkiReport } from './model.js';
import { BEST_PATH_CHANGES } from './model.js';
import { describeRoute, quoted } from './words.js';

function describeSource({ context, neighbor }: PathSource): string {
  if (context === undefined) return 'originated';
  return `${neighbor === undefined ? '' : `from ${neighbor} `}in context ${quoted(context)}`;
}

function bestPathItem({ change, prefixes, before, after, example }: BestPathGroup): Item {
  const sides = change === 'moved' ? [before, after] : [after ?? before];
  const labels = sides.length > 1 ? ['before: ', 'after: '] : [''];
  return item(
    `${counted(prefixes, 'best path')} ${change}`,
    ...sides.map((side, at) => side && `${labels[at]}${describeSource(side)}`),
    examplesItem(
      example.map(({ route, change: attributes }) =>
        item(describeRoute(route), ...(change === 'changed' ? attributes : [])),
      ),
      prefixes,
    ),
  );
}

function countBestPaths(ribs: readonly RibReport[]): string {
  return BEST_PATH_CHANGES.flatMap((change) => {
    const count = ribs.reduce((sum, rib) => sum + ('group' in rib ? rib[change] : 0), 0);
    return count > 0 ? `${grouped(count)} ${change}` : [];
  }).join(', ');
}

function ribItem(rib: RibReport): Item {
  const title = `RIB ${quoted(rib.name)}`;
  if ('error' in rib) return item(`${title}: not evaluated`, rib.error);
  return item(
    `${title}: ${countBestPaths([rib])} of ${counted(rib.prefixes, 'best path')}`,
    ...shown(rib.group, bestPathItem),
  );
}

function stateItem({ context, rib, before, after, routes, example }: RpkiGroup): Item {
  const owner =
    rib === undefined ? `of context ${quoted(context ?? '')}` : `that RIB ${quoted(rib)} originates`;
  return item(
    `${counted(routes, 'route')} ${owner}: ${before} -> ${after}`,
    examplesItem(
      example.map(({ route }) => item(describeRoute(route))),
      routes,
    ),
  );
}

function countStates(rpki: RpkiReport): string {
  if ('error' in rpki) return 'not evaluated';
  const changes = (['newly-invalid', 'newly-valid', 'newly-not-found'] as const).filter(
    (each) => rpki[each] > 0,
  );
  return (
    changes.map((each) => `${grouped(rpki[each])} ${each.replaceAll('-', ' ')}`).join(', ') || 'no change'
  );
}

/** The lines for the summary. A change that leaves RIBs and VRPs alone has none. */
export function flowTotals({ rib = [], rpki }: Preview): string[] {
  const unknown = rib.filter((each) => 'error' in each).length;
  const paths = [countBestPaths(rib), unknown > 0 && `${counted(unknown, 'RIB')} not evaluated`].filter(
    Boolean,
  );
  return [
    ...(rib.length > 0 ? [`Best paths: ${paths.join(', ')}`] : []),
    ...(rpki ? [`RPKI states: ${countStates(rpki)}`] : []),
  ];
}

export function rpkiSection({ rpki }: Preview): Item[] {
  if (!rpki) return [];
  if ('error' in rpki) return [item('RPKI states: not evaluated', rpki.error)];
  const title = `RPKI states by the new ${counted(rpki.vrps, 'VRP')}: ${countStates(rpki)}`;
  return [item(title, rpki.warning && `warning: ${rpki.warning}`, ...shown(rpki.group, stateItem))];
}

export function ribSections({ rib = [] }: Preview): Item[] {
  return shown(rib, ribItem);
}
