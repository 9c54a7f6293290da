// How attributes are stored. A full table has hundreds of thousands of sets, which evaluation copies and the collector
// walks, and they have none of the rare attributes. So those stand apart, in one object that such sets all share.

import { isSameAsPath } from './as-path.js';
import type { AttributeName, Attributes } from './route.js';

const NONE: readonly never[] = [];

export function sortedSet<T extends number | bigint | string>(values: readonly T[] = NONE): readonly T[] {
  if (values.length === 0) return NONE;
  let ascends = true;
  for (let i = 1; i < values.length && ascends; i++) ascends = (values[i - 1] as T) < (values[i] as T);
  if (ascends) return values;
  return [...new Set(values)].sort((a, b) => (a < b ? -1 : 1));
}

/** In the order in which they are shown. */
export const ATTRIBUTE_NAMES: readonly AttributeName[] = [
  'neighbor',
  'neighborAs',
  'interface',
  'subinterface',
  'protocol',
  'routeType',
  'afiSafi',
  'rd',
  'tags',
  'applicationTag',
  'metric',
  'metricType',
  'routeLevel',
  'preference',
  'nextHop',
  'asPath',
  'origin',
  'med',
  'localPref',
  'aigp',
  'communities',
  'extCommunities',
  'ipv6ExtCommunities',
  'largeCommunities',
  'originatorId',
  'clusterList',
];

/** A private copy to change. The lists in it are shared: replace them, never alter them. */
export type Draft = { -readonly [K in keyof Attributes]: Attributes[K] };

type Rare = Pick<
  Attributes,
  | 'interface'
  | 'subinterface'
  | 'routeType'
  | 'afiSafi'
  | 'rd'
  | 'tags'
  | 'applicationTag'
  | 'metric'
  | 'metricType'
  | 'routeLevel'
  | 'preference'
  | 'aigp'
  | 'ipv6ExtCommunities'
  | 'originatorId'
  | 'clusterList'
>;

function takeRare(given: Partial<Attributes>): Rare {
  return {
    interface: given.interface,
    subinterface: given.subinterface,
    routeType: given.routeType,
    afiSafi: given.afiSafi,
    rd: given.rd,
    tags: sortedSet(given.tags),
    applicationTag: given.applicationTag,
    metric: given.metric,
    metricType: given.metricType,
    routeLevel: given.routeLevel,
    preference: given.preference,
    aigp: given.aigp,
    ipv6ExtCommunities: sortedSet(given.ipv6ExtCommunities),
    originatorId: given.originatorId,
    clusterList: given.clusterList ?? NONE,
  };
}

const NOTHING_RARE = takeRare({});

function isSameRare(a: Rare, b: Rare): boolean {
  return (
    a === b ||
    (a.interface === b.interface &&
      a.subinterface === b.subinterface &&
      a.routeType === b.routeType &&
      a.afiSafi === b.afiSafi &&
      a.rd === b.rd &&
      isSameList(a.tags, b.tags) &&
      a.applicationTag === b.applicationTag &&
      a.metric === b.metric &&
      a.metricType === b.metricType &&
      a.routeLevel === b.routeLevel &&
      a.preference === b.preference &&
      a.aigp === b.aigp &&
      isSameList(a.ipv6ExtCommunities, b.ipv6ExtCommunities) &&
      a.originatorId === b.originatorId &&
      isSameList(a.clusterList, b.clusterList))
  );
}

class AttributeSet implements Draft {
  declare neighbor: Attributes['neighbor'];
  declare neighborAs: Attributes['neighborAs'];
  declare protocol: Attributes['protocol'];
  declare nextHop: Attributes['nextHop'];
  declare asPath: Attributes['asPath'];
  declare origin: Attributes['origin'];
  declare med: Attributes['med'];
  declare localPref: Attributes['localPref'];
  declare communities: Attributes['communities'];
  declare extCommunities: Attributes['extCommunities'];
  declare largeCommunities: Attributes['largeCommunities'];
  declare rpki: Attributes['rpki'];
  declare sender: Attributes['sender'];
  /** Shared, so it is replaced and never altered. */
  declare rare: Rare;

  constructor(from: Omit<Attributes, keyof Rare>, rare: Rare) {
    this.neighbor = from.neighbor;
    this.neighborAs = from.neighborAs;
    this.protocol = from.protocol;
    this.nextHop = from.nextHop;
    this.asPath = from.asPath;
    this.origin = from.origin;
    this.med = from.med;
    this.localPref = from.localPref;
    this.communities = from.communities;
    this.extCommunities = from.extCommunities;
    this.largeCommunities = from.largeCommunities;
    this.rpki = from.rpki;
    this.sender = from.sender;
    this.rare = rare;
  }

  // Each accessor is spelt out, since V8 would not inline ones that a loop had made.
  get interface(): Rare['interface'] {
    return this.rare.interface;
  }
  set interface(name) {
    if (name !== this.rare.interface) this.rare = { ...this.rare, interface: name };
  }
  get subinterface(): Rare['subinterface'] {
    return this.rare.subinterface;
  }
  set subinterface(subinterface) {
    if (subinterface !== this.rare.subinterface) this.rare = { ...this.rare, subinterface };
  }
  get routeType(): Rare['routeType'] {
    return this.rare.routeType;
  }
  set routeType(routeType) {
    if (routeType !== this.rare.routeType) this.rare = { ...this.rare, routeType };
  }
  get afiSafi(): Rare['afiSafi'] {
    return this.rare.afiSafi;
  }
  set afiSafi(afiSafi) {
    if (afiSafi !== this.rare.afiSafi) this.rare = { ...this.rare, afiSafi };
  }
  get rd(): Rare['rd'] {
    return this.rare.rd;
  }
  set rd(rd) {
    if (rd !== this.rare.rd) this.rare = { ...this.rare, rd };
  }
  get tags(): Rare['tags'] {
    return this.rare.tags;
  }
  set tags(tags) {
    if (tags !== this.rare.tags) this.rare = { ...this.rare, tags };
  }
  get applicationTag(): Rare['applicationTag'] {
    return this.rare.applicationTag;
  }
  set applicationTag(applicationTag) {
    if (applicationTag !== this.rare.applicationTag) this.rare = { ...this.rare, applicationTag };
  }
  get metric(): Rare['metric'] {
    return this.rare.metric;
  }
  set metric(metric) {
    if (metric !== this.rare.metric) this.rare = { ...this.rare, metric };
  }
  get metricType(): Rare['metricType'] {
    return this.rare.metricType;
  }
  set metricType(metricType) {
    if (metricType !== this.rare.metricType) this.rare = { ...this.rare, metricType };
  }
  get routeLevel(): Rare['routeLevel'] {
    return this.rare.routeLevel;
  }
  set routeLevel(routeLevel) {
    if (routeLevel !== this.rare.routeLevel) this.rare = { ...this.rare, routeLevel };
  }
  get preference(): Rare['preference'] {
    return this.rare.preference;
  }
  set preference(preference) {
    if (preference !== this.rare.preference) this.rare = { ...this.rare, preference };
  }
  get aigp(): Rare['aigp'] {
    return this.rare.aigp;
  }
  set aigp(aigp) {
    if (aigp !== this.rare.aigp) this.rare = { ...this.rare, aigp };
  }
  get ipv6ExtCommunities(): Rare['ipv6ExtCommunities'] {
    return this.rare.ipv6ExtCommunities;
  }
  set ipv6ExtCommunities(ipv6ExtCommunities) {
    if (ipv6ExtCommunities !== this.rare.ipv6ExtCommunities) this.rare = { ...this.rare, ipv6ExtCommunities };
  }
  get originatorId(): Rare['originatorId'] {
    return this.rare.originatorId;
  }
  set originatorId(originatorId) {
    if (originatorId !== this.rare.originatorId) this.rare = { ...this.rare, originatorId };
  }
  get clusterList(): Rare['clusterList'] {
    return this.rare.clusterList;
  }
  set clusterList(clusterList) {
    if (clusterList !== this.rare.clusterList) this.rare = { ...this.rare, clusterList };
  }
}

export function attributesOf(given: Partial<Attributes>): Attributes {
  const rare = takeRare(given);
  const common = {
    neighbor: given.neighbor,
    neighborAs: given.neighborAs,
    protocol: given.protocol,
    nextHop: given.nextHop,
    asPath: given.asPath ?? NONE,
    origin: given.origin,
    med: given.med,
    localPref: given.localPref,
    communities: sortedSet(given.communities),
    extCommunities: sortedSet(given.extCommunities),
    largeCommunities: sortedSet(given.largeCommunities),
    rpki: given.rpki,
    sender: given.sender,
  };
  return new AttributeSet(common, isSameRare(rare, NOTHING_RARE) ? NOTHING_RARE : rare);
}

export function draftOf(from: Attributes): Draft {
  return new AttributeSet(from, (from as AttributeSet).rare);
}

export const NO_ATTRIBUTES = attributesOf({});

function isSameList<T>(a: readonly T[], b: readonly T[]): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** What BGP sends. */
export const ANNOUNCED: ReadonlySet<keyof Attributes> = new Set(
  ATTRIBUTE_NAMES.slice(ATTRIBUTE_NAMES.indexOf('nextHop')),
);

/** Compares what BGP sends. It runs for every outcome of a table, so what policies change most comes first. */
export function isSameAnnouncement(a: Attributes, b: Attributes): boolean {
  return (
    a.localPref === b.localPref &&
    a.med === b.med &&
    a.nextHop === b.nextHop &&
    a.origin === b.origin &&
    a.aigp === b.aigp &&
    isSameList(a.communities, b.communities) &&
    isSameAsPath(a.asPath, b.asPath) &&
    isSameList(a.extCommunities, b.extCommunities) &&
    isSameList(a.ipv6ExtCommunities, b.ipv6ExtCommunities) &&
    isSameList(a.largeCommunities, b.largeCommunities) &&
    a.originatorId === b.originatorId &&
    isSameList(a.clusterList, b.clusterList)
  );
}

/** Compares all that a route carries with it. */
export function isSameAttributes(a: Attributes, b: Attributes): boolean {
  return (
    a === b ||
    (isSameAnnouncement(a, b) &&
      a.neighbor === b.neighbor &&
      a.neighborAs === b.neighborAs &&
      a.protocol === b.protocol &&
      isSameRare((a as AttributeSet).rare, (b as AttributeSet).rare))
  );
}
