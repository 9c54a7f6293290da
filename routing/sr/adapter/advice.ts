import { due, quoted, type Work } from '../../../base/index.js';
import type { Remark } from '../../../datastore/index.js';
import type { Cursor } from '../../../yang/index.js';
import { describePolicy } from '../policy.js';
import { activePath, type PolicyState } from '../result.js';
import type { SrState } from '../state.js';
import { AFFINITY, INTERFACE, POLICY } from './places.js';

/** A policy that is down is valid configuration, but is rarely what was meant. */
export function* adviceFor(state: SrState, root: Cursor): Work<Remark[]> {
  const remarks = yield* adviseOnTopology(state, root);
  for (const each of state.policies.values()) {
    const { color, endpoint } = each.policy;
    for (const [kind, message] of remarksOn(each)) {
      remarks.push({ kind, message, path: root.entry(POLICY, color, endpoint)?.path() ?? [] });
    }
    if (due()) yield;
  }
  return remarks;
}

function* adviseOnTopology({ network }: SrState, root: Cursor): Work<Remark[]> {
  const remarks: Remark[] = [];
  const { links } = network.topology;
  if (links.some(({ adminGroup }) => adminGroup !== undefined)) {
    const onLinks = new Set(links.flatMap(({ affinities }) => affinities));
    for (const affinity of root.all(AFFINITY)) {
      if (due()) yield;
      const name = affinity.text('name') ?? '';
      if (affinity.get('bit-position') || onLinks.has(name)) continue;
      const message = `The affinity ${quoted(name)} has no bit-position, so no admin-group gives it to a link.`;
      remarks.push({ kind: 'affinity-without-bit', message, path: affinity.path() });
    }
  }
  for (const { up, hop } of network.headend?.outgoing ?? []) {
    const port = up && hop.interface !== undefined ? root.entry(INTERFACE, hop.interface) : undefined;
    if (!port || port.flag('enabled')) continue;
    const link = `link ${quoted(hop.link)}, which leaves through it, is up until its own "enabled" is false`;
    const message = `The interface ${quoted(hop.interface ?? '')} is not enabled, but ${link}.`;
    remarks.push({ kind: 'link-on-disabled-interface', message, path: port.path() });
  }
  return remarks;
}

function remarksOn(state: PolicyState): [kind: string, message: string][] {
  const { policy, downReason, candidates, alerts } = state;
  if (!policy.adminUp) return [];
  const subject = `For ${describePolicy(policy)}`;
  if (downReason) {
    const why = candidates[0]?.invalidReason ?? 'It has no candidate path.';
    return [['sr-policy-down', `${subject}, no path is valid. ${why}`]];
  }
  const doubts = [...(activePath(state)?.warnings ?? []), ...alerts.map(({ message }) => message)];
  return doubts.map((doubt) => ['sr-path-warning', `${subject}: ${doubt}`]);
}
