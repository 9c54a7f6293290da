import { Job } from '../base/index.js';
import { type Access, FULL_ACCESS } from './access.js';

/** Who makes a request. */
export interface Caller {
  /** 0 for the server itself (RFC 6241 §7.5). */
  readonly sessionId: number;
  readonly user: string;
  readonly sourceHost?: string;
  readonly access: Access;
  readonly job: Job;
}

/** Its work is never refused, since the undo of a confirmed commit must not be. */
export const SERVER: Caller = { sessionId: 0, user: 'signalbox', access: FULL_ACCESS, job: new Job() };

export type WritableDatastore = 'running' | 'candidate' | 'startup';
export type DatastoreName = WritableDatastore | 'intended' | 'operational';
