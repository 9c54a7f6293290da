// Routing policy as plain values, whichever model it was written in. All of it is immutable, and what
// a commit does not change keeps its identity, so two versions can be compared by reference.

import { SortedMap } from '../../base/index.js';
import type { Value } from '../../yang/index.js';
import type { Session } from '../rib/index.js';
import type { Attributes, Origin, RpkiState } from '../routes/index.js';
import type { Expression } from './matching/expression.js';
import { MatchCache } from './matching/match-cache.js';
import type { PrefixTrie } from './matching/prefix-trie.js';

export const MODEL_NAMES = ['ietf', 'openconfig'] as const;
export type ModelName = (typeof MODEL_NAMES)[number];

export const MODEL_TITLES: Readonly<Record<ModelName, string>> = { ietf: 'IETF', openconfig: 'OpenConfig' };

export type Disposition = 'accept-route' | 'reject-route';

/** RFC 9067 §4.2. */
export type MatchOption = 'any' | 'all' | 'invert';

export type CommunityKind = 'community' | 'ext-community' | 'ipv6-ext-community' | 'large-community';
export type MemberSetKind = 'neighbor' | 'next-hop' | 'tag' | 'as-path' | CommunityKind;
export type SetKind = 'prefix' | MemberSetKind;

/** An address or `self`, a tag, an AS number or a community, in the form that routes hold it. */
export type Literal = string | number | bigint;

/** How the patterns of an AS-path set are read: the `dialect` leaf of signalbox-policy. */
export type AsPathDialect = 'as-numbers' | 'characters' | 'whole-path';

/** OpenConfig names no dialect, but its conformance tests match characters, as in 20[0-9]. */
export const DEFAULT_DIALECTS: Readonly<Record<ModelName, AsPathDialect>> = {
  ietf: 'as-numbers',
  openconfig: 'characters',
};

/**
 * AS numbers as in `1.10` (RFC 5396); well-known communities, colours and bandwidths by their names; a bandwidth
 * in every unit of bits; or in bytes.
 */
export type Notation = 'asdot' | 'named' | 'any-unit' | 'bytes';

export interface Pattern {
  readonly kind: 'pattern';
  readonly expression: Expression;
  /** What its symbols are: the characters of a text, or the whole numbers of an AS path. */
  readonly over: 'text' | 'as-numbers';
  /** It is tried on a value's text in these as well as on the usual one. */
  readonly notations: readonly Notation[];
  /** It matches where the expression is not found. */
  readonly negated: boolean;
}

export interface LiteralMember {
  readonly kind: 'literal';
  readonly value: Literal;
  /** The same value in its other encoding, which the member matches too. */
  readonly alias?: Literal;
}

export type Member = LiteralMember | Pattern;

export interface MemberSet {
  readonly name: string;
  /** By the value that was configured. */
  readonly members: SortedMap<Value, Member>;
  readonly patternCount: number;
  readonly compiledBytes: number;
  /** OpenConfig lets a community set carry an option of its own. */
  readonly option: MatchOption;
  /** Only if it is configured. */
  readonly dialect: AsPathDialect | undefined;
}

export type PrefixMode = 'ipv4' | 'ipv6' | 'mixed' | 'unspecified';

export interface PrefixSet {
  /** RFC 9067 keys a set by name and mode but refers to it by name, which so stands for up to two entries. */
  readonly modes: readonly PrefixMode[];
  readonly prefixes: PrefixTrie;
}

export type Quantity = 'med' | 'local-pref' | 'community-count' | 'ext-community-count' | 'as-path-length';
export type Operator = 'eq' | 'le' | 'ge';

export type Condition =
  | { readonly kind: 'prefix-set'; readonly set: string; readonly option: MatchOption }
  | {
      readonly kind: 'member-set';
      readonly of: MemberSetKind;
      readonly set: string;
      readonly option: MatchOption | 'of-set';
      /** Patterns see an extended community as `raw:` octets, whatever its type. */
      readonly raw: boolean;
    }
  | {
      readonly kind: 'address';
      readonly of: 'neighbor' | 'next-hop';
      readonly addresses: readonly string[];
      readonly option: MatchOption;
    }
  | {
      readonly kind: 'identity';
      readonly of: 'protocol' | 'route-type' | 'afi-safi';
      /** Bare names, as configured. */
      readonly names: readonly string[];
      /** Those, and the identities derived from them. */
      readonly matching: readonly string[];
      readonly option: MatchOption;
    }
  | {
      readonly kind: 'interface';
      readonly name: string | undefined;
      readonly subinterface: number | undefined;
    }
  | { readonly kind: 'compare'; readonly of: Quantity; readonly operator: Operator; readonly value: number }
  | { readonly kind: 'origin'; readonly origin: Origin }
  /** At least one state, in the order of `RPKI_STATES`. */
  | { readonly kind: 'rpki'; readonly states: readonly RpkiState[] };

export type ConditionOf<Kind extends Condition['kind']> = Extract<Condition, { readonly kind: Kind }>;

export type MetricOperation = 'set' | 'add' | 'subtract';
export type CommunityOperation = 'add' | 'remove' | 'replace';

/** The attributes that an action can only overwrite. */
export type Assignable =
  'metricType' | 'routeLevel' | 'preference' | 'applicationTag' | 'origin' | 'localPref' | 'aigp' | 'tags';

export type Assignment<K extends Assignable = Assignable> = {
  readonly [Each in K]: {
    readonly kind: 'assign';
    readonly attribute: Each;
    readonly value: NonNullable<Attributes[Each]>;
  };
}[K];

export type Action =
  | Assignment
  | { readonly kind: 'tags-from-set'; readonly set: string }
  | {
      readonly kind: 'metric';
      readonly of: 'metric' | 'med';
      readonly operation: MetricOperation;
      readonly value: number | 'igp-cost';
    }
  /** An address, `self` or `peer-address`. */
  | { readonly kind: 'next-hop'; readonly to: string }
  | { readonly kind: 'prepend'; readonly asn: number | 'last' | 'local'; readonly times: number }
  | {
      readonly kind: 'communities';
      readonly of: CommunityKind;
      readonly operation: CommunityOperation;
      readonly inline: readonly Literal[];
      readonly sets: readonly string[];
    };

export type ActionOf<Kind extends Action['kind']> = Extract<Action, { readonly kind: Kind }>;

export interface Statement {
  readonly name: string;
  readonly call: string | undefined;
  readonly conditions: readonly Condition[];
  readonly actions: readonly Action[];
  readonly result: Disposition | undefined;
}

export interface Policy {
  readonly name: string;
  readonly statements: SortedMap<string, Statement>;
  readonly compiledBytes: number;
  /** The statements' names in the user's order. Only walked to compile, so an insertion renumbers nothing. */
  order(): Iterable<string>;
}

/** The memory for what a library compiles to. All versions of a library share one. */
export interface Workspace {
  readonly mostBytes: number;
  readonly cache: MatchCache;
}

/** The sets and policies of one model's tree. Names never cross from one library to another. */
export interface Library {
  readonly model: ModelName;
  readonly prefixSets: SortedMap<string, PrefixSet>;
  readonly memberSets: ReadonlyMap<MemberSetKind, SortedMap<string, MemberSet>>;
  readonly policies: SortedMap<string, Policy>;
  /** An estimate for all of its sets and statements. */
  readonly compiledBytes: number;
  readonly workspace: Workspace;
}

export const DIRECTIONS = ['import', 'export'] as const;
export type Direction = (typeof DIRECTIONS)[number];

/** RFC 9067 §6. */
export interface Chain {
  readonly policies: readonly string[];
  readonly defaultDisposition: Disposition;
}

/** What some conditions and actions need to know of the router that runs them. */
export interface Environment {
  readonly localAs?: number | undefined;
  /** What `self` stands for: one address, or one of each family. */
  readonly localAddresses?: readonly string[] | undefined;
  /** By default, the neighbour that the route came from. */
  readonly peerAddress?: string | undefined;
  readonly igpCost?: number | undefined;
  /** In a RIB, where BGP's own rules apply around the chain. The local AS is then known. */
  readonly session?: Session | undefined;
}

export interface SetName {
  readonly kind: SetKind;
  readonly name: string;
}

/** A set, a policy, or a statement of a policy. */
export interface Subject {
  readonly kind: SetKind | 'policy';
  readonly name: string;
  readonly statement?: string;
}

export function emptyLibrary(
  model: ModelName,
  workspace: Workspace = { mostBytes: Infinity, cache: new MatchCache() },
): Library {
  return {
    model,
    prefixSets: new SortedMap(),
    memberSets: new Map(),
    policies: new SortedMap(),
    compiledBytes: 0,
    workspace,
  };
}

export function* statementsOf(policy: Policy): Generator<Statement, undefined> {
  for (const name of policy.order()) {
    const statement = policy.statements.get(name);
    if (statement) yield statement;
  }
}

export function setsNamedBy({ conditions, actions }: Statement): SetName[] {
  const names: SetName[] = [];
  for (const part of [...conditions, ...actions]) {
    if (part.kind === 'prefix-set') names.push({ kind: 'prefix', name: part.set });
    else if (part.kind === 'member-set') names.push({ kind: part.of, name: part.set });
    else if (part.kind === 'tags-from-set') names.push({ kind: 'tag', name: part.set });
    else if (part.kind === 'communities') for (const name of part.sets) names.push({ kind: part.of, name });
  }
  return names;
}

/** Equal for a set or policy and all mentions of it. */
export function subjectKey({ kind, name }: Subject): string {
  return `${kind} ${name}`;
}

/** The set or policy that a subject names, if the library has it. */
export function definitionOf(
  { policies, prefixSets, memberSets }: Library,
  { kind, name }: Subject,
): Policy | PrefixSet | MemberSet | undefined {
  return (kind === 'policy' ? policies : kind === 'prefix' ? prefixSets : memberSets.get(kind))?.get(name);
}
