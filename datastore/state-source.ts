// How an application gives its state (`config false`) data.

import type { Job, Work } from '../base/index.js';
import type { Change, Cursor, InstancePath, JsonObject, Value } from '../yang/index.js';
import type { Access } from './access.js';

/**
 * The children of one container or list entry, with the names and values of RFC 7951. An undefined member is an
 * absent one. Each is checked against the schema as it goes into its node, and a wrong one fails the read.
 */
export interface StateMembers {
  readonly [name: string]: StateValue | undefined;
}

export type StateValue = Value | StateMembers | StateList | readonly StateValue[];

export interface StateListOptions<Item> {
  /** The key is valid for its types, and in canonical form. */
  entry(key: readonly Value[]): Item | undefined;
  /**
   * The items in order, from the first or else from the one after a key, which need not exist and may lack its last
   * values. It may start earlier, since what does not come after that key is skipped.
   */
  entries(after: readonly Value[] | undefined): Iterable<Item>;
  /** One entry with its keys, or undefined to leave it out. */
  describe(item: Item): StateMembers | undefined;
  /** The order of whole keys, if it is not that of `compareValues`. Only that order can be searched by leading keys. */
  compare?(a: readonly Value[], b: readonly Value[]): number;
}

/** A list with keys, at any depth, whose entries are made only as a read gets to them. A short one can be an array. */
export class StateList<Item = unknown> {
  constructor(readonly options: StateListOptions<Item>) {}
}

/** Gives state children of a configuration node, when a read looks at them. */
export interface StateSource<State = unknown> {
  /** The parent's schema path, `/` for the root. A source whose parent is not in the schema is left out. */
  readonly parent: string;
  /** The children that it gives, named as in RFC 7951. */
  readonly children: readonly string[];
  /** Awaited before a read that may look at those children. */
  ready?(state: State, job: Job): Promise<void>;
  /** The schema paths of subtrees that hold all its mentions. Whoever may read those is spared the other checks. */
  readonly mentionsWithin?: readonly string[];
  /**
   * It is no function of the state and the configuration, as a counter is not. A read then takes all that it needs of
   * it before the reply begins, and it cannot be watched on change (RFC 8641 §3.6).
   */
  readonly volatile?: boolean;
  /**
   * Those children for one instance of the parent. The rules for the children themselves are applied afterwards.
   * A value that tells of other data is left out unless `mayReadAll` grants its mentions.
   * Unless the source is volatile, it may be called again, and long after the state has been replaced.
   */
  read(parent: Cursor, state: State, access: Access): StateMembers | undefined;
  /**
   * Paths outside which its data is the same in two snapshots, apart from parents that come or go. A path may end
   * above the parent or within a child, and a list without keys stands for all of its entries. Without this function,
   * any change of the state or the configuration may have changed all of its data. So it may for a user who is not
   * free to read all of `mentionsWithin`.
   */
  changes?(before: State, after: State, configuration: Change): Work<Iterable<InstancePath>>;
}

/** A volatile source that gives all of its data as RFC 7951 JSON. */
export interface StateProvider<State = unknown>
  extends Pick<StateSource<State>, 'parent' | 'children' | 'ready' | 'mentionsWithin'> {
  read(parent: Cursor, state: State, access: Access): JsonObject | undefined;
}
