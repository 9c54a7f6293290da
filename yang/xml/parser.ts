import { SaxesParser } from 'saxes';
import { type ErrorTag, Refusal } from '../data/errors.js';
import type { XmlAttribute, XmlElement } from '../data/node.js';
import { DEFAULT_INPUT_LIMITS, type InputLimits } from '../limits.js';
import { detached } from '../types/strings.js';
import { NETCONF_NAMESPACE, namespaceOf, type Prefixes, XML_NAMESPACE } from './namespaces.js';

/** A start tag. Namespace declarations are not among its attributes. */
export interface XmlTag extends Omit<XmlElement, 'children'> {
  readonly line?: number;
  readonly column?: number;
  /** Its attributes and declarations in their order, under the names that they were written with. */
  readonly written?: readonly RawAttribute[];
}

export interface XmlHandler {
  open(tag: XmlTag): void;
  /** The text between two tags may come in several pieces. `verbatim` marks a CDATA section. */
  text(text: string, verbatim?: boolean): void;
  close(): void;
}

export interface XmlParserOptions {
  /** Gives errors a position. */
  readonly file?: string | undefined;
  /** Reads the content of an element, and not a document: any number of roots, and text between them. */
  readonly severalRoots?: boolean;
  readonly limits?: InputLimits;
}

interface RawAttribute {
  readonly name: string;
  readonly value: string;
}

const MOST_PREFIXES = 1024;
const MOST_ATTRIBUTES = 4096;
const LONGEST_PROLOGUE = 4096;
const NONE: readonly never[] = [];
const DECLARATION =
  /^\uFEFF?\s*<\?xml\s+version\s*=\s*(["'])1\.\d+\1(\s+(encoding|standalone)\s*=\s*("[\w.-]+"|'[\w.-]+'))*\s*\?>/;
const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';
/** A colon that is first, last or the second, or that is followed by what cannot start a name. */
const BAD_QUALIFIED_NAME = /^:|:(?:$|.*:|[\u0300-\u036f]|[\d.\u00b7\u203f\u2040-])/;
const NO_DOCTYPE = 'document type declarations are not allowed (RFC 6241, section 3.2).';

const isDeclaration = ({ name }: RawAttribute): boolean => name === 'xmlns' || name.startsWith('xmlns:');

/** saxes reports every fault through its public `fail`, which here throws our own refusal. */
class Saxes extends SaxesParser {
  constructor(
    fragment: boolean,
    private readonly refuse: (reason: string) => never,
  ) {
    super({ fragment, defaultXMLVersion: '1.0', forceXMLVersion: true });
  }

  override fail(reason: string): this {
    return this.refuse(reason);
  }
}

/**
 * Turns pieces of text into events. `write` and `end` throw a Refusal at the first
 * fault, after which the parser is of no use; only a return from `end` says that the XML was well-formed.
 *
 * Namespaces are resolved here and not by saxes, which searches all ancestors for each element.
 */
export class XmlParser {
  private readonly saxes: Saxes;
  private readonly limits: InputLimits;
  /** The first `depth` are open. The one after them was the last to be closed. */
  private readonly tags: XmlTag[] = [];
  private depth = 0;
  private attributes: RawAttribute[] = [];
  /** What has been held back in search of an XML declaration. */
  private prologue: string | undefined = '';
  /** Where the next tag starts. */
  private line = 1;
  private column = 1;
  /** The characters since the last tag: those handed on as text, and those of later writes, which saxes may hold. */
  private textLength = 0;
  private writtenLength = 0;

  constructor(
    private readonly handler: XmlHandler,
    private readonly options: XmlParserOptions = {},
  ) {
    this.limits = options.limits ?? DEFAULT_INPUT_LIMITS;
    this.saxes = new Saxes(options.severalRoots ?? false, (reason) => this.refuse(this.reworded(reason)));
    // A seventh handler would turn the saxes object into a slow dictionary.
    this.saxes.on('attribute', (attribute) => this.addAttribute(attribute));
    this.saxes.on('opentag', ({ name }) => this.open(name));
    this.saxes.on('closetag', () => {
      this.depth--;
      this.textLength = this.writtenLength = 0;
      handler.close();
      this.markNext(1);
    });
    this.saxes.on('text', (text) => {
      this.addText(text);
      if (this.depth > 0 || options.severalRoots) handler.text(text);
      this.markNext(0);
    });
    this.saxes.on('cdata', (text) => {
      this.addText(text);
      handler.text(text, true);
      this.markNext(1);
    });
    this.saxes.on('doctype', () => this.refuse(NO_DOCTYPE));
  }

  write(chunk: string): void {
    if (this.prologue === undefined) {
      this.writtenLength += chunk.length;
      this.saxes.write(chunk);
      if (this.writtenLength > this.limits.valueLength + this.limits.nameLength) this.refuseValue();
      return;
    }
    this.prologue += chunk;
    if (chunk.includes('>') || this.prologue.length > LONGEST_PROLOGUE) this.releasePrologue();
  }

  end(): void {
    this.releasePrologue();
    this.saxes.close();
  }

  /** Clients put blank lines before the declaration. Blanking it out keeps all positions. */
  private releasePrologue(): void {
    if (this.prologue === undefined) return;
    const text = this.prologue.replace(DECLARATION, (declaration) => declaration.replace(/\S/g, ' '));
    this.prologue = undefined;
    const blank = /^\uFEFF?[ \t\r\n]*/.exec(text)?.[0] ?? '';
    this.saxes.write(blank);
    this.markNext(1);
    this.saxes.write(text.slice(blank.length));
  }

  private markNext(ahead: number): void {
    this.line = this.saxes.line;
    this.column = this.saxes.column + ahead;
  }

  private addText(text: string): void {
    this.textLength += text.length;
    if (this.textLength > this.limits.valueLength) this.refuseValue();
  }

  private addAttribute(attribute: RawAttribute): void {
    this.checkName(attribute.name);
    if (attribute.value.length > this.limits.valueLength) this.refuseValue();
    if (this.attributes.push(attribute) > MOST_ATTRIBUTES)
      this.refuse(`an element has more than ${MOST_ATTRIBUTES} attributes.`, 'too-big');
  }

  private checkName(name: string): void {
    if (name.length > this.limits.nameLength)
      this.refuse(`a name is longer than ${this.limits.nameLength} characters.`, 'too-big');
  }

  private refuseValue(): never {
    this.refuse(
      `a value, a tag or a comment is longer than ${this.limits.valueLength} characters.`,
      'too-big',
    );
  }

  private open(qualifiedName: string): void {
    const { nesting } = this.limits;
    if (this.depth >= nesting) this.refuse(`its elements are nested more than ${nesting} deep.`);
    this.checkName(qualifiedName);
    this.textLength = this.writtenLength = 0;
    let prefixes = this.depth > 0 ? (this.tags[this.depth - 1] as XmlTag).prefixes : NONE;
    let attributes: readonly XmlAttribute[] = NONE;
    const written = this.attributes.length > 0 ? this.attributes : NONE;
    if (written.length > 0) {
      prefixes = this.declare(prefixes, this.attributes.filter(isDeclaration));
      attributes = this.resolveAttributes(prefixes);
      this.attributes = [];
    }
    const colon = qualifiedName.indexOf(':');
    const tag: XmlTag = {
      namespace: colon < 0 ? (namespaceOf(prefixes, '') ?? '') : this.resolve(prefixes, qualifiedName),
      name: colon < 0 ? qualifiedName : qualifiedName.slice(colon + 1),
      attributes,
      prefixes,
      line: this.line,
      column: this.column,
      written,
    };
    this.tags[this.depth++] = tag;
    this.handler.open(tag);
    this.markNext(1);
  }

  private declare(inherited: Prefixes, declarations: readonly RawAttribute[]): Prefixes {
    if (declarations.length === 0) return inherited;
    const own = new Map<string, string>();
    for (const { name, value } of declarations) {
      const [prefix, namespace] = [name.slice('xmlns:'.length), value.trim()];
      if (name !== 'xmlns') this.checkQualifiedName(name);
      if (name !== 'xmlns' && namespace === '') this.refuse(`${name} declares an empty namespace.`);
      if (
        prefix === 'xmlns' ||
        namespace === XMLNS_NAMESPACE ||
        (prefix === 'xml') !== (namespace === XML_NAMESPACE)
      )
        this.refuse(
          `${name} binds a prefix or a namespace that XML reserves (Namespaces in XML, section 3).`,
        );
      // Every element compares its namespace, and a slice of the input is slow to compare and keeps it alive.
      own.set(detached(prefix), detached(namespace));
    }
    const prefixes = inherited.filter(([prefix]) => !own.has(prefix)).concat([...own]);
    if (prefixes.length > MOST_PREFIXES) this.refuse(`it has more than ${MOST_PREFIXES} prefixes in scope.`);
    return prefixes;
  }

  private checkQualifiedName(name: string): void {
    if (BAD_QUALIFIED_NAME.test(name)) this.refuse(`"${name}" is not a valid name.`);
  }

  private resolveAttributes(prefixes: Prefixes): XmlAttribute[] {
    const attributes = new Map<string, XmlAttribute>();
    // A namespace may be very long, and a key must not repeat it for each attribute.
    const namespaces: string[] = [];
    const numberOf = (namespace: string): number =>
      namespaces.includes(namespace) ? namespaces.indexOf(namespace) : namespaces.push(namespace) - 1;
    for (const raw of this.attributes) {
      if (isDeclaration(raw)) continue;
      const colon = raw.name.indexOf(':');
      const name = raw.name.slice(colon + 1);
      // netconf-console declares nc: around a file for <edit-config>, but not for <edit-data>.
      const fallback = raw.name.startsWith('nc:') ? NETCONF_NAMESPACE : undefined;
      const namespace = colon < 0 ? '' : this.resolve(prefixes, raw.name, fallback);
      const key = `${name} ${colon < 0 ? '' : numberOf(namespace)}`;
      if (attributes.has(key)) this.refuse(`the attribute "${name}" is given twice.`);
      attributes.set(key, { namespace, name, value: raw.value });
    }
    return [...attributes.values()];
  }

  private resolve(prefixes: Prefixes, qualifiedName: string, fallback?: string): string {
    this.checkQualifiedName(qualifiedName);
    const prefix = qualifiedName.slice(0, qualifiedName.indexOf(':'));
    const namespace = prefix === 'xml' ? XML_NAMESPACE : (namespaceOf(prefixes, prefix) ?? fallback);
    return namespace ?? this.refuse(`the prefix of "${qualifiedName}" is not declared with xmlns:${prefix}.`);
  }

  private reworded(reason: string): string {
    const unclosed = this.tags[reason === 'unexpected close tag.' ? this.depth : this.depth - 1];
    if (unclosed && /^(unexpected close|unclosed) tag/.test(reason)) {
      return `<${unclosed.name}> from line ${unclosed.line} is not closed.`;
    }
    if (/XML declaration (must be )?at the start/.test(reason)) {
      return 'an XML declaration may stand only at the very start. Remove the XML declaration.';
    }
    return reason.includes('doctype') ? NO_DOCTYPE : reason.replace(/\.?$/, '.');
  }

  private refuse(reason: string, tag: ErrorTag = 'malformed-message'): never {
    const { file } = this.options;
    const { line } = this.saxes;
    const column = Math.max(1, this.saxes.column);
    const where = file === undefined ? ` at line ${line}, column ${column}` : '';
    throw new Refusal({
      tag,
      layer: 'rpc',
      message: `The XML cannot be read${where}: ${reason}`,
      position: file === undefined ? undefined : { file, line, column },
    });
  }
}

/** Parses a text that is all at hand. */
export function parseXml(text: string, handler: XmlHandler, options?: XmlParserOptions): void {
  const parser = new XmlParser(handler, options);
  parser.write(text);
  parser.end();
}
