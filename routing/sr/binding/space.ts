// The SIDs that a headend can bind to its policies (RFC 9256 §6.2).
import { addressValue, ipv6Text, splitPrefix } from '../addresses.js';
import type { BindingAlert } from '../result.js';
import type { Router } from '../topology/graph.js';
import { blockSize, FIRST_LABEL, inRange, LAST_LABEL, labelAt, withoutRanges } from '../topology/labels.js';
import type { Dataplane, Sid } from '../topology/model.js';
import type { Network } from '../topology/network.js';
import { ofAlgorithm } from '../topology/sid-database.js';

/** Where dynamic binding SIDs come from. Some of its SIDs may be in use. */
export interface Pool {
  readonly size: number;
  at(index: number): Sid;
}

/** Just above the usual SRGB, where routers start too. */
const FIRST_DYNAMIC_LABEL = 24_000;
/** The lowest functions of a locator are left to SIDs that are configured. */
const FIRST_DYNAMIC_FUNCTION = 0x100;
const FUNCTION_BITS = 16;

export function dynamicPool(network: Network, headend: Router, dataplane: Dataplane): Pool {
  const { node } = headend;
  if (dataplane === 'mpls') {
    const all = [
      { first: FIRST_DYNAMIC_LABEL, last: LAST_LABEL },
      { first: FIRST_LABEL, last: FIRST_DYNAMIC_LABEL - 1 },
    ];
    const taken = [...node.srgb, ...(node.srlb ? [node.srlb] : [])];
    const free = all.flatMap((range) => withoutRanges(range, taken));
    return { size: blockSize(free), at: (index) => labelAt(free, index) as number };
  }
  const own = network.sids.ownOf(headend).locators;
  const { address, length } = splitPrefix((ofAlgorithm(own, 0) ?? own[0])?.prefix ?? '::/128');
  const bits = Math.min(FUNCTION_BITS, 128 - length);
  const first = bits === FUNCTION_BITS ? FIRST_DYNAMIC_FUNCTION : 1;
  const base = addressValue(address) ?? 0n;
  return {
    size: 2 ** bits - first,
    at: (index) => ipv6Text(base | (BigInt(first + index) << BigInt(128 - length - bits))),
  };
}

export function alertFor(sid: Sid, reason: BindingAlert['reason'], why: string): BindingAlert {
  return { sid, reason, message: `Binding SID ${sid} is not available: ${why}.` };
}

export function outsideSrlb({ node }: Router, sid: Sid): BindingAlert | undefined {
  if (typeof sid === 'string' || inRange(node.srlb, sid)) return undefined;
  const why = node.srlb
    ? `it is outside the SRLB ${node.srlb.first}..${node.srlb.last}`
    : 'the headend has no SRLB';
  return alertFor(sid, 'outside-srlb-range', why);
}

/** Why the topology rules a SID out. A link that is down keeps its SIDs. */
export function topologyObjection(network: Network, headend: Router, sid: Sid): BindingAlert | undefined {
  const isLabel = typeof sid === 'number';
  if (isLabel && headend.node.srgb.some((range) => inRange(range, sid))) {
    return alertFor(sid, 'already-exists', 'it is in the SRGB');
  }
  const arc = isLabel
    ? headend.outgoing.find(({ local }) => local.adjacencySid === sid)
    : network.sids.endXSid(sid)?.arc;
  if (arc) return alertFor(sid, 'already-exists', `it is a SID of link "${arc.link.id}"`);
  if (isLabel) return undefined;
  const locator = network.sids.locatorOf(sid);
  if (!locator?.owners.includes(headend)) {
    return alertFor(sid, 'outside-srlb-range', "it is outside the headend's locators");
  }
  return locator.item.endSid === sid
    ? alertFor(sid, 'already-exists', "it is the headend's End SID")
    : undefined;
}
