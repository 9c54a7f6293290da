import type { Work } from '../../../base/index.js';
import { reportOutcome } from '../../proof/index.js';
import { describeChanges, routeToJson } from '../../routes/index.js';
import type { RouteDifference } from '../tables/chain-change.js';
import { countOf, type Example, type Group } from '../tables/tally.js';
import type { ComparedRoutes, RouteExample, RouteGroup } from './model.js';

export function groupReport({ change, routes, before, after, examples }: Group, most: number): RouteGroup {
  const exampleOf = ({ route, before, after }: Example): RouteExample => ({
    route: routeToJson(route),
    change:
      change === 'modified' && before && after ? describeChanges(before.attributes, after.attributes) : [],
  });
  const example = examples.slice(0, most).map(exampleOf);
  return { change, routes, before: reportOutcome(before), after: reportOutcome(after), example };
}

export function* routesReport({ routes, groups }: RouteDifference, examples: number): Work<ComparedRoutes> {
  const group: RouteGroup[] = [];
  for (const each of groups) {
    group.push(groupReport(each, examples));
    yield;
  }
  return {
    routes,
    'newly-accepted': countOf(groups, 'newly-accepted'),
    'newly-rejected': countOf(groups, 'newly-rejected'),
    modified: countOf(groups, 'modified'),
    group,
  };
}
