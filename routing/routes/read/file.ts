import { open } from 'node:fs/promises';
import { getSystemErrorMap } from 'node:util';
import { getHeapStatistics } from 'node:v8';
import { due, Job, type Work } from '../../../base/index.js';
import { DEFAULT_FILE_LIMITS } from '../../shared/index.js';
import type { RouteTable } from '../table.js';
import { joinWarnings } from '../warnings.js';
import { contentOf } from './bytes/content.js';
import type { Decoder, LineHooks } from './decoder.js';
import { ForeignFileError } from './foreign.js';
import { RouteIntake } from './intake.js';
import { isMrt, MrtDecoder } from './mrt/records.js';
import { WarningTally } from './tally.js';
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

const LONGEST_REASON = 400;
const CHUNK = 256 * 1024;
/** How often, in pauses, the replay of updates looks at the heap. */
const PAUSES_PER_CHECK = 64;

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
  private readonly intake = new RouteIntake(new WarningTally(() => this.position));
  private decoder: Decoder | undefined;
  private pending: Buffer = Buffer.alloc(0);
  /** Where the next record starts, and how many routes the records before it hold. */
  private offset = 0;
  private routes = 0;
  private compressed = false;

  constructor(private readonly options: ReadOptions) {}

  async readAll(source: AsyncIterable<Buffer>, size: number): Promise<RouteTable> {
    const { intake, options } = this;
    const job = new Job({ signal: options.signal, background: true });
    let bytesRead = 0;
    async function* measured(): AsyncGenerator<Buffer> {
      for await (const chunk of source) {
        bytesRead += chunk.length;
        yield chunk;
      }
    }
    const content = contentOf(measured(), () => {
      this.compressed = true;
    });
    for await (const chunk of content) {
      checkHeap();
      if (chunk.length === 0) continue;
      this.pending = this.pending.length > 0 ? Buffer.concat([this.pending, chunk]) : chunk;
      await job.run(this.takeRecords(false));
      options.onProgress?.({ bytesRead, size, routes: this.routes });
    }
    await job.run(this.takeRecords(true));
    await job.run(this.settle());
    // A failed download must not pass for a table in which no route is accepted.
    if (intake.hasContent && !intake.isBroken) return intake.finish();
    const reason =
      intake.size === 0
        ? 'The file ends without any route.'
        : 'Nearly all the routes of the file are malformed.';
    throw new SyntaxError(`${reason} ${joinWarnings(intake.tally.warnings) ?? ''}`.trim());
  }

  private get position(): string {
    const byte = `byte ${this.offset}${this.compressed ? ' of its decompressed content' : ''}`;
    return this.decoder ? `${this.decoder.place}, ${byte}` : byte;
  }

  get place(): string {
    return `${this.position}, after ${this.routes} ${this.routes === 1 ? 'route' : 'routes'}`;
  }

  private *takeRecords(final: boolean): Work {
    const { intake, pending, options } = this;
    const { mostBytes = DEFAULT_FILE_LIMITS.routeFileBytes } = options;
    this.decoder ??= isMrt(pending) ? new MrtDecoder(intake) : new LineDecoder(intake, pending, options);
    let start = 0;
    while (start < pending.length) {
      const { entries } = intake;
      const end = this.decoder.take(pending, start, final);
      if (end === undefined) break;
      this.offset += end - start;
      start = end;
      this.countRoutes();
      if (this.offset > mostBytes) throw new SyntaxError(`A route file may hold at most ${mostBytes} bytes.`);
      if (intake.entries > entries + 1 || due()) yield;
      if (intake.isDueToSettle(this.offset)) yield* this.settle();
    }
    this.pending = pending.subarray(start);
  }

  private *settle(): Work {
    let pauses = 0;
    for (const pause of this.intake.settle(this.offset)) {
      if (++pauses % PAUSES_PER_CHECK === 0) checkHeap();
      yield pause;
    }
    this.countRoutes();
  }

  private countRoutes(): void {
    const { mostRoutes = DEFAULT_FILE_LIMITS.routes } = this.options;
    this.routes = this.intake.routes;
    if (this.intake.size > mostRoutes)
      throw new SyntaxError(`A table may hold at most ${mostRoutes} routes.`);
  }
}

/** Says why the system refused a file, without its path. Any other error is thrown again. */
export function unreadable(name: string, error: unknown, kind = 'route file'): RouteFileError {
  const [, reason] = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0) ?? [];
  if (!reason) throw error;
  return new RouteFileError(`The ${kind} "${name}" cannot be read: ${reason}.`);
}

async function readWith(
  name: string,
  options: ReadOptions,
  read: (reading: Reading) => Promise<RouteTable>,
): Promise<RouteTable> {
  const reading = new Reading(options);
  try {
    return await read(reading);
  } catch (error) {
    if (error instanceof ForeignFileError)
      throw new RouteFileError(`The route file "${name}" is ${error.message}.`);
    // A RangeError is the engine's: a map or an array that can grow no more.
    if (!(error instanceof SyntaxError || error instanceof RangeError)) throw unreadable(name, error);
    const reason = printable(error.message);
    throw new RouteFileError(`The route file "${name}" cannot be read at ${reading.place}. ${reason}`);
  }
}

/** Reads a whole table, whatever its format and compression, or throws a RouteFileError. */
export function readRouteTable(file: string, options: ReadOptions = {}): Promise<RouteTable> {
  return readWith(options.name ?? file, options, async (reading) => {
    const handle = await open(file);
    try {
      const { size } = await handle.stat();
      return await reading.readAll(handle.createReadStream({ highWaterMark: CHUNK, autoClose: false }), size);
    } finally {
      await handle.close();
    }
  });
}

/** The same for bytes that are not in a file, such as standard input. */
export function readRouteStream(
  source: AsyncIterable<Buffer>,
  name: string,
  options: ReadOptions = {},
): Promise<RouteTable> {
  return readWith(name, options, (reading) => reading.readAll(source, 0));
}
