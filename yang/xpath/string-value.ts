// XPath 1.0 §5: a value in canonical form, or all the values below a node.
import type { Cursor } from '../data/cursor.js';
import type { Anydata, XmlElement } from '../data/node.js';
import { childSchemas } from '../schema/navigate.js';
import { type Json, valueText } from '../value.js';
import { instancesOf, messageBelow } from './axes.js';
import type { Context } from './context.js';
import { numberFrom } from './conversions.js';
import { type Nodes, Synthetic, valueTypeOf } from './nodes.js';
import { andThen, type Pausable, visitAll } from './pausing.js';
import { CHARACTERS_PER_STEP } from './strings.js';

/** Comparing or hashing a value is much quicker than a string function's work on it. */
const COMPARED_CHARACTERS_PER_STEP = 256;

type Texts = Iterable<string | undefined>;

function* xmlTexts({ children }: XmlElement): Texts {
  yield;
  for (const child of children) yield* typeof child === 'string' ? [child] : xmlTexts(child);
}

function* jsonTexts(json: Json | undefined): Texts {
  if (typeof json !== 'object' || json === null) yield json === undefined ? json : valueText(json);
  else for (const member of Object.values(json)) yield* jsonTexts(member);
}

function* textsBelow(node: Cursor, context: Context): Texts {
  if (valueTypeOf(node)) return yield valueText(node.value);
  yield;
  if (node instanceof Synthetic) return;
  if (node.schema.kind === 'anydata') {
    const content = node.data as Anydata;
    return yield* content.format === 'xml' ? xmlTexts(content.element) : jsonTexts(content.json);
  }
  for (const schema of childSchemas(node.schema)) {
    for (const child of instancesOf(node, schema, context))
      yield* child ? textsBelow(child, context) : [undefined];
  }
  const message = messageBelow(node, context.scene);
  if (message) yield* textsBelow(message, context);
}

function joinTextsBelow(node: Cursor, context: Context): Pausable<string> {
  const { view, meter } = context.scene;
  let joined = '';
  const add = (text: string): void => {
    view?.spend(Math.floor(text.length / CHARACTERS_PER_STEP));
    joined += text;
  };
  return visitAll(textsBelow(node, context), add, () => joined, meter);
}

export function stringValue(node: Cursor, context: Context): Pausable<string> {
  if (!valueTypeOf(node)) return joinTextsBelow(node, context);
  const text = valueText(node.value);
  if (text.length >= COMPARED_CHARACTERS_PER_STEP)
    context.scene.view?.spend(text.length / COMPARED_CHARACTERS_PER_STEP);
  return text;
}

export function numberOf(node: Cursor, context: Context): Pausable<number> {
  const value = valueTypeOf(node) && node.value;
  return typeof value === 'number' ? value : andThen(stringValue(node, context), numberFrom);
}

/** Visits the string value of each node, and then gives the result. */
export function visitTexts<Result>(
  nodes: Nodes,
  context: Context,
  visit: (text: string) => unknown,
  result: () => Result,
): Pausable<Result> {
  return visitAll(nodes, (node) => andThen(stringValue(node, context), visit), result, context.scene.meter);
}
