// What a reader would see change between two snapshots.

import type { Job } from '../../base/index.js';
import type { Access } from '../access.js';
import { compare, type PatchEdit } from '../compare.js';
import { read } from './read.js';
import type { ReadRequest, ReadSource } from './request.js';

export interface SourcePair {
  readonly before: ReadSource;
  readonly after: ReadSource;
}

/** The edits that turn a read of one source into the same read of the other. */
export async function readDifference(
  { before, after }: SourcePair,
  request: ReadRequest,
  access: Access,
  job: Job,
): Promise<PatchEdit[]> {
  const [old, current] = [await read(before, request, access, job), await read(after, request, access, job)];
  return job.run(compare(after.schema, old, current));
}
