// What a drawing shows.
import type { Hop } from '../result.js';

export interface DrawnPolicy {
  readonly title: string;
  /** Its stack, or why it is down. */
  readonly detail: string;
  readonly up: boolean;
  readonly hops: readonly Hop[];
  /** The ids of the nodes that have its endpoint. */
  readonly endpoints: readonly string[];
}

export interface MarkedPolicy extends DrawnPolicy {
  readonly number: number;
  readonly color: string;
}
