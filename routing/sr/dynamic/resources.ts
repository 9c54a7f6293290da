// What disjoint paths may not share.
import type { Disjointness } from '../policy.js';
import type { Arc } from '../topology/graph.js';
import type { Network } from '../topology/network.js';
import type { Problem } from './problem.js';

/** A link is numbered by the lower of its two arcs, and a node by its index. */
export type Resource = `${'link' | 'node' | 'srlg'} ${number}`;

export interface Member {
  /** Candidate paths of one policy are never active together, and so may share anything. */
  readonly policy: string;
  readonly type: Disjointness['type'];
  readonly problem: Problem;
}

export function avoidsNodes({ type }: Member): boolean {
  return type === 'node' || type === 'srlg-node';
}

function avoidsSrlgs({ type }: Member): boolean {
  return type === 'srlg' || type === 'srlg-node';
}

/** What `user` takes from `other` by using the arcs. Where their types differ, both hold. */
export function resourcesOf(user: Member, arcs: Iterable<Arc>, other: Member): Set<Resource> {
  const resources = new Set<Resource>();
  if (user.policy === other.policy) return resources;
  const nodes = avoidsNodes(user) || avoidsNodes(other);
  const srlgs = avoidsSrlgs(user) || avoidsSrlgs(other);
  const { network, target } = user.problem;
  for (const arc of arcs) {
    if (srlgs) for (const srlg of arc.link.srlgs) resources.add(`srlg ${srlg}`);
    if (nodes && arc.to !== target && arc.to !== other.problem.target) resources.add(`node ${arc.to.index}`);
    resources.add(`link ${Math.min(arc.index, network.twinOf(arc)?.index ?? Infinity)}`);
  }
  return resources;
}

export function arcsOf(network: Network, resource: Resource): readonly Arc[] {
  const [kind, digits] = resource.split(' ');
  const number = Number(digits);
  if (kind === 'srlg') return network.arcs.filter(({ link }) => link.srlgs.includes(number));
  if (kind === 'node') return network.routers[number]?.incoming ?? [];
  const arc = network.arcs[number] as Arc;
  return [arc, network.twinOf(arc) ?? arc];
}
