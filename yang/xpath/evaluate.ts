import type { Cursor } from '../data/cursor.js';
import type { XPath } from './ast.js';
import { compiledBoolean, compiledNodes, compileNodes } from './compile.js';
import { type Context, initialContext, messageAround, type View } from './context.js';
import { distinct, type Nodes, Synthetic } from './nodes.js';

/** An expression on a configuration node sees configuration only (RFC 7950 §6.4.1). */
function contextAt(node: Cursor, view?: View, message = messageAround(node)): Context {
  const configOnly = 'config' in node.schema && node.schema.config;
  return initialContext(node, { configOnly, message, alteration: undefined, view, steps: 0 });
}

export function evaluateBoolean(xpath: XPath, context: Cursor): boolean {
  return compiledBoolean(xpath)(contextAt(context));
}

function* owners(nodes: Nodes): Nodes {
  for (const node of nodes) yield node instanceof Synthetic ? node.parent : node;
}

/** What a filter selects, as it is found, in document order. Text or an attribute selects its element. */
export function streamNodes(xpath: XPath, context: Cursor, view?: View): Nodes {
  return distinct(owners(compileNodes(xpath)(contextAt(context, view))));
}

export function selectNodes(xpath: XPath, context: Cursor): Cursor[] {
  const selected: Cursor[] = [];
  const found = compiledNodes(xpath)(contextAt(context));
  for (const node of distinct(owners(found))) if (node) selected.push(node);
  return selected;
}

/** Evaluates from the root of a tree that has this message in it (RFC 5277 §3.6). */
export function holdsForMessage(xpath: XPath, message: Cursor, view: View): boolean {
  return compiledBoolean(xpath)(contextAt(message.root, view, message));
}
