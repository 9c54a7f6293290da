import type { Network } from '../topology/network.js';
import type { Point } from './geometry.js';
import { arrow, cross, downLine, line } from './links.js';
import { badge, label, labelSize, type Role } from './nodes.js';
import type { MarkedPolicy } from './scene.js';
import { FAILURE_RED, FAINT_INK, INK, LINK_GREY, shortened, text, textWidth } from './svg.js';

export interface Legend {
  /** With its top left corner at the origin. */
  readonly markup: readonly string[];
  readonly width: number;
  readonly height: number;
}

/** One of the signs that a drawing uses. */
interface Sign {
  readonly width: number;
  draw(left: Point): string;
}

const ROW = 25;
const SWATCH = 34;
const TITLE_LEFT = SWATCH + 30;
const SPACE = 24;
const LONGEST_TITLE = 60;
const LONGEST_DETAIL = 90;
const LONGEST_WARNING = 150;
const MOST_WARNINGS = 3;

function nodeSign(name: string, role: Role): Sign {
  const size = labelSize(name);
  return { width: size.width, draw: ({ x, y }) => label(name, { ...size, x: x + size.width / 2, y }, role) };
}

function linkSign(meaning: string, draw: (from: Point, middle: Point, to: Point) => string): Sign {
  return {
    width: SWATCH + 8 + textWidth(meaning),
    draw: ({ x, y }) =>
      draw({ x, y }, { x: x + SWATCH / 2, y }, { x: x + SWATCH, y }) +
      text(meaning, x + SWATCH + 8, y, { fill: FAINT_INK }),
  };
}

function wordsSign(words: string): Sign {
  return { width: textWidth(words), draw: ({ x, y }) => text(words, x, y, { fill: FAINT_INK }) };
}

/** Only those that occur. */
function signsOf(network: Network, remarks: readonly string[]): Sign[] {
  const { arcs, routers } = network;
  return [
    nodeSign('headend', 'headend'),
    routers.some(({ node }) => !node.enabled) && nodeSign('node down', 'down'),
    arcs.some(({ link }) => !link.enabled) &&
      linkSign('link down', (from, middle, to) => downLine(from, to) + cross(middle)),
    arcs.some((arc) => arc.up && !network.twinOf(arc)?.up) &&
      linkSign(
        'one-way link',
        (from, middle, to) => line(from, to, LINK_GREY, 1.4) + arrow(middle, from, to, LINK_GREY),
      ),
    ...remarks.map(wordsSign),
  ].filter((sign) => sign !== false);
}

export function drawLegend(
  network: Network,
  policies: readonly MarkedPolicy[],
  remarks: readonly string[],
): Legend {
  const rows = policies.map((policy) => ({
    policy,
    title: shortened(policy.title, LONGEST_TITLE),
    detail: shortened(policy.detail, LONGEST_DETAIL),
    warnings: (policy.warnings ?? []).slice(0, MOST_WARNINGS).map((each) => shortened(each, LONGEST_WARNING)),
  }));
  const detailLeft = TITLE_LEFT + Math.max(0, ...rows.map(({ title }) => textWidth(title))) + SPACE / 2;
  let used = 0;
  const nextRow = (): number => (used++ + 0.5) * ROW;
  const markup = rows.map(({ policy, title, detail, warnings }) => {
    const y = nextRow();
    const fill = policy.up && !policy.losesTraffic ? FAINT_INK : FAILURE_RED;
    return [
      policy.up ? line({ x: 0, y }, { x: SWATCH, y }, policy.color, 4) : '',
      badge(policy, { x: SWATCH + 14, y }),
      text(title, TITLE_LEFT, y, { fill: INK }),
      text(detail, detailLeft, y, { fill }),
      ...warnings.map((warning) => text(warning, TITLE_LEFT, nextRow(), { fill })),
    ].join('');
  });
  const y = (used + 0.9) * ROW;
  let x = 0;
  for (const sign of signsOf(network, remarks)) {
    markup.push(sign.draw({ x, y }));
    x += sign.width + SPACE;
  }
  const width = Math.max(
    x - SPACE,
    ...rows.map(({ detail }) => detailLeft + textWidth(detail)),
    ...rows.flatMap(({ warnings }) => warnings.map((warning) => TITLE_LEFT + textWidth(warning))),
  );
  return { markup, width, height: y + ROW / 2 };
}
