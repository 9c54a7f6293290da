// The guards of an interlock that concern a context's routes. Each gives its objections in words.

import { counted, grouped } from '../../../base/index.js';
import type { Cursor } from '../../../yang/index.js';
import { describeDecision } from '../../proof/index.js';
import { groupReport } from '../report/routes.js';
import { describeRoute, percent } from '../report/words.js';
import type { ChainChange } from '../tables/chain-change.js';
import { countOf, type Group, type RouteChange } from '../tables/tally.js';
import type { GuardedChain } from './guarded-chains.js';
import { compareGuarded } from './prefixes.js';

const HARMS = [
  { harm: 'newly-accepted', verb: 'newly accept', list: 'must-reject' },
  { harm: 'newly-rejected', verb: 'newly reject', list: 'must-accept' },
  { harm: 'modified', verb: 'modify', list: undefined },
] as const;

type Harm = (typeof HARMS)[number];

function exampleOf(groups: readonly Group[], harm: RouteChange): string {
  const { before, after, example } = groupReport(groups.find(({ change }) => change === harm) as Group, 1);
  const route = describeRoute(example[0]?.route ?? {});
  if (harm === 'modified') return `For example, ${route} would have ${example[0]?.change.join('; ')}.`;
  return `For example, ${route} is ${describeDecision(before)}, and would be ${describeDecision(after)}.`;
}

async function checkLimit(interlock: Cursor, change: ChainChange, { harm, verb }: Harm): Promise<string[]> {
  const [most, share] = [interlock.number(`${harm}/max-routes`), interlock.number(`${harm}/max-percent`)];
  if (most === undefined && share === undefined) return [];
  const { routes, groups } = await change.routes();
  const count = countOf(groups, harm);
  const exceeded = [
    most !== undefined && count > most && counted(most, 'route'),
    // In hundredths of a percent, which are whole numbers.
    share !== undefined && 10_000 * count > Math.round(100 * share) * routes && `${share}%`,
  ].filter(Boolean);
  if (exceeded.length === 0) return [];
  const numbers = `${grouped(count)} of its ${counted(routes, 'route')} (${percent(count, routes, share)})`;
  return [`would ${verb} ${numbers}, and the limit is ${exceeded.join(' and ')}. ${exampleOf(groups, harm)}`];
}

async function checkPrefixes(
  interlock: Cursor,
  change: ChainChange,
  { harm, verb, list }: Harm,
): Promise<string[]> {
  if (!list || !interlock.get(list)) return [];
  const { real, tried } = await compareGuarded(change, interlock.all(list), harm);
  const [routes, prefixes] = [countOf(real, harm), countOf(tried, harm)];
  const what = [
    routes > 0 && counted(routes, 'route'),
    prefixes > 0 && counted(prefixes, 'unannounced prefix', 'unannounced prefixes'),
  ].filter(Boolean);
  if (what.length === 0) return [];
  const example = exampleOf([...real, ...tried], harm);
  return [`would ${verb} ${what.join(' and ')} that it ${list.replace('-', ' ')}. ${example}`];
}

/** Whether it has a guard that looks at the routes of a table. */
export function guardsTables(interlock: Cursor): boolean {
  return HARMS.some(
    ({ harm, list }) => interlock.get(harm)?.implicit === false || (list && interlock.get(list)),
  );
}

/** What the context would do that it may not. Throws an `EvaluationError` if that cannot be known. */
export async function checkRoutes(
  interlock: Cursor,
  { change, onlyLeaks }: GuardedChain,
): Promise<{ text: string; guard: Harm['list'] }[]> {
  const objections: { text: string; guard: Harm['list'] }[] = [];
  for (const harm of HARMS) {
    if (onlyLeaks && harm.harm !== 'newly-accepted') continue;
    for (const text of await checkLimit(interlock, change, harm)) objections.push({ text, guard: undefined });
    for (const text of await checkPrefixes(interlock, change, harm))
      objections.push({ text, guard: harm.list });
  }
  return objections;
}
