// The work that every server does, at each size.
import { deepStrictEqual, doesNotMatch, match } from 'node:assert/strict';
import { megabytes, settle } from '../processes.js';
import { sample, TimeLimit, within } from '../sampling.js';
import { SIGNALBOX, Signalbox } from '../servers/signalbox.js';
import {
  change,
  checkWhole,
  commitMany,
  configuration,
  prefixesIn,
  READ_ALL,
  readEntry,
  scattered,
  subtree,
} from '../workload.js';

const PARTS_WITH_DATA = ['load', 'read', 'memory', 'change'];
export const SCALE_PARTS = ['tiny', ...PARTS_WITH_DATA];
const LARGEST_FOR_PEERS = 100_000;
const TINY_BURST = 1000;
/** A load gets this many time limits, since a server that is slow to load may be the fastest to read. */
const LOAD_ALLOWANCE = 5;

/** One server at one size. */
class Trial {
  constructor(run, subject, size) {
    Object.assign(this, { run, subject, size, options: run.options });
    this.limitMs = subject.name === SIGNALBOX ? run.options.ownLimitMs : run.options.timeLimit * 1000;
  }

  get client() {
    return this.server.client;
  }

  record(work, figure) {
    this.run.record({ work, size: this.size, server: this.subject.name }, figure);
  }

  /** A server that is still busy with a request cannot be asked anything else, so a time limit ends the trial. */
  async measure(work, most, task) {
    try {
      this.record(work, await sample(most, task));
    } catch (error) {
      if (error instanceof TimeLimit) this.record(work, error.figure);
      throw error;
    }
  }

  timed(task, limitMs = this.limitMs) {
    return within(limitMs, this.client.time(task));
  }

  async tiny() {
    this.server = await this.subject.start();
    await this.measure('tiny', 15, async () => {
      const ms = await this.timed(async () => {
        for (let n = 0; n < TINY_BURST; n++) {
          const reply = await this.client.rpc(READ_ALL);
          match(reply, /<(\w+:)?data/);
          doesNotMatch(reply, /<name>/);
        }
      });
      return ms / TINY_BURST;
    });
  }

  async load() {
    const parts = configuration(this.size, { batch: this.subject.batch });
    await this.measure('load', this.options.parts.includes('load') ? 3 : 1, async () => {
      await this.end();
      this.server = await this.subject.start();
      return this.timed(() => this.client.commit(...parts), LOAD_ALLOWANCE * this.limitMs);
    });
    if (this.server.pid) await settle(this.server.pid);
    await readEntry(this.client, this.size - 1);
  }

  async read() {
    await this.measure('read', 9, () =>
      this.timed(async () => checkWhole(await this.client.rpc(READ_ALL), this.size)),
    );
    for (const filter of ['subtree', 'xpath']) {
      await this.measure(filter, 2000, (n) =>
        this.timed(() => readEntry(this.client, scattered(n, this.size), filter)),
      );
    }
  }

  async change() {
    let last;
    await this.measure('change', 1000, async (n) => {
      if (last) await this.timed(() => this.client.commit(last.undo));
      last = change(n, this.size);
      return this.timed(() => this.client.commit(last.edit));
    });
    deepStrictEqual(prefixesIn(await this.client.rpc(subtree(last.filter))), [last.shows]);
    if (this.subject.name === SIGNALBOX) await this.client.commit(last.undo);
  }

  async memory() {
    const { pid } = this.server;
    if (!pid) return;
    await settle(pid);
    this.record('memory', { value: megabytes(pid) });
    this.record('peak', { value: megabytes(pid, 'VmHWM') });
  }

  async memoryLater() {
    const { pid } = this.server;
    if (this.subject.name !== SIGNALBOX || !this.options.sizes.slice(-2).includes(this.size)) return;
    await commitMany(this.client, this.size, this.options.commits);
    await settle(pid);
    this.record('memoryLater', { value: megabytes(pid) });
  }

  async end() {
    const { server } = this;
    if (server?.wipe) await within(this.limitMs, server.wipe());
    this.server = undefined;
    await server?.stop();
  }

  /** Resolves to whether the server kept within the time limit and gave right answers. */
  async perform(steps) {
    let isInTime = true;
    const name = `${this.subject.name}${this.size ? ` at ${this.size}` : ''}`;
    const succeeded = await this.run.attempt(name, async () => {
      try {
        for (const step of steps) await this[step]();
        await this.end();
      } catch (error) {
        if (!(error instanceof TimeLimit)) throw error;
        isInTime = false;
      } finally {
        await this.server?.stop();
      }
    });
    return succeeded && isInTime;
  }
}

export async function measureScale(run) {
  const { parts, sizes, peers } = run.options;
  const subjects = new Set([{ name: SIGNALBOX, start: () => Signalbox.start(run.options) }, ...peers]);
  if (parts.includes('tiny')) for (const subject of subjects) await new Trial(run, subject).perform(['tiny']);
  const steps = PARTS_WITH_DATA.filter((part) => parts.includes(part));
  if (steps.length === 0) return;
  if (parts.includes('memory')) steps.push('memoryLater');
  for (const size of sizes) {
    for (const subject of subjects) {
      if (subject.name !== SIGNALBOX && size > LARGEST_FOR_PEERS) continue;
      if (!(await new Trial(run, subject, size).perform(new Set(['load', ...steps]))))
        subjects.delete(subject);
    }
  }
}
