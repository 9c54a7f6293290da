// The segment routing database as it is configured. Addresses and prefixes are canonical text.

export const METRIC_TYPES = ['igp', 'te', 'latency'] as const;

export type MetricType = (typeof METRIC_TYPES)[number];

export type Dataplane = 'mpls' | 'srv6';

/** An MPLS label, or an SRv6 SID as an IPv6 address. */
export type Sid = number | string;

/** Inclusive. */
export interface LabelRange {
  readonly first: number;
  readonly last: number;
}

export interface Topology {
  /** The id of the node on which the policies are instantiated. */
  readonly headend: string | undefined;
  readonly nodes: readonly TopologyNode[];
  readonly links: readonly TopologyLink[];
  readonly flexAlgorithms: readonly FlexAlgorithm[];
}

export interface TopologyNode {
  readonly id: string;
  readonly enabled: boolean;
  readonly routerId?: string;
  readonly ipv6RouterId?: string;
  readonly srgb: readonly LabelRange[];
  readonly srlb?: LabelRange;
  readonly prefixSids: readonly PrefixSid[];
  readonly locators: readonly Locator[];
  /** The flexible algorithms that it takes part in, besides those of its SIDs and locators. */
  readonly algorithms: readonly number[];
}

export interface PrefixSid {
  readonly address: string;
  readonly algorithm: number;
  readonly index: number;
  readonly lastHop: 'php' | 'no-php' | 'explicit-null';
}

export interface Locator {
  readonly prefix: string;
  readonly algorithm: number;
  readonly endSid: string;
}

export interface TopologyLink {
  readonly id: string;
  readonly enabled: boolean;
  /** It also stands for the way back, from `destination` to `source`. */
  readonly bidirectional: boolean;
  readonly source: LinkEnd;
  readonly destination: LinkEnd;
  /** Metrics are at least 1. */
  readonly igpMetric: number;
  readonly teMetric?: number;
  /** In microseconds. */
  readonly latency?: number;
  /** Those that it names, and those of `adminGroup`. */
  readonly affinities: readonly string[];
  /** A bit mask, as `0x` and hexadecimal digits. */
  readonly adminGroup?: string;
  readonly srlgs: readonly number[];
  /** Each belongs to the end in whose locator it lies. */
  readonly endXSids: readonly string[];
}

export interface LinkEnd {
  readonly node: string;
  readonly terminationPoint?: string;
  readonly ipv4Address?: string;
  readonly ipv6Address?: string;
  readonly interfaceId?: number;
  /** The label on which this end sends a packet to the other. */
  readonly adjacencySid?: number;
}

export interface Affinities {
  readonly excludeAny: readonly string[];
  readonly includeAny: readonly string[];
  readonly includeAll: readonly string[];
}

export interface FlexAlgorithm {
  readonly algorithm: number;
  readonly metricType: MetricType;
  readonly affinities: Affinities;
  readonly excludeSrlgs: readonly number[];
}

export const NO_TOPOLOGY: Topology = { headend: undefined, nodes: [], links: [], flexAlgorithms: [] };

export function dataplaneOf(sid: Sid): Dataplane {
  return typeof sid === 'number' ? 'mpls' : 'srv6';
}
