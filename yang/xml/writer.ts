// Data as XML: indented, in schema order, in ASCII and with no prefixes on elements. The same tree always
// gives the same text, since clients compare replies line by line.

import { due, runToEnd, type Work } from '../../base/index.js';
import {
  type Annotations,
  type Anydata,
  EMPTY_NODE,
  type Entries,
  isEmptyNode,
  metadataOf,
  type Node,
  type Slot,
  withSlot,
  type XmlElement,
} from '../data/node.js';
import {
  type Data,
  type DataWriter,
  dataOf,
  inPieces,
  type OpenSchema,
  PIECE_LENGTH,
} from '../data/writer.js';
import { buildModelledJson } from '../json/reader.js';
import type {
  AnydataSchema,
  DataSchema,
  NodeSchema,
  ParentSchema,
  Schema,
  TypedSchema,
} from '../schema/model.js';
import { isParent, rootOf } from '../schema/navigate.js';
import { type Json, type Value, valueText } from '../value.js';
import { parseElement } from './element.js';
import { declarationsOf, writeElement } from './element-writer.js';
import { escapeAttribute, escapeText } from './escape.js';
import { elementFromJson } from './from-json.js';
import { Declarations, lexicalValue, mayUsePrefixes } from './path.js';
import { withoutIndentation } from './whitespace.js';

export interface XmlWriteOptions {
  /** The depth of the outermost elements. A level is two spaces. */
  readonly indent?: number | undefined;
  /** The default namespace in scope. */
  readonly namespace?: string | undefined;
}

const MOST_REMEMBERED = 256;
const LONGEST_REMEMBERED = 1024;

/** The text that all instances of a schema node share. */
class Layout {
  /** The start tag, without its `>`. */
  readonly start: string;
  readonly startTag: string;
  readonly endTag: string;
  readonly usesPrefixes: boolean;
  /** Whole lines by value, where working one out is slow. */
  readonly lines = new Map<Value, string>();
  private childLayouts: readonly Layout[] | undefined;

  constructor(
    readonly schema: DataSchema | OpenSchema,
    readonly margin: string,
    readonly outerNamespace: string | undefined,
  ) {
    const { name, module } = schema;
    const xmlns = module.namespace === outerNamespace ? '' : ` xmlns="${escapeAttribute(module.namespace)}"`;
    const hasChildren = isParent(schema);
    // Joined, so that each is one flat string and not a rope to be walked at every use.
    this.start = [margin, '<', name, xmlns].join('');
    this.startTag = [this.start, hasChildren ? '>\n' : '>'].join('');
    this.endTag = [hasChildren ? margin : '', '</', name, '>\n'].join('');
    this.usesPrefixes = 'type' in schema && mayUsePrefixes(schema.type);
  }

  get children(): readonly Layout[] {
    const { schema } = this;
    this.childLayouts ??= isParent(schema)
      ? layoutsOf(schema, `${this.margin}  `, schema.module.namespace)
      : [];
    return this.childLayouts;
  }
}

function layoutsOf(parent: ParentSchema, margin: string, namespace: string | undefined): Layout[] {
  return parent.children.map((child) => new Layout(child, margin, namespace));
}

const outermost = new WeakMap<ParentSchema, Map<string, readonly Layout[]>>();

/** Kept from one document to the next, since making them costs more than a short reply. */
function outermostLayouts(
  parent: ParentSchema,
  indent: number,
  namespace: string | undefined,
): readonly Layout[] {
  const known = outermost.get(parent) ?? new Map<string, readonly Layout[]>();
  const key = `${indent} ${namespace}`;
  const layouts = known.get(key) ?? layoutsOf(parent, '  '.repeat(indent), namespace);
  outermost.set(parent, known.set(key, layouts));
  return layouts;
}

/** A string that looks like an indented value starts with CDATA, which tells our reader to keep it whole. */
function contentText(text: string): string {
  return withoutIndentation(text) === text
    ? escapeText(text)
    : `<![CDATA[${text[0]}]]>${escapeText(text.slice(1))}`;
}

/** An element whose children are being written. */
interface Level {
  readonly depth: number;
  /** The default namespace in scope. */
  readonly namespace: string | undefined;
  /** The parent whose children `layouts` are for. Within anydata, the first child tells it. */
  parent: NodeSchema | undefined;
  layouts: readonly Layout[];
  readonly endTag: string;
}

class XmlWriter implements DataWriter {
  text = '';
  private readonly outer: Level[] = [];
  private level: Level;
  /** The last start tag lacks its end, since an element without children is written as one tag. */
  private isTagOpen = false;

  constructor(
    private readonly root: Schema,
    { indent = 0, namespace }: XmlWriteOptions,
  ) {
    this.level = { depth: indent, namespace, parent: undefined, layouts: [], endTag: '' };
  }

  open(schema: OpenSchema, annotations?: Annotations): void {
    const { depth, namespace } = this.level;
    this.endStartTag();
    const layout =
      schema.kind === 'notification'
        ? new Layout(schema, '  '.repeat(depth), namespace)
        : this.layoutOf(schema);
    this.text += annotations ? this.annotatedStart(layout, annotations) : layout.start;
    this.isTagOpen = true;
    this.outer.push(this.level);
    const isData = schema.kind === 'container' || schema.kind === 'list';
    this.level = {
      depth: depth + 1,
      // Clients take the children of anydata out of their reply, so each declares its namespace.
      namespace: schema.kind === 'anydata' ? undefined : schema.module.namespace,
      parent: isData ? schema : undefined,
      layouts: isData ? layout.children : [],
      endTag: schema.kind === 'anydata' ? layout.margin + layout.endTag : layout.endTag,
    };
  }

  close(): void {
    this.text += this.isTagOpen ? '/>\n' : this.level.endTag;
    this.isTagOpen = false;
    this.level = this.outer.pop() as Level;
  }

  value(schema: TypedSchema | AnydataSchema, value: Value | Anydata, annotations?: Annotations): void {
    this.endStartTag();
    if (schema.kind === 'anydata') this.anydata(this.layoutOf(schema), schema, value as Anydata, annotations);
    else this.leaf(this.layoutOf(schema), value as Value, annotations);
  }

  *slot(schema: DataSchema, slot: Slot, annotations?: Annotations): Work {
    if (schema.kind === 'leaf' || schema.kind === 'anydata')
      this.value(schema, slot as Value | Anydata, annotations);
    else if (schema.kind === 'container' || (slot as Entries).size > 0)
      yield* this.children(schema.parent, withSlot(EMPTY_NODE, schema.slot, slot));
    if (due()) yield;
  }

  *children(parent: ParentSchema, node: Node): Work {
    if (isEmptyNode(node.slice(0, parent.children.length))) return;
    this.endStartTag();
    yield* this.subtrees(parent, this.layoutsBelow(parent), node, 0);
  }

  private endStartTag(): void {
    if (this.isTagOpen) this.text += '>\n';
    this.isTagOpen = false;
  }

  private layoutsBelow(parent: ParentSchema): readonly Layout[] {
    const { level } = this;
    if (level.parent !== parent) {
      level.parent = parent;
      level.layouts = outermostLayouts(parent, level.depth, level.namespace);
    }
    return level.layouts;
  }

  private layoutOf(schema: DataSchema): Layout {
    return this.layoutsBelow(schema.parent)[schema.slot] as Layout;
  }

  private *subtrees(parent: ParentSchema, layouts: readonly Layout[], node: Node, from: number): Work {
    for (
      let i = this.leaves(parent, layouts, node, from);
      i >= 0;
      i = this.leaves(parent, layouts, node, i + 1)
    ) {
      const layout = layouts[i] as Layout;
      const { schema } = layout;
      for (const instance of schema.kind === 'container' ? [node[i] as Node] : (node[i] as Entries)) {
        if (schema.kind === 'leaf-list') {
          this.leaf(layout, instance[0] as Value, metadataOf(schema, instance)?.get(schema));
        } else if (isParent(schema) && this.start(layout, schema, instance)) {
          // Most entries hold only leaves, and need no generator of their own.
          const rest = this.leaves(schema, layout.children, instance, 0);
          if (rest >= 0) yield* this.subtrees(schema, layout.children, instance, rest);
          this.text += layout.endTag;
        }
        if (this.text.length >= PIECE_LENGTH) yield;
      }
    }
  }

  /** Writes children up to the next container or list, and gives its slot, or else -1. */
  private leaves(parent: ParentSchema, layouts: readonly Layout[], node: Node, from: number): number {
    const metadata = node.length > layouts.length ? metadataOf(parent, node) : undefined;
    for (let i = from; i < node.length && i < layouts.length; i++) {
      const slot = node[i];
      if (slot === undefined) continue;
      const layout = layouts[i] as Layout;
      const { schema } = layout;
      if (schema.kind === 'leaf') this.leaf(layout, slot as Value, metadata?.get(schema));
      else if (schema.kind === 'anydata')
        this.anydata(layout, schema, slot as Anydata, metadata?.get(schema));
      else return i;
    }
    return -1;
  }

  /** Whether the element is left open for its children. */
  private start(layout: Layout, schema: ParentSchema, node: Node): boolean {
    const annotations = metadataOf(schema, node)?.get(schema);
    const hasChildren = node[0] !== undefined || !isEmptyNode(node.slice(0, schema.children.length));
    if (hasChildren && !annotations) this.text += layout.startTag;
    else this.text += `${this.annotatedStart(layout, annotations)}${hasChildren ? '>' : '/>'}\n`;
    return hasChildren;
  }

  private annotatedStart(layout: Layout, annotations: Annotations | undefined): string {
    const declarations = new Declarations();
    const attributes = this.attributes(annotations, declarations);
    return `${layout.start}${declarations}${attributes}`;
  }

  private leaf(layout: Layout, value: Value, annotations: Annotations | undefined): void {
    if (annotations || value === null || value === '') this.text += this.line(layout, value, annotations);
    else if (layout.usesPrefixes) {
      const line = layout.lines.get(value) ?? this.line(layout, value);
      if (layout.lines.size < MOST_REMEMBERED && line.length < LONGEST_REMEMBERED)
        layout.lines.set(value, line);
      this.text += line;
    } else
      this.text += layout.startTag + (typeof value === 'string' ? contentText(value) : value) + layout.endTag;
  }

  private line(layout: Layout, value: Value, annotations?: Annotations): string {
    const declarations = new Declarations();
    const { type } = layout.schema as TypedSchema;
    const text = layout.usesPrefixes ? lexicalValue(type, value, this.root, declarations) : valueText(value);
    const attributes = this.attributes(annotations, declarations);
    return `${layout.start}${declarations}${attributes}${text === '' ? '/>\n' : `>${contentText(text)}${layout.endTag}`}`;
  }

  /** RFC 7952 §5.1. */
  private attributes(annotations: Annotations | undefined, declarations: Declarations): string {
    let text = '';
    for (const [{ module, name, type }, value] of annotations ?? []) {
      const prefix = declarations.prefixFor(module);
      text += ` ${prefix}:${name}="${escapeAttribute(lexicalValue(type, value, this.root, declarations))}"`;
    }
    return text;
  }

  private anydata(layout: Layout, schema: AnydataSchema, content: Anydata, annotations?: Annotations): void {
    const given = content.format === 'xml' ? content.element : this.converted(schema, content.json);
    const element = { ...given, name: schema.name, namespace: schema.module.namespace };
    const declarations = declarationsOf(element);
    const extra = { attributes: this.attributes(annotations, declarations), declarations };
    this.text += writeElement(element, { namespace: layout.outerNamespace, margin: layout.margin, extra });
  }

  private converted(schema: AnydataSchema, json: Json): XmlElement {
    const { root } = this;
    const tree = runToEnd(buildModelledJson(root, json));
    return tree
      ? parseElement(`<data>${[...writeXml(root, tree)].join('')}</data>`, root.limits)
      : elementFromJson(schema, json);
  }
}

/** The data as a sequence of elements, in the pieces of `inPieces`. */
export function* encodeXml(data: Data, options: XmlWriteOptions = {}): Iterable<string> {
  const writer = new XmlWriter(rootOf(data.schema), options);
  yield* inPieces(writer, data.writeTo(writer));
}

/** The children of a node, as whole lines. */
export function writeXml(parent: ParentSchema, node: Node, options?: XmlWriteOptions): Iterable<string> {
  return encodeXml(dataOf(parent, node), options);
}
