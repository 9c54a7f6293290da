// The protobuf of notifications, written directly. A read has a message for each leaf, and building those as objects
// takes many times as long as the read. Bytes are held as a string of one character each, which is cheap to join.
import { jsonText } from '../../../base/index.js';
import type { Schema, TypedSchema, Value } from '../../../yang/index.js';
import { resolvedType, valueText } from '../../../yang/index.js';

export type Bytes = string;

/** The tags of the fields that are written: the number times 8, plus the wire type. */
export const TAGS = {
  path: { origin: '\x12', elem: '\x1a', target: '\x22' },
  element: { name: '\x0a', key: '\x12' },
  mapEntry: { key: '\x0a', value: '\x12' },
  update: { path: '\x0a', val: '\x1a' },
  notification: { timestamp: '\x08', prefix: '\x12', update: '\x22', delete: '\x2a' },
  value: {
    string: '\x0a',
    int: '\x10',
    uint: '\x18',
    bool: '\x20',
    bytes: '\x2a',
    leafList: '\x42',
    json: '\x52',
    jsonIetf: '\x5a',
    double: '\x71',
  },
  /** Of `ScalarArray`, `GetResponse` and `SubscribeResponse`. */
  first: '\x0a',
} as const;

export const SYNC_RESPONSE: Buffer = Buffer.from([0x18, 1]);

function varint(number: number): Bytes {
  return number < 128
    ? String.fromCharCode(number)
    : String.fromCharCode((number % 128) + 128) + varint(Math.floor(number / 128));
}

function longVarint(number: bigint): Bytes {
  return number < 128n
    ? String.fromCharCode(Number(number))
    : String.fromCharCode(Number(number % 128n) + 128) + longVarint(number / 128n);
}

export function utf8(text: string): Bytes {
  return /[^\0-\x7f]/.test(text) ? Buffer.from(text).toString('latin1') : text;
}

export function header(tag: string, length: number): Bytes {
  return tag + varint(length);
}

export function field(tag: string, content: Bytes): Bytes {
  return tag + varint(content.length) + content;
}

export function timestampField(ms: number): Bytes {
  return TAGS.notification.timestamp + longVarint(BigInt(ms) * 1_000_000n);
}

export function leafJson(value: Value): Bytes {
  if (typeof value !== 'string') return value === null ? '[null]' : String(value);
  return /^[ !#-[\]-~]*$/.test(value) ? `"${value}"` : utf8(jsonText(value));
}

/** A `TypedValue` (§2.2.3). */
export function typedScalar(leaf: TypedSchema, value: Value, schema: Schema): Bytes {
  const tags = TAGS.value;
  // A leaf of type empty is true when it is there.
  if (typeof value === 'boolean' || value === null) return tags.bool + (value === false ? '\0' : '\x01');
  const type = resolvedType(leaf.type, value, schema);
  if (type.kind === 'integer') {
    const bytes =
      typeof value === 'number' && value >= 0 ? varint(value) : longVarint(BigInt.asUintN(64, BigInt(value)));
    return (type.name.startsWith('u') ? tags.uint : tags.int) + bytes;
  }
  if (type.kind === 'binary')
    return field(tags.bytes, Buffer.from(String(value), 'base64').toString('latin1'));
  if (type.kind !== 'decimal64') return field(tags.string, utf8(valueText(value)));
  const double = Buffer.alloc(8);
  double.writeDoubleLE(Number(value));
  return tags.double + double.toString('latin1');
}

const SPILLED_AT = 32 * 1024;

/** Bytes that may be many. They leave the heap as they grow. */
export class LongBytes {
  length = 0;
  private readonly buffers: Buffer[] = [];
  private tail: Bytes = '';

  constructor(start: Bytes = '') {
    this.add(start);
  }

  add(more: Bytes | LongBytes): this {
    this.length += more.length;
    if (typeof more !== 'string' && more.buffers.length > 0) {
      this.spill();
      for (const buffer of more.buffers) this.buffers.push(buffer);
    }
    this.tail += typeof more === 'string' ? more : more.tail;
    if (this.tail.length >= SPILLED_AT) this.spill();
    return this;
  }

  addField(tag: string, content: Bytes | LongBytes): this {
    return this.add(header(tag, content.length)).add(content);
  }

  toBuffer(): Buffer {
    this.spill();
    return this.buffers.length === 1 ? (this.buffers[0] as Buffer) : Buffer.concat(this.buffers.splice(0));
  }

  private spill(): void {
    if (this.tail !== '') this.buffers.push(Buffer.from(this.tail, 'latin1'));
    this.tail = '';
  }
}

/** The `update` field of a notification. */
export function updateField(path: Bytes, value: Bytes | LongBytes): Bytes | LongBytes {
  const start = field(TAGS.update.path, path) + header(TAGS.update.val, value.length);
  const head = header(TAGS.notification.update, start.length + value.length) + start;
  return typeof value === 'string' ? head + value : new LongBytes(head).add(value);
}
