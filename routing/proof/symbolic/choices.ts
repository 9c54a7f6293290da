// The attributes that are only compared for equality, and only overwritten.
import { formatIpv4 } from '../../../yang/index.js';
import { RPKI_STATES } from '../../routes/index.js';
import { type Bdd, constant, not } from '../logic/bdd.js';
import type { Choice, ChoiceTheory } from '../theories/scalars.js';
import type { TermRules } from './contrast.js';
import type { TestRules } from './history.js';

/** Absent, then these, and then as many more as conditions leave necessary. */
function open(usual: readonly Choice[], other: (index: number) => Choice): () => Iterable<Choice> {
  return function* () {
    yield* [undefined, ...usual];
    for (let index = 1; ; index++) yield other(index);
  };
}

const named = (...usual: string[]): (() => Iterable<Choice>) => open(usual, (index) => `other-${index}`);
const counting = (first: number): (() => Iterable<Choice>) => open([], (index) => first + index - 1);
const addresses = (network: number): (() => Iterable<Choice>) =>
  open([], (index) => formatIpv4(network + index));

/** The values of each, plainest first. The addresses are those of RFC 5737. */
export const CHOICES = {
  neighbor: addresses(0xc0000200),
  neighborAs: counting(64500),
  interface: open([], (index) => `eth${index - 1}`),
  subinterface: counting(1),
  protocol: named('bgp', 'static', 'ospf', 'isis', 'direct', 'rip'),
  routeType: named('bgp-external', 'bgp-internal', 'ospf-internal-type', 'isis-level-1-type'),
  afiSafi: named(
    'ipv4-unicast',
    'ipv6-unicast',
    'ipv4-labeled-unicast',
    'ipv6-labeled-unicast',
    'l2vpn-evpn',
  ),
  rd: open([], (index) => `64500:${index}`),
  applicationTag: open([], BigInt),
  metricType: named('ospf-type-1-metric', 'ospf-type-2-metric', 'isis-internal-metric'),
  routeLevel: named('isis-level-1', 'isis-level-2', 'ospf-normal'),
  preference: counting(1),
  nextHop: addresses(0xc6336400),
  origin: (): Iterable<Choice> => [undefined, 'igp', 'egp', 'incomplete'],
  originatorId: addresses(0xcb007100),
  rpki: (): Iterable<Choice> => RPKI_STATES.toReversed(),
} as const;

export type ChoiceName = keyof typeof CHOICES;

/** A value, or the route's neighbour, which nothing changes. */
export type ChoiceOp = { readonly value: Choice } | 'neighbor';
type Term = ChoiceOp | 'unchanged';

export interface ChoiceTest {
  readonly values: ReadonlySet<Choice>;
  readonly key: string;
}

export function oneOf(values: readonly Choice[]): ChoiceTest {
  const set = new Set(values);
  return {
    values: set,
    key: Array.from(set, (value) => keyOf({ value }))
      .sort()
      .join(),
  };
}

function keyOf(term: Term): string {
  return typeof term === 'string' ? term : term.value === undefined ? '' : JSON.stringify(String(term.value));
}

type Rules = TestRules<ChoiceOp, ChoiceTest> & { readonly terms: TermRules<ChoiceOp, Term> };

export function choiceRules(own: ChoiceTheory, neighbor: ChoiceTheory, all: (parts: Bdd[]) => Bdd): Rules {
  const passes = (term: Term, { values, key }: ChoiceTest): Bdd =>
    typeof term === 'string'
      ? (term === 'neighbor' ? neighbor : own).isOneOf(values, key)
      : constant(values.has(term.value));
  return {
    keyOf: ({ key }) => key,
    before: passes,
    atArrival: (test) => passes('unchanged', test),
    terms: {
      unchanged: 'unchanged',
      apply: (_, op) => op,
      keyOf,
      keyOfOp: keyOf,
      differ(a, b) {
        if (typeof a !== 'string') return not(passes(b, oneOf([a.value])));
        if (typeof b !== 'string') return not(passes(a, oneOf([b.value])));
        // A value that no condition names can always be chosen apart from the neighbour.
        const tests = [undefined, ...own.named].map((value) => oneOf([value]));
        return all(tests.map((test) => not(all([passes(a, test), passes(b, test)]))));
      },
    },
  };
}
