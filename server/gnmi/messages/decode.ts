import { create, type DescMessage, type MessageShape, mergeFromBinary } from '@bufbuild/protobuf';
import { BinaryReader } from '@bufbuild/protobuf/wire';
import type { Work } from '../../../base/index.js';
import { Refusal } from '../../../yang/index.js';
import type { Extension } from '../generated/gnmi_ext_pb.js';
import { invalid, unimplemented } from './status.js';

const DECODED_AT_ONCE = 16 * 1024;

/** A message is the merge of its fields, so a long one can be decoded a few fields at a time. */
export function* decodeMessage<Desc extends DescMessage>(
  schema: Desc,
  bytes: Uint8Array,
): Work<MessageShape<Desc>> {
  const message = create(schema);
  const reader = new BinaryReader(bytes);
  while (reader.pos < reader.len) {
    const start = reader.pos;
    try {
      if (reader.len - start <= DECODED_AT_ONCE) reader.pos = reader.len;
      while (reader.pos < Math.min(reader.len, start + DECODED_AT_ONCE)) {
        const [number, type] = reader.tag();
        reader.skip(type, number);
      }
      mergeFromBinary(schema, message, bytes.subarray(start, reader.pos));
    } catch {
      throw new Refusal({
        tag: 'malformed-message',
        layer: 'rpc',
        message: `The request is not a valid ${schema.name}.`,
      });
    }
    yield;
  }
  // A field of a later version may change what the request means.
  const [unknown] = message.$unknown ?? [];
  if (unknown)
    throw unimplemented(`The ${schema.name} has the field ${unknown.no}, which gNMI 0.10 does not have.`);
  return message;
}

type Kind = NonNullable<Extension['ext']['case']>;

/** The one extension that a call may have. Any other is refused. */
export function extensionOf<K extends Kind>(
  extensions: readonly Extension[],
  kind: K | undefined,
): Extract<Extension['ext'], { case: K }>['value'] | undefined {
  const other = extensions.find(({ ext }) => kind === undefined || ext.case !== kind);
  if (other) {
    const name = other.ext.case?.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
    throw unimplemented(
      `This call does not support ${name ? `the extension ${name}` : 'an extension of that kind'}.`,
    );
  }
  if (extensions.length > 1) throw invalid(`The extension ${kind} is given twice.`);
  return extensions[0]?.ext.value as never;
}
