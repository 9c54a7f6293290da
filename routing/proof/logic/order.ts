// The order of the variables. A diagram stays small if those that one statement tests are next to each other, and it
// is built fastest if later statements are nearer to the root. So a new variable goes right above the one last used.
import type { Arena } from './bdd.js';

const GAP = 2 ** 20;

export class VariableOrder {
  /** The variable that a new one is put above. 0 is below them all. */
  cursor = 0;
  top = 0;
  /** By variable: the next one towards the root, or 0. */
  private readonly above: number[] = [0];

  constructor(private readonly arena: Arena) {}

  add(below = this.cursor): number {
    const { ranks } = this.arena;
    const next = this.above[below] as number;
    const variable = this.arena.addVariable(0);
    this.above[variable] = next;
    this.above[below] = variable;
    const [lower, upper] = [ranks[below] as number, ranks[next] as number];
    if (next === 0) this.top = variable;
    if (next === 0) ranks[variable] = below === 0 ? 0 : lower + GAP;
    else if (below === 0) ranks[variable] = upper - GAP;
    // Runs of variables go one above the other, so most of the gap is left above.
    else if (upper - lower > 1) ranks[variable] = lower + Math.ceil((upper - lower) / 256);
    else this.spread();
    if (below === this.cursor) this.cursor = variable;
    return variable;
  }

  private spread(): void {
    const { above, arena } = this;
    arena.budget.spend(above.length >> 4);
    for (let variable = above[0] as number, rank = 0; variable !== 0; rank += GAP) {
      arena.ranks[variable] = rank;
      variable = above[variable] as number;
    }
  }
}
