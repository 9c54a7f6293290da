import type { Candidate, DrawnPolicy } from '../../routing/sr/index.js';
import {
  activePath,
  type DownReason,
  type ForwardingPath,
  type Loss,
  type PolicyState,
} from '../../routing/sr/index.js';
import { runsOf, type Summary } from './summary.js';

type Row = readonly [heading: string, content: string];

const HEADING_WIDTH = 13;

const DOWN_REASONS: Readonly<Record<DownReason, string>> = {
  'policy-unconfigured': 'it is not configured',
  'admin-down': 'it is administratively down',
  'no-source-address': 'the headend is missing or down',
  'no-candidate-path': 'it has no candidate path',
  'no-endpoint': 'it has no endpoint',
  'local-label-setup-failed': 'its binding SID is not available',
  'candidate-path-invalid-segment-list': 'it has no valid segment list',
  'no-valid-candidate-path': 'it has no valid candidate path',
};

const LOSSES: Readonly<Record<Loss, string>> = {
  all: 'its traffic is lost',
  some: 'some of its traffic is lost',
};

function titleOf({ state: { policy }, endpoints }: Summary): string {
  const name = policy.name === undefined ? '' : `${policy.name}: `;
  const owners = endpoints.length > 0 ? ` (${endpoints.join(', ')})` : '';
  return `${name}color ${policy.color} to ${policy.endpoint}${owners}`;
}

function nameOf({ name, discriminator, preference, path }: Candidate): string {
  return `${name ?? `candidate ${discriminator}`} (${path.kind}, preference ${preference})`;
}

function metricOf({ metric }: Summary): string[] {
  if (!metric) return [];
  return [
    metric.type === 'latency'
      ? `latency ${metric.value} us`
      : `${metric.type.toUpperCase()} metric ${metric.value}`,
  ];
}

function stackOf({ stack }: ForwardingPath): string {
  return `[${stack.join(' ')}]`;
}

function forwardingRow(path: ForwardingPath, isShared: boolean): Row {
  const way = path.nextHop ? `to ${path.nextHop.to} over ${path.nextHop.link}` : 'by what lies beneath';
  return ['stack', `${stackOf(path)} ${way}${isShared ? `, weight ${path.weight}` : ''}`];
}

function runRows(state: PolicyState, heading: string): Row[] {
  return runsOf(activePath(state)?.hops ?? []).map((run, at) =>
    at === 0 ? [heading, run.join(' > ')] : ['', `and ${run.join(' > ')}`],
  );
}

/** Those that would have been preferred to the selected one, which is all of them if there is none. */
function passedOverRows({ candidates, best }: PolicyState): Row[] {
  const passedOver = best ? candidates.slice(0, candidates.indexOf(best)) : candidates;
  return passedOver.flatMap(({ candidate, invalidReason }): Row[] =>
    invalidReason === undefined ? [] : [['invalid', `${nameOf(candidate)}: ${invalidReason}`]],
  );
}

function rowsOf(summary: Summary): Row[] {
  const { state, warnings, before } = summary;
  const path = activePath(state);
  const rows: Row[] = [];
  if (path && state.best) {
    rows.push(['active', [nameOf(state.best.candidate), ...metricOf(summary)].join(', ')]);
    rows.push(...runRows(state, 'path'));
    rows.push(...path.forwarding.map((each) => forwardingRow(each, path.forwarding.length > 1)));
  }
  if (state.binding) rows.push(['binding SID', `${state.binding.sid} (${state.binding.mode})`]);
  return [
    ...rows,
    ...passedOverRows(state),
    ...warnings.map((warning): Row => ['warning', warning]),
    ...(before ? runRows(before, 'was') : []),
  ];
}

export function policyLines(summary: Summary): string[] {
  const { downReason } = summary.state;
  const loss = activePath(summary.state)?.loss;
  const up = loss ? `up, but ${LOSSES[loss]}` : 'up';
  const verdict = downReason ? `down, as ${DOWN_REASONS[downReason]}` : up;
  const rows = rowsOf(summary).map(([heading, content]) => `  ${heading.padEnd(HEADING_WIDTH)}${content}`);
  return [`${titleOf(summary)} is ${verdict}`, ...rows];
}

export function totalsLine(summaries: readonly Summary[], hasFailures: boolean): string {
  const up = summaries.filter(({ state }) => !state.downReason).length;
  const changed = summaries.filter(({ before }) => before).length;
  const lossy = summaries.filter(({ state }) => activePath(state)?.loss).length;
  const losing = lossy > 0 ? ` (${lossy} losing traffic)` : '';
  return `Policies: ${up} up${losing}, ${summaries.length - up} down${hasFailures ? `; ${changed} changed by the failure` : ''}.`;
}

export function drawnPolicy(summary: Summary): DrawnPolicy {
  const { state, endpoints, warnings } = summary;
  const { forwarding = [], hops = [], loss } = activePath(state) ?? {};
  const stacks = [...new Set(forwarding.map(stackOf))].join(' or ');
  const cause = state.policy.adminUp ? state.candidates[0]?.invalidReason : undefined;
  const detail = state.downReason
    ? `down: ${cause ?? DOWN_REASONS[state.downReason]}`
    : [...(loss ? [LOSSES[loss]] : []), `stack ${stacks}`, ...metricOf(summary)].join(', ');
  const title = titleOf(summary);
  return {
    title,
    detail,
    warnings,
    up: !state.downReason,
    losesTraffic: loss !== undefined,
    hops,
    endpoints,
  };
}
