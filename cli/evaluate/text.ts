// The results of `signalbox evaluate`, for people.

import { grouped, printableName } from '../../base/index.js';
import type { Outcome, Step, Trace } from '../../routing/policy/index.js';
import { describeVerdict, hitsOf, type Totals } from '../../routing/policy/index.js';
import type { Route } from '../../routing/routes/index.js';
import { attributesToJson, describeChanges } from '../../routing/routes/index.js';
import { formatPrefix } from '../../yang/index.js';

export function nameOfRoute({ prefix, attributes: { neighbor } }: Route): string {
  return `${formatPrefix(prefix)}${neighbor === undefined ? '' : ` from ${neighbor}`}`;
}

export function resultLine(route: Route, outcome: Outcome): string {
  const changes =
    outcome.disposition === 'accept-route' ? describeChanges(route.attributes, outcome.attributes) : [];
  const state = outcome.attributes.rpki ? [`RPKI state ${outcome.attributes.rpki}`] : [];
  return [`${nameOfRoute(route)} is ${describeVerdict(outcome)}`, ...state, ...changes].join('; ');
}

/** In a called policy, a result only answers the caller. */
function consequenceOf({ result, depth }: Step): string {
  if (result === undefined) return 'go on';
  if (depth > 0) return `return ${result === 'accept-route'}`;
  return result === 'accept-route' ? 'accept' : 'reject';
}

/** Deeper calls are not indented further, so that the output stays in proportion to the trace. */
const MOST_INDENTED = 16;

function stepLines(step: Step): string[] {
  const indent = '  '.repeat(Math.min(step.depth, MOST_INDENTED) + 1);
  const what = step.matched ? `match, ${consequenceOf(step)}` : `no match on ${step.failedCondition}`;
  const called = step.depth > 0 ? 'called ' : '';
  return [
    `${indent}${called}policy "${step.policy}", statement "${step.statement}": ${what}`,
    ...step.changes.map((change) => `${indent}    ${change}`),
  ];
}

/** The first `numeric` columns are set flush right. */
export function columns(cells: readonly (readonly string[])[], numeric = 0): string[] {
  const rows = cells.map((row) => row.map(printableName));
  const widths = (rows[0] ?? []).map((_, at) =>
    rows.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0),
  );
  const pad = (cell: string, at: number): string =>
    at < numeric ? cell.padStart(widths[at] ?? 0) : cell.padEnd(widths[at] ?? 0);
  return rows.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd());
}

export function traceLines(route: Route, trace: Trace): string[] {
  const steps = trace.steps.flatMap(stepLines);
  if (trace.omittedSteps > 0) steps.push(`  and ${grouped(trace.omittedSteps)} more steps`);
  if (trace.rule) steps.push('  no statement was tried');
  else if (!trace.decidedBy) steps.push('  no statement decided, so the default applies');
  const attributes = Object.entries(
    trace.disposition === 'accept-route' ? attributesToJson(trace.attributes) : {},
  );
  const rows = attributes.map(([name, value]) => [name, [value].flat().join(' ')]);
  return [
    `${nameOfRoute(route)} is ${describeVerdict(trace)}.`,
    ...(trace.attributes.rpki ? [`Its RPKI state is ${trace.attributes.rpki}.`] : []),
    ...['', 'Trace:', ...steps],
    ...(rows.length > 0 ? ['', `Attributes${trace.modified ? ', as changed' : ''}:`, ...columns(rows)] : []),
  ];
}

export function summaryLines(totals: Totals): string[] {
  const { routes, accepted, rejected, modified } = totals;
  const counts = Object.entries({ accepted, rejected, modified }).map(([name, count]) => [
    grouped(count),
    name,
    routes === 0 ? '' : `${((100 * count) / routes).toFixed(1)}%`.padStart(6),
  ]);
  const statements = hitsOf(totals).map(({ hits, policy, statement }) => [grouped(hits), policy, statement]);
  return [
    ...columns([[grouped(routes), routes === 1 ? 'route' : 'routes', ''], ...counts], 1),
    ...(statements.length > 0 ? ['', ...columns([['hits', 'policy', 'statement'], ...statements], 1)] : []),
  ];
}
