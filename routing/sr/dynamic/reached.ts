import { METRIC_TYPES } from '../topology/model.js';

/**
 * What the current walk has reached. The searches of one update run one after the other and share this, since
 * its arrays would cost more than most searches do.
 */
export class Reached {
  walk = 0;
  /** By router, the last walk that reached it. */
  readonly by: Float64Array;
  /** The first `count` are this walk's routers, each after its next hops. */
  readonly order: Int32Array;
  count = 0;
  /** By router, and then by criterion. */
  readonly costs: Float64Array;
  /** By router, the place among the incoming arcs of the only one that a list could come by, or else -1. */
  readonly onlyWay: Int32Array;
  readonly lowest: Float64Array;

  constructor(routers: number) {
    this.by = new Float64Array(routers);
    this.order = new Int32Array(routers);
    this.costs = new Float64Array(routers * METRIC_TYPES.length);
    this.onlyWay = new Int32Array(routers);
    this.lowest = new Float64Array(routers);
  }
}
