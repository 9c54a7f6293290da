// The conditions and actions that the models spell nearly alike.
import type { Cursor, Schema, Value } from '../../../yang/index.js';
import { rootOf } from '../../../yang/index.js';
import type { Attributes } from '../../routes/index.js';
import { bareName, canonicalAddress, parseOrigin, RPKI_STATES } from '../../routes/index.js';
import { parseCommunityLiteral } from '../matching/members.js';
import type {
  Action,
  Assignable,
  Assignment,
  CommunityKind,
  CommunityOperation,
  Condition,
  MatchOption,
  MemberSetKind,
  Operator,
  Quantity,
} from '../model.js';

const matchedNames = new WeakMap<Schema, Map<string, string[]>>();

/** The bare names of an identity and of all that are derived from it. */
export function namesMatchedBy(schema: Schema, id: string): readonly string[] {
  let byId = matchedNames.get(schema);
  if (!byId) {
    byId = new Map([...schema.identities.keys()].map((each) => [each, []]));
    for (const { id: each, ancestors } of schema.identities.values()) {
      for (const head of [each, ...ancestors]) byId.get(head)?.push(bareName(each));
    }
    matchedNames.set(schema, byId);
  }
  return byId.get(id) ?? [];
}

export function optionOf(node: Cursor, names = 'match-set-options'): MatchOption {
  return (node.text(names)?.toLowerCase() ?? 'any') as MatchOption;
}

/** The default option shows in every statement, so it alone is no condition. Another one would be ignored. */
function nothingToMatch(node: Cursor, missing: string): undefined {
  if (optionOf(node) === 'any') return undefined;
  throw new SyntaxError(
    `match-set-options is ${node.text('match-set-options')}, but no ${missing} is given.`,
  );
}

export function prefixSetCondition(node: Cursor): Condition | undefined {
  const set = node.text('prefix-set');
  return set === undefined
    ? nothingToMatch(node, 'prefix-set')
    : { kind: 'prefix-set', set, option: optionOf(node) };
}

export function memberSetCondition(of: MemberSetKind, node: Cursor): Condition | undefined {
  const set = node.text(`${of}-set`);
  if (set === undefined) return nothingToMatch(node, `${of}-set`);
  const raw = node.text(`${of}-match-kind`)?.endsWith('-raw') ?? false;
  return { kind: 'member-set', of, set, option: optionOf(node), raw };
}

export function interfaceCondition(node: Cursor): Condition | undefined {
  const name = node.text('interface');
  const subinterface = node.number('subinterface');
  return name === undefined && subinterface === undefined
    ? undefined
    : { kind: 'interface', name, subinterface };
}

/** `leaves` is a leaf or leaf-list of `node`. */
export function identityCondition(
  of: 'protocol' | 'route-type' | 'afi-safi',
  node: Cursor,
  leaves: string,
): Condition | undefined {
  const ids = node.values(leaves).map(String);
  if (ids.length === 0) return nothingToMatch(node, leaves);
  const matching = ids.flatMap((id) => namesMatchedBy(rootOf(node.schema), id));
  return { kind: 'identity', of, names: ids.map(bareName), matching, option: optionOf(node) };
}

export function addressCondition(
  of: 'neighbor' | 'next-hop',
  node: Cursor,
  leaves: string,
): Condition | undefined {
  const addresses = node.values(leaves).map((address) => canonicalAddress(String(address)));
  return addresses.length === 0
    ? nothingToMatch(node, leaves)
    : { kind: 'address', of, addresses, option: optionOf(node) };
}

/** BGP's internal and external routes are RFC 9067's route types bgp-internal and bgp-external. */
export function bgpRouteTypeCondition({ value }: Cursor): Condition {
  const names = [`bgp-${String(value).toLowerCase()}`];
  return { kind: 'identity', of: 'route-type', names, matching: names, option: 'any' };
}

export function originCondition({ value }: Cursor): Condition {
  return { kind: 'origin', origin: parseOrigin(String(value)) };
}

export function rpkiCondition(node: Cursor): Condition {
  const given = node.values('state');
  return { kind: 'rpki', states: RPKI_STATES.filter((state) => given.includes(state)) };
}

export function comparison(
  of: Quantity,
  operator: Operator | undefined,
  value: number | undefined,
): Condition {
  if (operator === undefined) throw new SyntaxError('The comparison has no operator.');
  if (value === undefined) throw new SyntaxError('The comparison has no value.');
  return { kind: 'compare', of, operator, value };
}

export function assign<K extends Assignable>(attribute: K, value: NonNullable<Attributes[K]>): Assignment<K> {
  return { kind: 'assign', attribute, value };
}

export function originAction({ value }: Cursor): Action {
  return assign('origin', parseOrigin(String(value)));
}

export function localPrefAction({ value }: Cursor): Action {
  return assign('localPref', Number(value));
}

export function nextHopAction({ value }: Cursor): Action {
  const text = String(value);
  return {
    kind: 'next-hop',
    to: /^(self|peer_address)$/i.test(text) ? bareName(text) : canonicalAddress(text),
  };
}

/** A number, a number with a sign, which is always relative, or the IGP cost. */
export function medAction(value: Value): Action & { readonly kind: 'metric' } {
  const text = String(value).toLowerCase();
  if (text === 'igp' || text === 'med-plus-igp') {
    return { kind: 'metric', of: 'med', operation: text === 'igp' ? 'set' : 'add', value: 'igp-cost' };
  }
  const operation = text.startsWith('+') ? 'add' : text.startsWith('-') ? 'subtract' : 'set';
  return { kind: 'metric', of: 'med', operation, value: Math.abs(Number(text)) };
}

export function prependAction(node: Cursor): Action | undefined {
  const times = node.number('repeat-n');
  const asn = node.number('asn') ?? (node.flag('use-last-as') ? 'last' : 'local');
  return times === undefined && asn === 'local' ? undefined : { kind: 'prepend', asn, times: times ?? 1 };
}

export function communitiesAction(
  of: CommunityKind,
  options: string | undefined,
  values: readonly Value[],
  sets: readonly Value[],
): Action {
  if (options === undefined)
    throw new SyntaxError('The action needs "options", to say whether to add, remove or replace.');
  const operation = options.toLowerCase() as CommunityOperation;
  if (operation !== 'replace' && values.length + sets.length === 0) {
    throw new SyntaxError(`The action names no communities to ${operation}.`);
  }
  const inline = values.map((value) => parseCommunityLiteral(of, value));
  return { kind: 'communities', of, operation, inline, sets: sets.map(String) };
}
