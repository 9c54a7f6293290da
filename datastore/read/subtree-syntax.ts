// The components of a subtree filter (RFC 6241 §6.2), before they meet a schema. They come from XML, JSON or a path.

import { quoted } from '../../base/index.js';
import type {
  InstancePath,
  Json,
  JsonObject,
  Schema,
  Value,
  XmlAttribute,
  XmlElement,
} from '../../yang/index.js';
import {
  childElements,
  DEFAULT_ANNOTATION,
  isEmptyValue,
  isEnvelopeNamespace,
  isJsonArray,
  isJsonObject,
  Refusal,
  splitName,
  textOf,
  trimmed,
} from '../../yang/index.js';

/** A containment node has children, a content match node has content, and a selection node has neither. */
export interface FilterNode {
  /** Undefined matches any. */
  readonly namespace: string | undefined;
  readonly name: string;
  readonly attributes: readonly XmlAttribute[];
  readonly prefixes: XmlElement['prefixes'];
  readonly content: string | undefined;
  /** The content, if it came as in RFC 7951. */
  readonly value?: Value;
  readonly children: readonly FilterNode[];
  /** Of a step in a path. They say which entries are meant, and select nothing themselves. */
  readonly keys?: readonly (Value | undefined)[];
}

/** The operations that take a filter but no data. */
const OTHER_ENVELOPES = [
  'urn:ietf:params:xml:ns:netconf:notification:1.0',
  'urn:ietf:params:xml:ns:yang:ietf-nmda-compare',
];

/** An element in an operation's namespace has inherited it, and was meant to have none (§6.2.1). */
function isWildcard(namespace: string): boolean {
  return isEnvelopeNamespace(namespace) || OTHER_ENVELOPES.includes(namespace);
}

function contentOf(element: XmlElement): string {
  return trimmed(textOf(element));
}

function refuse(element: { readonly name: string }, message: string): never {
  throw new Refusal({ tag: 'bad-element', layer: 'protocol', message, info: { badElement: element.name } });
}

function nodeOf(element: XmlElement): FilterNode {
  const { namespace, name, attributes, prefixes } = element;
  const children = childElements(element).map(nodeOf);
  const content = contentOf(element) || undefined;
  if (content && children.length > 0) {
    refuse(
      element,
      `In the subtree filter, <${name}> has the text ${quoted(content)} beside its elements. It may have one or the other.`,
    );
  }
  return {
    namespace: isWildcard(namespace) ? undefined : namespace,
    name,
    attributes,
    prefixes,
    content,
    children,
  };
}

/** The inner element, where a client has put its own `<filter>` around the user's. */
export function unwrapped(filter: XmlElement): XmlElement {
  const [only, ...others] = childElements(filter);
  const doubled = only?.name === 'filter' && isWildcard(only.namespace) && others.length === 0;
  return doubled && contentOf(filter) === '' ? only : filter;
}

export function filterNodesOf(filter: XmlElement): FilterNode[] {
  const text = contentOf(filter);
  if (text) {
    const hint = childElements(filter).length === 0 ? ' An XPath expression needs an XPath filter.' : '';
    refuse(filter, `A subtree filter holds only elements, but this one has the text ${quoted(text)}.${hint}`);
  }
  return childElements(filter).map(nodeOf);
}

const NO_PREFIXES: XmlElement['prefixes'] = [];

function selectionNode(namespace: string | undefined, name: string): FilterNode {
  return { namespace, name, attributes: [], prefixes: NO_PREFIXES, content: undefined, children: [] };
}

/** A module that the schema lacks stands for itself, and so matches nothing. */
function findNamespace(schema: Schema, module: string | undefined): string | undefined {
  return module && (schema.modules.get(module)?.namespace ?? module);
}

/** RFC 7952 §5.2. */
function readMetadata(schema: Schema, owner: FilterNode, metadata: Json | undefined): XmlAttribute[] {
  if (metadata === undefined || metadata === null) return [];
  const problem = `In the subtree filter, the metadata of "${owner.name}" must be an object of annotations and their values.`;
  if (!isJsonObject(metadata)) refuse(owner, problem);
  return Object.entries(metadata).map(([member, value = null]) => {
    const { module, name } = splitName(member);
    if (typeof value === 'object' && !isEmptyValue(value)) refuse(owner, problem);
    const text = typeof value === 'object' ? '' : String(value);
    // RFC 6243 §6 gives its attribute a namespace that is not its module's.
    const { module: tagging } = DEFAULT_ANNOTATION;
    const namespace = module === tagging.name ? tagging.namespace : findNamespace(schema, module);
    return { namespace: namespace ?? '', name, value: text };
  });
}

function readInstance(schema: Schema, bare: FilterNode, json: Json, beside: Json | undefined): FilterNode {
  const metadata = isJsonObject(json) ? (json['@'] ?? beside) : beside;
  const node = { ...bare, attributes: readMetadata(schema, bare, metadata) };
  if (isJsonObject(json)) return { ...node, children: readMembers(schema, json, node.namespace) };
  if (json === '' || json === null || isEmptyValue(json)) return node;
  if (!isJsonArray(json)) return { ...node, content: String(json), value: json };
  return refuse(node, `In the subtree filter, "${node.name}" has an array within an array.`);
}

function readMembers(schema: Schema, json: JsonObject, inherited: string | undefined): FilterNode[] {
  return Object.entries(json).flatMap(([member, content]) => {
    if (content === undefined || member === '@') return [];
    if (member.startsWith('@')) {
      if (json[member.slice(1)] !== undefined) return [];
      refuse({ name: member }, `In the subtree filter, ${quoted(member)} has no member to annotate.`);
    }
    const { module, name } = splitName(member);
    const node = selectionNode(findNamespace(schema, module) ?? inherited, name);
    const beside = json[`@${member}`];
    if (!isJsonArray(content) || isEmptyValue(content)) return readInstance(schema, node, content, beside);
    if (content.length === 0) return node;
    return content.map((item, index) =>
      readInstance(schema, node, item, isJsonArray(beside) ? beside[index] : beside),
    );
  });
}

/** Members stand for elements, and arrays repeat them. Whatever is empty is a selection node. */
export function readJsonFilter(schema: Schema, json: Json): FilterNode[] {
  if (!isJsonObject(json)) refuse({ name: 'filter' }, 'A subtree filter in JSON must be an object.');
  if (json['@'] !== undefined) refuse({ name: '@' }, 'In the subtree filter, "@" has no node to annotate.');
  return readMembers(schema, json, undefined);
}

export function readPathFilter([step, ...rest]: InstancePath): FilterNode[] {
  if (!step) return [];
  const { schema, keys = [], position } = step;
  if (position) refuse(schema, `A filter cannot select an entry of "${schema.name}" by its position.`);
  return [{ ...selectionNode(schema.module.namespace, schema.name), keys, children: readPathFilter(rest) }];
}
