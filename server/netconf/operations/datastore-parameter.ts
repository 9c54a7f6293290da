import type { ConfigSource, DatastoreName, WritableDatastore } from '../../../datastore/index.js';
import type { Cursor } from '../../../yang/index.js';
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

export function sourceOf({ input, config }: Request): ConfigSource {
  if (input.get('source/config')) return config;
  const name = datastoreIn(input.get('source'));
  if (name !== 'operational') return name;
  throw invalidParameter(
    'datastore',
    'The operational datastore is not a configuration that can be validated.',
  );
}
