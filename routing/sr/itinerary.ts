// From resolved segments to next hops and a stack. Explicit and dynamic paths both go this way.
import { shortened } from '../../base/index.js';
import { isReachedByIpv6 } from './addresses.js';
import type { Loss, NextHop } from './result.js';
import type { Arc, Router } from './topology/graph.js';
import { IPV4_EXPLICIT_NULL, IPV6_EXPLICIT_NULL, labelAt } from './topology/labels.js';
import { Memo } from './topology/memo.js';
import type { PrefixSid, Sid } from './topology/model.js';
import type { Network } from './topology/network.js';
import { enabledOnly } from './topology/sid-database.js';

/** What a segment tells the network to do. */
export type Instruction =
  | (Routed & { readonly kind: 'prefix-sid'; readonly sid: PrefixSid })
  /** With an arc it is an End.X SID, which is routed to its owner like any other. */
  | (Routed & Failed & { readonly kind: 'srv6-sid'; readonly sid: string; readonly arc?: Arc })
  /** The headend needs no SID to use a link of its own. */
  | { readonly kind: 'adjacency'; readonly label: number | undefined; readonly arc: Arc }
  /** A SID that nothing that is up explains. */
  | (Failed & { readonly kind: 'opaque'; readonly sid: Sid });

interface Failed {
  /** A clause that names the node or link of the SID, if that is down. */
  readonly outage?: string | undefined;
}

interface Routed {
  /** Those that are up. */
  readonly owners: readonly Router[];
  readonly algorithm: number;
}

type RoutedInstruction = Extract<Instruction, Routed>;

export interface Branch {
  readonly nextHop: NextHop | undefined;
  readonly stack: readonly Sid[];
}

export function describeRouters(routers: readonly Router[]): string {
  const ids = routers.slice(0, 3).map(({ node }) => `"${shortened(node.id)}"`);
  return `node ${ids.join(' or ')}${routers.length > ids.length ? ' or others' : ''}`;
}

/** Follows a packet from the headend, one segment at a time. Problems and doubts are clauses about a segment. */
export class Itinerary {
  /** Of all branches. One that several segments use is there for each. */
  readonly arcs: Arc[] = [];
  /** Where the segments so far end; undefined when that is not known. */
  position: readonly Router[] | undefined;
  /** Each segment was followed to a single router. */
  certain = true;
  /** How much of the traffic is known to be dropped on the way. */
  loss: Loss | undefined;
  private departures: { readonly arc: Arc; readonly top: Sid | undefined }[] = [];
  private readonly below: Sid[] = [];

  constructor(
    private readonly network: Network,
    private readonly headend: Router,
  ) {
    this.position = [headend];
  }

  get started(): boolean {
    return this.departures.length > 0;
  }

  /** The routers that may find the next segment on top of the stack. */
  get readers(): readonly Router[] {
    return this.position ?? enabledOnly(this.network.routers);
  }

  /** Branches with the same top SID share their stack, which may be long. */
  get branches(): Branch[] {
    const stacks = new Memo<Sid, readonly Sid[]>();
    return this.departures.map(({ arc, top }) => ({
      nextHop: arc.hop,
      stack: top === undefined ? this.below : stacks.get(top, () => [top, ...this.below]),
    }));
  }

  /** `given` is a SID to push as it is. A problem makes the list invalid, and a doubt does not. */
  add(instruction: Instruction, given?: Sid): { problem?: string | undefined; doubt?: string | undefined } {
    if (this.started) {
      const problem = this.push(instruction, given);
      return problem ? { problem } : { doubt: this.follow(instruction, this.position) };
    }
    const arc = 'arc' in instruction ? instruction.arc : undefined;
    if (arc?.from === this.headend) {
      this.departures = [{ arc, top: undefined }];
      return { doubt: this.follow({ kind: 'adjacency', label: undefined, arc }, this.position) };
    }
    if (instruction.kind === 'opaque') return { problem: 'is not a SID that the headend can forward on' };
    if (instruction.kind === 'adjacency') {
      return { problem: `comes first, but is an adjacency of ${describeRouters([instruction.arc.from])}` };
    }
    // The headend is where its own SID leads, so the next segment is the first.
    if (instruction.owners.includes(this.headend)) return {};
    const problem = this.depart(instruction);
    if (problem) return { problem };
    for (const { arc } of this.departures) this.arcs.push(arc);
    const nextHops = this.departures.map(({ arc }) => arc.to);
    return { doubt: this.follow(instruction, nextHops) };
  }

  private depart(instruction: RoutedInstruction): string | undefined {
    const plane = this.network.plane(instruction.algorithm);
    const toward = plane.toward(instruction.owners);
    const arcs = plane.nextHops(this.headend, toward);
    if (arcs.length === 0)
      return `leads to ${describeRouters(instruction.owners)}, to which the headend has no path`;
    this.departures = arcs.flatMap((arc) => {
      const tops = instruction.kind === 'srv6-sid' ? [instruction.sid] : labelsFor(arc.to, instruction.sid);
      return tops ? [{ arc, top: tops[0] }] : [];
    });
    return this.started ? undefined : 'has an index that is beyond the SRGB of every next hop';
  }

  private push(instruction: Instruction, given: Sid | undefined): string | undefined {
    if (given !== undefined) this.below.push(given);
    else if (instruction.kind === 'prefix-sid') return this.pushIndex(instruction.sid.index);
    else if (instruction.kind !== 'adjacency') this.below.push(instruction.sid);
    else if (instruction.label !== undefined) this.below.push(instruction.label);
    else return `is link "${shortened(instruction.arc.link.id)}", which has no SID for this data plane`;
    return undefined;
  }

  private pushIndex(index: number): string | undefined {
    const { readers } = this;
    const lacking = readers.filter(({ srgbSize }) => index >= srgbSize);
    if (lacking.length > 0)
      return `has index ${index}, which is beyond the SRGB of ${describeRouters(lacking)}`;
    const [label, other] = new Set(readers.map(({ node }) => labelAt(node.srgb, index)));
    if (label === undefined || other !== undefined) {
      return 'has no single label, as the nodes that may read it have different SRGBs';
    }
    this.below.push(label);
    return undefined;
  }

  private follow(instruction: Instruction, from: readonly Router[] | undefined): string | undefined {
    if (instruction.kind === 'opaque') {
      if (instruction.outage) this.lose('all');
      if (instruction.sid !== IPV4_EXPLICIT_NULL && instruction.sid !== IPV6_EXPLICIT_NULL)
        this.arrive(undefined);
      return instruction.outage;
    }
    let doubt: string | undefined;
    if (instruction.kind !== 'adjacency') {
      doubt = this.route(instruction, from ?? []);
      this.arrive(instruction.owners);
      if (instruction.kind === 'srv6-sid' && instruction.outage) {
        return this.follow({ kind: 'opaque', sid: instruction.sid, outage: instruction.outage }, from);
      }
    } else if (from?.some((router) => router !== instruction.arc.from)) {
      const owner = describeRouters([instruction.arc.from]);
      doubt = `is an adjacency of ${owner}, but is read by ${describeRouters(from)}`;
    }
    if (instruction.kind !== 'prefix-sid' && instruction.arc) {
      this.arcs.push(instruction.arc);
      this.arrive([instruction.arc.to]);
    }
    if (doubt) this.certain = false;
    return doubt;
  }

  private route(instruction: RoutedInstruction, from: readonly Router[]): string | undefined {
    const plane = this.network.plane(instruction.algorithm);
    const toward = plane.toward(instruction.owners);
    const arcs = plane.branches(from, toward);
    for (const arc of arcs) this.arcs.push(arc);
    const cutOff = from.find(({ index }) => toward[index] === Infinity);
    if (cutOff) {
      this.lose(from.every(({ index }) => toward[index] === Infinity) ? 'all' : 'some');
      return `cannot be reached from ${describeRouters([cutOff])}`;
    }
    if (instruction.kind !== 'prefix-sid' || instruction.sid.index < this.network.smallestSrgb)
      return undefined;
    const lacking = arcs.find((arc) => instruction.sid.index >= arc.from.srgbSize);
    if (lacking) this.lose('some');
    return lacking && `has no label at ${describeRouters([lacking.from])}, which is on its way`;
  }

  private lose(loss: Loss): void {
    if (this.loss !== 'all') this.loss = loss;
  }

  private arrive(position: readonly Router[] | undefined): void {
    this.position = position;
    if (position?.length !== 1) this.certain = false;
  }
}

/** What a neighbor expects for a prefix SID: a label, or none (RFC 9256 §8.3). Undefined if it has no use for it. */
function labelsFor({ node }: Router, { index, address }: PrefixSid): number[] | undefined {
  const lastHop = node.prefixSids.find((own) => own.index === index)?.lastHop;
  if (lastHop === 'php') return [];
  if (lastHop === 'explicit-null')
    return [isReachedByIpv6(address) ? IPV6_EXPLICIT_NULL : IPV4_EXPLICIT_NULL];
  const label = labelAt(node.srgb, index);
  return label === undefined ? undefined : [label];
}
