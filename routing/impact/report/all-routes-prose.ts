// What a change does to every possible route, in words.
import { counted } from '../../../base/index.js';
import { describeDifference, describeExtent, describeRanges } from '../../proof/index.js';
import { type Item, item, shown } from '../../shared/index.js';
import type { AllRoutesReport, ChainReport, Preview, RouteDifferenceReport } from './model.js';
import { quoted } from './words.js';

const VERBS = {
  'newly-accepted': 'newly accepts',
  'newly-rejected': 'newly rejects',
  modified: 'modifies',
} as const;

function differenceItem(difference: RouteDifferenceReport): Item {
  const { change, range, 'more-ranges': hasMore } = difference;
  const unseen = range.filter((each) => each['in-table'] === false);
  const beyond = `${describeRanges(unseen)}, which no route in the table has`;
  const example = `for example, ${describeDifference(difference)}`;
  if (unseen.length === range.length && !hasMore) return item(`also ${VERBS[change]} ${beyond}`, example);
  return item(
    `${VERBS[change]} ${describeExtent(difference)}`,
    unseen.length > 0 && `among them ${beyond}`,
    example,
  );
}

export function allRoutesSection(report: AllRoutesReport | undefined): Item[] {
  if (!report || report.chain.length === 0) return [];
  const chainItem = ({ context, direction, cause, difference }: ChainReport): Item =>
    item(
      `Context ${quoted(context)}, ${direction}`,
      ...difference.map(differenceItem),
      cause !== undefined &&
        `${difference.length > 0 ? 'whatever else changes is' : 'what changes is'} unknown, since ${cause}`,
    );
  return [item('Every possible route', ...shown(report.chain, chainItem))];
}

export function allRoutesTotal({
  'all-routes': all,
  partial,
  context,
  rib,
  rpki,
}: Preview): string | undefined {
  if (!all) return undefined;
  const { verdict, chain } = all;
  const differing = chain.filter(({ difference }) => difference.length > 0).length;
  const unknown = chain.length - differing;
  if (verdict !== 'equivalent') {
    const counts = [
      differing > 0 && `changes in ${counted(differing, 'chain')}`,
      unknown > 0 && `unknown for ${counted(unknown, 'chain')}`,
    ];
    return `Every possible route: ${counts.filter(Boolean).join(', ')}`;
  }
  // Other tables, VRPs or tie-breakers still change what becomes of the routes that there are.
  const isAll =
    !partial && !rib && !rpki && context.every((each) => !('group' in each) || each.group.length === 0);
  return isAll
    ? "The change is proved to alter no route's fate."
    : 'Every possible route: each chain is proved to treat it as before';
}
