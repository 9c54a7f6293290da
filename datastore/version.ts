import type { Access } from './access.js';
import type { ReadSource } from './read/request.js';
import type { Revision } from './revision.js';

/** What a datastore holds at one moment. It never changes. */
export interface Version {
  /** Two versions of a datastore with the same identity have the same content. */
  readonly identity: object;
  readonly revision: Revision;
  source(access: Access): ReadSource;
}
