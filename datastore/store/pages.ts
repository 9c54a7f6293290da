// A patch in the store: numbered pages under one prefix, each saying whether another follows.

import { Job, type Work } from '../../base/index.js';
import type { Node, Schema } from '../../yang/index.js';
import { applyStep, type PatchStep, patchOf, storedChange } from '../../yang/index.js';
import { decodeStep, encodeStep, isStoredStep, type StoredStep } from './patch-format.js';
import { having, parseRecord } from './record.js';
import { type EncodedWrite, type Storage, StoreDamaged } from './storage.js';

const isPage = having(
  ({ more, steps }) => typeof more === 'boolean' && Array.isArray(steps) && steps.every(isStoredStep),
);

export type Page = readonly [key: string, value: string];

const PAGE_LENGTH = 64 * 1024;
const LENGTH_PER_WRITE = 16 * PAGE_LENGTH;

/** Numbers in keys have a fixed width, so that key order is numeric order. */
export function numbered(prefix: string, number: number): string {
  return prefix + String(number).padStart(12, '0');
}

/** The pages of the patch from one tree to another. Between them it yields undefined, as `Work` does. */
export function* pagesOf(
  prefix: string,
  schema: Schema,
  before: Node,
  after: Node,
): Generator<Page | undefined> {
  let count = 0;
  let steps: string[] = [];
  let length = 0;
  const page = (more: boolean): Page => [
    numbered(prefix, count++),
    `{"more":${more},"steps":[${steps.join(',')}]}`,
  ];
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

/** For a patch that must be written in one batch. The heap may have no room for it beside its tree. */
export function* allPages(prefix: string, schema: Schema, before: Node, after: Node): Work<EncodedWrite[]> {
  const pages: EncodedWrite[] = [];
  for (const page of pagesOf(prefix, schema, before, after)) {
    if (page) pages.push([page[0], Buffer.from(page[1])]);
    else yield;
  }
  return pages;
}

/** Shorter than `LENGTH_PER_WRITE` only at the end. */
function* somePages(source: Iterator<Page | undefined>): Work<Page[]> {
  const pages: Page[] = [];
  for (let length = 0; length < LENGTH_PER_WRITE; ) {
    const { done, value } = source.next();
    if (done) break;
    length += value?.[1].length ?? 0;
    if (value) pages.push(value);
    else yield;
  }
  return pages;
}

/** Writes a long patch in parts, so that it is never all in memory. Gives the pages still to write: all of a short one. */
export async function writeAhead(
  storage: Storage,
  source: Iterator<Page | undefined>,
): Promise<{ rest: Page[]; length: number }> {
  for (let length = 0; ; ) {
    const pages = await new Job().run(somePages(source));
    length += lengthOf(pages);
    if (lengthOf(pages) < LENGTH_PER_WRITE) return { rest: pages, length };
    await storage.write(pages);
  }
}

function lengthOf(pages: readonly Page[]): number {
  return pages.reduce((sum, [, value]) => sum + value.length, 0);
}

type PageSource = Pick<Storage, 'get'>;

/** For pages that are asked for in key order. One scan spares each of them its own wait for the disk. */
export async function scanning<T>(
  storage: Storage,
  prefix: string,
  use: (source: PageSource) => Promise<T>,
): Promise<T> {
  const records = storage.entries(prefix)[Symbol.asyncIterator]();
  const get = async (wanted: string): Promise<string | undefined> => {
    for (;;) {
      const record = await records.next();
      if (record.done || record.value[0] > wanted) return undefined;
      if (record.value[0] === wanted) return record.value[1];
    }
  };
  try {
    return await use({ get });
  } finally {
    await records.return?.();
  }
}

/** Applies the patch that is stored under the prefix, and says how long it was. */
export async function applyPages(
  storage: PageSource,
  prefix: string,
  schema: Schema,
  start: Node,
  job: Job,
  adapt = (step: PatchStep): PatchStep => step,
): Promise<{ tree: Node; length: number }> {
  let tree = start;
  let length = 0;
  for (let count = 0, more = true; more; count++) {
    job.throwIfCancelled();
    job.makeRoom();
    const key = numbered(prefix, count);
    const value = await storage.get(key);
    if (value === undefined) throw new StoreDamaged(`the record "${key}" is missing`);
    const page = parseRecord<{ more: boolean; steps: StoredStep[] }>(key, value, isPage);
    for (const step of page.steps) tree = applyStep(tree, adapt(decodeStep(schema, step)));
    length += value.length;
    more = page.more;
  }
  return { tree, length };
}
