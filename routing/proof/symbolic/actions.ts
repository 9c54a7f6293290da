// For each kind of action, the change that it makes. It follows policy/engine/actions.ts.
import type { Action, ActionOf, Assignment, Literal } from '../../policy/index.js';
import { singularKindOf } from '../../routes/index.js';
import { not } from '../logic/bdd.js';
import type { StageData } from '../question.js';
import { HAS_HEAD } from '../theories/path-machines.js';
import type { ValueClass } from '../theories/value-classes.js';
import { isIpv4 } from './conditions.js';
import type { Occasion } from './history.js';
import { adding, CLEAR, type ListOp, NO_VALUES } from './list-changes.js';
import { NUMBERS, setting, shifting } from './numbers.js';
import type { SymbolicRoute } from './route.js';
import { literalsOf, removedInline, setIn } from './selectors.js';

function applyAssignment(action: Assignment, route: SymbolicRoute, occasion: Occasion): void {
  if (action.attribute === 'tags') route.changeList('tag', adding(action.value, CLEAR.removes), occasion);
  else if (action.attribute === 'localPref' || action.attribute === 'aigp')
    route.adjust(action.attribute, setting(BigInt(action.value)), occasion);
  else route.assign(action.attribute, { value: action.value }, occasion);
}

function applyMetric(
  { of, operation, value }: ActionOf<'metric'>,
  route: SymbolicRoute,
  stage: StageData,
  occasion: Occasion,
): void {
  const amount = BigInt(value === 'igp-cost' ? (stage.environment.igpCost ?? 0) : value);
  const isAssumed = value === 'igp-cost' && stage.assumed.includes('igpCost');
  const op =
    operation === 'set'
      ? setting(amount)
      : operation === 'add'
        ? shifting(amount, NUMBERS[of], amount)
        : shifting(-amount, NUMBERS[of], 0n);
  route.adjust(of, op, { ...occasion, isAssumed });
}

/** A route gets the router's address of its own family, or else the only one. With none, it has no next hop. */
export function assignOwnNextHop(
  route: SymbolicRoute,
  { environment, assumed }: StageData,
  occasion: Occasion,
): void {
  const own = environment.localAddresses ?? [];
  const [ipv4, ipv6] = [false, true].map(
    (isIpv6) => own.find((each) => each.includes(':') === isIpv6) ?? own[0],
  );
  const isAssumed = assumed.includes('localAddresses');
  route.assign('nextHop', { value: ipv4 }, { ...occasion, isAssumed });
  if (ipv6 === ipv4) return;
  const guard = route.universe.arena.and(occasion.guard, not(isIpv4(route)));
  route.assign('nextHop', { value: ipv6 }, { ...occasion, guard, isAssumed });
}

function applyNextHop(
  { to }: ActionOf<'next-hop'>,
  route: SymbolicRoute,
  stage: StageData,
  occasion: Occasion,
): void {
  const value = to === 'peer-address' ? stage.environment.peerAddress : to;
  if (to === 'self') assignOwnNextHop(route, stage, occasion);
  else route.assign('nextHop', value === undefined ? 'neighbor' : { value }, occasion);
}

function applyPrepend(
  { asn, times }: ActionOf<'prepend'>,
  route: SymbolicRoute,
  stage: StageData,
  occasion: Occasion,
): void {
  const { arena } = route.universe;
  let { guard } = occasion;
  if (asn === 'last') {
    const hasHead = route.hasPath(HAS_HEAD);
    route.prepend({ asn: 'head', times }, { ...occasion, guard: arena.and(guard, hasHead) });
    guard = arena.and(guard, not(hasHead));
  }
  const isAssumed = typeof asn !== 'number' && stage.assumed.includes('localAs');
  const number = typeof asn === 'number' ? asn : (stage.environment.localAs ?? 0);
  route.prepend({ asn: number, times }, { ...occasion, guard, isAssumed });
}

function describeRemoval(
  action: ActionOf<'communities'>,
  { universe }: SymbolicRoute,
  stage: StageData,
): ListOp {
  const { of, sets } = action;
  const select = (): ReadonlySet<ValueClass> => {
    const { classes } = universe.list(of).theory;
    const named = sets.flatMap((name) => {
      const set = setIn(universe.bench, stage, of, name);
      const matched = classes.select(universe.selectors(of).of(set, stage.model, false));
      const kept = set.option === 'invert' ? new Set(matched) : undefined;
      return kept ? classes.all.filter((each) => !kept.has(each)) : matched;
    });
    const inline = classes.select({ literals: removedInline(action), probes: [] });
    return new Set([...named, ...inline].map(({ valueClass }) => valueClass));
  };
  // The classes are worked out only if something looks at the list.
  let removed: ReadonlySet<ValueClass> | undefined;
  return {
    removes(valueClass) {
      removed ??= select();
      return removed.has(valueClass);
    },
    adds: NO_VALUES,
  };
}

function describeAddition(
  { of, operation, inline, sets }: ActionOf<'communities'>,
  route: SymbolicRoute,
  stage: StageData,
): ListOp {
  const values: Literal[] = [
    ...inline,
    ...sets.flatMap((name) => literalsOf(setIn(route.universe.bench, stage, of, name))),
  ];
  if (operation === 'replace') return adding(values, CLEAR.removes);
  const displaced = new Set<unknown>(
    of === 'ext-community' ? values.flatMap((each) => singularKindOf(String(each)) ?? []) : [],
  );
  return displaced.size === 0
    ? adding(values)
    : adding(values, ({ traits }) => displaced.has(traits.singularKind));
}

/** Each kind has an entry, so that a new one does not compile until it is known here. */
const ACTIONS: {
  readonly [Kind in Action['kind']]: (
    action: ActionOf<Kind>,
    route: SymbolicRoute,
    stage: StageData,
    occasion: Occasion,
  ) => void;
} = {
  assign: (action, route, _, occasion) => applyAssignment(action, route, occasion),
  'tags-from-set'({ set }, route, stage, occasion) {
    const tags = literalsOf(setIn(route.universe.bench, stage, 'tag', set));
    route.changeList('tag', adding(tags, CLEAR.removes), occasion);
  },
  metric: applyMetric,
  'next-hop': applyNextHop,
  prepend: applyPrepend,
  communities(action, route, stage, occasion) {
    const describe = action.operation === 'remove' ? describeRemoval : describeAddition;
    route.changeList(action.of, describe(action, route, stage), occasion);
  },
};

export function applyAction(
  action: Action,
  route: SymbolicRoute,
  stage: StageData,
  occasion: Occasion,
): void {
  ACTIONS[action.kind](action as never, route, stage, occasion);
}
