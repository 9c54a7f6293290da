// A subtree filter with its names resolved and its values in canonical form.

import { due, groupBy, type Work } from '../../base/index.js';
import type { Annotation, MessageSchema, NodeSchema, Schema, TypedSchema } from '../../yang/index.js';
import {
  childSchemas,
  InvalidValue,
  parseJsonValue,
  Refusal,
  rootOf,
  schemaPath,
  type Value,
  ValueReader,
  valueJson,
  valueText,
} from '../../yang/index.js';
import type { FilterNode } from './subtree-syntax.js';

/** What one element of the filter asks of the instances of one schema node. */
export interface Pattern {
  readonly schema: NodeSchema;
  /** Attribute match expressions. */
  readonly attributes: readonly ((annotation: Annotation, value: Value) => boolean)[];
  /** Of a content match node. */
  readonly content: string | undefined;
  /** The content match nodes below it. Each must match, as one of the children that it can stand for. */
  readonly conditions: readonly (readonly Pattern[])[];
  /** The instance itself is selected, with its subtree. */
  readonly selects: boolean;
  readonly children: readonly Pattern[];
}

export interface Binding {
  messagesBelow(parent: NodeSchema): readonly MessageSchema[];
  /** It matters whether a node is selected or all of its children are. */
  readonly countsLevels: boolean;
}

/** Without `children` it selects the instance. One literal makes them all, since spreading is slow. */
function patternOf(
  schema: NodeSchema,
  { attributes = [], content, conditions = [], children }: Partial<Pattern> = {},
): Pattern {
  return { schema, attributes, content, conditions, selects: !children, children: children ?? [] };
}

/** Reads a value as an edit would. One that is not of the type stays as it is, and so matches nothing. */
function canonical(
  text: string,
  owner: TypedSchema | Annotation,
  node: FilterNode,
  schema: NodeSchema,
): string {
  const value = new ValueReader(rootOf(schema)).read(owner, text, node.prefixes);
  return value instanceof InvalidValue ? text : valueText(value);
}

function canonicalContent(content: string, node: FilterNode, schema: TypedSchema): string {
  if (node.value === undefined) return canonical(content, schema, node, schema);
  const value = parseJsonValue(schema.type, valueJson(node.value), rootOf(schema), schema.module);
  return value instanceof InvalidValue ? canonical(content, schema, node, schema) : valueText(value);
}

function* siblingSet(
  schema: NodeSchema,
  nodes: readonly FilterNode[],
  binding: Binding,
  attributes?: Pattern['attributes'],
): Work<Pattern> {
  const candidates = [...childSchemas(schema), ...binding.messagesBelow(schema)];
  const conditions: Pattern[][] = [];
  const children: Pattern[] = [];
  for (const node of nodes) {
    const bound: Pattern[] = [];
    for (const child of candidates) {
      const { name, module } = child;
      if (name === node.name && (node.namespace ?? module.namespace) === module.namespace)
        bound.push(...(yield* bind(node, child, binding)));
    }
    if (node.content !== undefined) conditions.push(bound);
    children.push(...bound);
    if (due()) yield;
  }
  if (conditions.length < nodes.length) return patternOf(schema, { attributes, conditions, children });
  // Content match nodes alone select all their siblings (§6.2.5); at the top, those of their data model.
  if (schema.kind !== 'root' && !binding.countsLevels) return patternOf(schema, { attributes, conditions });
  const namespace = schema.kind === 'root' ? nodes[0]?.namespace : undefined;
  const siblings = candidates.filter(({ module }) => (namespace ?? module.namespace) === module.namespace);
  return patternOf(schema, { attributes, conditions, children: siblings.map((each) => patternOf(each)) });
}

function* bindStep(
  { keys = [], children: next }: FilterNode,
  schema: NodeSchema,
  binding: Binding,
): Work<Pattern> {
  const texts = keys.map((key) => (key === undefined ? key : valueText(key)));
  if (schema.kind === 'leaf-list') return patternOf(schema, { content: texts[0] });
  const conditions = (schema.kind === 'list' ? schema.keys : [])
    .filter(({ slot }) => texts[slot] !== undefined)
    .map((key) => [patternOf(key, { content: texts[key.slot] })]);
  const children = next.length > 0 ? (yield* siblingSet(schema, next, binding)).children : undefined;
  return patternOf(schema, { conditions, children });
}

function* bind(node: FilterNode, schema: Exclude<NodeSchema, Schema>, binding: Binding): Work<Pattern[]> {
  const attributes = node.attributes.map(
    (wanted) => (annotation: Annotation, value: Value) =>
      annotation.name === wanted.name &&
      annotation.module.namespace === wanted.namespace &&
      valueText(value) === canonical(wanted.value, annotation, node, schema),
  );
  if (schema.kind === 'anydata' && (node.content !== undefined || node.children.length > 0)) {
    throw new Refusal({
      tag: 'operation-not-supported',
      message: `A filter can select ${schemaPath(schema)} but cannot look inside it, because no schema describes its content.`,
    });
  }
  if (node.keys) return [yield* bindStep(node, schema, binding)];
  if (node.children.length > 0) return [yield* siblingSet(schema, node.children, binding, attributes)];
  if (node.content === undefined) return [patternOf(schema, { attributes })];
  if (!('type' in schema)) return [];
  return [patternOf(schema, { attributes, content: canonicalContent(node.content, node, schema) })];
}

/** Patterns for the root: one for each namespace, since only its elements form a sibling set (§6.3). */
export function* patternsOf(schema: Schema, nodes: readonly FilterNode[], binding: Binding): Work<Pattern[]> {
  const patterns: Pattern[] = [];
  for (const set of groupBy(nodes, (node) => node.namespace).values())
    patterns.push(yield* siblingSet(schema, set, binding));
  return patterns;
}

/** The texts that a pattern fixes its list's leading keys to. */
export function leadingKeysOf({ schema, content, conditions }: Pattern): string[] {
  if (schema.kind !== 'list') return content === undefined ? [] : [content];
  const fixed = (key: TypedSchema): string | undefined =>
    conditions.find((condition) => condition.length === 1 && condition[0]?.schema === key)?.[0]?.content;
  const texts = schema.keys.map(fixed);
  return (texts.includes(undefined) ? texts.slice(0, texts.indexOf(undefined)) : texts) as string[];
}
