import type { EventEmitter } from 'node:events';
import type { Change } from '../yang/index.js';
import type { Notification, ReviewVerdict } from './application.js';
import type { Caller } from './caller.js';
import type { Commit } from './store/format.js';

export interface ChangeEvent {
  readonly datastore: 'running' | 'startup';
  readonly caller: Caller;
  /** At the root, between the trees as they are stored. */
  readonly change: Change;
  /** For running. */
  readonly commit?: Commit;
  /** The reason that was given for overriding the applications' objections. */
  readonly override?: string | undefined;
}

/** RFC 6470's netconf-confirmed-commit. */
export interface ConfirmedCommitEvent {
  readonly event: 'start' | 'extend' | 'complete' | 'cancel' | 'timeout';
  /** Absent for a timeout. */
  readonly caller?: Caller | undefined;
  /** In seconds, for start and extend. */
  readonly timeout?: number;
}

/** They come after the fact and in order, so a listener cannot fail or delay a commit's reply. `time` is the fact's. */
export type DatastoreEvents = EventEmitter<{
  change: [event: ChangeEvent, time: number];
  'confirmed-commit': [event: ConfirmedCommitEvent, time: number];
  notification: [notification: Notification, time: number];
  /** Follows the notifications of a feed, if it has any. */
  'feed-notified': [];
  verdict: [verdict: ReviewVerdict, time: number];
  /** Of work that no request is waiting for. */
  failure: [error: unknown, during: string];
}>;

/** Emits on a later turn of the event loop, and turns what goes wrong into a `failure`. */
export function announce(events: DatastoreEvents, emit: (time: number) => void): void {
  const time = Date.now();
  setImmediate(() => {
    try {
      emit(time);
    } catch (error) {
      events.emit('failure', error, 'announcing a change');
    }
  });
}
