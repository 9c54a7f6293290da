// Keeps the counts of running's contexts up to date, outside the commits.

import { differences, due, type HeapGuard, Job, shareOfHeap, type Work } from '../../../base/index.js';
import { limitsOf } from '../../../yang/index.js';
import type { Program } from '../engine/program.js';
import type { PolicyState } from '../state.js';
import { type Attachment, attachmentsOf, settingsOf } from './attachment.js';
import { Count } from './count.js';
import { SharedWork } from './shared-work.js';

/** By settings, so that contexts that differ only in name are counted once. */
type Counts = ReadonlyMap<string, Count>;

export interface CountedState extends PolicyState {
  /** The counts that its contexts need. They are worked out on first use, and never by a commit. */
  readonly counts: SharedWork<Counts>;
}

/** Counting waits for a pause, since in a burst of commits each would make the last one's work void. */
const PAUSE_MS = 100;
const HIT_BYTES = Float64Array.BYTES_PER_ELEMENT;

export class Counter {
  private heap: HeapGuard | undefined;
  /** The counts of the newest configuration. The next one reuses those whose chain is unchanged. */
  private latest: Counts = new Map();
  private pause: NodeJS.Timeout | undefined;
  /** Made only after the pause, since aborting one would cost each commit of a burst an exception. */
  private background: AbortController | undefined;
  /** A commit is announced a turn late, and so may be after the stop. */
  private stoppedAt: CountedState | undefined;

  start(heap: HeapGuard): void {
    this.heap = heap;
  }

  /** Completes a state with its counts, of which nothing is worked out yet. */
  withCounts({ root, libraries, tables, advice }: PolicyState): CountedState {
    const state = { root, libraries, tables, advice };
    return { counts: new SharedWork(this.plan(state)), ...state };
  }

  /** Starts on running's new state. Earlier counting goes on only where a read waits for it. */
  follow(before: CountedState | undefined, after: CountedState): void {
    this.stopCounting();
    for (const [old, current] of before ? differences(before.tables, after.tables) : []) {
      if (old?.source !== current?.source) old?.source.release();
    }
    if (after.tables.size === 0) this.latest = new Map();
    else if (after !== this.stoppedAt) {
      // A fault is kept with the work that met it, and fails the read that asks for the result.
      this.pause = setTimeout(() => this.countInBackground(after).catch(() => undefined), PAUSE_MS);
    }
  }

  stop(state: CountedState): void {
    this.stoppedAt = state;
    this.stopCounting();
    for (const { source } of state.tables.values()) source.release();
  }

  async ready(state: CountedState, job: Job): Promise<void> {
    // Counting watches the heap itself, and gives an error for the state in place of refusing the read.
    const reserve = job.withReserve();
    for (const count of (await reserve.run(state.counts.finish())).values()) {
      const load = await count.attachment.source?.load(job);
      if (load?.kind === 'loaded') await reserve.run(count.finish(load.table));
    }
  }

  /** Undefined until it is counted, and for ever if the attachment has no table that can be read. */
  resultOf(state: CountedState, attachment: Attachment): Count['result'] {
    return state.counts.result?.get(settingsOf(attachment))?.result;
  }

  private stopCounting(): void {
    clearTimeout(this.pause);
    this.background?.abort();
    this.background = undefined;
  }

  private async countInBackground(state: CountedState): Promise<void> {
    this.background = new AbortController();
    const { signal } = this.background;
    const job = new Job({ signal, background: true });
    for (const count of (await job.run(state.counts.finish())).values()) {
      signal.throwIfAborted();
      const load = await count.attachment.source?.prefetch();
      if (load?.kind === 'loaded') await job.run(count.finish(load.table));
    }
  }

  private *plan(state: PolicyState): Work<Counts> {
    const { heap } = this;
    if (!heap) throw new Error('Routes are counted only in a server that has started.');
    const limits = limitsOf(state.root.schema);
    const counts = new Map<string, Count>();
    // Each chain has its own copy of the policies that it shares with others, which no commit is charged for.
    const programs = new Set<Program>();
    let room = shareOfHeap(limits.compiledPercent);
    for (const attachment of attachmentsOf(state)) {
      if (due()) yield;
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
    this.latest = counts;
    return counts;
  }
}
