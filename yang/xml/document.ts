// A file of XML data: bare top-level nodes, or those within the wrappers of a request or a saved reply.
import { Refusal } from '../data/errors.js';
import type { Fragment } from '../data/fragment.js';
import type { Schema } from '../schema/model.js';
import { parseXml, type XmlHandler, type XmlTag } from './parser.js';
import { XmlDataReader, type XmlReadOptions } from './reader.js';
import { candidatesFor } from './resolve.js';

const WRAPPERS: ReadonlySet<string> = new Set(['rpc-reply', 'data', 'config']);
const NOT_DATA: ReadonlyMap<string, string> = new Map([
  ['rpc', 'The file is a whole request. Keep only its <config> element.'],
  ['edit-config', 'The file is a whole operation. Keep only its <config> element.'],
  ['rpc-error', 'The file is a reply that holds an error, and no data.'],
  ['ok', 'The file is a reply that holds no data.'],
]);
const END_OF_MESSAGE = ']]>]]>';

/** Wrappers go by their names alone, since every tool has its own namespace for them. */
class Unwrapper implements XmlHandler {
  /** How many data elements are open. */
  private depth = 0;
  isEmpty = true;

  constructor(
    private readonly schema: Schema,
    private readonly reader: XmlHandler,
    private readonly file: string,
  ) {}

  open(tag: XmlTag): void {
    this.isEmpty = false;
    if (this.depth === 0 && candidatesFor(this.schema, tag).length === 0) {
      const message = NOT_DATA.get(tag.name);
      if (message) refuse(message, this.file, tag);
      if (WRAPPERS.has(tag.name) && !tag.attributes.some(({ name }) => name === 'operation')) return;
    }
    this.depth++;
    this.reader.open(tag);
  }

  text(text: string, verbatim?: boolean): void {
    this.reader.text(text, verbatim);
  }

  close(): void {
    if (this.depth === 0) return;
    this.depth--;
    this.reader.close();
  }
}

function refuse(message: string, file: string, { line = 1, column = 1 }: Partial<XmlTag> = {}): never {
  throw new Refusal({ tag: 'malformed-message', message, position: { file, line, column } });
}

/** Throws a Refusal if the text is not well-formed, or is no data at all. */
export function readXmlDocument(
  schema: Schema,
  text: string,
  options: XmlReadOptions & { readonly file: string },
): Fragment[] {
  const { file } = options;
  const reader = new XmlDataReader(schema, options);
  const unwrapper = new Unwrapper(schema, reader, file);
  // A reply saved from a NETCONF 1.0 session ends with its framing.
  const content = text.trimEnd().endsWith(END_OF_MESSAGE)
    ? text.slice(0, text.lastIndexOf(END_OF_MESSAGE))
    : text;
  parseXml(content, unwrapper, { file, severalRoots: true, limits: schema.limits });
  if (unwrapper.isEmpty)
    refuse('The file has no elements. An empty configuration is written <config/>.', file);
  return reader.fragments;
}
