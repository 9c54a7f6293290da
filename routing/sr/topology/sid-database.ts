import { isIpv6, otherSpelling, prefixAround, splitPrefix } from '../addresses.js';
import type { Arc, Graph, Router } from './graph.js';
import type { Locator, PrefixSid, TopologyNode } from './model.js';

/** Something that one router has, or several, which makes it anycast. */
interface Advertised<T> {
  readonly item: T;
  readonly owners: readonly Router[];
}

interface EndXSid {
  readonly sid: string;
  readonly algorithm: number;
  readonly arc: Arc;
}

type OwnSids = Pick<TopologyNode, 'prefixSids' | 'locators'>;

class Advertisements<Key, T> extends Map<Key, { item: T; owners: Router[] }> {
  hasAnycast = false;

  add(key: Key, item: T, owner: Router): void {
    const owners = this.get(key)?.owners;
    if (!owners) this.set(key, { item, owners: [owner] });
    else if (!owners.includes(owner)) {
      owners.push(owner);
      this.hasAnycast = true;
    }
  }
}

/** Who has which address and SID (RFC 9256 §3), whether they are up or down. */
export class SidDatabase {
  private readonly addresses = new Advertisements<string, undefined>();
  private readonly prefixSids = new Advertisements<number, PrefixSid>();
  private readonly locators = new Advertisements<string, Locator>();
  /** Longest first. */
  private readonly locatorLengths: readonly number[];
  private readonly endXSids = new Map<string, EndXSid>();
  private readonly hasAnycast: boolean;

  constructor({ routers, arcs }: Graph) {
    for (const router of routers) this.addRouter(router);
    this.hasAnycast = this.prefixSids.hasAnycast || this.locators.hasAnycast;
    const lengths = new Set(Array.from(this.locators.keys(), (prefix) => splitPrefix(prefix).length));
    this.locatorLengths = [...lengths].sort((a, b) => b - a);
    for (const arc of arcs) this.addArc(arc);
  }

  /** The routers that have the address in either spelling, or else the locator that it lies in. */
  ownersOf(address: string): readonly Router[] {
    const { addresses } = this;
    const found = addresses.get(address) ?? addresses.get(otherSpelling(address) ?? address);
    return (found ?? this.locatorOf(address))?.owners ?? [];
  }

  prefixSidAt(index: number): Advertised<PrefixSid> | undefined {
    return this.prefixSids.get(index);
  }

  locatorOf(address: string): Advertised<Locator> | undefined {
    if (!isIpv6(address)) return undefined;
    for (const length of this.locatorLengths) {
      const found = this.locators.get(prefixAround(address, length));
      if (found) return found;
    }
    return undefined;
  }

  /** A router's SIDs and locators that are not anycast. */
  ownOf({ node }: Router): OwnSids {
    if (!this.hasAnycast) return node;
    return {
      prefixSids: node.prefixSids.filter(({ index }) => this.prefixSids.get(index)?.owners.length === 1),
      locators: node.locators.filter(({ prefix }) => this.locators.get(prefix)?.owners.length === 1),
    };
  }

  endXSid(sid: string): EndXSid | undefined {
    return this.endXSids.get(sid);
  }

  endXSidsOf(arc: Arc): EndXSid[] {
    return arc.link.endXSids
      .flatMap((sid) => this.endXSids.get(sid) ?? [])
      .filter((found) => found.arc === arc);
  }

  private addRouter(router: Router): void {
    const { routerId, ipv6RouterId, prefixSids, locators } = router.node;
    this.addAddress(routerId, router);
    this.addAddress(ipv6RouterId, router);
    for (const sid of prefixSids) {
      this.addAddress(sid.address, router);
      this.prefixSids.add(sid.index, sid, router);
    }
    for (const locator of locators) this.locators.add(locator.prefix, locator, router);
  }

  private addArc(arc: Arc): void {
    this.addAddress(arc.local.ipv4Address, arc.from);
    this.addAddress(arc.local.ipv6Address, arc.from);
    this.addAddress(arc.remote.ipv4Address, arc.to);
    this.addAddress(arc.remote.ipv6Address, arc.to);
    for (const sid of arc.link.endXSids) {
      const locator = this.locatorOf(sid);
      if (locator?.owners.includes(arc.from))
        this.endXSids.set(sid, { sid, algorithm: locator.item.algorithm, arc });
    }
  }

  private addAddress(address: string | undefined, owner: Router): void {
    if (address !== undefined) this.addresses.add(address, undefined, owner);
  }
}

/** RFC 9256 §4: without an algorithm, strict shortest path if there is such a SID, and else shortest path. */
export function ofAlgorithm<T extends { readonly algorithm: number }>(
  sids: readonly T[],
  algorithm: number | undefined,
): T | undefined {
  let plain: T | undefined;
  for (const sid of sids) {
    if (sid.algorithm === (algorithm ?? 1)) return sid;
    if (algorithm === undefined && sid.algorithm === 0) plain ??= sid;
  }
  return plain;
}

export function enabledOnly(routers: readonly Router[]): readonly Router[] {
  return routers.filter(({ node }) => node.enabled);
}
