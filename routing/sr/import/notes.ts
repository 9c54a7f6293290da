// What an import assumed, changed or left out, in sentences.
import { counted, quoted } from '../../../yang/text/wording.js';
import type { ImportedLink } from './links.js';
import type { ImportedNode } from './nodes.js';

const MOST_NAMES = 20;

/** Nothing when there are no such links. */
function about(links: readonly ImportedLink[], sentence: (which: string) => string): string[] {
  const line = links[0]?.edge.position?.line;
  const where = links.length === 1 ? `line ${line}` : `the first on line ${line}`;
  return links.length > 0 ? [sentence(`${counted(links.length, 'link')} (${where})`)] : [];
}

export function renamingNotes(nodes: readonly ImportedNode[]): string[] {
  const renamed = nodes.filter(({ id, label }) => id !== label);
  if (!renamed[0]) return [];
  const example = `${quoted(renamed[0].label)} is "${renamed[0].id}"`;
  return [`Renamed ${counted(renamed.length, 'node')}, as ids must be distinct URIs: ${example}.`];
}

export function loopNotes(loops: readonly ImportedLink[]): string[] {
  return about(loops, (which) => `Left out ${which} from a node to itself.`);
}

export function metricNotes(links: readonly ImportedLink[]): string[] {
  const bases = new Map<string, number>();
  for (const { latency } of links) if (latency) bases.set(latency.basis, (bases.get(latency.basis) ?? 0) + 1);
  return [
    ...about(
      links.filter(({ igpMetric }) => igpMetric === undefined),
      (which) => `There is no weight for ${which}, so the IGP metric is the default, 10.`,
    ),
    ...Array.from(bases, ([basis, count]) => `The latency of ${counted(count, 'link')} is ${basis}.`),
    ...about(
      links.filter(({ latency }) => latency && latency.microseconds < 1),
      (which) => `The latency of ${which} is raised to the least there is, 1 us.`,
    ),
    ...about(
      links.filter(({ latency }) => !latency),
      (which) => `There is no latency for ${which}. Paths that minimise or bound latency avoid such links.`,
    ),
  ];
}

export function unusedNotes(kind: 'node' | 'link', names: readonly string[]): string[] {
  const shown = names.slice(0, MOST_NAMES).map(quoted).join(', ');
  const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : '';
  return names.length > 0 ? [`These ${kind} attributes are not used: ${shown}${more}.`] : [];
}
