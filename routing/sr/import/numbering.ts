// Completes a network: what its file does not give is made up, and keeps clear of all that the file does give.
import type { Report } from '../../../yang/index.js';
import { formatIpv4, parseIpv4 } from '../../../yang/index.js';
import { splitPrefix } from '../addresses.js';
import { faultsOf } from '../topology/faults.js';
import { blockSize, indexOfLabel, LAST_LABEL } from '../topology/labels.js';
import type { LabelRange, LinkEnd, Topology, TopologyLink, TopologyNode } from '../topology/model.js';
import { rejectValue } from './attributes.js';
import type { GivenBlocks, GivenSid } from './leaves.js';
import type { ImportedLink } from './links.js';
import type { ImportedNode } from './nodes.js';

const USUAL_SRGB: LabelRange = { first: 16000, last: 23999 };
const USUAL_SRLB: LabelRange = { first: 15000, last: 15999 };
/** Above the usual SRGB, which leaves all of the SRLB to binding SIDs. */
const FIRST_ADJACENCY_SID = 24000;
/** 10.255.0.0 */
const ROUTER_ID_BASE = 0x0aff_0000;
/** A block that has to move starts at a multiple of this. */
const BLOCK_STEP = 1000;

interface Blocks {
  readonly srgb: readonly LabelRange[];
  readonly srlb: LabelRange | undefined;
}

/** The wanted ranges if they are free, and else the first free range of their size above them. */
function placeBlock(wanted: readonly LabelRange[], taken: readonly LabelRange[]): readonly LabelRange[] {
  const clashes = (range: LabelRange, other: LabelRange): boolean =>
    range.first <= other.last && other.first <= range.last;
  if (!wanted.some((range) => taken.some((other) => clashes(range, other)))) return wanted;
  const size = blockSize(wanted);
  let first = wanted[0]?.first ?? 0;
  for (const other of taken.toSorted((a, b) => a.first - b.first)) {
    if (clashes({ first, last: first + size - 1 }, other))
      first = Math.ceil((other.last + 1) / BLOCK_STEP) * BLOCK_STEP;
  }
  return [{ first, last: first + size - 1 }];
}

function chooseBlocks(
  given: GivenBlocks,
  usualSrgb: readonly LabelRange[],
  sids: ReadonlySet<number>,
): Blocks {
  const labels = Array.from(sids, (label) => ({ first: label, last: label }));
  const srgb = given.srgb ?? placeBlock(usualSrgb, [...(given.srlb ?? []), ...labels]);
  return { srgb, srlb: (given.srlb ?? placeBlock([USUAL_SRLB], srgb))[0] };
}

/** Each item without a number gets its place, from 1, or if that is taken the lowest number that is free. */
function fillNumbers(
  lacks: readonly boolean[],
  isTaken: (number: number) => boolean,
): (number | undefined)[] {
  const isClaimed = (number: number): boolean => isTaken(number) || lacks[number - 1] === true;
  let spare = 0;
  return lacks.map((lacking, at) => {
    if (!lacking) return undefined;
    if (!isTaken(at + 1)) return at + 1;
    do spare++;
    while (isClaimed(spare));
    return spare;
  });
}

/** A node that the file calls by an IPv4 address has that as its router id. One with an IPv6 id needs no other. */
function chooseRouterIds(
  nodes: readonly ImportedNode[],
  links: readonly ImportedLink[],
): (string | undefined)[] {
  const taken = new Set(nodes.map(({ given }) => given.routerId));
  const known = nodes.map(({ given, source, label }) => {
    const name = [source.key, label].find((each) => parseIpv4(each) !== undefined && !taken.has(each));
    if (given.routerId ?? given.ipv6RouterId) return given.routerId;
    taken.add(name);
    return name;
  });
  for (const { given } of links) taken.add(given.local.ipv4Address).add(given.remote.ipv4Address);
  const lacks = nodes.map(({ given }, at) => !known[at] && !given.ipv6RouterId);
  const addressAt = (number: number): string => formatIpv4(ROUTER_ID_BASE + number);
  const numbers = fillNumbers(lacks, (number) => taken.has(addressAt(number)));
  return numbers.map((number, at) => (number === undefined ? known[at] : addressAt(number)));
}

function resolveIndex({ value, mayBeLabel, attribute }: GivenSid, { srgb }: Blocks, report: Report): number {
  const size = blockSize(srgb);
  const ofLabel = indexOfLabel(srgb, value);
  if (mayBeLabel && ofLabel !== undefined) {
    if (value >= size) return ofLabel;
    rejectValue(attribute, 'could be an index or a label of the SRGB. Give the index as "sid-index"', report);
  } else if (value >= size && size > 0) {
    const hint =
      ofLabel === undefined ? 'Give the node a larger "srgb"' : `That label has the index ${ofLabel}`;
    rejectValue(attribute, `is beyond the node's SRGB, whose last index is ${size - 1}. ${hint}`, report);
  }
  return value;
}

function chooseIndexes(nodes: readonly ImportedNode[], blocks: readonly Blocks[], report: Report): number[] {
  const kept = nodes.map(({ given: { sid } }, at) => sid && resolveIndex(sid, blocks[at] as Blocks, report));
  const taken = new Set(kept);
  const made = fillNumbers(
    kept.map((index) => index === undefined),
    (index) => taken.has(index),
  );
  return nodes.map(({ id, source: { position } }, at) => {
    const size = blockSize(blocks[at]?.srgb ?? []);
    const index = made[at];
    if (index !== undefined && index >= size && size > 0) {
      const message = `The SRGB of node "${id}" is too small for the SID index ${index}. Give it a "sid-index".`;
      report({ tag: 'invalid-value', message, position });
    }
    return kept[at] ?? index ?? 0;
  });
}

/** The labels from the first adjacency SID up that a node has no other use for. */
function* listFreeLabels({ srgb, srlb }: Blocks, kept: ReadonlySet<number>): Generator<number, undefined> {
  const ranges = srlb ? [...srgb, srlb] : srgb;
  for (let label = FIRST_ADJACENCY_SID; label <= LAST_LABEL; label++) {
    const around = ranges.find(({ first, last }) => first <= label && label <= last);
    if (around) label = around.last;
    else if (!kept.has(label)) yield label;
  }
}

function completeLink(link: ImportedLink, labels: readonly Iterator<number, undefined>[]): TopologyLink {
  const { id, from, to, edge, igpMetric = 10, teMetric, latency, given } = link;
  const { local, remote, ...others } = given;
  const end = ({ id, number }: ImportedNode, leaves: Omit<LinkEnd, 'node'>, sends: boolean): LinkEnd => ({
    ...leaves,
    node: id,
    adjacencySid: leaves.adjacencySid ?? (sends ? labels[number - 1]?.next().value : undefined),
  });
  return {
    ...others,
    id,
    bidirectional: !edge.directed,
    source: end(from, local, true),
    destination: end(to, remote, !edge.directed),
    igpMetric,
    teMetric,
    latency: latency && Math.max(1, Math.round(latency.microseconds)),
  };
}

/** The nodes and links keep their order. What a commit would refuse is reported here, with its place in the file. */
export function completeTopology(
  nodes: readonly ImportedNode[],
  links: readonly ImportedLink[],
  report: Report,
): Topology {
  const sids = nodes.map(() => new Set<number>());
  for (const { from, to, given } of links) {
    if (given.local.adjacencySid !== undefined) sids[from.number - 1]?.add(given.local.adjacencySid);
    if (given.remote.adjacencySid !== undefined) sids[to.number - 1]?.add(given.remote.adjacencySid);
  }
  // A network's nodes mostly share one SRGB.
  const usualSrgb = nodes.find(({ given }) => given.srgb)?.given.srgb ?? [USUAL_SRGB];
  const blocks = nodes.map(({ given }, at) => chooseBlocks(given, usualSrgb, sids[at] ?? new Set()));
  const routerIds = chooseRouterIds(nodes, links);
  const indexes = chooseIndexes(nodes, blocks, report);
  const labels = blocks.map((each, at) => listFreeLabels(each, sids[at] ?? new Set()));

  const topology: Topology = {
    headend: undefined,
    flexAlgorithms: [],
    nodes: nodes.map(({ id, given: { enabled, ipv6RouterId, locators } }, at): TopologyNode => {
      const routerId = routerIds[at];
      const address = routerId ?? ipv6RouterId ?? '';
      return {
        id,
        enabled,
        routerId,
        ipv6RouterId,
        ...(blocks[at] as Blocks),
        prefixSids: [{ address, algorithm: 0, index: indexes[at] ?? 0, lastHop: 'php' }],
        locators: locators.map((prefix) => ({ prefix, algorithm: 0, endSid: splitPrefix(prefix).address })),
        algorithms: [],
      };
    }),
    links: links.map((link) => completeLink(link, labels)),
  };
  const positions = {
    node: new Map(nodes.map(({ id, source }) => [id, source.position])),
    link: new Map(links.map(({ id, edge }) => [id, edge.position])),
  };
  const refused = new Set<object>();
  for (const { element, problem } of faultsOf(topology)) {
    if (refused.has(element)) continue;
    refused.add(element);
    const kind = 'source' in element ? 'link' : 'node';
    const message = `The ${kind} "${element.id}" ${problem}.`;
    report({ tag: 'invalid-value', message, position: positions[kind].get(element.id) });
  }
  return topology;
}
