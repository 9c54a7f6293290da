// Finds the SR policies that a change takes down by its own doing. Marking a link or node down only records
// what has happened, so it is exempt; the rest of the change is judged for every way in which the outages can end.
import { isDeepStrictEqual } from 'node:util';
import { due, type Work } from '../../../base/index.js';
import type { Policy, PolicyId } from '../../sr/index.js';
import {
  activeCandidate,
  activePath,
  findPolicy,
  type PolicyState,
  type SrState,
  update,
} from '../../sr/index.js';
import {
  differOnlyInOutages,
  findElements,
  findRelated,
  nameElement,
  type Outages,
  OutageTrials,
  withOutages,
} from './outages.js';

export interface PolicyLoss {
  /** As it is before the change. */
  readonly policy: Policy;
  /** As it would be. Undefined if the change deletes it. */
  readonly after: PolicyState | undefined;
  /** The links and nodes that are marked down, and have to be up for the loss to show. */
  readonly recovered: readonly string[];
  /** The search gave up, so the policy may or may not be lost. */
  readonly isUncertain?: true;
}

interface Markings {
  /** Down after the change; or down before it, and deleted by it. */
  readonly outages: Outages;
  /** Down before the change, or marked down by it. */
  readonly everDown: Outages;
  readonly marksDown: boolean;
  readonly isOtherwiseSameNetwork: boolean;
}

/**
 * For one policy. The ways in which outages can end are exponentially many, though few usually matter. A trial
 * costs as much as the network is large, so a small network gets more of them.
 */
function limitTrials({ network: { topology } }: SrState): number {
  return Math.max(200, 50_000 / Math.max(25, topology.nodes.length + topology.links.length));
}

function isUp(state: PolicyState | undefined): boolean {
  return activeCandidate(state) !== undefined;
}

/** A list of labels stays up when an outage cuts it after its first segment (RFC 9256 §5.1). */
function carriesTraffic(state: PolicyState | undefined): boolean {
  return isUp(state) && activePath(state)?.loss !== 'all';
}

function elementsOn(state: PolicyState | undefined): string[] {
  return (activePath(state)?.hops ?? []).flatMap(({ link, from, to }) => [
    nameElement('node', from),
    nameElement('link', link),
    nameElement('node', to),
  ]);
}

function* readMarkings(before: SrState, after: SrState): Work<Markings> {
  const [old, current] = [before.network.topology, after.network.topology];
  const wasDown = yield* findElements(old, ({ enabled }) => !enabled);
  const isDown = old === current ? wasDown : yield* findElements(current, ({ enabled }) => !enabled);
  const remaining =
    old === current || wasDown.size === 0 ? wasDown : yield* findElements(current, () => true);
  const everDown = new Set([...wasDown, ...isDown]);
  return {
    outages: new Set([...everDown].filter((name) => isDown.has(name) || !remaining.has(name))),
    everDown,
    marksDown: everDown.size > wasDown.size,
    isOtherwiseSameNetwork:
      isDeepStrictEqual(before.settings, after.settings) && (yield* differOnlyInOutages(old, current)),
  };
}

export class Losses {
  private markings: Markings | undefined;
  /** The state before, with the links and nodes that the change marks down. */
  private baseline: SrState | undefined;
  private readonly trials: { readonly before: OutageTrials; readonly after: OutageTrials };

  constructor(
    private readonly before: SrState,
    private readonly after: SrState,
  ) {
    this.trials = { before: new OutageTrials(before), after: new OutageTrials(after) };
  }

  *find(id: PolicyId): Work<PolicyLoss | undefined> {
    const [before, after] = [findPolicy(this.before, id), findPolicy(this.after, id)];
    if (!before) return undefined;
    const { policy } = before;
    this.markings ??= yield* readMarkings(this.before, this.after);
    const { markings } = this;
    for (const works of [isUp, carriesTraffic]) {
      if (works(before) && !works(after) && works(findPolicy(yield* this.withMarkingsAlone(markings), id)))
        return { policy, after, recovered: [] };
    }
    if (markings.everDown.size === 0) return undefined;
    if (markings.isOtherwiseSameNetwork && (yield* this.isConfiguredAlike(id))) return undefined;
    return yield* this.searchRecoveries(policy, markings.outages);
  }

  private *withMarkingsAlone({ marksDown, everDown }: Markings): Work<SrState> {
    if (!marksDown) return this.before;
    const { network, updatedAt: now } = this.before;
    this.baseline ??= yield* update(this.before, { now, topology: withOutages(network.topology, everDown) });
    return this.baseline;
  }

  private *isConfiguredAlike(id: PolicyId): Work<boolean> {
    const { before, after } = this;
    const [old, current] = [yield* findRelated(before, id), yield* findRelated(after, id)];
    if (old.length !== current.length) return false;
    for (const [index, policy] of old.entries()) {
      if (policy !== current[index] && !isDeepStrictEqual(policy, current[index])) return false;
      for (const { path } of policy.candidates) {
        for (const { name } of path.kind === 'explicit' ? path.lists : []) {
          if (!isDeepStrictEqual(before.segmentLists.get(name), after.segmentLists.get(name))) return false;
          if (due()) yield;
        }
      }
    }
    return true;
  }

  /**
   * Looks for outages under which the policy is up without the change and down with it. A branch has some that
   * last and some that are open. It is given up when its best case or its worst case settles the question.
   */
  private *searchRecoveries(policy: Policy, outages: Outages): Work<PolicyLoss | undefined> {
    const { before, after } = this.trials;
    const lossUnder = (down: Outages, state: PolicyState | undefined): PolicyLoss => ({
      policy,
      after: state,
      recovered: [...outages].filter((name) => !down.has(name)),
    });
    const mostTrials = limitTrials(this.after);
    const branches = [{ lasting: new Set<string>(), open: outages }];
    for (let trials = 0, branch = branches.pop(); branch; branch = branches.pop()) {
      if (++trials > mostTrials)
        return { ...lossUnder(outages, findPolicy(this.after, policy)), isUncertain: true };
      const { lasting, open } = branch;
      const oldBest = yield* before.evaluate(policy, lasting);
      if (!carriesTraffic(oldBest)) continue;
      const newBest = yield* after.evaluate(policy, lasting);
      if (!carriesTraffic(newBest)) return lossUnder(lasting, newBest);
      const all = new Set([...lasting, ...open]);
      const newWorst = yield* after.evaluate(policy, all);
      if (carriesTraffic(newWorst)) continue;
      if (carriesTraffic(yield* before.evaluate(policy, all))) return lossUnder(all, newWorst);
      const next = [...elementsOn(oldBest), ...elementsOn(newBest), ...open].find((name) => open.has(name));
      if (next === undefined) continue;
      const rest = new Set([...open].filter((name) => name !== next));
      branches.push({ lasting: new Set([...lasting, next]), open: rest }, { lasting, open: rest });
    }
    return undefined;
  }
}
