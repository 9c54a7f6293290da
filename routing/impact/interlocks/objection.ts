import type { InstancePath } from '../../../yang/index.js';

/** Why one guard refuses a change. */
export interface Objection {
  readonly appTag: 'interlock-broken' | 'interlock-unchecked';
  /** A sentence or more, to follow the interlock's name. */
  readonly reason: string;
  readonly mentions: readonly InstancePath[];
  /** The list of prefixes that a route of the table has broken. */
  readonly guard?: string | undefined;
}
