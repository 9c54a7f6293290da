import type { Work } from '../base/index.js';
import type { Change, Cursor, Report } from '../yang/index.js';
import { describePath } from '../yang/index.js';

/**
 * A constraint that YANG cannot express. It is given the change from the last valid tree, at the root,
 * and should cost no more than that change; the first change has no `before`. It also runs when YANG's
 * constraints have failed, so that a refusal lists every error: references may dangle, and mandatory
 * nodes may be missing.
 */
export interface Rule<Memory = unknown> {
  /** What it returns is passed back with the next change, if this one is accepted. It must not alter `memory`. */
  check(change: Change, report: Report, memory: Memory | undefined): Work<Memory>;
}

/** Reports an invalid value. `why` is a clause, and `rival` any other data that it tells of. */
export function refuse(report: Report, place: Cursor, why: string, rival?: Cursor): void {
  const path = place.path();
  const message = `Invalid ${describePath(path)}: ${why}.`;
  report({ tag: 'invalid-value', path, message, mentions: rival ? [rival.path()] : [] });
}
