// Writes XML that no schema describes.
import type { XmlElement } from '../data/node.js';
import { childElements, textOf } from './element.js';
import { escapeAttribute, escapeText } from './escape.js';
import { XML_NAMESPACE } from './namespaces.js';
import { Declarations } from './path.js';
import { isBlank } from './whitespace.js';

/** Only the prefixes that its text may be using are kept: the others came with an envelope. */
export function declarationsOf(element: XmlElement): Declarations {
  const declarations = new Declarations();
  const text = [textOf(element), ...element.attributes.map(({ value }) => value)].join(' ');
  for (const [prefix, namespace] of element.prefixes) {
    if (prefix !== '' && text.includes(`${prefix}:`)) declarations.namespaces.set(prefix, namespace);
  }
  return declarations;
}

function attributesOf({ attributes, prefixes }: XmlElement, declarations: Declarations): string {
  const prefixOf = (namespace: string): string => {
    const [prefix = 'ns'] = prefixes.find(([each, uri]) => each !== '' && uri === namespace) ?? [];
    return namespace === XML_NAMESPACE ? 'xml' : declarations.prefixFor({ prefix, namespace });
  };
  return attributes
    .map(
      ({ namespace, name, value }) =>
        ` ${namespace && `${prefixOf(namespace)}:`}${name}="${escapeAttribute(value)}"`,
    )
    .join('');
}

export interface ElementLayout {
  /** The default namespace in scope. */
  readonly namespace?: string | undefined;
  /** What its lines start with. Without it, nothing is added around or within the element. */
  readonly margin?: string | undefined;
  /** More attributes, and the prefixes that they and the element's text use. */
  readonly extra?: { readonly attributes: string; readonly declarations: Declarations };
}

/** Blanks between elements are laid out anew. Text, and mixed content, stay exactly as they are. */
export function writeElement(
  element: XmlElement,
  { namespace = '', margin, extra }: ElementLayout = {},
): string {
  const declarations = extra?.declarations ?? declarationsOf(element);
  const attributes = attributesOf(element, declarations) + (extra?.attributes ?? '');
  // XML's own namespace cannot be the default one.
  const [name, own] =
    element.namespace === XML_NAMESPACE
      ? [`xml:${element.name}`, namespace]
      : [element.name, element.namespace];
  const xmlns = own === namespace ? '' : ` xmlns="${escapeAttribute(own)}"`;
  const start = `${margin ?? ''}<${name}${xmlns}${declarations}${attributes}`;
  const end = margin === undefined ? '' : '\n';
  if (element.children.length === 0) return `${start}/>${end}`;
  const elements = childElements(element);
  const isLaidOut = margin !== undefined && elements.length > 0 && isBlank(textOf(element));
  const inner = { namespace: own, margin: isLaidOut ? `${margin}  ` : undefined };
  const content = (isLaidOut ? elements : element.children)
    .map((child) => (typeof child === 'string' ? escapeText(child) : writeElement(child, inner)))
    .join('');
  return `${start}>${isLaidOut ? `\n${content}${margin}` : content}</${name}>${end}`;
}
