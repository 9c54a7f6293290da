import { quoted } from '../../base/index.js';
import { type Filter, jsonFilter, subtreeFilter, unwrapped, xpathFilter } from '../../datastore/index.js';
import type { Anydata, Cursor, Json, XmlElement } from '../../yang/index.js';
import { childElements, type ErrorTag, Refusal, rootOf, textOf } from '../../yang/index.js';
import type { Request } from './operation.js';

function countElements(element: XmlElement): number {
  return childElements(element).reduce((sum, child) => sum + 1 + countElements(child), 0);
}

function countValues(json: Json | undefined): number {
  if (typeof json !== 'object' || json === null) return 0;
  return Object.values(json).reduce(
    (sum: number, inner) => sum + (Array.isArray(inner) ? 0 : 1) + countValues(inner),
    0,
  );
}

export function filterTooBig(most: number): Refusal {
  const message = `The filter has more than ${most} elements. Split it over several requests.`;
  return new Refusal({ tag: 'too-big', layer: 'protocol', message });
}

function contentOf(input: Cursor, name: string): Anydata | undefined {
  const content = input.get(name)?.data as Anydata | undefined;
  const size = content?.format === 'xml' ? countElements(content.element) : countValues(content?.json);
  const { filterElements } = rootOf(input.schema).limits;
  if (size > filterElements) throw filterTooBig(filterElements);
  return content;
}

function refuse(
  tag: ErrorTag,
  { name: badElement }: XmlElement,
  badAttribute: string,
  message: string,
): never {
  throw new Refusal({ tag, layer: 'protocol', info: { badAttribute, badElement }, message });
}

function attributesOf(filter: XmlElement, known: readonly string[]): Map<string, string> {
  for (const { name } of filter.attributes) {
    if (!known.includes(name))
      refuse('unknown-attribute', filter, name, `<${filter.name}> takes no attribute "${name}".`);
  }
  return new Map(filter.attributes.map(({ name, value }) => [name, value]));
}

/** The `filter` parameter of RFC 6241 §7.1 and §8.9.5.1. */
export function baseFilterOf(input: Cursor): Filter | undefined {
  const content = contentOf(input, 'filter');
  if (content?.format === 'json') return jsonFilter(rootOf(input.schema), content.json);
  return content && filterFrom(input, content.element);
}

function filterFrom(input: Cursor, filter: XmlElement): Filter {
  const attributes = attributesOf(filter, ['type', 'select']);
  const type = attributes.get('type') ?? 'subtree';
  const select = attributes.get('select');
  if (type === 'subtree') {
    // A client may have put its own element around the user's, which can be of either type.
    const inner = unwrapped(filter);
    if (select === undefined) return inner === filter ? subtreeFilter(filter) : filterFrom(input, inner);
    refuse(
      'unknown-attribute',
      filter,
      'select',
      'A filter with a "select" attribute also needs type="xpath".',
    );
  }
  if (type !== 'xpath') {
    refuse(
      'bad-attribute',
      filter,
      'type',
      `A filter's type is "subtree" or "xpath", and not ${quoted(type)}.`,
    );
  }
  if (select === undefined) {
    refuse(
      'missing-attribute',
      filter,
      'select',
      'An XPath filter needs its expression in a "select" attribute.',
    );
  }
  if (childElements(filter).length > 0 || textOf(filter).trim() !== '') {
    const message = 'An XPath filter must be an empty element.';
    throw new Refusal({ tag: 'bad-element', layer: 'protocol', info: { badElement: 'filter' }, message });
  }
  return xpathFilter(rootOf(input.schema), select, filter.prefixes);
}

/** The choice `filter-spec` of RFC 8526 and RFC 9144. */
export function nmdaFilterOf({ input, call }: Request): Filter | undefined {
  const subtree = contentOf(input, 'subtree-filter');
  if (subtree?.format === 'json') return jsonFilter(rootOf(input.schema), subtree.json);
  if (subtree) {
    attributesOf(subtree.element, []);
    return subtreeFilter(subtree.element);
  }
  const text = input.text('xpath-filter');
  if (text === undefined) return undefined;
  const written = call.xpathFilter ?? { text, prefixes: [] };
  return xpathFilter(rootOf(input.schema), written.text, written.prefixes);
}
