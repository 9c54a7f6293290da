import type { Cursor } from '../data/cursor.js';
import type { Annotations } from '../data/node.js';
import type { DataSchema } from '../schema/model.js';
import type { Expression, XPath } from './ast.js';
import type { Nodes } from './nodes.js';

/** Narrows the accessible tree to what one client's filter may see, and meters its work. */
export interface View {
  /** Asked only about a node whose parent it shows. */
  shows(node: Cursor): boolean;
  /** Whether it is a non-presence container with nothing to show. A path may lead through one, but not end there. */
  isVoid(node: Cursor): boolean;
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
  /** What its predicates have cost so far, if no view meters them. */
  steps: number;
  /** Comparisons with long node-sets, which a predicate would otherwise gather again for each node. */
  gathered?: Map<Expression, { readonly current: Cursor; readonly test: (node: Cursor) => boolean }>;
}

/** The context of XPath 1.0 §1. */
export interface Context {
  readonly node: Cursor;
  readonly position: number;
  readonly size: number;
  readonly current: Cursor;
  readonly scene: Scene;
}

export type Evaluator<Result> = (context: Context) => Result;

/** Turns the parts of one expression into closures that give the type asked for. */
export interface Compiler {
  readonly xpath: XPath;
  nodes(expression: Expression): Evaluator<Nodes>;
  string(expression: Expression): Evaluator<string>;
  number(expression: Expression): Evaluator<number>;
  boolean(expression: Expression): Evaluator<boolean>;
  /** For the path of a leafref. */
  other(xpath: XPath): Evaluator<Nodes>;
}

export function initialContext(node: Cursor, scene: Scene): Context {
  return { node, position: 1, size: 1, current: node, scene };
}

export function messageAround(node: Cursor | undefined): Cursor | undefined {
  if (!node || node.schema.kind === 'root') return undefined;
  if (!('config' in node.schema)) return node;
  return node.schema.config ? undefined : messageAround(node.parent);
}
