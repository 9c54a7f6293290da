// The reports for people: the verdict, then the totals, then the details.

import { counted, grouped, jsonText } from '../../../base/index.js';
import { describeDecision } from '../../proof/index.js';
import { examplesItem, type Item, item, shown } from '../../shared/index.js';
import { ROUTE_CHANGES } from '../tables/tally.js';
import { allRoutesSection, allRoutesTotal } from './all-routes-prose.js';
import { flowTotals, ribSections, rpkiSection } from './flow-prose.js';
import type {
  ChoiceReport,
  ContextReport,
  FailureReport,
  Forwarding,
  Preview,
  RouteCounts,
  RouteGroup,
  SelectionReport,
  SrChange,
  SrPolicyReport,
  SrPolicyState,
  Sweep,
  TransportChanges,
  TunnelSelection,
  WeakenedInterlock,
} from './model.js';
import { describeRoute, describeSrPolicy, percent, quoted, REFUSES } from './words.js';

const PARTIAL = 'This report leaves out whatever concerns data that you may not read.';

/** In the order of their weight. */
const SR_CHANGES: Readonly<Record<SrChange, string>> = {
  deleted: 'is deleted',
  'goes-down': 'goes down',
  created: 'is created',
  'comes-up': 'comes up',
  'candidate-path': 'moves to another candidate path',
  path: 'changes path',
  'binding-sid': 'changes binding SID',
};

function section<T>(title: string, all: readonly T[], itemOf: (each: T) => Item): Item[] {
  return all.length > 0 ? [item(title, ...shown(all, itemOf))] : [];
}

function countsInWords(counts: RouteCounts): string {
  const changes = ROUTE_CHANGES.filter((change) => counts[change] > 0);
  return changes.map((change) => `${grouped(counts[change])} ${change.replace('-', ' ')}`).join(', ');
}

function groupItem({ change, routes, before, after, example }: RouteGroup, whole: number): Item {
  const [was, is] = [describeDecision(before), describeDecision(after)];
  const examples = example.map(({ route, change: attributes }) => item(describeRoute(route), ...attributes));
  return item(
    `${counted(routes, 'route')} ${change.replace('-', ' ')} (${percent(routes, whole)})`,
    ...(was === is ? [`before and after: ${was}`] : [`before: ${was}`, `after: ${is}`]),
    examplesItem(examples, routes),
  );
}

function contextItem(context: ContextReport): Item {
  const title = `Context ${quoted(context.name)}, ${context.direction}`;
  const warnings = (context.warning ?? []).map((warning) => `warning: ${warning}`);
  if ('error' in context) return item(`${title}: not evaluated`, context.error);
  if ('no-route-table' in context)
    return item(
      `${title}: not evaluated`,
      'Its chain changes, but it has no route-table to try that on.',
      ...warnings,
    );
  return item(
    `${title}: ${countsInWords(context) || 'none affected'} of ${counted(context.routes, 'route')}`,
    ...warnings,
    ...shown(context.group, (group) => groupItem(group, context.routes)),
  );
}

function forwardingInWords(
  { link, stack, weight }: Forwarding,
  _: number,
  all: readonly Forwarding[],
): string {
  const parts = [stack ? `push ${stack}` : 'push nothing', link !== undefined && `on ${quoted(link)}`];
  const isUneven = all.some((other) => other.weight !== weight);
  return [...parts, isUneven && `with weight ${weight}`].filter(Boolean).join(' ');
}

function srStateItem(
  label: string,
  state: SrPolicyState | undefined,
  changes: readonly SrChange[],
): Item | undefined {
  if (!state) return undefined;
  const sid = state['binding-sid'];
  const isUp = state['oper-state'] === 'up';
  return item(
    `${label}: ${isUp ? `up${state.path ? ` via ${state.path}` : ''}` : 'down'}`,
    state.reason,
    ...state.warning.map((warning) => `warning: ${warning}`),
    changes.includes('candidate-path') && `candidate path ${state['candidate-path']}`,
    ...(changes.includes('path') ? state.forwarding.map(forwardingInWords) : []),
    changes.includes('binding-sid') && (sid === undefined ? 'no binding SID' : `binding SID ${sid}`),
  );
}

function srPolicyItem(policy: SrPolicyReport): Item {
  const { change, before, after } = policy;
  const told = before && after ? change : change.filter((each) => each === 'created' || each === 'deleted');
  return item(
    `${describeSrPolicy(policy)} ${told.map((each) => SR_CHANGES[each]).join(' and ')}`,
    srStateItem('before', before, change),
    srStateItem('after', after, change),
  );
}

function tunnelsInWords(names: readonly string[]): string {
  return names.map(quoted).join(', ') || 'no tunnel';
}

function policyInWords(name: string | undefined): string {
  return name === undefined ? 'no tunnel policy' : `tunnel policy ${quoted(name)}`;
}

function choiceItem({ 'tunnel-policy': policy, 'next-hop': nextHop, before, after }: ChoiceReport): Item {
  return item(
    `To ${nextHop} with ${policyInWords(policy)}: ${tunnelsInWords(before)} -> ${tunnelsInWords(after)}`,
  );
}

function selectionItem({ family, before, after, ...routes }: SelectionReport): Item {
  const inWords = ({ permitted, 'tunnel-policy': policy, tunnel }: TunnelSelection): string =>
    permitted ? `${policyInWords(policy)}, which gives ${tunnelsInWords(tunnel)}` : 'refused';
  return item(
    `${family} routes to ${routes['next-hop']} with route distinguisher ${routes['route-distinguisher']}`,
    `before: ${inWords(before)}`,
    `after: ${inWords(after)}`,
  );
}

function goesDown({ change }: SrPolicyReport): boolean {
  return change.includes('goes-down');
}

function transportTotals(report: TransportChanges): string[] {
  const policies = report['sr-policy'];
  const down = policies.filter(goesDown).length;
  const up = policies.filter(({ change }) => change.includes('comes-up')).length;
  const choices = report['tunnel-choice'];
  const stranded = choices.filter(({ after }) => after.length === 0).length;
  const inWords = (...counts: [number, string][]): string =>
    counts.flatMap(([count, words]) => (count > 0 ? `${grouped(count)} ${words}` : [])).join(', ') ||
    'no change';
  return [
    `SR policies: ${inWords([down, 'going down'], [up, 'coming up'], [policies.length - down - up, 'changed'])}`,
    `Tunnel choices: ${inWords(
      [stranded, 'left with no tunnel'],
      [choices.length - stranded + report['tunnel-selection'].length, 'changed'],
    )}`,
  ];
}

/** The harm comes first, since a long list is cut short. */
function transportSections(report: TransportChanges): Item[] {
  const policies = report['sr-policy'].toSorted((a, b) => Number(goesDown(b)) - Number(goesDown(a)));
  const choices = report['tunnel-choice'].toSorted((a, b) => a.after.length - b.after.length);
  return [
    ...section('SR policies', policies, srPolicyItem),
    ...section('Tunnel choices', choices, choiceItem),
    ...section('Tunnel selectors', report['tunnel-selection'], selectionItem),
  ];
}

function weakenedItem({ interlock, change, loss }: WeakenedInterlock): Item {
  return item(`Interlock ${quoted(interlock)} is ${change}`, ...shown(loss, (each) => item(each)));
}

function verdictItem({ violation, 'weakened-interlock': weakened }: Preview): Item {
  if (violation.length > 0)
    return item('This change would be refused', ...shown(violation, ({ message }) => item(message)));
  const but = weakened.length > 0 ? `, but removes or weakens ${grouped(weakened.length)}` : '';
  return item(`This change breaks no interlock${but}.`);
}

/** "No change" is kept for two configurations that are the same. */
function withoutEffectInWords({
  'configuration-differs': differs,
  partial,
  'all-routes': all,
}: Preview): string {
  if (all && all.verdict !== 'equivalent') return 'Routes: no change in the tables';
  if (differs === undefined) return 'Nothing differs in the configuration that you may read.';
  if (differs && partial) return 'The configuration differs, with no effect that you may be shown.';
  return differs
    ? "The configuration differs, with no effect on the contexts' routes, SR policies or tunnel choices."
    : 'No change: the configuration is the same.';
}

function previewTotals(report: Preview): string[] {
  const unknown = report.context.filter((each) => !('group' in each)).length;
  const routes = [countsInWords(report), unknown > 0 && `${counted(unknown, 'chain')} not evaluated`]
    .filter(Boolean)
    .join(', ');
  const transport = [report['sr-policy'], report['tunnel-choice'], report['tunnel-selection']];
  const flow = flowTotals(report);
  if (!routes && flow.length === 0 && transport.every((list) => list.length === 0))
    return [withoutEffectInWords(report)];
  return [`Routes: ${routes || 'no change'}`, ...flow, ...transportTotals(report)];
}

function overrideItems(report: Preview, reason: string): Item[] {
  if (report.violation.length === 0) return [verdictItem(report), item('The override is not needed.')];
  const objections = shown(report.violation, ({ message }) =>
    item(message.replace(REFUSES, ' is overridden: ')),
  );
  return [item('This change overrides interlocks', `Reason: ${jsonText(reason)}`, ...objections)];
}

/** `override` is the reason for which the change is to be made whatever the interlocks say. */
export function describePreview(report: Preview, override?: string): Item[] {
  return [
    ...(override === undefined ? [verdictItem(report)] : overrideItems(report, override)),
    ...section('Guards removed or weakened', report['weakened-interlock'], weakenedItem),
    item('Summary', ...previewTotals(report), allRoutesTotal(report), report.partial && PARTIAL),
    ...rpkiSection(report),
    ...shown(report.context, contextItem),
    ...ribSections(report),
    ...allRoutesSection(report['all-routes']),
    ...transportSections(report),
  ];
}

export function describeFailure(report: FailureReport): Item[] {
  return [
    item('Summary', ...transportTotals(report), report.partial && PARTIAL),
    ...transportSections(report),
  ];
}

export function describeSweep({
  'failures-tried': tried,
  'vulnerable-policy': policies,
  partial,
}: Sweep): Item[] {
  const victims = policies.length > 0 ? counted(policies.length, 'SR policy', 'SR policies') : 'no SR policy';
  return [
    item(
      `Of ${counted(tried, 'link')}, a single failure can take down ${victims}`,
      ...shown(policies, (policy) =>
        item(`${describeSrPolicy(policy)}: ${policy.link.map(quoted).join(', ')}`),
      ),
      partial && PARTIAL,
    ),
  ];
}
