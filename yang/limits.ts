import type { HeapLimits } from '../base/index.js';

/** What one piece of input may cost, whether it comes from a client or from a file. */
export interface InputLimits extends HeapLimits {
  /** Of XML elements, JSON values and YANG statements. */
  readonly nesting: number;
  readonly nameLength: number;
  readonly valueLength: number;
  readonly xpathLength: number;
  /** The elements of a subtree filter. */
  readonly filterElements: number;
  /** A step is a node looked at, or a part of a predicate evaluated. */
  readonly filterSteps: number;
  /** Of one evaluation of a filter's predicate, with those nested in it. It also bounds the texts that it holds. */
  readonly predicateSteps: number;
  /** Of one evaluation of a module's `must`, `when` or path. Nested predicates can multiply without bound. */
  readonly constraintSteps: number;
  readonly regexSize: number;
  readonly errors: number;
  /** The share of the heap's size that an application may compile from the configuration. */
  readonly compiledPercent: number;
  readonly configFileBytes: number;
  readonly moduleFileBytes: number;
  /** Groupings that use one another can multiply without bound. */
  readonly schemaNodes: number;
}

/** A server or a command compiles its schema with its own, where all that reads or checks data finds them. */
export const DEFAULT_INPUT_LIMITS: InputLimits = {
  nesting: 256,
  nameLength: 1024,
  valueLength: 16 * 2 ** 20,
  xpathLength: 65_536,
  filterElements: 100_000,
  filterSteps: 50_000_000,
  predicateSteps: 1_000_000,
  constraintSteps: 50_000_000,
  regexSize: 200_000,
  errors: 1000,
  heapPercent: 70,
  compiledPercent: 25,
  configFileBytes: 500 * 2 ** 20,
  moduleFileBytes: 16 * 2 ** 20,
  schemaNodes: 2_000_000,
};
