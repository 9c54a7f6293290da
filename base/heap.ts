// A full heap ends the process, so large work is refused before that. The heap is measured and not
// estimated, since what a byte of input costs differs a hundredfold between models.
import { getHeapSpaceStatistics, getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { resourceLimits } from 'node:worker_threads';
import { OutOfMemory } from './interruption.js';

export interface HeapLimits {
  /** How full the heap may be before large work is refused. */
  readonly heapPercent: number;
}

/** Garbage may take this much more before it is collected, so that a nearly full heap is not collected all the time. */
const SLACK_PERCENT = 10;

/** V8 tells only the sum of both generations, which misleads when the old one has been made small. */
function oldGenerationLimit(): number {
  const flags = [process.env.NODE_OPTIONS ?? '', ...process.execArgv].join(' ');
  const [, flagged] = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=([1-9]\d*)/g)].at(-1) ?? [];
  // A flag wins over a worker thread's own limit, in V8 too.
  const mebibytes = flagged ?? resourceLimits.maxOldGenerationSizeMb;
  return mebibytes ? Number(mebibytes) * 2 ** 20 : getHeapStatistics().heap_size_limit * 0.95;
}

const LIMIT = oldGenerationLimit();

/** In bytes. */
export function shareOfHeap(percent: number): number {
  return (LIMIT * percent) / 100;
}

function usedPercent(): number {
  const spaces = getHeapSpaceStatistics().filter(({ space_name }) => space_name !== 'new_space');
  return (100 * spaces.reduce((sum, { space_used_size }) => sum + space_used_size, 0)) / LIMIT;
}

let collector: (() => void) | undefined;

export function collectGarbage(): void {
  if (!collector) {
    setFlagsFromString('--expose-gc');
    collector = runInNewContext('gc') as () => void;
  }
  collector();
}

const GROWTH_PERCENT = 20;

/**
 * Where memory is plentiful, V8 lets a heap grow to four times its live data before it collects, and a
 * server would keep all that. An operator's own choice on the command line of node stands.
 */
export function keepHeapSmall(): void {
  // V8 would give up on a heap that stays four fifths full, which a commit that was just let in may make it.
  setFlagsFromString('--no-detect-ineffective-gcs-near-heap-limit');
  if (process.execArgv.some((flag) => /^--heap[-_]growing[-_]percent/.test(flag))) return;
  setFlagsFromString(`--heap-growing-percent=${GROWTH_PERCENT}`);
}

/** The reserve is for what must work in a full heap: a start, and the deletion of data. V8 gives up soon after. */
const RESERVE_PERCENT = 94;

function exceeds(mostPercent: number, slackPercent: number): boolean {
  if (usedPercent() <= mostPercent + slackPercent) return false;
  collectGarbage();
  return usedPercent() > mostPercent;
}

/** What long work asks between its slices. It throws `OutOfMemory` if the work must end. */
export interface Room {
  makeRoom(): void;
}

export const HEAP_RESERVE: Room = {
  makeRoom() {
    if (exceeds(RESERVE_PERCENT, 1)) throw new OutOfMemory();
  },
};

const LARGE_PIECE = 2 ** 20;

/** For work that cannot pause, and so cannot be measured as it goes. Throws if it would use the reserve up. */
export function assertFitsHeap(neededBytes: number): void {
  if (neededBytes > LARGE_PIECE && exceeds(RESERVE_PERCENT - (100 * neededBytes) / LIMIT, 0))
    throw new OutOfMemory();
}

/** Input that is still arriving, and can let go of all that it holds. */
export interface Arrival {
  readonly size: number;
  giveUp(reason: OutOfMemory): void;
}

/** Keeps one server's requests from filling the heap. */
export class HeapGuard implements Room {
  readonly arrivals = new Set<Arrival>();

  constructor(private readonly limits: HeapLimits) {}

  /** For work that would rather give up than have a client pay. */
  isShort(neededBytes = 0): boolean {
    return exceeds(this.limits.heapPercent - (100 * neededBytes) / LIMIT, SLACK_PERCENT);
  }

  /** If memory is short, the largest arrival pays, whoever noticed. With none, throws `OutOfMemory`. */
  makeRoom(neededBytes = 0): void {
    if (!this.isShort(neededBytes)) return;
    const [largest] = [...this.arrivals].sort((a, b) => b.size - a.size);
    if (!largest) throw new OutOfMemory();
    this.arrivals.delete(largest);
    largest.giveUp(new OutOfMemory());
  }

  /** A long value is one piece, which each session that is slow to read it holds in a copy of its own. */
  *watchPieces(pieces: Iterable<string>): Generator<string> {
    for (const piece of pieces) {
      // Framing copies it, and the next reader's copy is made before it can be measured.
      if (piece.length > LARGE_PIECE) this.makeRoom(2 * piece.length);
      yield piece;
    }
  }
}
