import type { Literal } from '../../policy/index.js';
import type { Budget } from '../logic/budget.js';
import type { Probe } from './probe.js';
import type { ValueRegion } from './value-regions.js';

/** How many values in a row a source may give in vain, unless it is exact. */
const MOST_MISSES = 300;

/** The values of a region that a question has not named, drawn as they are needed. */
export class Supply {
  /** False once a search for more values has been given up. */
  isCertain = true;
  readonly matching: ReadonlySet<Probe>;
  private readonly values = new Set<Literal>();
  private readonly source: Iterator<undefined>;

  constructor(
    region: Pick<ValueRegion, 'matching' | 'sources' | 'isExact'>,
    has: (value: Literal) => boolean,
    budget: Budget,
  ) {
    this.matching = region.matching;
    this.source = this.draw(region, has, budget);
  }

  get isEmpty(): boolean {
    return this.take(1).length === 0 && this.isCertain;
  }

  /** That many of its values, or as many as it has. */
  take(count: number): Literal[] {
    while (this.values.size < count && !this.source.next().done);
    return [...this.values].slice(0, count);
  }

  private *draw(
    { sources, isExact }: Pick<ValueRegion, 'sources' | 'isExact'>,
    has: (value: Literal) => boolean,
    budget: Budget,
  ): Generator<undefined> {
    for (const source of sources) {
      let misses = 0;
      for (const value of source()) {
        budget.spend(16);
        if (has(value) && !this.values.has(value)) {
          misses = 0;
          this.values.add(value);
          yield;
        } else if (!isExact && ++misses > MOST_MISSES) {
          this.isCertain = false;
          break;
        }
      }
    }
  }
}
