// Of the 2^32 AS numbers, one of each kind that some machines can tell apart.
import type { Automaton, AutomatonState } from '../../policy/index.js';
import { MAX_UINT32 } from '../../routes/index.js';
import type { Budget } from '../logic/budget.js';
import type { Machine } from './path-machines.js';

/** For examples: those of RFC 5398, and private ones (RFC 6996). */
const ORDINARY = [64500, 64501, 64502, 64511, 64496, 65536, 65551, 64512, 65000, 4200000000];
const ZERO = 0x30;

export interface Representatives {
  /** The plainest first. */
  readonly numbers: readonly number[];
  /** False if a kind may be missing. */
  readonly isComplete: boolean;
}

/** The decimal digits of a number so far, and where they lead each automaton from each of its entries. */
interface Spelling {
  readonly value: number;
  readonly states: readonly AutomatonState[];
}

class Sampler {
  private readonly stateIds = new Map<AutomatonState, number>();
  private readonly kinds = new Map<string, number>();

  constructor(
    /** Ascending. The last is beyond the AS numbers. */
    private readonly boundaries: Float64Array,
    private readonly automata: readonly Automaton[],
    private readonly entries: readonly AutomatonState[],
    private readonly budget: Budget,
  ) {}

  sample(): number[] {
    const start = { value: 0, states: this.entries };
    for (const asn of ORDINARY)
      this.note([...String(asn)].reduce((spelling, digit) => this.append(spelling, Number(digit)), start));
    const seen = new Set<string>();
    const queue = [start];
    for (const spelling of queue) {
      for (let digit = spelling === start ? 1 : 0; digit <= 9; digit++) {
        const longer = this.append(spelling, digit);
        if (longer.value > MAX_UINT32) break;
        const future = `${this.note(longer)} ${this.describeContinuations(longer.value)}`;
        if (!seen.has(future)) queue.push(longer);
        seen.add(future);
      }
    }
    this.note(this.append(start, 0));
    return [...this.kinds.values()];
  }

  private append({ value, states }: Spelling, digit: number): Spelling {
    this.budget.spend(1 + states.length);
    return {
      value: 10 * value + digit,
      states: states.map((state, at) => (this.automata[at] as Automaton).step(state, ZERO + digit)),
    };
  }

  /** Keeps the number if it is the first of its kind, and gives that kind. */
  private note({ value, states }: Spelling): string {
    const ids = states.map((state) => {
      if (!this.stateIds.has(state)) this.stateIds.set(state, this.stateIds.size);
      return this.stateIds.get(state);
    });
    const kind = `${this.intervalOf(value)} ${ids.join()}`;
    if (!this.kinds.has(kind)) this.kinds.set(kind, value);
    return kind;
  }

  /** Equal for two beginnings if the same further digits always put both in the same interval. */
  private describeContinuations(value: number): string {
    const intervals: number[] = [];
    for (let scale = 10; value * scale <= MAX_UINT32; scale *= 10) {
      const interval = this.intervalOf(value * scale);
      if (interval !== this.intervalOf((value + 1) * scale - 1)) return `only ${value}`;
      intervals.push(interval);
    }
    return intervals.join();
  }

  private intervalOf(value: number): number {
    let [low, high] = [0, this.boundaries.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.boundaries[middle] as number) <= value) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

export function findRepresentatives(machines: Iterable<Machine>, budget: Budget): Representatives {
  const boundaries = new Set([0, MAX_UINT32 + 1]);
  const automata: Automaton[] = [];
  const entries: AutomatonState[] = [];
  let isComplete = true;
  for (const machine of machines) {
    const own = machine.boundaries(budget);
    isComplete &&= own !== undefined;
    for (const boundary of own ?? []) boundaries.add(boundary);
    const digits = machine.digits?.(budget);
    for (const entry of digits?.entries ?? []) {
      automata.push(digits?.automaton as Automaton);
      entries.push(entry);
    }
  }
  const sorted = Float64Array.from(boundaries).sort();
  if (entries.length > 0)
    return { numbers: new Sampler(sorted, automata, entries, budget).sample(), isComplete };
  // Without digits to go by, each interval is a kind. AS 0 is reserved (RFC 7607), so it is the last resort.
  const numbers = Array.from(sorted.subarray(0, -1), (first, at) => {
    const end = sorted[at + 1] as number;
    return ORDINARY.find((asn) => first <= asn && asn < end) ?? (first === 0 && end > 1 ? 1 : first);
  });
  const rank = (asn: number): number =>
    ORDINARY.includes(asn) ? ORDINARY.indexOf(asn) : asn === 0 ? 100 : 99;
  return { numbers: numbers.sort((a, b) => rank(a) - rank(b)), isComplete };
}
