// The protobuf of notifications, written directly. A read has a message for each leaf, and building those as objects
// takes many times as long as the read. Bytes are held as a string of one character each, which is cheap to join.
/// <reference lib="es2024.arraybuffer" />
import { jsonText } from '../../../base/index.js';
import type { Schema, Type, TypedSchema, TypeOfKind, Value } from '../../../yang/index.js';
import { baseTypesOf, resolvedType } from '../../../yang/index.js';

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

/** With its tag and its length. */
export function fieldLength(contentLength: number): number {
  return contentLength + 1 + Math.ceil((32 - Math.clz32(contentLength | 1)) / 7);
}

/** A joined string is a tree of its parts, which is slow to copy many times. */
export function flat(bytes: Bytes): Bytes {
  return Buffer.from(bytes, 'latin1').toString('latin1');
}

export function timestampField(ms: number): Bytes {
  return TAGS.notification.timestamp + longVarint(BigInt(ms) * 1_000_000n);
}

export function leafJson(value: Value): Bytes {
  if (typeof value !== 'string') return value === null ? '[null]' : String(value);
  return /^[ !#-[\]-~]*$/.test(value) ? `"${value}"` : utf8(jsonText(value));
}

function integerField({ name }: TypeOfKind<'integer'>, value: string | number): Bytes {
  const bytes =
    typeof value === 'number' && value >= 0 ? varint(value) : longVarint(BigInt.asUintN(64, BigInt(value)));
  return (name.startsWith('u') ? TAGS.value.uint : TAGS.value.int) + bytes;
}

function scalarField(type: Type, value: string | number): Bytes {
  if (type.kind === 'integer') return integerField(type, value);
  if (type.kind === 'binary')
    return field(TAGS.value.bytes, Buffer.from(String(value), 'base64').toString('latin1'));
  if (type.kind !== 'decimal64') return field(TAGS.value.string, utf8(String(value)));
  const double = Buffer.alloc(8);
  double.writeDoubleLE(Number(value));
  return TAGS.value.double + double.toString('latin1');
}

const commonTypes = new WeakMap<TypedSchema, Type | null>();

/** A type that stands for all members of a leaf's type. Null if each value must be parsed again to tell its member. */
function commonTypeOf(leaf: TypedSchema): Type | null {
  let common = commonTypes.get(leaf);
  if (common === undefined) {
    const [first, ...others] = baseTypesOf(leaf.type);
    const isText = ({ kind }: Type): boolean =>
      kind !== 'integer' && kind !== 'binary' && kind !== 'decimal64';
    common = first && (others.length === 0 || [first, ...others].every(isText)) ? first : null;
    commonTypes.set(leaf, common);
  }
  return common;
}

/** A `TypedValue` (§2.2.3). A leaf of type empty is true when it is there. */
export function typedScalar(leaf: TypedSchema, value: Value, schema: Schema): Bytes {
  if (typeof value === 'boolean' || value === null)
    return TAGS.value.bool + (value === false ? '\0' : '\x01');
  return scalarField(commonTypeOf(leaf) ?? resolvedType(leaf.type, value, schema), value);
}

const SPILLED_AT = 64 * 1024;

/** Bytes that may be many. They leave the heap as they grow. */
export class LongBytes {
  length = 0;
  /** Resizable, since only such a buffer can give its memory back before the collector comes. */
  private readonly buffers: ArrayBuffer[] = [];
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

  /** It uses these bytes up, and all that were added to them. */
  toBuffer(all: Buffer = Buffer.allocUnsafe(this.length)): Buffer {
    let offset = 0;
    for (const buffer of this.buffers) {
      all.set(new Uint8Array(buffer), offset);
      offset += buffer.byteLength;
      buffer.resize(0);
    }
    all.write(this.tail, offset, 'latin1');
    return all;
  }

  /**
   * As `toBuffer`, for a response. gRPC copies one whole into its frame, so a long one gives its memory back while it is
   * being copied, and is never there twice. In all else it is a plain buffer.
   */
  toResponse(): Buffer {
    if (this.buffers.length === 0) return this.toBuffer();
    const memory = new ArrayBuffer(this.length, { maxByteLength: this.length });
    const response = this.toBuffer(Buffer.from(memory));
    response.copy = (target, offset = 0, ...range) => {
      if (range.length > 0) return Buffer.prototype.copy.call(response, target, offset, ...range);
      while (memory.byteLength > 0) {
        const start = Math.max(0, memory.byteLength - SPILLED_AT);
        target.set(new Uint8Array(memory, start), offset + start);
        memory.resize(start);
      }
      return this.length;
    };
    return response;
  }

  private spill(): void {
    const { length } = this.tail;
    if (length === 0) return;
    const buffer = new ArrayBuffer(length, { maxByteLength: length });
    Buffer.from(buffer).write(this.tail, 'latin1');
    this.buffers.push(buffer);
    this.tail = '';
  }
}

/** The `update` field of a notification. */
export function updateField(path: Bytes, value: Bytes | LongBytes): Bytes | LongBytes {
  const start = field(TAGS.update.path, path) + header(TAGS.update.val, value.length);
  const head = header(TAGS.notification.update, start.length + value.length) + start;
  return typeof value === 'string' ? head + value : new LongBytes(head).add(value);
}
