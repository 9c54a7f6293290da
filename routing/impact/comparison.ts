import type { Job } from '../../base/index.js';
import { due, forEachDifference, type Work } from '../../base/index.js';
import type { Application, Snapshot } from '../../datastore/index.js';
import { rootOf } from '../../yang/index.js';
import type { Direction, PolicyState } from '../policy/index.js';
import {
  type Attachment,
  acceptsNothing,
  attachmentOf,
  CONTEXTS,
  findRib,
  RIBS,
  Rib,
  RibSource,
  settingsOf,
} from '../policy/index.js';
import type { Prover } from '../proof/index.js';
import type { SrState } from '../sr/index.js';
import type { TunnelState } from '../tunnel/index.js';
import { Sameness } from './claims/sameness.js';
import { type CompareImports, RibChange } from './ribs/rib-change.js';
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

export function statesOf(snapshot: Pick<Snapshot, 'stateOf'>, { policy, sr, tunnel }: Engines): States {
  return { policy: snapshot.stateOf(policy), sr: snapshot.stateOf(sr), tunnel: snapshot.stateOf(tunnel) };
}

export function attachmentIn(
  { policy }: Pick<States, 'policy'>,
  name: string,
  direction: Direction,
): Attachment | undefined {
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

function differsInPolicy(old: PolicyState, current: PolicyState): boolean {
  const differs = (list: string): boolean => {
    const [container = ''] = list.split('/');
    return old.root.get(container)?.node !== current.root.get(container)?.node;
  };
  return (
    old.libraries.ietf !== current.libraries.ietf ||
    old.libraries.openconfig !== current.libraries.openconfig ||
    differs(CONTEXTS) ||
    differs(RIBS) ||
    old.vrps !== current.vrps ||
    // A reload gives the same configuration other tables.
    (old.root === current.root && old.tables !== current.tables)
  );
}

/** Of the compared chains that one comparison keeps, by estimate. */
const MOST_KEPT_BYTES = 32 * 2 ** 20;
const CHAIN_OVERHEAD = 200;

/** Running, and what a change would make of it. A report and the interlocks share what it works out. */
export class Comparison {
  readonly job: Job;
  readonly sources: Sources;
  readonly sameness: Sameness;
  /** False if no route's outcome can differ, in any context. */
  readonly touchesPolicy: boolean;
  /** By settings, so that contexts that differ only in name are compared once. */
  private readonly chains = new Map<string, ChainChange | undefined>();
  private readonly ribs = new Map<Rib | undefined, Map<Rib | undefined, RibChange | undefined>>();
  /** Tells sources apart in the keys of `chains`. */
  private readonly sourceIds = new Map<Attachment['source'], number>();
  private keptBytes = 0;
  private created: readonly string[] | undefined;

  constructor(
    readonly before: States,
    readonly after: States,
    readonly prover: Prover,
    /** How many routes of each group are kept. A refusal needs one. */
    private readonly examples = 1,
  ) {
    this.job = prover.job;
    this.sameness = new Sameness(before.policy, after.policy);
    this.sources = new Sources(rootOf(before.policy.root.schema));
    this.touchesPolicy = differsInPolicy(before.policy, after.policy);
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

  /** Undefined if no path of the RIB can differ. */
  async ribChange(name: string): Promise<RibChange | undefined> {
    const resolve = async ({ policy }: States): Promise<Rib | undefined> => {
      const source = findRib(policy, name);
      return source && this.job.run(source.resolve());
    };
    return this.compareRibs(await resolve(this.before), await resolve(this.after));
  }

  /** The same, with the `Rib` itself as the source of an export. */
  async resolve(attachment: Attachment | undefined): Promise<Attachment | undefined> {
    if (!(attachment?.source instanceof RibSource)) return attachment;
    return { ...attachment, source: await this.job.run(attachment.source.resolve()) };
  }

  private async compareRibs(old: Rib | undefined, current: Rib | undefined): Promise<RibChange | undefined> {
    const known = this.ribs.get(old) ?? new Map<Rib | undefined, RibChange | undefined>();
    this.ribs.set(old, known);
    if (!known.has(current)) {
      const compare: CompareImports = async ({ before, after }) =>
        (await this.compareChains(before, after))?.reachInTables;
      known.set(current, await RibChange.of(old, current, compare, this.job));
    }
    return known.get(current);
  }

  private identify(attachment: Attachment | undefined): string {
    const { sourceIds } = this;
    if (!attachment) return '';
    if (!sourceIds.has(attachment.source)) sourceIds.set(attachment.source, sourceIds.size);
    return `${settingsOf(attachment)} ${sourceIds.get(attachment.source)}`;
  }

  async compareChains(
    before: Attachment | undefined,
    after: Attachment | undefined,
  ): Promise<ChainChange | undefined> {
    const { chains, job, examples } = this;
    if ([before, after].every((each) => !each || acceptsNothing(each))) return undefined;
    const old = await this.resolve(before);
    let current = await this.resolve(after);
    const key = `${this.identify(old)} to ${this.identify(current)}`;
    if (chains.has(key)) return chains.get(key);
    let rib: RibChange | undefined;
    if (old?.source instanceof Rib && current?.source instanceof Rib) {
      rib = await this.compareRibs(old.source, current.source);
      if (!rib) current = { ...current, source: old.source };
    }
    const change = await job.run(ChainChange.of({ job, examples, rib }, old, current));
    const size = CHAIN_OVERHEAD + key.length + (change?.compiledBytes ?? 0);
    // What does not fit is worked out again if it is asked for again.
    if (this.keptBytes + size <= MOST_KEPT_BYTES) {
      this.keptBytes += size;
      chains.set(key, change);
    }
    return change;
  }
}
