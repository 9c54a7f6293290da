// What an import assumed, changed or left out, in sentences.
import { counted, grouped, quoted } from '../../../base/index.js';
import type { UnusedAttributes } from './attributes.js';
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

export function linkIdNotes(links: readonly ImportedLink[]): string[] {
  return about(
    links.filter(({ id, givenId }) => givenId !== '' && id !== givenId),
    (which) => `The ids of ${which} are not used, as some repeat.`,
  );
}

/** Only where the file gives some and not others, since that may be an oversight. */
export function numberingNotes(nodes: readonly ImportedNode[], links: readonly ImportedLink[]): string[] {
  const ends = links.flatMap(({ edge, given }) =>
    edge.directed ? [given.local] : [given.local, given.remote],
  );
  const kinds: [noun: string, plural: string, given: unknown[]][] = [
    ['router id', 'router ids', nodes.map(({ given }) => given.routerId ?? given.ipv6RouterId)],
    ['SID index', 'SID indexes', nodes.map(({ given }) => given.sid)],
    ['SRGB', 'SRGBs', nodes.map(({ given }) => given.srgb)],
    ['adjacency SID', 'adjacency SIDs', ends.map(({ adjacencySid }) => adjacencySid)],
  ];
  return kinds.flatMap(([noun, plural, given]) => {
    const lacking = given.filter((value) => value === undefined).length;
    if (lacking === 0 || lacking === given.length) return [];
    return `Kept ${counted(given.length - lacking, noun, plural)} from the file, and chose ${grouped(lacking)} more.`;
  });
}

function listNames(names: readonly string[]): string {
  const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : '';
  return names.slice(0, MOST_NAMES).map(quoted).join(', ') + more;
}

export function unusedNotes(kind: 'graph' | 'node' | 'link', unused: UnusedAttributes): string[] {
  // A node's place is read only if one of its links has no better latency.
  const partly = unused.partly.filter((name) => !/^(lat|lon|lng)/i.test(name) || kind !== 'node');
  return [
    unused.never.length > 0 && `These ${kind} attributes are not used: ${listNames(unused.never)}.`,
    partly.length > 0 &&
      `These ${kind} attributes are not used where another takes their place: ${listNames(partly)}.`,
  ].filter((note) => note !== false);
}
