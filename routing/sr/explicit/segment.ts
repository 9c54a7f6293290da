// The eleven segment types of RFC 9256 §4, looked up in the database.
import { shortened } from '../../../base/index.js';
import { isSameAddress } from '../addresses.js';
import { describeRouters, type Instruction } from '../itinerary.js';
import type { AdjacencySegment, PrefixSegment, Segment } from '../policy.js';
import type { Arc, Router } from '../topology/graph.js';
import { FIRST_LABEL, indexOfLabel } from '../topology/labels.js';
import type { LinkEnd, PrefixSid } from '../topology/model.js';
import type { Network } from '../topology/network.js';
import { enabledOnly, ofAlgorithm } from '../topology/sid-database.js';

/** A string is a clause that says why the segment does not resolve. */
type Resolution = Instruction | string;

const NOT_IN_DATABASE = 'is to be validated, and is not in the SR database';

export function resolveSegment(network: Network, segment: Segment, readers: readonly Router[]): Resolution {
  switch (segment.kind) {
    case 'sid': {
      const { sid, validate } = segment;
      if (typeof sid === 'string') return resolveSrv6Sid(network, sid, validate);
      return resolveLabel(network, sid, validate, readers);
    }
    case 'prefix':
      return resolvePrefix(network, segment);
    case 'adjacency':
      return resolveAdjacency(network, segment);
  }
}

export function describeSegment(segment: Segment): string {
  return `segment ${segment.index} (${describeDescriptor(segment)})`;
}

function describeDescriptor(segment: Segment): string {
  switch (segment.kind) {
    case 'sid':
      return `${typeof segment.sid === 'number' ? 'label' : 'SID'} ${segment.sid}`;
    case 'prefix':
      return segment.address;
    case 'adjacency':
      return segment.localInterface === undefined
        ? `${segment.localAddress} to ${segment.remoteAddress}`
        : `interface ${segment.localInterface} of ${segment.localAddress}`;
  }
}

function prefixInstruction(network: Network, index: number | undefined): Instruction | undefined {
  const found = index === undefined ? undefined : network.sids.prefixSidAt(index);
  const owners = enabledOnly(found?.owners ?? []);
  if (!found || owners.length === 0) return undefined;
  return { kind: 'prefix-sid', sid: found.item, algorithm: found.item.algorithm, owners };
}

function meaningAt(network: Network, reader: Router, label: number): Instruction | undefined {
  const arc = reader.outgoing.find(({ up, local }) => up && local.adjacencySid === label);
  return arc
    ? { kind: 'adjacency', label, arc }
    : prefixInstruction(network, indexOfLabel(reader.node.srgb, label));
}

function describeLinkOutage({ link, to }: Arc): string {
  if (!link.enabled) return `is link "${shortened(link.id)}", which is down`;
  return `is link "${shortened(link.id)}" to ${describeRouters([to])}, which is down`;
}

function describeNodeOutage(owners: readonly Router[]): string {
  return `leads to ${describeRouters(owners)}, which is down`;
}

/** What a label that means nothing to its reader would mean if all were up, as a clause. */
function findOutage(network: Network, reader: Router, label: number): string | undefined {
  const arc = reader.outgoing.find(({ local }) => local.adjacencySid === label);
  if (arc) return describeLinkOutage(arc);
  const index = indexOfLabel(reader.node.srgb, label);
  const owners = index === undefined ? undefined : network.sids.prefixSidAt(index)?.owners;
  return owners && describeNodeOutage(owners);
}

function resolveLabel(
  network: Network,
  label: number,
  validate: boolean,
  readers: readonly Router[],
): Resolution {
  const opaque: Instruction = { kind: 'opaque', sid: label };
  if (label < FIRST_LABEL) return opaque;
  const meanings = readers.map((reader) => meaningAt(network, reader, label));
  if (validate && !meanings.some(Boolean)) return NOT_IN_DATABASE;
  if (!meanings.some(Boolean)) {
    const outages = readers.map((reader) => findOutage(network, reader, label));
    return outages.every(Boolean) ? { kind: 'opaque', sid: label, outage: outages[0] } : opaque;
  }
  const subjects = new Set(
    meanings.map((meaning) => (meaning?.kind === 'prefix-sid' ? meaning.sid : meaning)),
  );
  return (subjects.size === 1 && meanings[0]) || opaque;
}

function resolveSrv6Sid(network: Network, sid: string, validate: boolean): Resolution {
  const endX = network.sids.endXSid(sid);
  if (endX?.arc.up) return { kind: 'srv6-sid', ...endX, owners: [endX.arc.from] };
  const locator = network.sids.locatorOf(sid);
  const owners = enabledOnly(locator?.owners ?? []);
  const isEnd = owners.length > 0 && locator?.item.endSid === sid;
  if (validate && !isEnd) return NOT_IN_DATABASE;
  const outage =
    locator && owners.length === 0
      ? describeNodeOutage(locator.owners)
      : endX && describeLinkOutage(endX.arc);
  // Any other SID of a remote locator is routed there. One of the headend's own, such as a binding SID, is not.
  const isRouted = isEnd || (owners.length > 0 && !owners.some((owner) => owner === network.headend));
  if (!locator || !isRouted) return { kind: 'opaque', sid, outage };
  return { kind: 'srv6-sid', sid, owners, algorithm: locator.item.algorithm, outage };
}

function liveOwners(network: Network, address: string): readonly Router[] | string {
  const known = network.sids.ownersOf(address);
  if (known.length === 0) return 'names an address that no node has';
  const owners = enabledOnly(known);
  return owners.length > 0 ? owners : `names ${describeRouters(known)}, which is down`;
}

function resolvePrefix(network: Network, { address, algorithm, dataplane }: PrefixSegment): Resolution {
  const owners = liveOwners(network, address);
  if (typeof owners === 'string') return owners;
  const ofWhich = algorithm === undefined ? '' : ` of algorithm ${algorithm}`;
  if (dataplane === 'mpls') {
    const sids = owners.flatMap(({ node }): PrefixSid[] =>
      node.prefixSids.filter((sid) => isSameAddress(sid.address, address)),
    );
    return prefixInstruction(network, ofAlgorithm(sids, algorithm)?.index) ?? `has no prefix SID${ofWhich}`;
  }
  // The locator that holds the address goes first, as the node may have others that are anycast, or are not.
  const around = network.sids.locatorOf(address)?.item;
  const locators = owners.flatMap(({ node }) => node.locators);
  const holding = locators.filter(({ prefix }) => prefix === around?.prefix);
  const own = owners.flatMap((owner) => network.sids.ownOf(owner).locators);
  const locator = ofAlgorithm([...holding, ...own, ...locators], algorithm);
  return locator ? resolveSrv6Sid(network, locator.endSid, false) : `has no End SID${ofWhich}`;
}

function hasAddress(end: LinkEnd, address: string | undefined): boolean {
  return isSameAddress(end.ipv4Address, address) || isSameAddress(end.ipv6Address, address);
}

function isNamedBy(network: Network, { local, remote, to }: Arc, segment: AdjacencySegment): boolean {
  const { localAddress, localInterface, remoteAddress, remoteInterface } = segment;
  if (localInterface === undefined)
    return hasAddress(local, localAddress) && hasAddress(remote, remoteAddress);
  return (
    local.interfaceId === localInterface &&
    (remoteAddress === undefined || network.sids.ownersOf(remoteAddress).includes(to)) &&
    (remoteInterface === undefined || remote.interfaceId === remoteInterface)
  );
}

function resolveAdjacency(network: Network, segment: AdjacencySegment): Resolution {
  const owners = liveOwners(network, segment.localAddress);
  if (typeof owners === 'string') return owners;
  const named = owners.flatMap(({ outgoing }) => outgoing.filter((arc) => isNamedBy(network, arc, segment)));
  const [arc] = named;
  if (!arc) return `names no link of ${describeRouters(owners)}`;
  if (named.length > 1) return `names ${named.length} links`;
  if (!arc.up) return `is link "${shortened(arc.link.id)}", which is down`;
  if (segment.dataplane === 'mpls') return { kind: 'adjacency', label: arc.local.adjacencySid, arc };
  const sids = network.sids.endXSidsOf(arc);
  const endX = ofAlgorithm(sids, undefined) ?? sids[0];
  return endX
    ? { kind: 'srv6-sid', ...endX, owners: [arc.from] }
    : { kind: 'adjacency', label: undefined, arc };
}
