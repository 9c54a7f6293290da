// A router is a box with its name in it, or in a large network a dot.
import type { TopologyNode } from '../topology/model.js';
import type { Box, Point } from './geometry.js';
import type { Size } from './layout.js';
import type { MarkedPolicy } from './scene.js';
import { FAILURE_RED, FAINT_INK, INK, PAPER, shortened, tag, text, textWidth, tooltip } from './svg.js';

export type Role = 'headend' | 'down' | 'on-path' | 'idle';

export interface DrawnNode {
  readonly node: TopologyNode;
  readonly role: Role;
  /** The policies that end here. */
  readonly ending: readonly MarkedPolicy[];
  readonly box: Box;
}

const LONGEST_NAME = 26;
const HEIGHT = 26;
const PADDING = 8;
const BADGE_RADIUS = 8.5;
const BADGE_PITCH = 2 * BADGE_RADIUS + 1;

const LOOKS: Readonly<Record<Role, { fill: string; stroke: string; ink: string; weight?: string }>> = {
  headend: { fill: INK, stroke: INK, ink: PAPER, weight: 'bold' },
  down: { fill: '#fdeced', stroke: FAILURE_RED, ink: FAILURE_RED },
  'on-path': { fill: PAPER, stroke: INK, ink: INK, weight: 'bold' },
  idle: { fill: '#f4f5f7', stroke: '#b4bbc6', ink: FAINT_INK },
};

/** A box is wide enough for its badges too. */
export function labelSize(name: string, badges = 0): Size {
  const width = Math.max(
    textWidth(shortened(name, LONGEST_NAME)) + 2 * PADDING,
    badges * BADGE_PITCH,
    HEIGHT,
  );
  return { width, height: HEIGHT };
}

export function label(name: string, { x, y, width, height }: Box, role: Role): string {
  const { fill, stroke, ink, weight } = LOOKS[role];
  const frame = { x: x - width / 2, y: y - height / 2, width, height, rx: 7 };
  return (
    tag('rect', { ...frame, fill, stroke, 'stroke-width': weight ? 1.5 : 1 }) +
    text(shortened(name, LONGEST_NAME), x, y, { fill: ink, 'font-weight': weight, 'text-anchor': 'middle' })
  );
}

/** Hollow while the policy is down, or loses traffic. */
export function badge({ number, color, up, losesTraffic }: MarkedPolicy, { x, y }: Point): string {
  const [fill, ink] = up && !losesTraffic ? [color, PAPER] : [PAPER, color];
  const font = { 'font-size': 11, 'font-weight': 'bold', 'text-anchor': 'middle' };
  return (
    tag('circle', { cx: x, cy: y, r: BADGE_RADIUS, fill, stroke: ink, 'stroke-width': 1.2 }) +
    text(String(number), x, y - 0.6, { fill: ink, ...font })
  );
}

function describe({ id, routerId, ipv6RouterId }: TopologyNode): string {
  return tooltip([id, routerId, ipv6RouterId].filter((part) => part !== undefined).join(', '));
}

export function drawLabel({ node, role, ending, box }: DrawnNode): string {
  const corner = { x: box.x + box.width / 2 - 2, y: box.y - box.height / 2 - 3 };
  const badges = ending.map((policy, at) =>
    badge(policy, { ...corner, x: corner.x - (ending.length - 1 - at) * BADGE_PITCH }),
  );
  return tag('g', { class: `node ${role}` }, describe(node), label(node.id, box, role), ...badges);
}

export function drawDot({ node, role, box }: DrawnNode): string {
  const { fill, stroke } = LOOKS[role];
  const look = role === 'idle' ? { r: 2.5, fill: stroke } : { r: 4, fill, stroke, 'stroke-width': 1.5 };
  return tag('circle', { class: `node ${role}`, cx: box.x, cy: box.y, ...look }, describe(node));
}
