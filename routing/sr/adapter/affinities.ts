// A link's affinities are those that it names, and those whose bit-position is set in its admin-group.

import { due, type Work } from '../../../base/index.js';
import type { Cursor } from '../../../yang/index.js';
import type { TopologyLink } from '../topology/model.js';
import { AFFINITY } from './places.js';

/** `group` is `0x` and hexadecimal digits. Bit 0 is the least significant (RFC 5305 §3.1). */
function* listSetBits(group: string): Generator<number> {
  for (let at = group.length - 1, lowest = 0; at >= 2; at--, lowest += 4) {
    const digit = Number.parseInt(group.charAt(at), 16);
    for (let bit = 0; bit < 4; bit++) if ((digit >> bit) & 1) yield lowest + bit;
  }
}

export function* withAdminGroups(
  links: readonly TopologyLink[],
  root: Cursor,
): Work<readonly TopologyLink[]> {
  if (!links.some(({ adminGroup }) => adminGroup !== undefined)) return links;
  const names = new Map<number | undefined, string>();
  for (const affinity of root.all(AFFINITY)) {
    names.set(affinity.number('bit-position'), affinity.text('name') ?? '');
    if (due()) yield;
  }
  const resolved: TopologyLink[] = [];
  for (const link of links) {
    const named = [...listSetBits(link.adminGroup ?? '')].flatMap((bit) => names.get(bit) ?? []);
    const affinities = [...new Set([...link.affinities, ...named])];
    resolved.push(named.length > 0 ? { ...link, affinities } : link);
    if (due()) yield;
  }
  return resolved;
}
