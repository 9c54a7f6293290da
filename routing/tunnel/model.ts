// Tunnels, policies and selectors as they are configured (draft-li-rtgwg-tunnel-policy-yang-00, "the
// draft"). Addresses are canonical text. What a commit does not change keeps its identity.
import { SortedMap } from '../../base/index.js';
import type { Prefix } from '../../yang/index.js';
import { compareValues, type Value } from '../../yang/index.js';
import type { PolicyId } from '../sr/index.js';
import { otherSpelling, transportAddress } from '../sr/index.js';

export type TunnelType = 'lsp' | 'cr-lsp' | 'gre';

export interface Tunnel {
  /** Its interface's. */
  readonly name: string;
  readonly type: TunnelType;
  /** Never IPv4-mapped. */
  readonly destination: string;
  readonly enabled: boolean;
  readonly course:
    | {
        readonly kind: 'static';
        readonly up: boolean;
        readonly nextHop: string | undefined;
        readonly labels: readonly number[];
      }
    | { readonly kind: 'sr-policy'; readonly policy: PolicyId };
}

export interface Binding {
  /** As the list's key spells it. */
  readonly nextHop: string;
  readonly tunnels: readonly string[];
  readonly ignoreDestination: boolean;
  readonly downSwitch: boolean;
}

export type TunnelPolicy = { readonly name: string } & (
  | { readonly mode: 'none' }
  | { readonly mode: 'sequence'; readonly types: readonly TunnelType[]; readonly most: number }
  | { readonly mode: 'binding'; readonly bindings: SortedMap<string, Binding> }
);

export type Clause =
  | { readonly kind: 'prefix-set'; readonly family: Prefix['family']; readonly name: string }
  | { readonly kind: 'acl'; readonly name: string }
  | { readonly kind: 'rd-filter'; readonly index: number };

export interface SelectorNode {
  readonly sequence: number;
  readonly permit: boolean;
  readonly clauses: readonly Clause[];
  readonly policy: string | undefined;
}

export interface Selector {
  readonly name: string;
  readonly nodes: SortedMap<number, SelectorNode>;
}

export interface FilterRule<Pattern> {
  readonly permit: boolean;
  readonly pattern: Pattern;
}

/** Rules by their sequence numbers. */
export type Filter<Pattern> = SortedMap<number, FilterRule<Pattern>>;

export const VPN_FAMILIES = ['vpnv4', 'vpnv6'] as const;
export type VpnFamily = (typeof VPN_FAMILIES)[number];

export interface Definitions {
  readonly tunnels: SortedMap<string, Tunnel>;
  readonly policies: SortedMap<string, TunnelPolicy>;
  readonly selectors: SortedMap<string, Selector>;
  readonly acls: SortedMap<string, Filter<Prefix>>;
  /** The patterns are those of `canonicalRdPattern`. */
  readonly rdFilters: SortedMap<number, Filter<string>>;
  /** The names of the selectors that BGP's address families use. */
  readonly attached: Readonly<Record<VpnFamily, string | undefined>>;
}

/** Two maps can be compared only if they have the same comparator, so all are made here. */
export function emptyMap<K extends Value, V>(): SortedMap<K, V> {
  return new SortedMap<K, V>(undefined, compareValues);
}

export function bindingsOf(policy: TunnelPolicy | undefined): SortedMap<string, Binding> {
  return policy?.mode === 'binding' ? policy.bindings : emptyMap();
}

/** The binding for a next hop in either spelling. Of two, the one with the IPv4 address counts. */
export function findBinding(policy: TunnelPolicy | undefined, nextHop: string): Binding | undefined {
  const bindings = bindingsOf(policy);
  const address = transportAddress(nextHop);
  return bindings.get(address) ?? bindings.get(otherSpelling(address) ?? address);
}

export function nodesOf(selector: Selector | undefined): SortedMap<number, SelectorNode> {
  return selector?.nodes ?? emptyMap();
}
