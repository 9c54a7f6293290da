// The links between two routers run side by side, and so do the paths on a link, as on a metro map.
import type { Arc, Router } from '../topology/graph.js';
import type { Network } from '../topology/network.js';
import { type Box, distance, type Point } from './geometry.js';
import type { MarkedPolicy } from './scene.js';
import { FAILURE_RED, LINK_GREY, PAPER, rounded, tag, tooltip } from './svg.js';

/** One line: a path's use of a link, or a link that no path uses. */
interface Lane {
  /** The link, in each direction that it has. */
  readonly arcs: readonly Arc[];
  /** Where its arrow starts, if it has one. */
  readonly from: Router | undefined;
  readonly policy?: MarkedPolicy;
}

/** Markup, by layer from the bottom. */
export interface DrawnLinks {
  readonly idle: string[];
  readonly paths: string[];
  readonly marks: string[];
}

const LANE_PITCH = 6;
const SHORTEST_WITH_ARROW = 36;
/** No wider than a node is high, so that every lane ends behind the node. */
const WIDEST_BUNDLE = 26;

function between(from: Point, to: Point, share: number, aside = 0): Point {
  const length = distance(from, to) || 1;
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  return { x: from.x + dx * share - (dy / length) * aside, y: from.y + dy * share + (dx / length) * aside };
}

export function line(from: Point, to: Point, stroke: string, width: number, dashes?: string): string {
  const ends = { x1: from.x, y1: from.y, x2: to.x, y2: to.y };
  return tag('line', { ...ends, stroke, 'stroke-width': width, 'stroke-dasharray': dashes });
}

function placed(at: Point, from: Point, to: Point): string {
  const degrees = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI;
  return `translate(${rounded(at.x)} ${rounded(at.y)}) rotate(${rounded(degrees)})`;
}

export function arrow(at: Point, from: Point, to: Point, fill: string): string {
  return tag('path', { d: 'M8 0L-5 6V-6Z', transform: placed(at, from, to), fill });
}

export function downLine(from: Point, to: Point): string {
  return line(from, to, FAILURE_RED, 1.8, '5 4');
}

export function cross(at: Point): string {
  const shape = { d: 'M-5-5L5 5M-5 5L5-5', transform: placed(at, at, at), 'stroke-linecap': 'round' };
  return (
    tag('path', { ...shape, stroke: PAPER, 'stroke-width': 7 }) +
    tag('path', { ...shape, stroke: FAILURE_RED, 'stroke-width': 2.8 })
  );
}

function lanesOf(arcs: readonly Arc[], policies: readonly MarkedPolicy[]): Lane[] {
  const used = policies.flatMap((policy) =>
    arcs
      .filter(({ hop }) => policy.hops.some(({ link, from }) => link === hop.link && from === hop.from))
      .map(({ from }) => ({ arcs, from, policy })),
  );
  if (used.length > 0) return used;
  const up = arcs.filter((arc) => arc.up);
  return [{ arcs, from: up.length === 1 ? up[0]?.from : undefined }];
}

/** The lanes between each pair of routers. */
function bundlesOf(network: Network, policies: readonly MarkedPolicy[]): Iterable<Lane[]> {
  const bundles = new Map<string, Lane[]>();
  for (const arc of network.arcs) {
    const twin = network.twinOf(arc);
    if (twin && twin.index < arc.index) continue;
    const pair = [arc.from.index, arc.to.index].sort((a, b) => a - b).join();
    const bundle = bundles.get(pair) ?? [];
    bundle.push(...lanesOf(twin ? [arc, twin] : [arc], policies));
    bundles.set(pair, bundle);
  }
  return bundles.values();
}

function describe({ link, hop }: Arc): string {
  const latency = link.latency === undefined ? '' : `, ${link.latency} us`;
  return `${link.id}: ${hop.from} to ${hop.to}, IGP metric ${link.igpMetric}${latency}`;
}

/** The share of the way from its centre to `other` that a box hides. */
function hiddenShare(box: Box, other: Point): number {
  return Math.min(
    box.width / 2 / (Math.abs(other.x - box.x) || 1),
    box.height / 2 / (Math.abs(other.y - box.y) || 1),
  );
}

function drawBundle(lanes: readonly Lane[], boxOf: (router: Router) => Box, drawn: DrawnLinks): void {
  const lead = lanes.find(({ policy }) => policy) ?? lanes[0];
  // Counting lanes across the direction of travel keeps paths in their order from one link to the next.
  const arc = lead?.arcs.find(({ from }) => from === lead.from) ?? lead?.arcs[0];
  if (!arc) return;
  const [start, end] = [boxOf(arc.from), boxOf(arc.to)];
  const [first, last] = [hiddenShare(start, end), 1 - hiddenShare(end, start)];
  const pitch = Math.min(LANE_PITCH, WIDEST_BUNDLE / lanes.length);
  const stagger = Math.min(14 / distance(start, end), (last - first) / (lanes.length + 1));
  // On a short link or in a wide bundle, arrows would hide the lanes.
  const fitsArrows = pitch === LANE_PITCH && distance(start, end) * (last - first) > SHORTEST_WITH_ARROW;
  lanes.forEach(({ arcs, from, policy }, at) => {
    const place = at - (lanes.length - 1) / 2;
    const pointAt = (share: number): Point => between(start, end, share, place * pitch);
    const [tail, head] = from === arc.to ? [pointAt(1), pointAt(0)] : [pointAt(0), pointAt(1)];
    const middle = pointAt((first + last) / 2 + place * stagger);
    const about = tooltip(...arcs.map(describe));
    if (policy) {
      const stroke = line(tail, head, PAPER, pitch) + line(tail, head, policy.color, pitch * 0.65);
      drawn.paths.push(tag('g', { class: `path path-${policy.number}` }, about, stroke));
    } else if (arcs.some(({ up }) => up)) {
      drawn.idle.push(tag('g', { class: 'link' }, about, line(tail, head, LINK_GREY, 1.4)));
    } else {
      drawn.idle.push(tag('g', { class: 'link down' }, about, downLine(tail, head)));
      if (arcs.some(({ link }) => !link.enabled)) drawn.marks.push(cross(middle));
    }
    if (from && (fitsArrows || !policy))
      drawn.marks.push(arrow(middle, tail, head, policy?.color ?? LINK_GREY));
  });
}

export function drawLinks(
  network: Network,
  policies: readonly MarkedPolicy[],
  boxOf: (router: Router) => Box,
): DrawnLinks {
  const drawn: DrawnLinks = { idle: [], paths: [], marks: [] };
  for (const lanes of bundlesOf(network, policies)) drawBundle(lanes, boxOf, drawn);
  return drawn;
}
