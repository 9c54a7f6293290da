import type { ConfigSource, DatastoreName, WritableDatastore } from '../../datastore/index.js';
import type { Anydata, Cursor, Fragment } from '../../yang/index.js';
import { ErrorList, isJsonObject, readJson, replayContent, rootOf, XmlDataReader } from '../../yang/index.js';
import { invalidParameter, type Request } from './operation.js';

const NAMES: readonly DatastoreName[] = ['running', 'candidate', 'startup', 'intended', 'operational'];

/** Reads RFC 8526's `datastore` leaf, or else the empty leaf that RFC 6241 names a datastore with. */
export function datastoreIn(holder: Cursor | undefined, leaf = 'datastore'): DatastoreName {
  const identity = holder?.text(leaf);
  const name = NAMES.find((each) => identity === `ietf-datastores:${each}` || holder?.flag(each));
  if (name) return name;
  throw invalidParameter(leaf, `This server has no datastore ${identity}.`);
}

export function writableIn(holder: Cursor | undefined): WritableDatastore {
  const name = datastoreIn(holder);
  if (name !== 'intended' && name !== 'operational') return name;
  throw invalidParameter(
    'datastore',
    `The ${name} datastore is read-only: it can be neither edited nor locked.`,
  );
}

/** The content of a `config` parameter, whether or not the protocol has decoded it. */
export function readInlineConfig(
  { call }: Request,
  parameter: Cursor,
  { edit = false } = {},
): readonly Fragment[] {
  if (call.config) return call.config;
  const content = parameter.data as Anydata;
  const schema = rootOf(parameter.schema);
  const errors = new ErrorList(schema.limits);
  const options = { edit, report: errors.report };
  let fragments: readonly Fragment[];
  if (content.format === 'xml') {
    const reader = new XmlDataReader(schema, options);
    replayContent(content.element, reader);
    fragments = reader.fragments;
  } else if (isJsonObject(content.json)) fragments = [readJson(schema, content.json, options)];
  else throw invalidParameter('config', 'The configuration must be a JSON object.');
  errors.throwIfAny();
  return fragments;
}

export function sourceOf(request: Request): ConfigSource {
  const { input } = request;
  const inline = input.get('source/config');
  if (inline) return readInlineConfig(request, inline);
  const name = datastoreIn(input.get('source'));
  if (name !== 'operational') return name;
  throw invalidParameter(
    'datastore',
    'The operational datastore is not a configuration that can be validated.',
  );
}
