// One watch, as the iterator of its updates.

import { Cancelled, type Job, type Queue, type Work } from '../../base/index.js';
import type { Access } from '../access.js';
import { compare, type PatchEdit } from '../compare.js';
import { checkOnChange, readDifference } from '../read/difference.js';
import { read, select } from '../read/read.js';
import { redact } from '../redact.js';
import type { Version } from '../version.js';
import type { Trigger, Update, Watch, WatchRequest } from './request.js';

/** A version together with the rights that were in force with it. Neither is ever used with another. */
export interface Sight {
  readonly version: Version;
  readonly access: Access;
  readonly time: number;
}

/** What a watcher needs of the datastores. */
export interface WatchHost {
  /** All watchers take turns in it, so together they hold up a request no more than one would. */
  readonly lane: Queue;
  current(): Version;
  /** Notes which changes can concern a watcher. */
  enrol(watcher: Watcher): Work;
  /** Asks to be woken once the selection may differ from what has been seen. */
  follow(watcher: Watcher): void;
  remove(watcher: Watcher): void;
}

type Periodic = Extract<Trigger, { kind: 'periodic' }>;
type OnChange = Extract<Trigger, { kind: 'on-change' }>;

/** It is no generator, since a suspended one would hold on to its last update, and could not be ended while it waits. */
export class Watcher implements Watch, AsyncIterator<Update, undefined> {
  readonly accepted: Promise<void>;
  /** What the next changes are relative to. It is the only snapshot that a watcher holds. */
  seen: Sight | undefined;
  private isStale = false;
  private onStale: (() => void) | undefined;
  /** When the last update was made, or for a periodic one was due. */
  private lastTime: number | undefined;
  private last: Promise<unknown>;
  private readonly ending = new AbortController();
  private readonly job: Job;

  constructor(
    readonly options: WatchRequest,
    private readonly host: WatchHost,
  ) {
    this.job = options.job.inLane(host.lane, this.ending.signal);
    const first = this.look();
    if (options.trigger.kind === 'on-change') this.seen = first;
    options.job.signal?.addEventListener('abort', this.end);
    this.accepted = this.guard(() => this.start(first));
    this.last = this.accepted;
    // A refusal also reaches whoever only iterates.
    this.accepted.catch(() => undefined);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<Update, undefined>> {
    const { trigger } = this.options;
    const result = this.last.then(() =>
      this.guard(() => (trigger.kind === 'periodic' ? this.nextPeriod(trigger) : this.nextChange(trigger))),
    );
    this.last = result.then(
      () => undefined,
      () => undefined,
    );
    return result.then((value) => (value ? { value } : { done: true, value }));
  }

  async return(): Promise<IteratorResult<Update, undefined>> {
    this.end();
    return { done: true, value: undefined };
  }

  wake(): void {
    this.isStale = true;
    this.onStale?.();
  }

  /** For a version in which the selection is known to be the same. */
  skipTo(version: Version): void {
    this.seen &&= { version, access: this.seen.access, time: this.seen.time };
  }

  readonly end = (): void => {
    this.options.job.signal?.removeEventListener('abort', this.end);
    this.ending.abort();
    this.host.remove(this);
    this.seen = undefined;
    this.onStale?.();
  };

  /** The result is undefined once the watch has ended. */
  private async guard<T>(task: () => Promise<T>): Promise<T | undefined> {
    try {
      this.job.throwIfCancelled();
      const result = await task();
      this.job.throwIfCancelled();
      return result;
    } catch (error) {
      const hasEnded = this.ending.signal.aborted;
      this.end();
      if (hasEnded || error instanceof Cancelled) return undefined;
      throw redact(error, this.options.access());
    }
  }

  private look(): Sight {
    return { version: this.host.current(), access: this.options.access(), time: Date.now() };
  }

  /** Selecting refuses a bad filter. It also waits for state that is computed on demand, which fixes the baseline. */
  private async start({ version, access }: Sight): Promise<void> {
    const { request, trigger, job } = this.options;
    job.throwIfCancelled();
    await this.job.pause();
    const source = version.source(access);
    await select(source, request, access, this.job);
    if (trigger.kind !== 'on-change') return;
    await this.job.run(checkOnChange(source, request));
    await this.job.run(this.host.enrol(this));
    if (trigger.syncOnStart === false) this.host.follow(this);
  }

  /** Periods that pass while nobody asks are skipped. */
  private async nextPeriod({ periodMs, anchor }: Periodic): Promise<Update> {
    const now = Date.now();
    const origin = this.lastTime ?? anchor ?? now;
    const periods = Math.ceil((now - origin) / periodMs);
    const due = origin + periodMs * (this.lastTime === undefined ? periods : Math.max(periods, 1));
    // After the clock has been set back, the last update lies in the future.
    await this.job.sleep(Math.min(due - now, periodMs));
    this.lastTime = due;
    return (await this.readAll()).update;
  }

  private async nextChange({ dampeningMs = 0, syncOnStart = true }: OnChange): Promise<Update> {
    if (syncOnStart && this.lastTime === undefined) {
      const { sight, update } = await this.readAll(this.seen);
      this.catchUp(sight);
      this.lastTime = performance.now();
      return update;
    }
    for (;;) {
      if (!this.isStale) await new Promise<void>((resolve) => (this.onStale = resolve));
      await this.job.sleep((this.lastTime ?? -Infinity) + dampeningMs - performance.now());
      const update = await this.readChanges();
      // RFC 8641 §3.9: a change that the watcher does not see starts no dampening period.
      if (!update) continue;
      this.lastTime = performance.now();
      return update;
    }
  }

  private async readAll(first?: Sight): Promise<{ sight: Sight; update: Update }> {
    await this.job.pause();
    for (let sight = first ?? this.look(); ; sight = this.look()) {
      const { version, access, time } = sight;
      const data = await select(version.source(access), this.options.request, access, this.job);
      if (access === this.options.access())
        return { sight, update: { kind: 'full', time, revision: version.revision, data } };
    }
  }

  private async readChanges(): Promise<Update | undefined> {
    await this.job.pause();
    while (this.seen) {
      const sight = this.look();
      const edits = await this.editsBetween(this.seen, sight);
      // The rights may have been withdrawn meanwhile.
      if (sight.access !== this.options.access()) continue;
      this.catchUp(sight);
      const { time, version } = sight;
      return edits.length > 0 ? { kind: 'changes', time, revision: version.revision, edits } : undefined;
    }
    throw new Cancelled();
  }

  /** RFC 8641 §3.3, §3.9: each side is read with its own rights, so what is no longer readable is deleted. */
  private async editsBetween(old: Sight, current: Sight): Promise<PatchEdit[]> {
    const { job } = this;
    const { request } = this.options;
    const [before, after] = [old.version.source(old.access), current.version.source(current.access)];
    if (old.access === current.access) return readDifference({ before, after }, request, old.access, job);
    const held = await read(before, request, old.access, job);
    return job.run(compare(after.schema, held, await read(after, request, current.access, job)));
  }

  private catchUp(sight: Sight): void {
    this.job.throwIfCancelled();
    this.seen = sight;
    this.isStale = false;
    this.host.follow(this);
  }
}
