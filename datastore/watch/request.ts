import type { Job } from '../../base/index.js';
import { type Data, Refusal } from '../../yang/index.js';
import type { Access } from '../access.js';
import type { Readable } from '../caller.js';
import type { PatchEdit } from '../compare.js';
import type { ReadRequest } from '../read/request.js';
import type { Revision } from '../revision.js';

/** When a watcher gets an update (RFC 8641 §3.1). */
export type Trigger =
  | {
      readonly kind: 'on-change';
      /** The least time from one update to the next. */
      readonly dampeningMs?: number | undefined;
      /** Whether the first update is a full one; true unless given. */
      readonly syncOnStart?: boolean | undefined;
    }
  | {
      readonly kind: 'periodic';
      readonly periodMs: number;
      /** Updates fall on multiples of the period from this time. Without it, the first comes at once. */
      readonly anchor?: number | undefined;
    };

export interface WatchRequest {
  readonly datastore: Readable;
  readonly request: ReadRequest;
  readonly trigger: Trigger;
  /** The watcher's rights as they stand. It must return the same object for as long as they stay the same. */
  readonly access: () => Access;
  /** Its signal ends the watch. */
  readonly job: Job;
}

/** `time` is when the snapshot was taken. Like an anchor, it is in milliseconds since the epoch. */
export type Update =
  | { readonly kind: 'full'; readonly time: number; readonly revision: Revision; readonly data: Data }
  | {
      readonly kind: 'changes';
      readonly time: number;
      readonly revision: Revision;
      readonly edits: PatchEdit[];
    };

/** An update is made only when it is asked for. An error ends the watch. */
export interface Watch extends AsyncIterable<Update> {
  /** Rejects if the watch is refused, as the first update then does. That one may be long in coming. */
  readonly accepted: Promise<void>;
}

export function checkTrigger(trigger: Trigger): void {
  const demand = (holds: boolean, message: string): void => {
    if (!holds) throw new Refusal({ tag: 'invalid-value', layer: 'protocol', message });
  };
  if (trigger.kind === 'periodic') {
    const { periodMs, anchor = 0 } = trigger;
    demand(Number.isFinite(periodMs) && periodMs >= 1, 'The period must be at least a millisecond.');
    demand(Number.isFinite(anchor), 'The anchor is not a time.');
  } else {
    const { dampeningMs = 0 } = trigger;
    demand(Number.isFinite(dampeningMs) && dampeningMs >= 0, 'The dampening period must be 0 or more.');
  }
}
