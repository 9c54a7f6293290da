import type { Application, Snapshot } from '../../datastore/application.js';
import type { Job } from '../../yang/job.js';
import { rootOf } from '../../yang/schema/navigate.js';
import { differences } from '../../yang/sorted-map.js';
import { CONTEXTS } from '../policy/adapter/modules.js';
import { type Attachment, attachmentOf, settingsOf } from '../policy/contexts/attachment.js';
import type { Direction } from '../policy/model.js';
import type { PolicyState } from '../policy/state.js';
import type { SrState } from '../sr/state.js';
import type { TunnelState } from '../tunnel/state.js';
import { ChainChange } from './routes/chain-change.js';
import { Sources } from './sources.js';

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

function attachmentIn({ policy }: States, name: string, direction: Direction): Attachment | undefined {
  const context = policy.root.entry(CONTEXTS, name);
  return context && attachmentOf(policy, context, direction);
}

/** Running, and what a change would make of it. A report and the interlocks share what it works out. */
export class Comparison {
  readonly sources: Sources;
  /** By settings, so that contexts that differ only in name are compared once. */
  private readonly chains = new Map<string, ChainChange | undefined>();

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
      old.root.get(contexts)?.node !== current.root.get(contexts)?.node
    );
  }

  get touchesSr(): boolean {
    return differences(this.before.sr.policies, this.after.sr.policies).length > 0;
  }

  /** Undefined if the change can alter no outcome there. */
  async chainChange(context: string, direction: Direction): Promise<ChainChange | undefined> {
    const [old, current] = [this.before, this.after].map((states) =>
      attachmentIn(states, context, direction),
    );
    const key = `${old && settingsOf(old)} ${current && settingsOf(current)}`;
    if (!this.chains.has(key))
      this.chains.set(key, await this.job.run(ChainChange.of(this.job, old, current, this.examples)));
    return this.chains.get(key);
  }
}
