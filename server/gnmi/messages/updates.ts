// Turns the data of a read into updates: one for each leaf, or one JSON value for each node that the path matches.
import type { Work } from '../../../base/index.js';
import type {
  Anydata,
  AnydataSchema,
  DataSchema,
  DataWriter,
  InstancePath,
  Node,
  NodeSchema,
  OpenSchema,
  ParentSchema,
  TypedSchema,
  Value,
} from '../../../yang/index.js';
import { anydataJson, isKey, JsonWriter, Unfolder } from '../../../yang/index.js';
import { Encoding } from '../generated/gnmi_pb.js';
import type { Place, Selection } from './selection.js';
import { type Bytes, field, LongBytes, leafJson, TAGS, typedScalar, utf8 } from './wire.js';

/** The root, a container or a list entry that the writer is in. */
export interface Frame extends Place {
  readonly parent: Frame | undefined;
  readonly keys: Value[];
  /** How far it lies below the node that the path matches. -1 above that node. */
  level: number;
  /** Its own `elem` field, once its keys are known. */
  element: Bytes;
}

export interface UpdateSink {
  /** `last` is the element that leads from the frame to the node. It is empty for the frame itself. */
  update(frame: Frame, last: Bytes, value: Bytes | LongBytes): void;
  delete(frame: Frame, last: Bytes): void;
}

/** What a matched node becomes. */
export type Form = 'leaves' | 'subtrees' | 'deletes';

const NO_KEYS: Value[] = [];

export class UpdateWriter extends Unfolder {
  private frame: Frame;
  /** How many nodes are open within one that is left out, itself included. */
  private skipping = 0;
  /** The subtree that is being written as one value, and how many nodes are open within it. */
  private capture: { readonly json: JsonWriter; readonly bytes: LongBytes; depth: number } | undefined;
  /** The entries so far of a leaf-list or of a list without keys, which are one value together. */
  private run: { readonly schema: DataSchema; readonly bytes: LongBytes } | undefined;
  private readonly jsonTag: string;
  private readonly isTyped: boolean;

  constructor(
    private readonly selection: Selection,
    private readonly form: Form,
    private readonly sink: UpdateSink,
    /** With `leaves`, whether the keys of entries are among them. */
    private readonly givesKeys = true,
  ) {
    super();
    const { schema, encoding } = selection.terms;
    this.jsonTag = encoding === Encoding.JSON ? TAGS.value.json : TAGS.value.jsonIetf;
    this.isTyped = encoding === Encoding.PROTO;
    this.frame = {
      schema,
      keys: NO_KEYS,
      parent: undefined,
      level: selection.mayEndAt(schema) ? 0 : -1,
      element: '',
    };
    if (form === 'subtrees' && this.frame.level === 0) this.beginCapture();
  }

  /** Goes to a node without writing anything of the way. Gives false if the node is left out. */
  goTo(path: InstancePath): boolean {
    this.endRun();
    while (this.frame.parent) this.frame = this.frame.parent;
    for (const { schema, keys = [] } of path) {
      if (this.omits(schema as DataSchema, this.frame.level + 1)) return false;
      this.push(schema, [...keys]);
      this.settle();
    }
    return true;
  }

  /** To be called at each pause, so that a long value leaves the heap. Gives its length so far. */
  spill(): number {
    const { capture } = this;
    if (!capture) return this.run?.bytes.length ?? 0;
    capture.bytes.add(utf8(capture.json.text));
    capture.json.text = '';
    return capture.bytes.length;
  }

  end(): void {
    if (this.capture) this.endCapture();
    this.endRun();
  }

  open(opened: OpenSchema): void {
    const { capture, frame } = this;
    const schema = opened as DataSchema;
    if (this.skipping > 0 || this.omits(schema, frame.level + 1 + (capture?.depth ?? 0))) this.skipping++;
    else if (capture) {
      capture.depth++;
      capture.json.open(opened);
    } else {
      if (this.run?.schema !== schema) this.endRun();
      const hasKeys = schema.kind === 'list' && schema.keys.length > 0;
      this.push(schema, hasKeys ? [] : NO_KEYS);
      if (!hasKeys) this.begin();
    }
  }

  close(): void {
    const { capture } = this;
    if (this.skipping > 0) this.skipping--;
    else if (capture && capture.depth > 0) {
      capture.depth--;
      capture.json.close();
    } else {
      if (capture) this.endCapture();
      else this.endRun();
      this.frame = this.frame.parent as Frame;
    }
  }

  value(schema: TypedSchema | AnydataSchema, value: Value | Anydata): void {
    const { capture, frame } = this;
    if (this.skipping > 0) return;
    if (!isKey(schema)) {
      if (this.selection.terms.omits?.(schema)) return;
      if (capture) capture.json.value(schema, value);
      else this.leaf(schema, value);
    } else if (capture) capture.json.value(schema, value);
    else if (frame.schema.kind === 'list' && frame.keys.push(value as Value) === frame.schema.keys.length)
      this.begin();
  }

  override children(parent: ParentSchema, node: Node): Work {
    return this.bypass()?.children(parent, node) ?? super.children(parent, node);
  }

  protected bypass(): DataWriter | undefined {
    const { omits, depth } = this.selection.terms;
    return omits || depth < Infinity ? undefined : this.capture?.json;
  }

  /** At its last level, the depth extension gives only leaves. */
  private omits(schema: DataSchema, level: number): boolean {
    const { omits, depth } = this.selection.terms;
    return level >= depth || omits?.(schema) === true;
  }

  private push(schema: NodeSchema, keys: Value[]): void {
    const parent = this.frame;
    this.frame = { schema, keys, parent, level: parent.level < 0 ? -1 : parent.level + 1, element: '' };
  }

  private settle(): void {
    const { frame, selection } = this;
    frame.element = selection.element(frame.schema as DataSchema, frame.keys);
    if (frame.level < 0 && selection.endsAt(frame)) frame.level = 0;
  }

  /** For a node whose keys have all come. */
  private begin(): void {
    this.settle();
    const { frame, form } = this;
    const { schema, keys, level } = frame;
    const keyLeaves = schema.kind === 'list' ? schema.keys : [];
    if (level >= 0 && form === 'deletes') {
      this.frame = frame.parent as Frame;
      this.skipping = 1;
      this.sink.delete(this.frame, frame.element);
    } else if (level >= 0 && (form === 'subtrees' || (schema.kind === 'list' && keys.length === 0))) {
      const json = this.beginCapture();
      for (const key of keyLeaves) json.value(key, keys[key.slot] as Value);
    } else if (this.givesKeys) for (const key of keyLeaves) this.leaf(key, keys[key.slot] as Value);
  }

  private beginCapture(): JsonWriter {
    const { schema } = this.frame;
    // JSON_IETF names the module of each outermost member (RFC 7951 §4). Plain JSON does so only where it must.
    const isPlain = this.jsonTag === TAGS.value.json && schema.kind !== 'root';
    this.capture = {
      json: new JsonWriter({ module: isPlain ? schema.module : undefined }),
      bytes: new LongBytes(),
      depth: 0,
    };
    return this.capture.json;
  }

  private endCapture(): void {
    const { frame } = this;
    const { json, bytes } = this.capture as NonNullable<typeof this.capture>;
    json.end();
    this.spill();
    this.capture = undefined;
    if (frame.schema.kind === 'list' && frame.keys.length === 0) this.addToRun(frame.schema, bytes);
    else this.sink.update(frame, '', new LongBytes().addField(this.jsonTag, bytes));
  }

  private leaf(schema: TypedSchema | AnydataSchema, value: Value | Anydata): void {
    const { frame, selection } = this;
    if (this.run && this.run.schema !== schema) this.endRun();
    if (
      frame.level < 0 &&
      !(selection.mayEndAt(schema) && selection.endsAt({ schema, keys: NO_KEYS, parent: frame }))
    )
      return;
    if (schema.kind === 'leaf-list')
      this.addToRun(
        schema,
        this.isTyped ? field(TAGS.first, this.typed(schema, value)) : leafJson(value as Value),
      );
    else if (this.form === 'deletes') this.sink.delete(frame, selection.element(schema, NO_KEYS));
    else this.sink.update(frame, selection.element(schema, NO_KEYS), this.typed(schema, value));
  }

  private typed(schema: TypedSchema | AnydataSchema, value: Value | Anydata): Bytes {
    if (schema.kind === 'anydata')
      return field(this.jsonTag, utf8(JSON.stringify(anydataJson(schema, value as Anydata))));
    return this.isTyped
      ? typedScalar(schema, value as Value, this.selection.terms.schema)
      : field(this.jsonTag, leafJson(value as Value));
  }

  private addToRun(schema: DataSchema, item: Bytes | LongBytes): void {
    const separator = this.isTyped && schema.kind === 'leaf-list' ? '' : this.run ? ',' : '[';
    this.run ??= { schema, bytes: new LongBytes() };
    this.run.bytes.add(separator).add(item);
  }

  private endRun(): void {
    const { run, frame } = this;
    if (!run) return;
    this.run = undefined;
    const last = this.selection.element(run.schema, NO_KEYS);
    if (this.form === 'deletes') this.sink.delete(frame, last);
    else if (this.isTyped && run.schema.kind === 'leaf-list')
      this.sink.update(frame, last, new LongBytes().addField(TAGS.value.leafList, run.bytes));
    else this.sink.update(frame, last, new LongBytes().addField(this.jsonTag, run.bytes.add(']')));
  }
}

/** The elements from below `start` down to a frame. */
export function elementsTo(frame: Frame | undefined, start?: Frame): Bytes {
  return !frame || frame === start ? '' : elementsTo(frame.parent, start) + frame.element;
}
