// What a drawing shows.
import type { Hop } from '../result.js';

export interface DrawnPolicy {
  readonly title: string;
  /** Its stack, or why it is down. */
  readonly detail: string;
  readonly warnings?: readonly string[];
  readonly up: boolean;
  /** It is up, on a path that is cut. */
  readonly losesTraffic?: boolean;
  readonly hops: readonly Hop[];
  /** The ids of the nodes that have its endpoint. */
  readonly endpoints: readonly string[];
}

export interface MarkedPolicy extends DrawnPolicy {
  readonly number: number;
  readonly color: string;
}
