// Reads a message as it arrives, with one small reader for the content of each open element.

import { quoted } from '../../../base/index.js';
import type { XmlHandler, XmlTag } from '../../../yang/index.js';
import { type DataError, Refusal } from '../../../yang/index.js';

/** Any of its methods may throw a Refusal, which ends the reading of the message. */
export interface ContentReader {
  /** Returns the reader of that child's content. */
  child(tag: XmlTag): ContentReader;
  /** Without it, only blank text is allowed. */
  text?(text: string, verbatim?: boolean): void;
  end?(): void;
  /** For a whole message's reader: lets go of what it has read. */
  discard?(): void;
}

export const SKIP: ContentReader = { child: () => SKIP, text: () => undefined };

export function handlerFor(document: ContentReader): XmlHandler {
  const outer: ContentReader[] = [];
  let current = document;
  return {
    open(tag) {
      outer.push(current);
      current = current.child(tag);
    },
    text(text, verbatim) {
      if (current.text) current.text(text, verbatim);
      else if (text.trim() !== '') {
        const message = `The text ${quoted(text.trim())} stands where only elements may.`;
        throw new Refusal({ tag: 'malformed-message', layer: 'rpc', message });
      }
    },
    close() {
      current.end?.();
      current = outer.pop() ?? document;
    },
  };
}

/** Passes on all the events between an element's tags. */
export function streamTo(handler: XmlHandler): ContentReader {
  const content: ContentReader = {
    child(tag) {
      handler.open(tag);
      return descendant;
    },
    text: (text, verbatim) => handler.text(text, verbatim),
  };
  const descendant: ContentReader = { end: () => handler.close(), ...content };
  return content;
}

/** For an element that holds only text. */
export function textReader(leaf: XmlTag, take: (text: string) => void): ContentReader {
  let content = '';
  return {
    child(tag) {
      throw unexpected(tag, `<${leaf.name}> holds text, and not an element <${tag.name}>.`);
    },
    text(text) {
      content += text;
    },
    end: () => take(content),
  };
}

export function unexpected({ name }: XmlTag, message: string): Refusal {
  return new Refusal({ tag: 'unknown-element', layer: 'protocol', info: { badElement: name }, message });
}

/** For an element that takes none. */
export function unexpectedAttributes(tag: XmlTag): DataError[] {
  return tag.attributes.map(({ name }) => ({
    tag: 'unknown-attribute',
    layer: 'protocol',
    info: { badAttribute: name, badElement: tag.name },
    message: `<${tag.name}> takes no attribute "${name}".`,
  }));
}
