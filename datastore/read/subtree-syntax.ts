// The components of a subtree filter (RFC 6241 §6.2), before they meet a schema.

import { quoted } from '../../base/index.js';
import type { XmlAttribute, XmlElement } from '../../yang/index.js';
import { childElements, isEnvelopeNamespace, Refusal, textOf, trimmed } from '../../yang/index.js';

/** A containment node has children, a content match node has content, and a selection node has neither. */
export interface FilterNode {
  /** Undefined matches any. */
  readonly namespace: string | undefined;
  readonly name: string;
  readonly attributes: readonly XmlAttribute[];
  readonly prefixes: XmlElement['prefixes'];
  readonly content: string | undefined;
  readonly children: readonly FilterNode[];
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

function refuse(element: XmlElement, message: string): never {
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
