// §3.4, and the commit-confirmed extension. A Set is one commit.
import { isUtf8 } from 'node:buffer';
import { create, toBinary } from '@bufbuild/protobuf';
import type { Duration } from '@bufbuild/protobuf/wkt';
import { type Metadata, status } from '@grpc/grpc-js';
import { Job, quoted, type Work } from '../../../base/index.js';
import type { PathEdit, Settlement } from '../../../datastore/index.js';
import type { DataSchema, InstancePath, Schema } from '../../../yang/index.js';
import { isKey } from '../../../yang/index.js';
import type { Call } from '../call.js';
import type { Commit } from '../generated/gnmi_ext_pb.js';
import {
  UpdateResult_Operation as Operation,
  type Path,
  type SetRequest,
  SetRequestSchema,
  SetResponseSchema,
  type Update,
} from '../generated/gnmi_pb.js';
import { jsonOf, readContent, readRoots } from '../messages/content.js';
import { decodeMessage, extensionOf } from '../messages/decode.js';
import { OPENCONFIG, rootsOf } from '../messages/origins.js';
import { pathText, readTarget } from '../messages/paths.js';
import { invalid, unimplemented } from '../messages/status.js';
import { LongBytes } from '../messages/wire.js';

interface Context {
  readonly schema: Schema;
  readonly prefix: Path | undefined;
  readonly unknown: status.NOT_FOUND;
}

/** An event has the time as a uint32. */
const MOST_SECONDS = 2 ** 32 - 1;
const RESULTS_AT_ONCE = 256;

function configurationOf(schema: Schema, origin: string): DataSchema[] {
  return rootsOf(schema, origin).filter(({ config }) => config);
}

/** §2.7.3: at the root, a delete or a replace stays within its origin. */
function deletionsOf(context: Context, path: Path): PathEdit[] {
  const { origin, paths, hasWildNames } = readTarget(context, path, OPENCONFIG);
  const isDeletable = (each: InstancePath): boolean =>
    each.every(({ schema }) => 'slot' in schema && schema.config && !isKey(schema));
  return paths
    .flatMap((each): InstancePath[] =>
      each.length > 0 ? [each] : configurationOf(context.schema, origin).map((schema) => [{ schema }]),
    )
    .filter((each) => !hasWildNames || isDeletable(each))
    .map((each) => ({ operation: 'remove', path: each, isMatch: hasWildNames }));
}

/** §3.4.5: every key is given. Only the last element may go without, and then means the whole list. */
function isExact(path: InstancePath, written: Path['elem']): boolean {
  return path.every(({ schema, keys }, index) => {
    if (schema.kind !== 'list') return true;
    return keys
      ? keys.every((key) => key !== undefined)
      : index === path.length - 1 && Object.keys(written[index]?.key ?? {}).length === 0;
  });
}

function* writesOf(context: Context, update: Update, operation: 'replace' | 'merge'): Work<PathEdit[]> {
  const { schema, prefix } = context;
  const replaces = operation === 'replace';
  const {
    origin,
    paths: [path = []],
    hasWildNames,
  } = readTarget(context, update.path, replaces ? OPENCONFIG : '');
  if (hasWildNames || !isExact(path, [...(prefix?.elem ?? []), ...(update.path?.elem ?? [])]))
    throw invalid(
      `${quoted(pathText(prefix, update.path))} has a wildcard or lacks a key, which only a delete may.`,
    );
  const json = yield* jsonOf(update.val, path.at(-1)?.schema as DataSchema | undefined, schema.limits);
  if (path.length > 0) {
    const content = yield* readContent(path, json, replaces);
    return [{ operation, path, content, copiesKeys: true }];
  }
  const fragment = yield* readRoots(schema, origin, json, rootsOf(schema, origin));
  if (!replaces) return [{ operation, path, content: fragment }];
  return configurationOf(schema, origin).map((root) => {
    const content = fragment[root.slot];
    return { operation: content === undefined ? 'remove' : operation, path: [{ schema: root }], content };
  });
}

export function* readEdits(schema: Schema, request: SetRequest): Work<PathEdit[]> {
  if (request.unionReplace.length > 0) throw unimplemented('union_replace is not supported. Use replace.');
  const context = { schema, prefix: request.prefix, unknown: status.NOT_FOUND } as const;
  const edits: PathEdit[] = [];
  for (const path of request.delete) {
    for (const edit of deletionsOf(context, path)) edits.push(edit);
    yield;
  }
  for (const [operation, updates] of [
    ['replace', request.replace],
    ['merge', request.update],
  ] as const) {
    for (const update of updates) {
      edits.push(...(yield* writesOf(context, update, operation)));
      yield;
    }
  }
  return edits;
}

/** Metadata is ASCII, unless its name ends in `-bin`. */
function noteIn(metadata: Metadata, name: string): string | undefined {
  const [value, another] = [...metadata.get(name), ...metadata.get(`${name}-bin`)];
  if (another !== undefined) throw invalid(`The metadata ${name} is given twice.`);
  if (Buffer.isBuffer(value) && !isUtf8(value)) throw invalid(`The metadata ${name}-bin is not valid UTF-8.`);
  return value?.toString();
}

function secondsOf(duration: Duration | undefined): number {
  const seconds = duration ? Number(duration.seconds) + duration.nanos / 1e9 : 0;
  if (seconds > 0 && seconds <= MOST_SECONDS) return seconds;
  throw invalid(`The rollback_duration must be more than 0, and at most ${MOST_SECONDS} seconds.`);
}

function settlementOf({ id, action }: Commit): Settlement | undefined {
  if (id === '' || action.case === undefined)
    throw invalid('The commit extension needs an id and an action.');
  if (action.case === 'commit') return undefined;
  if (action.case !== 'setRollbackDuration') return { id, action: action.case };
  return { id, action: 'extend', seconds: secondsOf(action.value.rollbackDuration) };
}

function* encodeResponse(request: SetRequest): Work<Buffer> {
  const results = [
    ...request.delete.map((path) => ({ path, op: Operation.DELETE })),
    ...request.replace.map(({ path }) => ({ path, op: Operation.REPLACE })),
    ...request.update.map(({ path }) => ({ path, op: Operation.UPDATE })),
  ];
  const bytes = new LongBytes();
  // Messages that are joined merge, so a long list can be encoded in parts.
  for (let start = 0; start === 0 || start < results.length; start += RESULTS_AT_ONCE) {
    const head = start === 0 && { prefix: request.prefix, timestamp: BigInt(Date.now()) * 1_000_000n };
    const part = create(SetResponseSchema, {
      ...head,
      response: results.slice(start, start + RESULTS_AT_ONCE),
    });
    bytes.add(Buffer.from(toBinary(SetResponseSchema, part)).toString('latin1'));
    yield;
  }
  return bytes.toBuffer();
}

async function apply({ service, who, signal, job, metadata }: Call, request: SetRequest): Promise<void> {
  const [comment, override] = [noteIn(metadata, 'signalbox-comment'), noteIn(metadata, 'signalbox-override')];
  const commit = extensionOf(request.extension, 'commit');
  const settlement = commit && settlementOf(commit);
  const edits = await job.run(readEdits(service.schema, request));
  if (settlement) {
    if (edits.length > 0)
      throw invalid('A Set that confirms, cancels or extends a commit cannot also change something.');
    if ((comment ?? override) !== undefined)
      throw invalid('A comment or an override goes with the Set that makes the change.');
    await service.settle(who, settlement, signal);
  } else {
    const duration = commit?.action.case === 'commit' ? commit.action.value.rollbackDuration : undefined;
    const confirm = commit && { id: commit.id, seconds: duration && secondsOf(duration) };
    await service.editPaths(
      who,
      { target: 'running', edits, saves: true, confirm, comment, override },
      signal,
    );
  }
}

export async function set(call: Call, bytes: Buffer): Promise<Buffer> {
  const request = await call.job.run(decodeMessage(SetRequestSchema, bytes));
  // The response is made while the commit waits for the disk. Its job has no limits, since the change may be made already.
  const job = new Job();
  const [response] = await Promise.all([
    job.pause().then(() => job.run(encodeResponse(request))),
    apply(call, request),
  ]);
  return response;
}
