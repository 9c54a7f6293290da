import type { Work } from '../../../base/index.js';
import { type Branch, Itinerary } from '../itinerary.js';
import type { Segment, SegmentList } from '../policy.js';
import type { Hop, Loss } from '../result.js';
import type { Arc, Router } from '../topology/graph.js';
import { IMPLICIT_NULL } from '../topology/labels.js';
import { type Dataplane, dataplaneOf } from '../topology/model.js';
import type { Network } from '../topology/network.js';
import { describeSegment, resolveSegment } from './segment.js';

export interface ResolvedList {
  readonly dataplane: Dataplane;
  readonly branches: readonly Branch[];
  readonly hops: readonly Hop[];
  /** Where it ends, if that is known. */
  readonly ends: readonly Router[] | undefined;
  readonly certain: boolean;
  readonly doubts: readonly string[];
  readonly loss?: Loss | undefined;
}

function dataplaneOfSegment(segment: Segment): Dataplane {
  return segment.kind === 'sid' ? dataplaneOf(segment.sid) : segment.dataplane;
}

function isImplicitNull(segment: Segment): boolean {
  return segment.kind === 'sid' && segment.sid === IMPLICIT_NULL;
}

/** RFC 9256 §5.1. A string is a clause that says why the list is invalid. */
export function* resolveList(
  network: Network,
  headend: Router,
  segments: SegmentList,
): Work<ResolvedList | string> {
  const [first] = segments;
  if (!first) return 'it is empty';
  const dataplane = dataplaneOfSegment(first);
  const stranger = segments.find((segment) => dataplaneOfSegment(segment) !== dataplane);
  if (stranger) return `it mixes SR-MPLS and SRv6 at ${describeSegment(stranger)}`;
  if (segments.length === 1 && isImplicitNull(first)) {
    const branches = [{ nextHop: undefined, stack: [] }];
    return { dataplane, branches, hops: [], ends: undefined, certain: true, doubts: [] };
  }

  const itinerary = new Itinerary(network, headend);
  const doubts: string[] = [];
  const arcs = new Set<Arc>();
  for (const segment of segments) {
    // RFC 3032 §2.1: implicit null never appears in a stack.
    if (itinerary.started && isImplicitNull(segment)) continue;
    const resolution = resolveSegment(network, segment, itinerary.readers);
    if (typeof resolution === 'string') return `${describeSegment(segment)} ${resolution}`;
    const { problem, doubt } = itinerary.add(resolution, segment.kind === 'sid' ? segment.sid : undefined);
    if (problem) return `${describeSegment(segment)} ${problem}`;
    if (doubt) doubts.push(`${describeSegment(segment)} ${doubt}`);
    // Each segment of a long list may cross the same thousands of equal-cost links.
    for (const arc of itinerary.arcs.splice(0)) arcs.add(arc);
    yield;
  }
  if (!itinerary.started) return 'it never leaves the headend';
  const { branches, position, certain, loss } = itinerary;
  const hops = Array.from(arcs, ({ hop }) => hop);
  return { dataplane, branches, hops, ends: position, certain, doubts, loss };
}
