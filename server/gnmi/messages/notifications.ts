// The responses of a subscription. Each has a bounded size, since clients refuse a message over 4 MiB.
import type { Work } from '../../../base/index.js';
import type { PatchEdit } from '../../../datastore/index.js';
import type { Change, Cursor, Data, DataSchema, Slot } from '../../../yang/index.js';
import type { Selection } from './selection.js';
import { elementsTo, type Frame, type UpdateSink, UpdateWriter } from './updates.js';
import { type Bytes, field, LongBytes, TAGS, timestampField, updateField } from './wire.js';

/** A short reply has whole paths. A longer one goes on with a prefix, which saves most of its bytes. */
const MOST_WITHOUT_PREFIX = 8 * 1024;
const MOST_WITH_PREFIX = 128 * 1024;

/** The parent of the innermost list entry, which the updates that follow are likely to share. */
function choosePrefix(frame: Frame): Frame | undefined {
  return frame.keys.length > 0 ? frame.parent : frame.parent && choosePrefix(frame.parent);
}

function isWithin(frame: Frame | undefined, top: Frame): boolean {
  return frame !== undefined && (frame === top || isWithin(frame.parent, top));
}

class Bundler implements UpdateSink {
  readonly ready: Buffer[] = [];
  private fields = new LongBytes();
  private prefix: Frame | undefined;
  /** The last frame, and the way to it from the prefix. */
  private frame: Frame | undefined;
  private way: Bytes = '';

  constructor(
    private readonly selection: Selection,
    private readonly timestamp: Bytes,
  ) {}

  update(frame: Frame, last: Bytes, value: Bytes | LongBytes): void {
    const path = this.wayTo(frame) + last;
    this.fields.add(updateField(path, value));
  }

  delete(frame: Frame, last: Bytes): void {
    const path = this.wayTo(frame) + last;
    this.fields.addField(TAGS.notification.delete, path);
  }

  flush(): void {
    const { prefixFields, pathFields } = this.selection;
    if (this.fields.length === 0) return;
    const prefix = prefixFields + (this.prefix ? pathFields + elementsTo(this.prefix) : '');
    const notification = new LongBytes(
      this.timestamp + (prefix && field(TAGS.notification.prefix, prefix)),
    ).add(this.fields);
    this.ready.push(new LongBytes().addField(TAGS.first, notification).toBuffer());
    this.fields = new LongBytes();
  }

  private wayTo(frame: Frame): Bytes {
    const { prefix } = this;
    const isFull = this.fields.length >= (prefix ? MOST_WITH_PREFIX : MOST_WITHOUT_PREFIX);
    if (frame === this.frame && !isFull) return this.way;
    if (isFull || (prefix && !isWithin(frame, prefix))) {
      this.flush();
      this.prefix = isFull ? choosePrefix(frame) : undefined;
    }
    this.frame = frame;
    this.way = (this.prefix ? '' : this.selection.pathFields) + elementsTo(frame, this.prefix);
    return this.way;
  }
}

function* writeEdits(selection: Selection, edits: readonly PatchEdit[], sink: UpdateSink): Work {
  const writers = {
    leaves: new UpdateWriter(selection, 'leaves', sink),
    deletes: new UpdateWriter(selection, 'deletes', sink),
  };
  const sent = new Map<Change, Set<DataSchema>>();
  for (const { operation, parent, schema, instance } of edits) {
    // A path cannot say where an entry stands in its list.
    if (operation === 'move' && schema.kind === 'list') continue;
    const isEntry = schema.kind === 'list' && instance !== undefined;
    const after = parent.after?.node[schema.slot] as Slot | undefined;
    const isGone = isEntry ? operation === 'delete' : after === undefined;
    const slot = isGone ? ((parent.before as Cursor).node[schema.slot] as Slot) : (after as Slot);
    // A leaf-list is one value, however many of its entries have changed.
    if (sent.get(parent)?.has(schema)) continue;
    if (schema.kind === 'leaf-list') sent.set(parent, new Set(sent.get(parent)).add(schema));
    const writer = isGone ? writers.deletes : writers.leaves;
    if (!writer.goTo(parent.cursor.path())) continue;
    if (isEntry) {
      writer.open(schema);
      yield* writer.children(schema, instance.node);
      writer.close();
    } else yield* writer.slot(schema, slot);
    writer.end();
    yield;
  }
}

function* writeData(selection: Selection, data: Data, sink: UpdateSink): Work {
  const writer = new UpdateWriter(selection, 'leaves', sink);
  yield* data.writeTo(writer);
  writer.end();
}

/** Each `SubscribeResponse` is made when it is asked for. Undefined is an offer to pause. */
export function* encodeResponses(
  selection: Selection,
  time: number,
  content: Data | readonly PatchEdit[],
): Generator<Buffer | undefined> {
  const bundler = new Bundler(selection, timestampField(time));
  for (const _ of 'writeTo' in content
    ? writeData(selection, content, bundler)
    : writeEdits(selection, content, bundler)) {
    if (bundler.ready.length === 0) yield;
    else yield* bundler.ready.splice(0);
  }
  bundler.flush();
  yield* bundler.ready;
}
