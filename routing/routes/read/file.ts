import { type FileHandle, open } from 'node:fs/promises';
import { getSystemErrorMap } from 'node:util';
import { getHeapStatistics } from 'node:v8';
import { due, runInBackground, type Work } from '../../../yang/work.js';
import { DEFAULT_FILE_LIMITS } from '../../limits.js';
import { type RouteTable, RouteTableBuilder } from '../table.js';
import { contentOf } from './bytes/content.js';
import type { Decoder, LineHooks } from './decoder.js';
import { isMrt, MrtDecoder } from './mrt/records.js';
import { LineDecoder } from './text/lines.js';

export interface Progress {
  /** Of the file as it is stored. A pipe has the size 0. */
  readonly bytesRead: number;
  readonly size: number;
  readonly routes: number;
}

export interface ReadOptions extends LineHooks {
  /** What messages call the file, where they must not show its path. */
  readonly name?: string;
  readonly signal?: AbortSignal;
  readonly mostRoutes?: number;
  /** After decompression. */
  readonly mostBytes?: number;
  onProgress?(progress: Progress): void;
}

const LONGEST_REASON = 300;

/** The message names the file, the cause and, for a fault in the content, the place and the count so far. */
export class RouteFileError extends Error {
  override readonly name = 'RouteFileError';
}

/** Room is left for the young generation, which the heap's limit includes, and for the other sessions. */
function checkHeap(): void {
  const { heap_size_limit: limit, total_available_size: available } = getHeapStatistics();
  if (available > Math.max(limit / 4, 80 * 2 ** 20)) return;
  throw new SyntaxError('The table does not fit in memory. Raise --max-old-space-size in NODE_OPTIONS.');
}

/** A reason may quote the file, which may hold anything. */
function printable(reason: string): string {
  const half = LONGEST_REASON / 2;
  const short = reason.length > LONGEST_REASON ? `${reason.slice(0, half)}...${reason.slice(-half)}` : reason;
  return short.replace(/\p{C}/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

class Reading {
  private readonly builder = new RouteTableBuilder();
  private decoder: Decoder | undefined;
  private pending: Buffer = Buffer.alloc(0);
  /** Where the next record starts, and how many routes the records before it hold. */
  private offset = 0;
  private routes = 0;
  private compressed = false;

  constructor(private readonly options: ReadOptions) {}

  async readAll(handle: FileHandle): Promise<RouteTable> {
    const { size } = await handle.stat();
    let bytesRead = 0;
    const content = contentOf(handle, {
      onRead: (total) => {
        bytesRead = total;
      },
      onCompressed: () => {
        this.compressed = true;
      },
    });
    for await (const chunk of content) {
      checkHeap();
      this.pending = this.pending.length > 0 ? Buffer.concat([this.pending, chunk]) : chunk;
      await runInBackground(this.takeRecords(false), this.options.signal);
      this.options.onProgress?.({ bytesRead, size, routes: this.routes });
    }
    await runInBackground(this.takeRecords(true));
    // A failed download must not pass for a table in which no route is accepted.
    if (this.routes === 0) throw new SyntaxError('The file ends without any route.');
    return this.builder.finish(this.decoder?.warnings);
  }

  get place(): string {
    const byte = `byte ${this.offset}${this.compressed ? ' of its decompressed content' : ''}`;
    const routes = `${this.routes} ${this.routes === 1 ? 'route' : 'routes'}`;
    return `${this.decoder ? `${this.decoder.place}, ` : ''}${byte}, after ${routes}`;
  }

  private *takeRecords(final: boolean): Work {
    const { builder, pending, options } = this;
    const { mostRoutes = DEFAULT_FILE_LIMITS.routes, mostBytes = DEFAULT_FILE_LIMITS.routeFileBytes } =
      options;
    this.decoder ??= isMrt(pending) ? new MrtDecoder(builder) : new LineDecoder(builder, pending, options);
    let start = 0;
    while (start < pending.length) {
      const end = this.decoder.take(pending, start, final);
      if (end === undefined) break;
      const several = builder.size > this.routes + 1;
      this.offset += end - start;
      this.routes = builder.size;
      start = end;
      if (this.routes > mostRoutes) throw new SyntaxError(`A table may hold at most ${mostRoutes} routes.`);
      if (this.offset > mostBytes) throw new SyntaxError(`A route file may hold at most ${mostBytes} bytes.`);
      if (several || due()) yield;
    }
    this.pending = pending.subarray(start);
  }
}

/** Says why the system refused a file, without its path. Any other error is thrown again. */
export function unreadable(name: string, error: unknown): RouteFileError {
  const [, reason] = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0) ?? [];
  if (!reason) throw error;
  return new RouteFileError(`The route file "${name}" cannot be read: ${reason}.`);
}

/** Reads a whole table, whatever its format and compression, or throws a RouteFileError. */
export async function readRouteTable(file: string, options: ReadOptions = {}): Promise<RouteTable> {
  const { name = file } = options;
  const reading = new Reading(options);
  let handle: FileHandle | undefined;
  try {
    handle = await open(file);
    return await reading.readAll(handle);
  } catch (error) {
    // A RangeError is the engine's: a map or an array that can grow no more.
    if (!(error instanceof SyntaxError || error instanceof RangeError)) throw unreadable(name, error);
    const reason = printable(error.message);
    throw new RouteFileError(`The route file "${name}" cannot be read at ${reading.place}. ${reason}`);
  } finally {
    await handle?.close();
  }
}
