// Keeps the counts of running's contexts up to date, outside the commits.

import {
  differences,
  due,
  type HeapGuard,
  Job,
  OutOfMemory,
  SharedWork,
  shareOfHeap,
  type Work,
} from '../../../base/index.js';
import { limitsOf } from '../../../yang/index.js';
import { RIBS } from '../adapter/modules.js';
import type { Program } from '../engine/program.js';
import { type Rib, RibSource } from '../ribs/rib.js';
import type { PolicyState } from '../state.js';
import { type Attachment, settingsOf } from './attachment.js';
import { attachmentsOf, findRib } from './attachments.js';
import { Count, type SharedCounts } from './count.js';
import { CountGroups } from './groups.js';

interface Plan extends SharedCounts {
  /** By settings, so that contexts that differ only in name are counted once. */
  readonly chains: ReadonlyMap<string, Count>;
}

export interface CountedState extends PolicyState {
  /** The counts that its contexts need. They are worked out on first use, and never by a commit. */
  readonly counts: SharedWork<Plan>;
}

/** Counting waits for a pause, since in a burst of commits each would make the last one's work void. */
const PAUSE_MS = 100;
const HIT_BYTES = Float64Array.BYTES_PER_ELEMENT;

export class Counter {
  private heap: HeapGuard | undefined;
  /** The counts of the newest configuration. The next one reuses those whose chain is unchanged. */
  private latest: Plan['chains'] = new Map();
  private readonly latestRibs = new Map<string, Rib>();
  private pause: NodeJS.Timeout | undefined;
  /** Made only after the pause, since aborting one would cost each commit of a burst an exception. */
  private background: AbortController | undefined;
  /** A commit is announced a turn late, and so may be after the stop. */
  private stoppedAt: CountedState | undefined;

  start(heap: HeapGuard): void {
    this.heap = heap;
  }

  /** Completes a state with its counts, of which nothing is worked out yet. */
  withCounts({ root, libraries, tables, vrps, advice }: Omit<PolicyState, 'countedRibs'>): CountedState {
    const counts = new SharedWork(this.plan(() => state));
    const state: CountedState = {
      root,
      libraries,
      tables,
      vrps,
      advice,
      countedRibs: this.latestRibs,
      counts,
    };
    return state;
  }

  /** Starts on running's new state. Earlier counting goes on only where a read waits for it. */
  follow(before: CountedState | undefined, after: CountedState): void {
    this.stopCounting();
    for (const [old, current] of before ? differences(before.tables, after.tables) : []) {
      if (old?.source !== current?.source) old?.source.release();
    }
    if (before?.vrps !== after.vrps) before?.vrps?.release();
    if (after.tables.size === 0 && !after.vrps && !after.root.get(RIBS)) {
      this.latest = new Map();
      this.latestRibs.clear();
    } else if (after !== this.stoppedAt) {
      // A fault is kept with the work that met it, and fails the read that asks for the result.
      this.pause = setTimeout(() => this.countInBackground(after).catch(() => undefined), PAUSE_MS);
    }
  }

  stop(state: CountedState): void {
    this.stoppedAt = state;
    this.stopCounting();
    for (const { source } of state.tables.values()) source.release();
    state.vrps?.release();
  }

  async ready(state: CountedState, job: Job): Promise<void> {
    await this.buildRibs(state, job);
    const plan = await job.withReserve().run(state.counts.finish());
    for (const count of plan.chains.values()) {
      await count.finish(job, plan);
      await job.pace();
    }
  }

  async buildRibs(state: CountedState, job: Job): Promise<void> {
    for (const rib of (await job.withReserve().run(state.counts.finish())).ribs.values()) await rib.load(job);
  }

  /** Undefined until it is counted, and for ever if the attachment has no table that can be read. */
  resultOf(state: CountedState, attachment: Attachment): Count['result'] {
    return state.counts.result?.chains.get(settingsOf(attachment))?.result;
  }

  private stopCounting(): void {
    clearTimeout(this.pause);
    this.background?.abort();
    this.background = undefined;
  }

  private async countInBackground(state: CountedState): Promise<void> {
    this.background = new AbortController();
    const { signal } = this.background;
    // No client is to pay for this work, so it gives up by itself.
    const makeRoom = (): void => {
      if (this.heap?.isShort()) throw new OutOfMemory();
    };
    const job = new Job({ signal, background: true, heap: { makeRoom } });
    for (const file of [state.vrps, ...state.tables.valuesArray().map(({ source }) => source)]) {
      signal.throwIfAborted();
      await file?.prefetch();
    }
    await this.ready(state, job);
  }

  /** The state holds this work, and so does not yet exist when that is made. */
  private *plan(getState: () => PolicyState): Work<Plan> {
    const state = getState();
    const ribs = new Map<string, Rib>();
    for (const entry of state.root.all(RIBS)) {
      const source = findRib(state, entry.text('name') ?? '');
      if (source) ribs.set(source.name, yield* source.resolve());
    }
    const chains = yield* this.planChains(state, ribs);
    this.latest = chains;
    this.latestRibs.clear();
    for (const [name, rib] of ribs) this.latestRibs.set(name, rib);
    const groups = new CountGroups();
    for (const { attachment, program, result } of chains.values()) {
      if (!result && !(program instanceof Error)) groups.add(attachment, program);
      if (due()) yield;
    }
    return { chains, ribs, groups };
  }

  private *planChains(state: PolicyState, ribs: Plan['ribs']): Work<Plan['chains']> {
    const { heap } = this;
    if (!heap) throw new Error('Routes are counted only in a server that has started.');
    const limits = limitsOf(state.root.schema);
    const counts = new Map<string, Count>();
    // Each chain has its own copy of the policies that it shares with others, which no commit is charged for.
    const programs = new Set<Program>();
    let room = shareOfHeap(limits.compiledPercent);
    for (const named of attachmentsOf(state)) {
      if (due()) yield;
      const attachment =
        named.source instanceof RibSource ? { ...named, source: ribs.get(named.source.name) } : named;
      const settings = settingsOf(attachment);
      if (!attachment.source || counts.has(settings)) continue;
      const earlier = this.latest.get(settings);
      if (room < 0) {
        counts.set(settings, Count.withoutRoom(attachment, heap));
        continue;
      }
      const holds = earlier && (yield* earlier.carryOverTo(attachment));
      const count = holds ? earlier : yield* Count.compile(attachment, heap);
      counts.set(settings, count);
      const { program } = count;
      if (program instanceof Error) continue;
      room -= HIT_BYTES * program.statements.length + (programs.has(program) ? 0 : program.compiledBytes);
      programs.add(program);
    }
    return counts;
  }
}
