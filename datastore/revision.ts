import { randomUUID } from 'node:crypto';
import { Refusal } from '../yang/index.js';
import type { WritableDatastore } from './caller.js';
import type { Commit } from './store/format.js';

/** Stands for one content of a datastore, as an entity tag does (RFC 8040 §3.4.1.2). Only equality means anything. */
export type Revision = string;

/** It outlives a restart. The time tells a commit from one with the same id that a restored backup has replaced. */
export function revisionAfter(commit: Commit | undefined): Revision {
  return commit ? `${commit.id}-${Date.parse(commit.time).toString(36)}` : '0';
}

/** When running got this revision, in milliseconds since 1970. Undefined if no commit made it. */
export function timeOfRevision(revision: Revision): number | undefined {
  const time = /^\d+-([\da-z]+)$/.exec(revision)?.[1];
  return time === undefined ? undefined : Number.parseInt(time, 36);
}

/** A revision, or a test of one. */
export type ExpectedRevision = Revision | ((actual: Revision) => boolean);

/** For the candidate and startup, which have no history. */
export function newRevision(): Revision {
  return randomUUID();
}

export function assertRevision(
  datastore: WritableDatastore,
  actual: Revision,
  expected: ExpectedRevision | undefined,
): void {
  if (expected === undefined || (typeof expected === 'string' ? expected === actual : expected(actual)))
    return;
  throw new Refusal({
    tag: 'operation-failed',
    layer: 'protocol',
    appTag: 'revision-mismatch',
    message: `The ${datastore} datastore has changed since the revision that the request names. Read it again.`,
  });
}
