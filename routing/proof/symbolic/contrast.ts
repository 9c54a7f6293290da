// Finds the routes for which two histories of one attribute end in different values.
import { type Arena, type Bdd, FALSE, not } from '../logic/bdd.js';
import type { Solver } from '../logic/solver.js';
import type { Model } from '../logic/theory.js';
import { type Entry, type History, listEntries } from './history.js';

/** A term is the attribute's value as a function of what arrived. */
export interface TermRules<Op, Term> {
  readonly unchanged: Term;
  apply(term: Term, op: Op): Term;
  /** Equal terms mean the same. */
  keyOf(term: Term): string;
  keyOfOp(op: Op): string;
  /** Whether these give the same in any order. */
  commute?(ops: readonly Op[]): boolean;
  /** The routes for which they differ. */
  differ(a: Term, b: Term): Bdd;
}

/** With more, some are put off, so that a difference is found before all the combinations are. */
const MOST_AT_ONCE = 128;
const MOST_TRIED_ALONE = 4;
const LONGEST_WINDOW = 24;

interface Pair<Term> {
  readonly terms: readonly [Term, Term];
  readonly routes: Bdd;
}

interface Step<Op> {
  readonly side: 0 | 1;
  readonly entry: Entry<Op>;
}

export class Contrast<Op, Term> {
  private readonly arena: Arena;
  private readonly old: readonly Entry<Op>[];
  private readonly current: readonly Entry<Op>[];

  constructor(
    private readonly solver: Solver,
    private readonly rules: TermRules<Op, Term>,
    histories: readonly [History<Op>, History<Op>],
    /** The routes of interest. */
    private readonly care: Bdd,
  ) {
    this.arena = solver.arena;
    [this.old, this.current] = [listEntries(histories[0]), listEntries(histories[1])];
  }

  /** The routes that do not get the same changes in the same order. Only those can differ. */
  findSuspects(): Bdd {
    const byName = this.lineUp((entry) => entry.label);
    return byName === FALSE
      ? FALSE
      : this.arena.and(
          byName,
          this.lineUp(() => ''),
        );
  }

  /** Between them, the formulas have exactly the routes that differ. */
  *listDifferences(): Generator<Bdd, undefined> {
    const { arena, solver } = this;
    let suspects = this.findSuspects();
    // Most suspects do differ, and following one of them costs far less than unfolding all.
    for (let tried = 0; tried < MOST_TRIED_ALONE; tried++) {
      const { model, doubt } = solver.solve(suspects);
      if (!model && !doubt) return;
      if (!model) break;
      const alike = this.narrowTo(model, suspects);
      yield* this.listUnfolded(alike);
      suspects = arena.and(suspects, not(alike));
    }
    if (suspects !== FALSE && !this.isSameInWindow(suspects)) yield* this.listUnfolded(suspects);
  }

  /** Those of the routes that get the same changes as the model does. */
  private narrowTo(model: Model, routes: Bdd): Bdd {
    const guards = [...this.old, ...this.current].map(({ guard }) =>
      this.solver.holds(guard, model) ? guard : not(guard),
    );
    return this.arena.and(this.arena.all(guards), routes);
  }

  private *listUnfolded(suspects: Bdd): Generator<Bdd, undefined> {
    for (const { terms, routes } of this.unfold(this.old, this.current, suspects)) {
      const differing = this.arena.and(routes, this.rules.differ(...terms));
      if (differing !== FALSE) yield differing;
    }
  }

  /** Pairs the changes that have the same name and effect, as far as they keep their order. */
  private lineUp(nameOf: (entry: Entry<Op>) => string): Bdd {
    const { arena, old, current, care } = this;
    const identify = (entries: readonly Entry<Op>[]): string[] => {
      const counts = new Map<string, number>();
      return entries.map((entry) => {
        const key = `${nameOf(entry)} ${this.rules.keyOfOp(entry.op)}`;
        counts.set(key, (counts.get(key) ?? 0) + 1);
        return `${counts.get(key)} ${key}`;
      });
    };
    const places = new Map(identify(old).map((id, place) => [id, place]));
    const unpaired = new Set([...old]);
    const parts: Bdd[] = [];
    const isFree = this.rules.commute?.([...old, ...current].map(({ op }) => op)) === true;
    let last = -1;
    for (const [at, id] of identify(current).entries()) {
      const { guard } = current[at] as Entry<Op>;
      const place = places.get(id) ?? -1;
      const partner = place > last ? old[place] : undefined;
      if (partner) unpaired.delete(partner);
      if (partner && !isFree) last = place;
      parts.push(arena.xor(guard, partner?.guard ?? FALSE));
    }
    return arena.and(care, arena.any([...parts, ...Array.from(unpaired, ({ guard }) => guard)]));
  }

  /** Whether the few changes between a common start and a common end do the same to any value, as two swapped sums do. */
  private isSameInWindow(routes: Bdd): boolean {
    const { arena, rules, old, current } = this;
    const isAlike = (a: Entry<Op> | undefined, b: Entry<Op> | undefined): boolean =>
      a !== undefined &&
      b !== undefined &&
      rules.keyOfOp(a.op) === rules.keyOfOp(b.op) &&
      arena.and(routes, arena.xor(a.guard, b.guard)) === FALSE;
    let [start, end] = [0, 0];
    while (isAlike(old[start], current[start])) start++;
    while (
      start + end < Math.min(old.length, current.length) &&
      isAlike(old.at(-1 - end), current.at(-1 - end))
    )
      end++;
    const [a, b] = [old.slice(start, old.length - end), current.slice(start, current.length - end)];
    if (start + end === 0 || a.length + b.length > LONGEST_WINDOW) return false;
    return this.unfold(a, b, routes).next().done === true;
  }

  /** The pairs of unequal terms that the changes can lead to, with their routes. */
  private *unfold(
    old: readonly Entry<Op>[],
    current: readonly Entry<Op>[],
    routes: Bdd,
  ): Generator<Pair<Term>> {
    const { rules } = this;
    const steps = [old, current].flatMap((entries, side) =>
      entries.map((entry) => ({ side, entry }) as Step<Op>),
    );
    const first: Pair<Term> = { terms: [rules.unchanged, rules.unchanged], routes };
    const stack = [{ done: 0, pairs: [first] }];
    for (let top = stack.pop(); top; top = stack.pop()) {
      let { done, pairs } = top;
      while (done < steps.length) {
        pairs = this.advance(pairs, steps[done++] as Step<Op>);
        if (pairs.length > MOST_AT_ONCE) stack.push({ done, pairs: pairs.splice(MOST_AT_ONCE / 8) });
      }
      yield* pairs.filter(({ terms }) => rules.keyOf(terms[0]) !== rules.keyOf(terms[1]));
    }
  }

  private advance(pairs: readonly Pair<Term>[], { side, entry }: Step<Op>): Pair<Term>[] {
    const { arena, rules } = this;
    const next = new Map<string, Pair<Term>>();
    const add = (terms: Pair<Term>['terms'], routes: Bdd): void => {
      const key = terms.map(rules.keyOf).join('|');
      next.set(key, { terms, routes: arena.or(next.get(key)?.routes ?? FALSE, routes) });
    };
    for (const { terms, routes } of pairs) {
      arena.budget.spend(16);
      const changed = arena.and(routes, entry.guard);
      if (changed !== routes) add(terms, arena.choose(entry.guard, FALSE, routes));
      if (changed !== FALSE)
        add(terms.with(side, rules.apply(terms[side], entry.op)) as [Term, Term], changed);
    }
    return [...next.values()];
  }
}
