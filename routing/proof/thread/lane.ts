// A proving thread as the main thread sees it: started on first use, asked one question at a time, and replaced when it
// is spent. It holds nothing but copies, so the servers of one process share it.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { type Job, LONGEST_TIMER_MS, packagePath, Queue, type Work } from '../../../base/index.js';
import { describeMemoryLimit, OUT_OF_TIME } from '../logic/budget.js';
import type { Question } from '../question.js';
import type { Reply, Request } from './messages.js';
import { Mirror } from './mirror.js';

/** scripts/bundle.js puts it there. */
const WORKER_FILE = 'dist/shared/proof-worker.js';
/** A diagram is as deep as it has variables, and its operations recurse. */
const STACK_MEBIBYTES = 128;
const LEAST_HEAP_MEBIBYTES = 64;
/** A thread looks at its clock often. One that is this late is stuck in a single step. */
const GRACE_MS = 10_000;

export interface Grant {
  readonly job: Job;
  readonly ms: number;
  readonly bytes: number;
}

class ProvingThread {
  readonly mirror = new Mirror();
  isUsed = false;
  isGone = false;
  private readonly worker: Worker;

  /** Its heap is well above the budget, so that the budget ends a question before V8 ends the thread. */
  constructor(readonly bytes: number) {
    const maxOldGenerationSizeMb = LEAST_HEAP_MEBIBYTES + Math.ceil((2 * bytes) / 2 ** 20);
    this.worker = new Worker(packagePath(WORKER_FILE), {
      execArgv: [],
      resourceLimits: { stackSizeMb: STACK_MEBIBYTES, maxOldGenerationSizeMb },
    });
    this.worker.on('error', () => this.stop()).unref();
  }

  async ask(question: Question, { job, ms, bytes }: Grant): Promise<Reply> {
    const { worker } = this;
    const cancelled = new Int32Array(new SharedArrayBuffer(4));
    const cancel = (): void => void Atomics.store(cancelled, 0, 1);
    const signal = AbortSignal.timeout(Math.min(Math.ceil(ms) + GRACE_MS, LONGEST_TIMER_MS));
    job.signal?.addEventListener('abort', cancel);
    worker.ref();
    try {
      worker.postMessage({
        ...this.mirror.takeNews(),
        question,
        allowance: { ms, bytes, cancelled },
      } satisfies Request);
      const [reply] = (await once(worker, 'message', { signal })) as [Reply];
      if (reply.isSpent) this.stop();
      return reply;
    } catch (error) {
      this.stop();
      if (signal.aborted) return { outcome: { cause: OUT_OF_TIME }, ms, isSpent: false };
      if ((error as NodeJS.ErrnoException).code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
      return { outcome: { cause: describeMemoryLimit(bytes) }, ms: 0, isSpent: true };
    } finally {
      this.isUsed = true;
      job.signal?.removeEventListener('abort', cancel);
      if (!this.isGone) worker.unref();
    }
  }

  stop(): void {
    this.isGone = true;
    void this.worker.terminate();
  }
}

export class Lane {
  private readonly queue = new Queue();
  private thread: ProvingThread | undefined;

  /** `pose` sends what the question needs through the mirror. */
  ask(pose: (mirror: Mirror) => Work<Question>, grant: Grant): Promise<Reply> {
    return grant.job.wait(this.queue.run(() => this.askNow(pose, grant)));
  }

  private async askNow(pose: (mirror: Mirror) => Work<Question>, grant: Grant): Promise<Reply> {
    grant.job.throwIfCancelled();
    if (this.thread?.bytes !== grant.bytes) this.thread?.stop();
    if (!this.thread || this.thread.isGone) this.thread = new ProvingThread(grant.bytes);
    const { thread } = this;
    const { isUsed } = thread;
    const reply = await thread.ask(await grant.job.run(pose(thread.mirror)), grant);
    // What earlier questions had left in the thread must not be why this one fails.
    if (!(isUsed && reply.isSpent && 'cause' in reply.outcome) || reply.ms >= grant.ms) return reply;
    const again = await this.askNow(pose, { ...grant, ms: grant.ms - reply.ms });
    return { ...again, ms: again.ms + reply.ms };
  }
}
