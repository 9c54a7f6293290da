// A network with paths on it, as an SVG document.
import { compareValues } from '../../../yang/index.js';
import type { Router } from '../topology/graph.js';
import type { Network } from '../topology/network.js';
import { type Box, boundsOf, gapBetween, separate } from './geometry.js';
import { layOutDots, layOutLabels } from './layout.js';
import { drawLegend } from './legend.js';
import { drawLinks, line } from './links.js';
import { type DrawnNode, drawDot, drawLabel, labelSize, type Role } from './nodes.js';
import type { DrawnPolicy, MarkedPolicy } from './scene.js';
import { FONT_FAMILY, FONT_SIZE, LINK_GREY, PAPER, PATH_COLORS, rounded, tag, tooltip } from './svg.js';

export const MOST_DRAWN_POLICIES = PATH_COLORS.length;

/** In a larger network, most nodes are dots. */
const MOST_NAMED_NODES = 100;
const MARGIN = 28;
/** Leaves room for a badge. */
const LEAST_GAP = 14;
const DOT = { width: 0, height: 0 };

function placeNodes(network: Network, policies: readonly MarkedPolicy[]): DrawnNode[] {
  const { headend } = network;
  // The engine's own order is chosen for speed, and must not decide the layout.
  const routers = network.routers.toSorted((a, b) => compareValues(a.node.id, b.node.id));
  const namesAll = routers.length <= MOST_NAMED_NODES;
  const points = namesAll ? layOutLabels(routers, ({ node }) => labelSize(node.id)) : layOutDots(routers);
  // Paths read best from left to right.
  const middle = points.reduce((sum, { x }) => sum + x, 0) / points.length;
  const start = headend && points[routers.indexOf(headend)];
  const mirror = start && start.x > middle ? -1 : 1;
  const visited = new Set(policies.flatMap(({ hops }) => hops.map(({ to }) => to)));
  const roleOf = (router: Router): Role => {
    if (!router.node.enabled) return 'down';
    if (router === headend) return 'headend';
    return visited.has(router.node.id) ? 'on-path' : 'idle';
  };
  return routers.map((router, at) => {
    const { node } = router;
    const { x = 0, y = 0 } = points[at] ?? {};
    const role = roleOf(router);
    const ending = policies.filter(({ endpoints }) => endpoints.includes(node.id));
    const isNamed = namesAll || router === headend || ending.length > 0;
    return {
      node,
      role,
      ending,
      box: { x: x * mirror, y, ...(isNamed ? labelSize(node.id, ending.length) : DOT) },
    };
  });
}

/** Turns the dots that matter into labels, where a label would hide no other node that matters. */
function namedWhereThereIsRoom(nodes: readonly DrawnNode[]): DrawnNode[] {
  const taken = nodes.filter(({ role, box }) => role !== 'idle' || box.width > 0).map(({ box }) => box);
  return nodes.map((drawn) => {
    if (drawn.role === 'idle' || drawn.box.width > 0) return drawn;
    const box = { ...drawn.box, ...labelSize(drawn.node.id) };
    if (taken.some((other) => other !== drawn.box && gapBetween(box, other) < 2 * LEAST_GAP)) return drawn;
    taken.push(box);
    return { ...drawn, box };
  });
}

function lines(markup: readonly string[]): string {
  return `\n${markup.join('\n')}\n`;
}

function moved(x: number, y: number, markup: readonly string[]): string {
  return tag('g', { transform: `translate(${rounded(x)} ${rounded(y)})` }, lines(markup));
}

/** The network must have a node. The same input always gives the same text. */
export function drawPaths(network: Network, all: readonly DrawnPolicy[]): string {
  const policies = PATH_COLORS.flatMap((color, at) => {
    const policy = all[at];
    return policy ? { ...policy, number: at + 1, color } : [];
  });
  const placed = placeNodes(network, policies);
  separate(
    placed.map(({ box }) => box).filter(({ width }) => width > 0),
    LEAST_GAP,
  );
  const nodes = namedWhereThereIsRoom(placed);
  const boxes = new Map(nodes.map(({ node, box }) => [node, box]));
  const links = drawLinks(network, policies, ({ node }) => boxes.get(node) as Box);
  const dots = nodes.filter(({ box }) => box.width === 0);
  const map = [
    ...links.idle,
    ...dots.filter(({ role }) => role === 'idle').map(drawDot),
    ...links.paths,
    ...links.marks,
    ...dots.filter(({ role }) => role !== 'idle').map(drawDot),
    ...nodes.filter(({ box }) => box.width > 0).map(drawLabel),
  ];

  const legend = drawLegend(network, policies, [
    ...(policies.length > 0 ? ['A number marks the endpoint of its policy.'] : []),
    ...(all.length > policies.length ? [`${policies.length} of ${all.length} policies are shown.`] : []),
  ]);
  const bounds = boundsOf([...boxes.values()]);
  const width = Math.ceil(Math.max(bounds.width, legend.width) + 2 * MARGIN);
  const rule = bounds.height + 2 * MARGIN;
  const height = Math.ceil(rule + legend.height + 1.25 * MARGIN);
  const frame = { xmlns: 'http://www.w3.org/2000/svg', width, height, viewBox: `0 0 ${width} ${height}` };
  const content = [
    tooltip(`SR policy paths from ${network.topology.headend}`),
    tag('rect', { width, height, fill: PAPER }),
    moved(width / 2 - bounds.x, rule / 2 - bounds.y, map),
    line({ x: MARGIN, y: rule }, { x: width - MARGIN, y: rule }, LINK_GREY, 1),
    moved(MARGIN, rule + MARGIN / 2, legend.markup),
  ];
  return `${tag('svg', { ...frame, 'font-family': FONT_FAMILY, 'font-size': FONT_SIZE }, lines(content))}\n`;
}
