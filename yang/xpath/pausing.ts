// Evaluation that can stop in the middle. Most evaluations are short, and a generator for each part of an
// expression would slow them several times over. So a part returns its value, or else the work that is left.
import type { Work } from '../../base/index.js';

/** A step is about one node looked at, and so many take about a millisecond. */
const STEPS_PER_PAUSE = 1000;

/** Counts the steps since the last pause. Once a pause is due it stays so, until every level has given way. */
export class Meter {
  private steps = 0;

  /** Takes note of steps that are being taken. */
  isDue(steps = 1): boolean {
    this.steps += steps;
    return this.steps >= STEPS_PER_PAUSE;
  }

  /** For the outermost level, which must then let others run. */
  takePause(): boolean {
    if (!this.isDue()) return false;
    this.steps = 0;
    return true;
  }

  /** After work of unknown length. */
  askForPause(): void {
    this.steps = STEPS_PER_PAUSE;
  }
}

export class Paused<T> {
  constructor(readonly rest: Work<T>) {}
}

/** Never paused in an evaluation that has no meter. */
export type Pausable<T> = T | Paused<T>;

export function* finish<T>(value: Pausable<T>): Work<T> {
  return value instanceof Paused ? yield* value.rest : value;
}

/** Runs work up to its first yield. It must yield only when its meter is due. */
export function begin<T>(work: Work<T>): Pausable<T> {
  const step = work.next();
  return step.done ? step.value : new Paused(work);
}

/** The outermost level: yields whenever the meter is due. */
export function* pace<T>(work: Work<T>, meter: Meter): Work<T> {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
    if (meter.takePause()) yield;
  }
}

function* resume<A, B, C>(
  { rest }: Paused<A>,
  next: (value: A, carried: C) => Pausable<B>,
  carried: C,
): Work<B> {
  return yield* finish(next(yield* rest, carried));
}

/** Goes on with a value once it is there. `carried` spares the caller a closure for each evaluation. */
export function andThen<A, B, C = undefined>(
  value: Pausable<A>,
  next: (value: A, carried: C) => Pausable<B>,
  carried?: C,
): Pausable<B> {
  return value instanceof Paused ? new Paused(resume(value, next, carried as C)) : next(value, carried as C);
}

function* findLater<T>(
  iterator: Iterator<T | undefined>,
  test: (item: T) => Pausable<boolean>,
  meter: Meter | undefined,
  begun?: { readonly item: T; readonly verdict: Paused<boolean> },
): Work<T | undefined> {
  if (begun && (yield* begun.verdict.rest)) return begun.item;
  for (;;) {
    if (meter?.isDue()) yield;
    const { done, value: item } = iterator.next();
    if (done) return undefined;
    if (item === undefined) continue;
    const verdict = test(item);
    if (verdict instanceof Paused ? yield* verdict.rest : verdict) return item;
  }
}

/** The first item that passes. An `undefined` among them is no item, but a place to pause. */
export function find<T>(
  items: Iterable<T | undefined>,
  test: (item: T) => Pausable<boolean>,
  meter: Meter | undefined,
): Pausable<T | undefined> {
  const iterator = items[Symbol.iterator]();
  while (!meter?.isDue()) {
    const { done, value: item } = iterator.next();
    if (done) return undefined;
    if (item === undefined) continue;
    const verdict = test(item);
    if (verdict === true) return item;
    if (verdict !== false) return new Paused(findLater(iterator, test, meter, { item, verdict }));
  }
  return new Paused(findLater(iterator, test, meter));
}

const isFound = (item: unknown): boolean => item !== undefined;
const goOn = (): boolean => false;

export function some<T>(
  items: Iterable<T | undefined>,
  test: (item: T) => Pausable<boolean>,
  meter: Meter | undefined,
): Pausable<boolean> {
  // Most paths in a module's expressions lead to one node at most.
  if (Array.isArray(items) && items.length <= 1 && !meter?.isDue())
    return items[0] !== undefined && test(items[0]);
  return andThen(find(items, test, meter), isFound);
}

/** Visits every item, and then gives the result. */
export function visitAll<T, Result>(
  items: Iterable<T | undefined>,
  visit: (item: T) => Pausable<unknown>,
  result: () => Pausable<Result>,
  meter: Meter | undefined,
): Pausable<Result> {
  if (Array.isArray(items) && items.length === 1 && items[0] !== undefined && !meter?.isDue()) {
    const visited = visit(items[0]);
    return visited instanceof Paused ? andThen(visited, result) : result();
  }
  return andThen(
    find(items, (item) => andThen(visit(item), goOn), meter),
    result,
  );
}

/** Items that are yet to be worked out, as a sequence with places to pause. */
export function flatten<T>(items: Pausable<Iterable<T | undefined>>): Iterable<T | undefined> {
  return items instanceof Paused ? flattenLater(items) : items;
}

function* flattenLater<T>({ rest }: Paused<Iterable<T | undefined>>): Iterable<T | undefined> {
  yield;
  yield* yield* rest;
}

const SHORT_RUN = 64;
/** A comparison may have to look both items up. */
const STEPS_PER_COMPARISON = 4;

/** A stable merge sort, because the built-in one cannot pause. */
export function* sortInSlices<T>(
  items: readonly T[],
  compare: (a: T, b: T) => number,
  meter: Meter | undefined,
): Work<T[]> {
  if (items.length <= SHORT_RUN) {
    if (meter?.isDue(STEPS_PER_COMPARISON * items.length * Math.log2(SHORT_RUN))) yield;
    return items.toSorted(compare);
  }
  const left = yield* sortInSlices(items.slice(0, items.length >> 1), compare, meter);
  const right = yield* sortInSlices(items.slice(items.length >> 1), compare, meter);
  if (compare(left.at(-1) as T, right[0] as T) <= 0) return left.concat(right);
  const merged: T[] = [];
  let [i, j] = [0, 0];
  while (i < left.length && j < right.length) {
    merged.push((compare(left[i] as T, right[j] as T) <= 0 ? left[i++] : right[j++]) as T);
    if (meter?.isDue(STEPS_PER_COMPARISON)) yield;
  }
  return merged.concat(left.slice(i), right.slice(j));
}
