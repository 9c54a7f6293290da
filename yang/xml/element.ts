import type { XmlElement } from '../data/node.js';
import type { InputLimits } from '../limits.js';
import { detached } from '../types/strings.js';
import { parseXml, type XmlHandler, type XmlTag } from './parser.js';

/** Builds the one element whose events it is given. Nothing in it keeps the parser's input alive. */
export class ElementBuilder implements XmlHandler {
  private readonly unclosed: (XmlElement | string)[][] = [];
  private root: XmlElement | undefined;

  get isComplete(): boolean {
    return this.root !== undefined && this.unclosed.length === 0;
  }

  get element(): XmlElement {
    if (!this.root) throw new Error('No element has been opened.');
    return this.root;
  }

  open(tag: XmlTag): void {
    const children: (XmlElement | string)[] = [];
    const element: XmlElement = {
      namespace: detached(tag.namespace),
      name: detached(tag.name),
      attributes: tag.attributes.map(({ namespace, name, value }) => ({
        namespace: detached(namespace),
        name: detached(name),
        value: detached(value),
      })),
      prefixes: tag.prefixes,
      children,
    };
    this.root ??= element;
    this.unclosed.at(-1)?.push(element);
    this.unclosed.push(children);
  }

  text(text: string): void {
    const children = this.unclosed.at(-1);
    if (!children || text === '') return;
    if (typeof children.at(-1) === 'string') children[children.length - 1] += detached(text);
    else children.push(detached(text));
  }

  close(): void {
    this.unclosed.pop();
  }
}

/** Throws a Refusal if the text is not one well-formed element. */
export function parseElement(text: string, limits?: InputLimits): XmlElement {
  const builder = new ElementBuilder();
  parseXml(text, builder, { limits });
  return builder.element;
}

export function replay(element: XmlElement, handler: XmlHandler): void {
  handler.open(element);
  replayContent(element, handler);
  handler.close();
}

/** The events between the element's own tags. */
export function replayContent(element: XmlElement, handler: XmlHandler): void {
  for (const child of element.children) {
    if (typeof child === 'string') handler.text(child);
    else replay(child, handler);
  }
}

export function childElements(element: XmlElement): XmlElement[] {
  return element.children.filter((child) => typeof child !== 'string');
}

/** The text directly within the element. */
export function textOf(element: XmlElement): string {
  return element.children.filter((child) => typeof child === 'string').join('');
}
