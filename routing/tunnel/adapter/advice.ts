// What the draft gives a meaning to, but is probably not meant.

import { due, type Work } from '../../../base/index.js';
import type { Remark } from '../../../datastore/index.js';
import type { Cursor } from '../../../yang/index.js';
import { describePath } from '../../../yang/index.js';
import { choose } from '../choice.js';
import { bindingsOf, findBinding } from '../model.js';
import { OBSTACLES } from '../reasons.js';
import type { TunnelState } from '../state.js';
import { BINDING, SELECTOR, SELECTOR_NODE, TUNNEL_POLICY } from './places.js';

export function* adviceFor(root: Cursor, state: TunnelState): Work<Remark[]> {
  const remarks: Remark[] = [];
  const remark = (kind: string, place: Cursor | undefined, text: string): void => {
    const path = place?.path() ?? [];
    remarks.push({ kind, path, message: `In ${describePath(path)}: ${text}` });
  };
  for (const policy of state.catalog.policies.values()) {
    const entry = root.entry(TUNNEL_POLICY, policy.name);
    if (policy.mode === 'sequence' && policy.types.length === 0) {
      remark('empty-sequence', entry, 'the sequence has no tunnel type, so it never chooses a tunnel.');
    }
    for (const { nextHop } of bindingsOf(policy).values()) {
      if (due()) yield;
      const counted = findBinding(policy, nextHop)?.nextHop;
      if (counted !== nextHop) {
        const text = `the binding for ${counted} is for the same next hop, and takes the place of this one.`;
        remark('shadowed-binding', entry?.entry(BINDING, nextHop), text);
        continue;
      }
      for (const { tunnel, obstacle } of choose(state, policy, nextHop).passedOver) {
        if (obstacle !== 'not-te' && obstacle !== 'other-destination') continue;
        const text = `"${tunnel.name}" is never available. ${OBSTACLES[obstacle]}`;
        remark('unusable-binding', entry?.entry(BINDING, nextHop), text);
      }
    }
  }
  for (const { name, nodes } of state.catalog.selectors.values()) {
    for (const { sequence, permit, policy } of nodes.values()) {
      if (due()) yield;
      if (permit || policy === undefined) continue;
      const node = root.entry(SELECTOR, name)?.entry(SELECTOR_NODE, sequence);
      remark('unapplied-policy', node, `the node denies, so policy "${policy}" is not applied.`);
    }
  }
  return remarks;
}
