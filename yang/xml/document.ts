// A file of XML data: bare top-level nodes, or those within the wrappers of a request or a saved reply.
import { Refusal } from '../data/errors.js';
import type { Fragment } from '../data/fragment.js';
import { changesMeaning } from '../encoding/skipping.js';
import type { Schema } from '../schema/model.js';
import { isChatter } from '../text/transcript.js';
import { withoutFraming } from './framing-marks.js';
import { isEnvelopeNamespace } from './namespaces.js';
import { parseXml, type XmlHandler, type XmlTag } from './parser.js';
import { XmlDataReader, type XmlReadOptions } from './reader.js';
import { candidatesFor } from './resolve.js';

const WRAPPERS: ReadonlySet<string> = new Set(['rpc-reply', 'data', 'config']);
const NOT_DATA: ReadonlyMap<string, string> = new Map([
  ['edit-config', 'The file is a whole operation. Keep only its <config> element.'],
  ['rpc-error', 'The file is a reply that holds an error, and no data.'],
]);
const WHOLE_REQUEST = 'The file is a whole request. Keep only its <config> element.';
/** The other parts of a saved session, each with what to say of a file that has nothing else. */
const ASIDES: ReadonlyMap<string, string> = new Map([
  ['hello', 'The file is a <hello> message, which holds no data.'],
  ['rpc', WHOLE_REQUEST],
  ['ok', 'The file is a reply that holds no data.'],
  ['cli', 'The file is a reply that holds no data.'],
]);
const READING_OPERATION = /^(get(-config|-data|-configuration)?|close-session)$/;
const JUNOS_NAMESPACE = 'http://xml.juniper.net/xnm/1.1/xnm';

/** Junos puts its own configuration and that of other modules side by side in this element. */
function isJunosWrapper({ name, namespace }: XmlTag): boolean {
  return name === 'configuration' && (namespace === JUNOS_NAMESPACE || isEnvelopeNamespace(namespace));
}

/** Wrappers go by their names alone, since every tool has its own namespace for them. */
class Unwrapper implements XmlHandler {
  private readonly wrappers: XmlTag[] = [];
  /** How many data elements are open. */
  private depth = 0;
  /** The open elements of a message that holds no data. */
  private readonly aside: XmlTag[] = [];
  private firstAside: XmlTag | undefined;
  private hasData = false;
  private sawReply = false;

  constructor(
    private readonly schema: Schema,
    private readonly reader: XmlHandler,
    private readonly file: string,
  ) {}

  open(tag: XmlTag): void {
    if (this.depth > 0) this.openData(tag);
    else if (this.aside.length > 0) this.openAside(tag);
    else if (this.wrappers.some(isJunosWrapper)) this.openInJunos(tag);
    else if (candidatesFor(this.schema, tag).length > 0) this.openData(tag);
    else if (ASIDES.has(tag.name) && this.isProtocolElement(tag)) this.openAside(tag);
    else this.openWrapper(tag);
  }

  text(text: string, verbatim?: boolean): void {
    if (this.aside.length > 0) return;
    const isBetweenMessages = this.depth === 0 && this.wrappers.length === 0;
    if (!isBetweenMessages || !isChatter(text)) this.reader.text(text, verbatim);
  }

  close(): void {
    if (this.depth > 0) {
      this.depth--;
      this.reader.close();
    } else if (!this.aside.pop()) this.wrappers.pop();
  }

  end(): void {
    if (this.hasData) return;
    const empty = 'The file has no elements. An empty configuration is written <config/>.';
    const reply = this.sawReply ? ASIDES.get('ok') : undefined;
    refuse(ASIDES.get(this.firstAside?.name ?? '') ?? reply ?? empty, this.file, this.firstAside);
  }

  /** A module may have a top-level node called `cli`, but only within <data>. */
  private isProtocolElement({ namespace }: XmlTag): boolean {
    return isEnvelopeNamespace(namespace) && this.wrappers.every(({ name }) => name === 'rpc-reply');
  }

  private openData(tag: XmlTag): void {
    this.hasData = true;
    this.depth++;
    this.reader.open(tag);
  }

  private openAside(tag: XmlTag): void {
    const [outer, inner] = this.aside;
    if (outer?.name === 'rpc' && !inner && !READING_OPERATION.test(tag.name))
      refuse(WHOLE_REQUEST, this.file, outer);
    this.firstAside ??= tag;
    this.aside.push(tag);
  }

  /** Junos's own `<interfaces>` has no namespace in a terminal, and must not pass for another module's. */
  private openInJunos(tag: XmlTag): void {
    this.openData(isEnvelopeNamespace(tag.namespace) ? { ...tag, namespace: JUNOS_NAMESPACE } : tag);
  }

  private openWrapper(tag: XmlTag): void {
    const message = NOT_DATA.get(tag.name);
    if (message) refuse(message, this.file, tag);
    if (!WRAPPERS.has(tag.name) && !isJunosWrapper(tag)) {
      this.openData(tag);
      return;
    }
    const attribute = tag.attributes.find(({ name }) => changesMeaning(name));
    if (attribute) {
      const why = `<${tag.name}> only wraps the data, so its attribute "${attribute.name}" cannot take effect`;
      refuse(`${why}. Put it on the nodes that it is meant for, or remove it.`, this.file, tag);
    }
    if (tag.name === 'rpc-reply') this.sawReply = true;
    else this.hasData = true;
    this.wrappers.push(tag);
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
  const content = withoutFraming(text, (message) => refuse(message, file));
  parseXml(content, unwrapper, { file, severalRoots: true, limits: schema.limits });
  unwrapper.end();
  return reader.fragments;
}
