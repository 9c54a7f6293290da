import type { Work } from '../../base/index.js';
import type { Cursor } from '../data/cursor.js';
import type { XPath } from './ast.js';
import { compileBoolean, compiledBoolean, compiledNodes, compileNodes } from './compile.js';
import { type Context, initialContext, messageAround, type View } from './context.js';
import { distinct, type Nodes, Synthetic } from './nodes.js';
import { finish, Meter, type Pausable, Paused, pace } from './pausing.js';

/** An expression on a configuration node sees configuration only (RFC 7950 §6.4.1), unless it is a filter's. */
function contextAt(node: Cursor, meter?: Meter, view?: View, message = messageAround(node)): Context {
  const configOnly = !view && 'config' in node.schema && node.schema.config;
  return initialContext(node, { configOnly, message, alteration: undefined, view, meter, steps: 0 });
}

export function evaluateBoolean(xpath: XPath, context: Cursor): boolean {
  return compiledBoolean(xpath)(contextAt(context)) === true;
}

/** Gives the verdict, or if that takes long, the work that gives it. */
export function beginBoolean(xpath: XPath, context: Cursor): Pausable<boolean> {
  const meter = new Meter();
  const verdict = compiledBoolean(xpath)(contextAt(context, meter));
  return verdict instanceof Paused ? new Paused(pace(verdict.rest, meter)) : verdict;
}

function* owners(nodes: Nodes): Nodes {
  for (const node of nodes) yield node instanceof Synthetic ? node.parent : node;
}

/** What a filter selects, as it is found, in document order. Text or an attribute selects its element. */
export function streamNodes(xpath: XPath, context: Cursor, view?: View): Nodes {
  return distinct(owners(compileNodes(xpath)(contextAt(context, view?.budget, view))));
}

export function selectNodes(xpath: XPath, context: Cursor): Cursor[] {
  const selected: Cursor[] = [];
  const found = compiledNodes(xpath)(contextAt(context));
  for (const node of distinct(owners(found))) if (node) selected.push(node);
  return selected;
}

/**
 * Evaluates from the root of a tree that has this message in it (RFC 5277 §3.6), as one predicate. The expression
 * is compiled each time, since it would otherwise keep its patterns and their texts as long as its subscription.
 */
export function holdsForMessage(xpath: XPath, message: Cursor, view: View): Work<boolean> {
  const { budget } = view;
  return finish(budget.limitPredicate(compileBoolean(xpath), contextAt(message.root, budget, view, message)));
}
