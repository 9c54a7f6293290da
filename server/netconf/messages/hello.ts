// RFC 6241 §8.1.

import type { XmlTag } from '../../../yang/index.js';
import { escapeText, isEnvelopeNamespace, NETCONF_NAMESPACE, Refusal } from '../../../yang/index.js';
import { BASE_1_0, BASE_1_1 } from './capabilities.js';
import { type ContentReader, SKIP, textReader, unexpected } from './content-reader.js';
import type { Framing } from './framing.js';
import { XML_DECLARATION } from './reply.js';

/** Clients read it with little more than pattern matching: no comment, no padding, and this order. */
export function helloText(capabilities: readonly string[], sessionId: number): string {
  return [
    XML_DECLARATION,
    `<hello xmlns="${NETCONF_NAMESPACE}">`,
    '  <capabilities>',
    ...capabilities.map((uri) => `    <capability>${escapeText(uri)}</capability>`),
    '  </capabilities>',
    `  <session-id>${sessionId}</session-id>`,
    '</hello>',
  ].join('\n');
}

export function isProtocolElement(tag: XmlTag, name: string): boolean {
  return tag.name === name && isEnvelopeNamespace(tag.namespace);
}

/** Of a client's capabilities only the base versions matter. */
export class HelloReader implements ContentReader {
  private readonly offered = new Set<string>();

  child(root: XmlTag): ContentReader {
    if (isProtocolElement(root, 'hello')) return { child: (tag) => this.part(tag) };
    throw unexpected(root, `A session starts with a <hello> in the namespace ${NETCONF_NAMESPACE}.`);
  }

  /** RFC 6242 §4.1. */
  agreedFraming(): Framing {
    if (this.offered.has(BASE_1_1)) return 'chunked';
    if (this.offered.has(BASE_1_0)) return 'end-of-message';
    throw new Refusal({
      tag: 'missing-element',
      message: `The hello offers neither ${BASE_1_1} nor ${BASE_1_0}.`,
    });
  }

  private part(tag: XmlTag): ContentReader {
    if (isProtocolElement(tag, 'session-id'))
      throw unexpected(tag, "A client's hello must have no session-id.");
    return isProtocolElement(tag, 'capabilities') ? { child: (inner) => this.capability(inner) } : SKIP;
  }

  private capability(tag: XmlTag): ContentReader {
    if (!isProtocolElement(tag, 'capability')) return SKIP;
    return textReader(tag, (uri) => this.offered.add(uri.trim().split('?', 1).join()));
  }
}
