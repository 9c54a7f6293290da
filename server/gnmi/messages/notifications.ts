// The responses of a subscription. Each has a bounded size, since clients refuse a message over 4 MiB.
import type { Work } from '../../../base/index.js';
import type { PatchEdit } from '../../../datastore/index.js';
import type { Change, Cursor, Data, DataSchema, Slot } from '../../../yang/index.js';
import type { Selection } from './selection.js';
import { elementsTo, type Frame, type UpdateSink, UpdateWriter } from './updates.js';
import { type Bytes, field, fieldLength, header, type LongBytes, TAGS, timestampField } from './wire.js';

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

/** It writes into one buffer, and copies the way to a frame from the update before, since this is a read's inner loop. */
class Bundler implements UpdateSink {
  readonly ready: Buffer[] = [];
  private buffer = Buffer.allocUnsafe(1024);
  private length = 0;
  private prefix: Frame | undefined;
  /** The last frame, the way to it from the prefix, and where the buffer has that way, if it does. */
  private frame: Frame | undefined;
  private way: Bytes = '';
  private wayAt = -1;

  constructor(
    private readonly selection: Selection,
    private readonly timestamp: Bytes,
  ) {}

  update(frame: Frame, last: Bytes, value: Bytes | LongBytes): void {
    this.enter(frame);
    const pathLength = this.way.length + last.length;
    const length = fieldLength(pathLength) + fieldLength(value.length);
    this.reserve(fieldLength(length));
    this.putHeader(TAGS.notification.update, length);
    this.putPath(TAGS.update.path, last);
    this.putHeader(TAGS.update.val, value.length);
    if (typeof value === 'string') this.put(value);
    else this.length += value.toBuffer().copy(this.buffer, this.length);
  }

  delete(frame: Frame, last: Bytes): void {
    this.enter(frame);
    this.reserve(fieldLength(this.way.length + last.length));
    this.putPath(TAGS.notification.delete, last);
  }

  flush(): void {
    const { prefixFields, pathFields } = this.selection;
    if (this.length === 0) return;
    const prefix = prefixFields + (this.prefix ? pathFields + elementsTo(this.prefix) : '');
    const start = this.timestamp + (prefix && field(TAGS.notification.prefix, prefix));
    const head = Buffer.from(header(TAGS.first, start.length + this.length) + start, 'latin1');
    this.ready.push(Buffer.concat([head, this.buffer.subarray(0, this.length)]));
    this.length = 0;
  }

  private enter(frame: Frame): void {
    const { prefix } = this;
    const isFull = this.length >= (prefix ? MOST_WITH_PREFIX : MOST_WITHOUT_PREFIX);
    if (frame === this.frame && !isFull) return;
    if (isFull || (prefix && !isWithin(frame, prefix))) {
      this.flush();
      this.prefix = isFull ? choosePrefix(frame) : undefined;
    }
    this.frame = frame;
    this.way = (this.prefix ? '' : this.selection.pathFields) + elementsTo(frame, this.prefix);
    this.wayAt = -1;
  }

  private reserve(more: number): void {
    if (this.length + more <= this.buffer.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.length + more));
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
  }

  private putPath(tag: string, last: Bytes): void {
    const { buffer, way, wayAt } = this;
    this.putHeader(tag, way.length + last.length);
    this.wayAt = this.length;
    if (wayAt < 0) buffer.write(way, this.length, 'latin1');
    else buffer.copyWithin(this.length, wayAt, wayAt + way.length);
    this.length += way.length;
    this.put(last);
  }

  private putHeader(tag: string, length: number): void {
    const { buffer } = this;
    let rest = length;
    buffer[this.length++] = tag.charCodeAt(0);
    for (; rest >= 128; rest >>>= 7) buffer[this.length++] = (rest & 127) | 128;
    buffer[this.length++] = rest;
  }

  /** For a few bytes, a loop is quicker than a call of `write`. */
  private put(bytes: Bytes): void {
    const { buffer, length } = this;
    if (bytes.length > 32) buffer.write(bytes, length, 'latin1');
    else for (let i = 0; i < bytes.length; i++) buffer[length + i] = bytes.charCodeAt(i);
    this.length += bytes.length;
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
