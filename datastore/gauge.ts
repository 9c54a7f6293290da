/** A number that an application tells of running's state, for monitoring. */
export interface Gauge<State> {
  /** In Prometheus's manner, without the product's prefix: `sr_policies`. */
  readonly name: string;
  readonly help: string;
  readonly labels: readonly string[];
  /** Gives only what is known already: it neither starts work nor waits. A value that is not known is left out. */
  read(state: State): Iterable<Sample>;
}

/** A gauge's value, and the values of its labels in their order. */
export type Sample = readonly [value: number, ...labels: string[]];
