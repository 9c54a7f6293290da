// From what is in the store to a running datastore.

import { HEAP_RESERVE, Job, OutOfMemory, runToEnd } from '../base/index.js';
import type { Fragment, Node } from '../yang/index.js';
import { firstDifference, Refusal, storedChange } from '../yang/index.js';
import { SERVER } from './caller.js';
import { editTree } from './edit.js';
import type { Pipeline, Prepared } from './pipeline.js';
import { rememberedBy } from './snapshots.js';
import type { Commit } from './store/format.js';
import { StoreError } from './store/storage.js';
import type { Store } from './store/store.js';

export interface BootOptions {
  /** With `startup`, there is a startup datastore and running starts from it (RFC 6241 §8.7). */
  readonly boot?: 'running' | 'startup' | undefined;
  /** The first configuration. It is not asked for once anything has been committed. */
  readonly initial?: (() => Promise<readonly Fragment[]>) | undefined;
}

export interface Booted {
  readonly prepared: Prepared;
  readonly startup: Node | undefined;
  /** If running starts as something else than it was when the server stopped: what it was, and why. */
  readonly replaced: (Reason & { readonly tree: Node }) | undefined;
}

type Reason = Pick<Commit, 'operation' | 'comment' | 'override'>;

/** Where the reason of an override is remembered with startup, for the commit that loads it. */
export const STARTUP_OVERRIDE = ['(startup)', 'override'] as const;

/** Nothing is written until the configuration is known to be valid. */
export async function boot(pipeline: Pipeline, store: Store, options: BootOptions): Promise<Booted> {
  try {
    return await load(pipeline, store, options, new Job({ heap: HEAP_RESERVE }));
  } catch (error) {
    if (!(error instanceof OutOfMemory)) throw error;
    const message =
      'The configuration does not fit in memory, so the server cannot start. Raise --max-old-space-size in NODE_OPTIONS.';
    throw new StoreError(message, { cause: error });
  }
}

async function load(pipeline: Pipeline, store: Store, options: BootOptions, job: Job): Promise<Booted> {
  const { schema } = pipeline;
  const stored = await explainingMisfit(pipeline, store, async () => {
    const { running, remembered } = await store.load(job);
    const startup = options.boot === 'startup' ? await store.loadStartup(running, job) : undefined;
    const override = remembered.get(STARTUP_OVERRIDE[0])?.get(STARTUP_OVERRIDE[1]);
    return { running, remembered, startup, ...(await chooseTree(store, startup, override, job)) };
  });
  const prepare = (tree: Node, restoring = false): Promise<Prepared> =>
    job.run(pipeline.prepare(undefined, tree, { remembered: stored.remembered, restoring }));

  const fragments = store.lastCommit === 0 && !stored.startup ? await options.initial?.() : undefined;
  const reason: Reason = fragments
    ? { operation: 'load', comment: 'The initial configuration.' }
    : stored.reason;
  const prepared =
    fragments || store.lastCommit === 0
      ? await prepare(await job.run(editTree(schema, stored.tree, { fragments: fragments ?? [] })))
      : await explainingMisfit(pipeline, store, async () => prepare(stored.tree, true));

  const trees = { before: stored.running, after: prepared.tree };
  const commit = { id: store.lastCommit + 1, time: new Date().toISOString(), user: SERVER.user, ...reason };
  const differs = runToEnd(firstDifference(storedChange(schema, trees.before, trees.after)));
  await store.takeOver(differs ? stored.running : prepared.tree);
  await store.updateRunning({
    change: differs && { commit, ...trees },
    revertTo: undefined,
    remember: rememberedBy(pipeline.applications, undefined, prepared, stored.remembered).filter(
      ([application, key, value]) => stored.remembered.get(application)?.get(key) !== value,
    ),
  });
  // Booting from a startup that was never written would throw running away.
  if (options.boot === 'startup' && !stored.startup) await store.saveStartup(prepared.tree, job);
  return {
    prepared,
    startup: options.boot === 'startup' ? prepared.tree : undefined,
    replaced: differs && commit.id > 1 ? { ...reason, tree: stored.running } : undefined,
  };
}

async function chooseTree(
  store: Store,
  startup: Node | undefined,
  override: string | undefined,
  job: Job,
): Promise<{ tree: Node; reason: Reason }> {
  if (startup)
    return { tree: startup, reason: { operation: 'load', comment: 'Booted from startup.', override } };
  // RFC 6241 §8.4.1: a restart undoes a confirmed commit that is still pending.
  const tree = await store.readPast((past) => past.rewindTo(store.revertTo ?? store.lastCommit, job));
  return {
    tree,
    reason: { operation: 'revert', comment: 'The server restarted before the commit was confirmed.' },
  };
}

async function explainingMisfit<T>({ schema }: Pipeline, store: Store, task: () => Promise<T>): Promise<T> {
  try {
    return await task();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const gone = (await store.formerModules()).filter((former) => {
      const [name = '', revision] = former.split('@');
      const module = schema.modules.get(name);
      return !module?.implemented || module.revision !== revision;
    });
    const lines = [
      'The stored configuration does not fit the loaded modules, so the server cannot start. Nothing was changed.',
      ...error.errors.map(({ message }) => `  ${message}`),
      ...(gone.length > 0 ? [`The last start also had: ${gone.join(', ')}.`] : []),
      'Start with the former modules, change or delete that data, and stop the server in order.',
    ];
    throw new StoreError(lines.join('\n'), { cause: error });
  }
}
