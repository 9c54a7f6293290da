// SR policies as they are configured (RFC 9256 §2). Addresses are canonical text.
import type { Affinities, Dataplane, MetricType, Sid } from './topology/model.js';

export interface PolicyId {
  readonly color: number;
  readonly endpoint: string;
}

export interface Policy extends PolicyId {
  readonly name?: string;
  readonly adminUp: boolean;
  readonly priority: number;
  readonly dropUponInvalid: boolean;
  readonly bindingSid: BindingSidRequest;
  readonly candidates: readonly Candidate[];
}

/** A data plane without a value asks for a dynamic binding SID of that kind. */
export interface BindingSidRequest {
  readonly value?: Sid;
  readonly dataplane?: Dataplane;
}

/** RFC 9256 §2.3. */
export const PROTOCOL_ORIGINS = { pcep: 10, bgp: 20, local: 30 } as const;

/** RFC 9256 §2.6. */
export interface CandidateId {
  readonly protocolOrigin: keyof typeof PROTOCOL_ORIGINS;
  /** `ASN:address`. */
  readonly originator: string;
  readonly discriminator: number;
}

export interface Candidate extends CandidateId {
  readonly name?: string;
  readonly preference: number;
  readonly bindingSid: BindingSidRequest;
  readonly path: ExplicitPath | DynamicPath;
}

export interface ExplicitPath {
  readonly kind: 'explicit';
  readonly lists: readonly { readonly name: string; readonly weight: number }[];
}

export interface DynamicPath {
  readonly kind: 'dynamic';
  readonly dataplane: Dataplane;
  readonly metricType?: MetricType;
  readonly affinities: Affinities;
  /** Inclusive. */
  readonly bounds: { readonly [bounded in MetricType | 'segments']?: number };
  readonly algorithm?: number;
  readonly disjointness?: Disjointness;
}

export interface Disjointness {
  readonly group: number;
  readonly subgroup?: number;
  readonly type: 'link' | 'node' | 'srlg' | 'srlg-node';
}

export type SegmentList = readonly Segment[];

/** RFC 9256 §4. */
export type Segment = { readonly index: number; readonly validate: boolean } & (
  | GivenSegment
  | PrefixSegment
  | AdjacencySegment
);

/** Types A and B. */
export interface GivenSegment {
  readonly kind: 'sid';
  readonly sid: Sid;
}

/** Types C, D and I. */
export interface PrefixSegment {
  readonly kind: 'prefix';
  readonly dataplane: Dataplane;
  readonly address: string;
  readonly algorithm?: number;
}

/** Types E, G and J, which have a local interface, and F, H and K, which have two link addresses. */
export interface AdjacencySegment {
  readonly kind: 'adjacency';
  readonly dataplane: Dataplane;
  readonly localAddress: string;
  readonly localInterface?: number;
  readonly remoteAddress?: string;
  readonly remoteInterface?: number;
}

export interface Settings {
  readonly enforceSrlb: boolean;
  readonly fallbackDynamic: boolean;
  readonly preferInstalledPath: boolean;
  /** The steps allowed for one dynamic path, or one set of disjoint paths. */
  readonly searchLimit: number;
}

export const DEFAULT_SETTINGS: Settings = {
  enforceSrlb: false,
  fallbackDynamic: false,
  preferInstalledPath: false,
  searchLimit: 10_000_000,
};

export function isSameCandidate(a: CandidateId, b: CandidateId): boolean {
  return (
    a.discriminator === b.discriminator &&
    a.originator === b.originator &&
    a.protocolOrigin === b.protocolOrigin
  );
}

export function describePolicy({ color, endpoint }: PolicyId): string {
  return `the policy of color ${color} to ${endpoint}`;
}
