import type { Cursor } from '../data/cursor.js';
import type { Annotations } from '../data/node.js';
import type { DataSchema } from '../schema/model.js';
import type { Expression, XPath } from './ast.js';
import type { Nodes } from './nodes.js';
import { andThen, type Meter, type Pausable, Paused } from './pausing.js';

export interface FilterBudget extends Meter {
  /** Evaluates within the limit on one predicate, which includes those nested in it. */
  limitPredicate<Argument, T>(evaluate: (argument: Argument) => Pausable<T>, argument: Argument): Pausable<T>;
}

/** Narrows the accessible tree to what one client's filter may see, and meters its work. */
export interface View {
  readonly budget: FilterBudget;
  /** Asked only about a node whose parent it shows. */
  shows(node: Cursor): boolean;
  /** Whether it is a non-presence container with nothing to show. A path may lead through one, but not end there. */
  isVoid(node: Cursor): Pausable<boolean>;
  annotationsOf(node: Cursor): Annotations | undefined;
  /** May throw, to end the evaluation. */
  spend(steps: number): void;
}

/** How a `when` tentatively alters the tree (RFC 7950 §7.21.5). */
export interface Alteration {
  removes(schema: DataSchema): boolean;
  readonly dummy: Cursor | undefined;
}

/** The tree as one evaluation sees it (RFC 7950 §6.4.1). */
export interface Scene {
  readonly configOnly: boolean;
  /** An operation or notification, which its parent does not hold but has as a child. */
  readonly message: Cursor | undefined;
  readonly alteration: Alteration | undefined;
  readonly view: View | undefined;
  /** Without it, the evaluation never pauses. */
  readonly meter: Meter | undefined;
  /** What its predicates have cost so far, if no view meters them. */
  steps: number;
  /** Comparisons with long node-sets, which a predicate would otherwise gather again for each node. */
  gathered?: Map<
    Expression,
    { readonly current: Cursor; readonly test: (node: Cursor) => Pausable<boolean> }
  >;
}

/** The context of XPath 1.0 §1. */
export interface Context {
  readonly node: Cursor;
  readonly position: number;
  readonly size: number;
  readonly current: Cursor;
  readonly scene: Scene;
}

export type Evaluator<Result> = (context: Context) => Pausable<Result>;

/** A node-set has its own places to pause. */
export type NodesEvaluator = (context: Context) => Nodes;

/** Gives what a function makes of an evaluator's value. */
export function mapValue<A, B>(
  evaluate: Evaluator<A>,
  apply: (value: A, context: Context) => Pausable<B>,
): Evaluator<B> {
  // Not through `andThen` alone, whose one call site would see every function and inline none.
  return (context) => {
    const value = evaluate(context);
    return value instanceof Paused ? andThen(value, apply, context) : apply(value, context);
  };
}

export function mapValues<A, B, C>(
  first: Evaluator<A>,
  second: Evaluator<B>,
  apply: (a: A, b: B, context: Context) => Pausable<C>,
): Evaluator<C> {
  const later = (value: Paused<B>, a: A, context: Context): Pausable<C> =>
    andThen(value, (b) => apply(a, b, context));
  return mapValue(first, (a, context) => {
    const b = second(context);
    return b instanceof Paused ? later(b, a, context) : apply(a, b, context);
  });
}

/** Turns the parts of one expression into closures that give the type asked for. */
export interface Compiler {
  readonly xpath: XPath;
  nodes(expression: Expression): NodesEvaluator;
  string(expression: Expression): Evaluator<string>;
  number(expression: Expression): Evaluator<number>;
  boolean(expression: Expression): Evaluator<boolean>;
  /** For the path of a leafref. */
  other(xpath: XPath): NodesEvaluator;
}

export function initialContext(node: Cursor, scene: Scene): Context {
  return { node, position: 1, size: 1, current: node, scene };
}

export function messageAround(node: Cursor | undefined): Cursor | undefined {
  if (!node || node.schema.kind === 'root') return undefined;
  if (!('config' in node.schema)) return node;
  return node.schema.config ? undefined : messageAround(node.parent);
}
