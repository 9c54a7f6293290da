import type { Job } from '../base/index.js';
import type { Cursor, JsonObject } from '../yang/index.js';
import type { Access } from './access.js';

/** Produces state (`config false`) children of a configuration node, when a read selects them. */
export interface StateProvider<State = unknown> {
  /** The parent's schema path, `/` for the root. A provider whose parent is not in the schema is left out. */
  readonly parent: string;
  /** The children that it produces, named as in RFC 7951. */
  readonly children: readonly string[];
  /** Awaited before a read that may select those children. */
  ready?(state: State, job: Job): Promise<void>;
  /** The schema paths of subtrees that hold all its mentions. Whoever may read those is spared the other checks. */
  readonly mentionsWithin?: readonly string[];
  /**
   * Those children for one instance of the parent, as RFC 7951 JSON. The rules for the children themselves are
   * applied afterwards. A value that tells of other data is left out unless `mayReadAll` grants its mentions.
   */
  read(parent: Cursor, state: State, access: Access): JsonObject | undefined;
}
