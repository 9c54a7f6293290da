// Data as JSON: RFC 7951, with the metadata of RFC 7952 §5.2. The text is laid out as JSON.stringify would do it.

import { due, jsonText, runToEnd, type Work } from '../../base/index.js';
import { ErrorList } from '../data/errors.js';
import {
  type Annotations,
  type Anydata,
  type Entries,
  metadataOf,
  type Node,
  type Slot,
} from '../data/node.js';
import {
  type Data,
  type DataWriter,
  dataOf,
  inPieces,
  type OpenSchema,
  PIECE_LENGTH,
} from '../data/writer.js';
import { buildModelledContent } from '../encoding/anydata.js';
import type {
  AnydataSchema,
  ContainerSchema,
  DataSchema,
  Module,
  ParentSchema,
  RepeatedSchema,
  TypedSchema,
} from '../schema/model.js';
import { rootOf } from '../schema/navigate.js';
import { isJsonObject, type Json, type JsonObject, type Value, valueJson } from '../value.js';
import { replayContent } from '../xml/element.js';
import { XmlDataReader } from '../xml/reader.js';
import { jsonFromElement } from './from-xml.js';

export interface JsonWriteOptions {
  /** The spaces for each level. Without it, the text is one line with no blanks. */
  readonly indent?: number | undefined;
  /** How many levels deep the object itself stands. */
  readonly depth?: number | undefined;
  /** The module of the member that the object is the value of. Without it, all outermost names have a module's (RFC 7951 §4). */
  readonly module?: Module | undefined;
}

const NEEDS_NO_ESCAPE = /^[ !#-[\]-~]*$/;

function metadataObject(annotations: Annotations): JsonObject {
  return Object.fromEntries(
    Array.from(annotations, ([{ module, name }, value]) => [`${module.name}:${name}`, valueJson(value)]),
  );
}

/** Throws a Refusal for content that came as XML and that JSON cannot express. */
export function anydataJson(schema: AnydataSchema, content: Anydata): Json {
  if (content.format === 'json') return content.json;
  const { element } = content;
  const root = rootOf(schema);
  const errors = new ErrorList(root.limits);
  const reader = new XmlDataReader(root, { report: errors.report, state: true });
  replayContent(element, reader);
  const isModelled = element.attributes.length === 0 && errors.errors.length === 0;
  const tree = isModelled && runToEnd(buildModelledContent(root, reader.fragments));
  return tree
    ? toJson(root, tree)
    : jsonFromElement(schema, { ...element, namespace: schema.module.namespace });
}

/** The line breaks at one depth. All are empty in compact text. */
class Margin {
  /** Before the first member or item. */
  readonly first: string;
  /** Before each later one. */
  readonly next: string;
  private deeper: Margin | undefined;

  constructor(
    private readonly step: string,
    first: string,
  ) {
    this.first = first;
    this.next = `,${first}`;
  }

  get inner(): Margin {
    this.deeper ??= new Margin(this.step, this.first + this.step);
    return this.deeper;
  }
}

/** An object whose members are being written. */
class OpenObject {
  hasMembers = false;
  /** The list or leaf-list whose array is open, since more entries may come. */
  array: RepeatedSchema | undefined;
  entryCount = 0;
  /** The items of a leaf-list's "@name" array, which has to wait for the last value. Empty until one is annotated. */
  entryMetadata = '';

  constructor(
    readonly outer: OpenObject | undefined,
    /** That of its closing brace. */
    readonly margin: Margin,
    /** Members of this module go without its name. */
    readonly module: Module | undefined,
    /** An annotated anyxml node, whose metadata follows it (RFC 7952 §5.2.3). */
    readonly anyxml?: readonly [AnydataSchema, Annotations],
  ) {}
}

/** Its owner may take `text` away at any time. */
export class JsonWriter implements DataWriter {
  text = '{';
  private object: OpenObject;
  private readonly indent: number;
  private readonly nameEnd: string;

  constructor({ indent = 0, depth = 0, module }: JsonWriteOptions) {
    this.indent = indent;
    this.nameEnd = indent > 0 ? '": ' : '":';
    const step = ' '.repeat(indent);
    this.object = new OpenObject(undefined, new Margin(step, step && `\n${step.repeat(depth)}`), module);
  }

  *document(data: Data): Work {
    yield* data.writeTo(this);
    this.endObject();
  }

  /** Ends the outermost object. */
  end(): void {
    this.endObject();
  }

  open(schema: OpenSchema, annotations?: Annotations): void {
    const { object } = this;
    const margin = schema.kind === 'list' ? this.startEntry(schema) : this.startMember(schema);
    this.text += '{';
    if (schema.kind !== 'anydata') this.object = new OpenObject(object, margin, schema.module);
    // Clients take the content of anydata out of their reply, so each of its members names its module.
    else
      this.object = new OpenObject(
        object,
        margin,
        undefined,
        schema.anyxml && annotations ? [schema, annotations] : undefined,
      );
    if (!annotations || this.object.anyxml) return;
    this.startName('@');
    this.text += this.format(metadataObject(annotations), margin.inner);
  }

  close(): void {
    const { outer, anyxml } = this.object;
    this.endObject();
    this.object = outer as OpenObject;
    if (anyxml) this.annotateMember(...anyxml);
  }

  value(schema: TypedSchema | AnydataSchema, value: Value | Anydata, annotations?: Annotations): void {
    if (schema.kind === 'anydata') this.anydata(schema, value as Anydata, annotations);
    else if (schema.kind === 'leaf') {
      this.scalar(value as Value, this.startMember(schema));
      if (annotations) this.annotateMember(schema, annotations);
    } else {
      const margin = this.startEntry(schema);
      this.scalar(value as Value, margin);
      if (annotations || this.object.entryMetadata !== '') this.annotateEntry(annotations, margin);
    }
  }

  *slot(schema: DataSchema, slot: Slot, annotations?: Annotations): Work {
    if (schema.kind === 'leaf' || schema.kind === 'anydata')
      this.value(schema, slot as Value | Anydata, annotations);
    else yield* this.instances(schema, slot);
    if (due()) yield;
  }

  children(parent: ParentSchema, node: Node): Work {
    return this.subtrees(parent, node, 0);
  }

  private *subtrees(parent: ParentSchema, node: Node, from: number): Work {
    for (let i = this.leaves(parent, node, from); i >= 0; i = this.leaves(parent, node, i + 1))
      yield* this.instances(parent.children[i] as ContainerSchema | RepeatedSchema, node[i] as Slot);
  }

  private *instances(schema: ContainerSchema | RepeatedSchema, slot: Slot): Work {
    for (const instance of schema.kind === 'container' ? [slot as Node] : (slot as Entries)) {
      const annotations = metadataOf(schema, instance)?.get(schema);
      if (schema.kind === 'leaf-list') this.value(schema, instance[0] as Value, annotations);
      else {
        this.open(schema, annotations);
        // Most entries hold only leaves, and need no generator of their own.
        const rest = this.leaves(schema, instance, 0);
        if (rest >= 0) yield* this.subtrees(schema, instance, rest);
        this.close();
      }
      if (this.text.length >= PIECE_LENGTH) yield;
    }
  }

  /** Writes children up to the next container or list, and gives its slot, or else -1. */
  private leaves(parent: ParentSchema, node: Node, from: number): number {
    const { children } = parent;
    const metadata = node.length > children.length ? metadataOf(parent, node) : undefined;
    for (let i = from; i < node.length && i < children.length; i++) {
      if (node[i] === undefined) continue;
      const child = children[i] as DataSchema;
      if (child.kind !== 'leaf' && child.kind !== 'anydata') return i;
      this.value(child, node[i] as Value | Anydata, metadata?.get(child));
    }
    return -1;
  }

  private qualify({ module, name }: DataSchema | OpenSchema): string {
    return module === this.object.module ? name : `${module.name}:${name}`;
  }

  /** Gives the margin of the member's value. */
  private startMember(schema: DataSchema | OpenSchema): Margin {
    if (this.object.array) this.endArray(this.object.array);
    return this.startName(this.qualify(schema));
  }

  /** The names of YANG need no escapes. */
  private startName(name: string): Margin {
    const { object } = this;
    const margin = object.margin.inner;
    this.text += `${object.hasMembers ? margin.next : margin.first}"${name}${this.nameEnd}`;
    object.hasMembers = true;
    return margin;
  }

  /** Gives the margin of the entry. */
  private startEntry(schema: RepeatedSchema): Margin {
    const { object } = this;
    const margin = object.margin.inner.inner;
    if (object.array === schema) this.text += margin.next;
    else {
      this.startMember(schema);
      this.text += `[${margin.first}`;
      object.array = schema;
      object.entryCount = 0;
    }
    object.entryCount++;
    return margin;
  }

  private endArray(schema: RepeatedSchema): void {
    const { object } = this;
    const end = `${object.margin.inner.first}]`;
    this.text += end;
    object.array = undefined;
    if (object.entryMetadata === '') return;
    this.startName(`@${this.qualify(schema)}`);
    this.text += `[${object.entryMetadata}${end}`;
    object.entryMetadata = '';
  }

  private endObject(): void {
    const { object } = this;
    if (object.array) this.endArray(object.array);
    this.text += object.hasMembers ? `${object.margin.first}}` : '}';
  }

  private annotateMember(schema: DataSchema, annotations: Annotations): void {
    const margin = this.startName(`@${this.qualify(schema)}`);
    this.text += this.format(metadataObject(annotations), margin);
  }

  /** RFC 7952 §5.2.4: one item for each entry, which is null if the entry has no annotations. */
  private annotateEntry(annotations: Annotations | undefined, margin: Margin): void {
    const { object } = this;
    object.entryMetadata +=
      object.entryMetadata === ''
        ? margin.first + `null${margin.next}`.repeat(object.entryCount - 1)
        : margin.next;
    object.entryMetadata += annotations ? this.format(metadataObject(annotations), margin) : 'null';
  }

  private scalar(value: Value, margin: Margin): void {
    if (typeof value === 'string') this.text += NEEDS_NO_ESCAPE.test(value) ? `"${value}"` : jsonText(value);
    else this.text += value === null ? this.format([null], margin) : value;
  }

  private anydata(schema: AnydataSchema, content: Anydata, annotations: Annotations | undefined): void {
    const json = anydataJson(schema, content);
    const holdsMetadata = annotations && !schema.anyxml && isJsonObject(json);
    const margin = this.startMember(schema);
    this.text += this.format(holdsMetadata ? { '@': metadataObject(annotations), ...json } : json, margin);
    if (annotations && !holdsMetadata) this.annotateMember(schema, annotations);
  }

  private format(json: Json, margin: Margin): string {
    if (json === null || typeof json === 'number' || typeof json === 'boolean') return JSON.stringify(json);
    return jsonText(json, this.indent).replaceAll('\n', margin.first);
  }
}

/**
 * One object, with the data as its members, in the pieces of `inPieces`. Throws a Refusal on reaching anydata that
 * came as XML and that JSON cannot express.
 */
export function* encodeJson(data: Data, options: JsonWriteOptions = {}): Iterable<string> {
  const writer = new JsonWriter(options);
  yield* inPieces(writer, writer.document(data));
}

/** The children of a node as a value, for code that takes JSON. Names are as they would be within that node. */
export function toJson(parent: ParentSchema, node: Node): JsonObject {
  const module = parent.kind === 'root' ? undefined : parent.module;
  return JSON.parse([...encodeJson(dataOf(parent, node), { module })].join('')) as JsonObject;
}
