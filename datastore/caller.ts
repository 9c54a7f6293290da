import { Job } from '../base/index.js';
import { Refusal } from '../yang/index.js';
import { type Access, FULL_ACCESS } from './access.js';

export type Protocol = 'netconf' | 'restconf' | 'gnmi';

/** Who makes a request. */
export interface Caller {
  /** 0 for the server itself, and for a request outside any session (RFC 6470 §2.2). */
  readonly sessionId: number;
  readonly user: string;
  readonly sourceHost?: string | undefined;
  readonly protocol?: Protocol | undefined;
  readonly access: Access;
  readonly job: Job;
}

/** Its work is never refused, since the undo of a confirmed commit must not be. */
export const SERVER: Caller = {
  sessionId: 0,
  user: 'signalbox',
  access: FULL_ACCESS,
  // A job counts its time, so the servers of one process must not share one.
  get job() {
    return new Job();
  },
};

/** For what only the end of a session would release. */
export function assertInSession({ sessionId }: Caller, what: string): void {
  if (sessionId !== 0) return;
  const message = `${what} needs a session, and this request is not part of one.`;
  throw new Refusal({ tag: 'operation-not-supported', layer: 'protocol', message });
}

export type WritableDatastore = 'running' | 'candidate' | 'startup';
export type DatastoreName = WritableDatastore | 'intended' | 'operational';
/** `running-and-state` is what `<get>` reads. */
export type Readable = DatastoreName | 'running-and-state';
