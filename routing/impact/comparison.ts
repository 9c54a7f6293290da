import type { Job } from '../../base/index.js';
import { due, forEachDifference, type Work } from '../../base/index.js';
import type { Application, Snapshot } from '../../datastore/index.js';
import { rootOf } from '../../yang/index.js';
import type { Direction, PolicyState } from '../policy/index.js';
import { type Attachment, attachmentOf, CONTEXTS, settingsOf } from '../policy/index.js';
import type { SrState } from '../sr/index.js';
import type { TunnelState } from '../tunnel/index.js';
import { Sources } from './sources.js';
import { ChainChange } from './tables/chain-change.js';

/** The applications whose states are compared. */
export interface Engines {
  readonly policy: Application<PolicyState>;
  readonly sr: Application<SrState>;
  readonly tunnel: Application<TunnelState>;
}

export interface States {
  readonly policy: PolicyState;
  readonly sr: SrState;
  readonly tunnel: TunnelState;
}

export function statesOf(snapshot: Snapshot, { policy, sr, tunnel }: Engines): States {
  return { policy: snapshot.stateOf(policy), sr: snapshot.stateOf(sr), tunnel: snapshot.stateOf(tunnel) };
}

export function attachmentIn({ policy }: States, name: string, direction: Direction): Attachment | undefined {
  const context = policy.root.entry(CONTEXTS, name);
  return context && attachmentOf(policy, context, direction);
}

function* findCreatedContexts(before: States, after: States): Work<string[]> {
  const names: string[] = [];
  for (const context of after.policy.root.all(CONTEXTS)) {
    const name = context.text('name') ?? '';
    if (!before.policy.root.entry(CONTEXTS, name)) names.push(name);
    if (due()) yield;
  }
  return names;
}

/** Of the compared chains that one comparison keeps, by estimate. */
const MOST_KEPT_BYTES = 32 * 2 ** 20;
const CHAIN_OVERHEAD = 200;

/** Running, and what a change would make of it. A report and the interlocks share what it works out. */
export class Comparison {
  readonly sources: Sources;
  /** By settings, so that contexts that differ only in name are compared once. */
  private readonly chains = new Map<string, ChainChange | undefined>();
  private keptBytes = 0;
  private created: readonly string[] | undefined;

  constructor(
    readonly before: States,
    readonly after: States,
    readonly job: Job,
    /** How many routes of each group are kept. A refusal needs one. */
    private readonly examples = 1,
  ) {
    this.sources = new Sources(rootOf(before.policy.root.schema));
  }

  /** False if no route's outcome can differ, in any context. */
  get touchesPolicy(): boolean {
    const [old, current] = [this.before.policy, this.after.policy];
    const [contexts = ''] = CONTEXTS.split('/');
    return (
      old.libraries.ietf !== current.libraries.ietf ||
      old.libraries.openconfig !== current.libraries.openconfig ||
      old.root.get(contexts)?.node !== current.root.get(contexts)?.node ||
      // A reload gives the same configuration other tables.
      (old.root === current.root && old.tables !== current.tables)
    );
  }

  /** False if no SR policy can fare otherwise, whatever links and nodes are down. */
  *touchesSr(): Work<boolean> {
    const [old, current] = [this.before.sr, this.after.sr];
    let differs = old.network !== current.network;
    if (!differs) {
      yield* forEachDifference(old.policies, current.policies, () => {
        differs = true;
      });
    }
    return differs;
  }

  /** The names of the contexts that the change creates. */
  async createdContexts(): Promise<readonly string[]> {
    this.created ??= await this.job.run(findCreatedContexts(this.before, this.after));
    return this.created;
  }

  /** Undefined if the change can alter no outcome there. */
  chainChange(context: string, direction: Direction): Promise<ChainChange | undefined> {
    return this.compareChains(
      attachmentIn(this.before, context, direction),
      attachmentIn(this.after, context, direction),
    );
  }

  async compareChains(
    old: Attachment | undefined,
    current: Attachment | undefined,
  ): Promise<ChainChange | undefined> {
    const { chains, job } = this;
    const key = `${old && settingsOf(old)} ${current && settingsOf(current)} ${old?.source === current?.source}`;
    if (chains.has(key)) return chains.get(key);
    const change = await job.run(ChainChange.of(job, old, current, this.examples));
    const size = CHAIN_OVERHEAD + key.length + (change?.compiledBytes ?? 0);
    // What does not fit is worked out again if it is asked for again.
    if (this.keptBytes + size <= MOST_KEPT_BYTES) {
      this.keptBytes += size;
      chains.set(key, change);
    }
    return change;
  }
}
