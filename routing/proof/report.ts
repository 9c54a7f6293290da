// A witness as data, with the names of signalbox-proof, and that data in words.
import { jsonText } from '../../base/index.js';
import { formatPrefix, type JsonObject } from '../../yang/index.js';
import type { Disposition, Outcome, PrefixRange } from '../policy/index.js';
import { type BgpRule, describeRule } from '../rib/index.js';
import { describeChanges, type RpkiState, routeToJson } from '../routes/index.js';
import type { Passage } from './flow.js';
import type { Witness } from './prover.js';

export type RangeReport = {
  readonly prefix: string;
  readonly 'min-length': number;
  readonly 'max-length': number;
};

export type Decision = {
  readonly disposition: Disposition | 'absent';
  readonly policy?: string | undefined;
  readonly statement?: string | undefined;
  readonly 'bgp-rule'?: BgpRule | undefined;
  /** The context whose import has rejected the route, before it got to the chain in question. */
  readonly 'rejected-by-import'?: string | undefined;
};

export type ExampleReport = {
  readonly route: JsonObject;
  readonly 'rpki-state': RpkiState | undefined;
  readonly from: string | undefined;
  readonly source: 'originated' | 'client' | undefined;
  readonly range: readonly RangeReport[];
  readonly 'more-ranges': true | undefined;
  readonly 'all-but': readonly RangeReport[] | undefined;
  readonly assumed: JsonObject | undefined;
};

export type DifferenceReport = ExampleReport & {
  readonly change: 'newly-accepted' | 'newly-rejected' | 'modified';
  readonly before: Decision;
  readonly after: Decision;
  readonly 'attribute-change': readonly string[] | undefined;
};

export function reportRange({ prefix, lower, upper }: PrefixRange): RangeReport {
  return { prefix: formatPrefix(prefix), 'min-length': lower, 'max-length': upper };
}

export function reportOutcome(outcome: Outcome | undefined): Decision {
  if (!outcome) return { disposition: 'absent' };
  const { disposition, decidedBy, rule } = outcome;
  return { disposition, policy: decidedBy?.policy, statement: decidedBy?.source.name, 'bgp-rule': rule };
}

export function reportDecision({ steps, stages }: Passage): Decision {
  const last = steps.at(-1);
  return {
    ...reportOutcome(last?.outcome),
    'rejected-by-import': steps.length < stages ? last?.stage.context : undefined,
  };
}

export function reportExample({
  route,
  ranges,
  hasMoreRanges,
  allBut,
  before,
  after,
  standIns,
  arrival,
}: Witness): ExampleReport {
  const { steps, stages } = after.steps.length > 0 ? after : before;
  const { localAs, localAddresses, igpCost } = standIns;
  const assumed = { 'local-as': localAs, 'local-address': localAddresses, 'igp-cost': igpCost };
  return {
    route: routeToJson(route),
    'rpki-state': route.attributes.rpki,
    from: stages > 1 ? steps[0]?.stage.context : undefined,
    source: arrival.originated ? 'originated' : arrival.isFromClient ? 'client' : undefined,
    range: ranges.map(reportRange),
    'more-ranges': hasMoreRanges || undefined,
    'all-but': allBut?.map(reportRange),
    assumed: Object.keys(standIns).length > 0 ? assumed : undefined,
  };
}

export function reportDifference(witness: Witness): DifferenceReport {
  const change = witness.change as DifferenceReport['change'];
  const [old, current] = [witness.before, witness.after].map(({ steps }) => steps.at(-1)?.outcome.attributes);
  return {
    change,
    ...reportExample(witness),
    before: reportDecision(witness.before),
    after: reportDecision(witness.after),
    'attribute-change': change === 'modified' && old && current ? describeChanges(old, current) : undefined,
  };
}

export function describeDecision(decision: Decision): string {
  const { disposition, policy, statement, 'bgp-rule': rule, 'rejected-by-import': context } = decision;
  const where = context === undefined ? '' : `, in the import of context ${jsonText(context)}`;
  if (rule) return `rejected ${describeRule(rule)}${where}`;
  if (disposition === 'absent') return 'not in the context';
  const verb = disposition === 'accept-route' ? 'accepted' : 'rejected';
  if (policy === undefined || statement === undefined) return `${verb} by default${where}`;
  return `${verb} by policy ${jsonText(policy)}, statement ${jsonText(statement)}${where}`;
}

/** As in `10.0.0.0/8 at lengths 9 to 32`. */
export function describeRange({ prefix, 'min-length': lower, 'max-length': upper }: RangeReport): string {
  if (lower !== upper) return `${prefix} at lengths ${lower} to ${upper}`;
  return prefix.endsWith(`/${lower}`) ? prefix : `${prefix} at length ${lower}`;
}

const MOST_RANGES_TOLD = 3;
const EVERY_PREFIX = ['0.0.0.0/0 at lengths 0 to 32', '::/0 at lengths 0 to 128'];

export function describeRanges(ranges: readonly RangeReport[], hasMore = false): string {
  const told = ranges.slice(0, MOST_RANGES_TOLD).map(describeRange);
  if (EVERY_PREFIX.every((range) => told.includes(range))) return 'every prefix';
  const last = hasMore || ranges.length > told.length ? 'more' : told.pop();
  return told.length === 0 ? (last ?? '') : `${told.join(', ')} and ${last}`;
}

export function describeExtent({ range, 'more-ranges': hasMore, 'all-but': lacking }: ExampleReport): string {
  return lacking ? `every prefix but ${describeRanges(lacking)}` : describeRanges(range, hasMore);
}

/** As in `10.0.0.0/24 from 192.0.2.1 (AS path 64500, community 64496:100)`. What every BGP route has is left out. */
export function describeExample(example: ExampleReport): string {
  const { prefix, neighbor, 'as-path': path, ...others } = example.route;
  const { 'rpki-state': state, from, source, assumed = {} } = example;
  if (source === 'originated') return `the originated ${prefix}${state ? ` (RPKI ${state})` : ''}`;
  const inWords = (members: JsonObject, start: string): string[] =>
    Object.entries(members).flatMap(([name, value]) =>
      value === undefined || `${name} ${value}` === 'protocol bgp' || `${name} ${value}` === 'origin igp'
        ? []
        : `${start}${name} ${[value].flat().join(' ')}`,
    );
  const details = [
    path && `AS path ${path}`,
    ...inWords(others, ''),
    state && `RPKI ${state}`,
    ...inWords(assumed, 'assuming '),
  ];
  const senders = [
    neighbor,
    from !== undefined && `context ${jsonText(from)}`,
    source && "a route reflector's client",
  ];
  const [sender, detail] = [senders.filter(Boolean).join(' in '), details.filter(Boolean).join(', ')];
  return `${prefix}${sender && ` from ${sender}`}${detail && ` (${detail})`}`;
}

/** A sentence without its full stop. */
export function describeDifference(difference: DifferenceReport): string {
  const { before, after, 'attribute-change': changes } = difference;
  const route = describeExample(difference);
  if (changes) return `${route} would have ${changes.join('; ')}`;
  return `${route} is ${describeDecision(before)}, and would be ${describeDecision(after)}`;
}
