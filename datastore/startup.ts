import { type Node, Refusal, storedChange } from '../yang/index.js';
import { admit } from './admission.js';
import { STARTUP_OVERRIDE } from './boot.js';
import type { Caller } from './caller.js';
import { announce } from './events.js';
import { newRevision, type Revision } from './revision.js';
import { notWritten, type Running, type RunningParts } from './running.js';
import { checkWriteAccess } from './write-access.js';

export interface StartupChange {
  readonly caller: Caller;
  readonly tree: Node;
  readonly operation: string;
  readonly override?: string | undefined;
}

/** The startup datastore (RFC 6241 §8.7), which a server need not have. Its caller makes one change at a time. */
export class Startup {
  private lastRevision = newRevision();

  constructor(
    private saved: Node | undefined,
    private readonly running: Running,
    private readonly parts: RunningParts,
  ) {}

  get exists(): boolean {
    return this.saved !== undefined;
  }

  get tree(): Node {
    if (this.saved) return this.saved;
    const message =
      'There is no startup datastore: running itself survives a restart. To have one, serve with --boot startup.';
    throw new Refusal({ tag: 'invalid-value', layer: 'protocol', message });
  }

  get revision(): Revision {
    return this.lastRevision;
  }

  /**
   * The one way in which startup changes. A restart would put it in the place of running, so it is judged as a
   * commit of it would be. The startup that it replaces is not in force, and so has no say.
   */
  async change({ caller, tree, operation, override }: StartupChange): Promise<void> {
    const { pipeline, store, reviews, events, changed } = this.parts;
    const { current, snapshots } = this.running;
    const change = storedChange(pipeline.schema, this.tree, tree);
    const job = await admit(change, caller.job);
    await job.run(checkWriteAccess(caller.access, pipeline.schema, this.tree, tree));
    const after = await job.run(pipeline.prepare(current, tree));
    const request = { caller, datastore: 'startup', operation, override } as const;
    const made = await reviews.judge(current, after, request);
    try {
      await snapshots.writing(() => store.saveStartup(tree, job, [[...STARTUP_OVERRIDE, override]]));
    } catch (error) {
      throw notWritten(error);
    }
    this.saved = tree;
    this.lastRevision = newRevision();
    changed();
    announce(events, (time) =>
      events.emit('change', { datastore: 'startup', caller, change, override }, time),
    );
    made();
    this.running.checkpointIfDue();
  }
}
