import { due, type Work } from '../../../yang/work.js';
import type { PolicyId } from '../../sr/policy.js';
import { activeCandidate } from '../../sr/result.js';
import { findPolicy, type SrState } from '../../sr/state.js';
import { update } from '../../sr/update.js';

interface Element {
  readonly id: string;
  readonly enabled: boolean;
}

function withOutages<T extends Element>(before: readonly T[], after: readonly T[]): T[] {
  const down = new Set(after.filter(({ enabled }) => !enabled).map(({ id }) => id));
  return before.map((each) => (each.enabled && down.has(each.id) ? { ...each, enabled: false } : each));
}

function isUp(state: SrState, id: PolicyId): boolean {
  return activeCandidate(findPolicy(state, id)) !== undefined;
}

/** Tells the policies that a change takes down by its own doing. */
export class Losses {
  /** The state before, with the links and nodes that the change marks down: those have failed whatever we say. */
  private baseline: SrState | undefined;

  constructor(
    private readonly before: SrState,
    private readonly after: SrState,
  ) {}

  *among(ids: Iterable<PolicyId>): Work<PolicyId[]> {
    const lost: PolicyId[] = [];
    for (const id of ids) {
      if (due()) yield;
      if (!isUp(this.before, id) || isUp(this.after, id)) continue;
      this.baseline ??= yield* this.afterOutages();
      if (isUp(this.baseline, id)) lost.push(id);
    }
    return lost;
  }

  private afterOutages(): Work<SrState> {
    const [old, current] = [this.before.network.topology, this.after.network.topology];
    const nodes = withOutages(old.nodes, current.nodes);
    const links = withOutages(old.links, current.links);
    return update(this.before, { now: this.before.updatedAt, topology: { ...old, nodes, links } });
  }
}
