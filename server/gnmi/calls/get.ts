// §3.3.
import { status } from '@grpc/grpc-js';
import { quoted, sizeText, type Work } from '../../../base/index.js';
import { mirroredNode } from '../../../datastore/index.js';
import type { Query } from '../../../service/index.js';
import type { Data } from '../../../yang/index.js';
import { isParent, Refusal } from '../../../yang/index.js';
import type { Call } from '../call.js';
import { GetRequest_DataType as DataType, Encoding, GetRequestSchema } from '../generated/gnmi_pb.js';
import { decodeMessage } from '../messages/decode.js';
import { pathText } from '../messages/paths.js';
import { type ReadTerms, readTerms, type Selection } from '../messages/selection.js';
import { GrpcRefusal, invalid } from '../messages/status.js';
import { elementsTo, UpdateWriter } from '../messages/updates.js';
import { field, LongBytes, TAGS, timestampField, updateField } from '../messages/wire.js';
import { selectAll } from './selections.js';

/** The reply is one message, which has to be held whole. */
const MOST_REPLY_BYTES = 256 * 2 ** 20;

function queryFor({ request, target }: Selection, type: DataType): Query {
  if (type !== DataType.CONFIG)
    return { ...request, datastore: 'operational', config: type === DataType.ALL ? undefined : false };
  // §3.3.4: a leaf gives the default that is in use. A subtree has what was set, so that it can be written back.
  const isLeaf = target.paths.every((path) => path.some(({ schema }) => !isParent(schema)));
  return { ...request, datastore: 'running', withDefaults: isLeaf ? 'report-all' : undefined };
}

/** OPERATIONAL is the state that does not just repeat configuration. */
function withoutMirrors(terms: ReadTerms): ReadTerms {
  return {
    ...terms,
    omits: (node) => terms.omits?.(node) === true || (!isParent(node) && mirroredNode(node) !== undefined),
  };
}

function* encodeUpdates(
  selection: Selection,
  data: Data,
  type: DataType,
  checkRoom: (bytes: number) => void,
): Work<LongBytes> {
  const updates = new LongBytes();
  const writer = new UpdateWriter(
    selection,
    selection.terms.encoding === Encoding.PROTO ? 'leaves' : 'subtrees',
    {
      update: (frame, last, value) =>
        updates.add(updateField(selection.pathFields + elementsTo(frame) + last, value)),
      delete: () => undefined,
    },
    type === DataType.ALL || type === DataType.CONFIG,
  );
  for (const _ of data.writeTo(writer)) {
    checkRoom(updates.length + writer.spill());
    yield;
  }
  writer.end();
  return updates;
}

export async function get({ service, limits, who, signal, job }: Call, bytes: Buffer): Promise<Buffer> {
  const request = await job.run(decodeMessage(GetRequestSchema, bytes));
  const { prefix, type } = request;
  if (DataType[type] === undefined) throw invalid(`There is no data type ${type}.`);
  const terms = readTerms(service.schema, request, request.extension);
  const paths = request.path.length > 0 ? request.path : [undefined];
  const selections = await job.run(
    selectAll(type === DataType.OPERATIONAL ? withoutMirrors(terms) : terms, paths),
  );
  // They begin together, and so read one snapshot.
  const timestamp = timestampField(Date.now());
  const readings = await Promise.all(
    selections.map((selection) => service.read(who, queryFor(selection, type), signal)),
  );

  const response = new LongBytes();
  const most = Math.min(MOST_REPLY_BYTES, limits.messageBytes);
  const checkRoom = (more: number): void => {
    if (response.length + more <= most) return;
    throw new Refusal({
      tag: 'too-big',
      message: `The reply would be larger than ${sizeText(most)}. Subscribe with the mode ONCE, which streams it.`,
    });
  };
  for (const [index, selection] of selections.entries()) {
    const updates = await job.run(encodeUpdates(selection, readings[index]?.data as Data, type, checkRoom));
    checkRoom(updates.length);
    if (updates.length === 0)
      throw new GrpcRefusal(status.NOT_FOUND, {
        tag: 'data-missing',
        message: `There is no data at ${quoted(pathText(prefix, paths[index]))}.`,
      });
    const { prefixFields } = selection;
    response.addField(
      TAGS.first,
      new LongBytes(timestamp + (prefixFields && field(TAGS.notification.prefix, prefixFields))).add(updates),
    );
  }
  return response.toResponse();
}
