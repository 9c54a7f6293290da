// A patch in the store: numbered pages under one prefix, each saying whether another follows.

import type { Job } from '../../base/index.js';
import type { Node, Schema } from '../../yang/index.js';
import { applyStep, type PatchStep, patchOf, storedChange } from '../../yang/index.js';
import { numbered } from './format.js';
import { decodeStep, encodeStep, isStoredStep, type StoredStep } from './patch-format.js';
import { having, parseRecord } from './record.js';
import { type Records, StoreDamaged } from './storage.js';

export const PAGE_LENGTH = 64 * 1024;

const isPage = having(
  ({ more, steps }) => typeof more === 'boolean' && Array.isArray(steps) && steps.every(isStoredStep),
);

/** The texts of a patch's pages, made as they are asked for. Between them it yields undefined, as `Work` does. */
export type NewPatch = Iterable<string | undefined>;

/** The pages of a patch, read as they are asked for. */
export type StoredPatch = AsyncIterable<{ readonly steps: readonly StoredStep[]; readonly length: number }>;

/** The patch from one tree to another. */
export function* encodePatch(schema: Schema, before: Node, after: Node): NewPatch {
  let steps: string[] = [];
  let length = 0;
  const page = (more: boolean): string => `{"more":${more},"steps":[${steps.join(',')}]}`;
  for (const step of patchOf(storedChange(schema, before, after))) {
    if (step && length >= PAGE_LENGTH) {
      yield page(true);
      steps = [];
      length = 0;
    }
    if (step) {
      const text = JSON.stringify(encodeStep(step));
      steps.push(text);
      length += text.length;
    }
    yield;
  }
  yield page(false);
}

type PageSource = Pick<Records, 'get'>;

/** For pages that are asked for in key order. One scan spares each of them its own wait for the disk. */
export async function scanning<T>(
  records: Records,
  prefix: string,
  use: (source: PageSource) => Promise<T>,
): Promise<T> {
  const scan = records.entries(prefix)[Symbol.asyncIterator]();
  const get = async (wanted: string): Promise<string | undefined> => {
    for (;;) {
      const record = await scan.next();
      if (record.done || record.value[0] > wanted) return undefined;
      if (record.value[0] === wanted) return record.value[1];
    }
  };
  try {
    return await use({ get });
  } finally {
    await scan.return?.();
  }
}

export async function* readPatch(source: PageSource, prefix: string): StoredPatch {
  for (let count = 0, more = true; more; count++) {
    const key = numbered(prefix, count);
    const value = await source.get(key);
    if (value === undefined) throw new StoreDamaged(`the record "${key}" is missing`);
    const page = parseRecord<{ more: boolean; steps: StoredStep[] }>(key, value, isPage);
    more = page.more;
    yield { steps: page.steps, length: value.length };
  }
}

/** Also says how long the patch was. */
export async function applyPatch(
  patch: StoredPatch,
  schema: Schema,
  start: Node,
  job: Job,
  adapt = (step: PatchStep): PatchStep => step,
): Promise<{ tree: Node; length: number }> {
  let tree = start;
  let length = 0;
  for await (const page of patch) {
    job.throwIfCancelled();
    job.makeRoom();
    for (const step of page.steps) tree = applyStep(tree, adapt(decodeStep(schema, step)));
    length += page.length;
  }
  return { tree, length };
}
