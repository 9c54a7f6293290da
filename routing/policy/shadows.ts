// Finds the statements that no route gets to. Each RPKI state is followed apart, since every route is in exactly one.
import { RPKI_STATES, type RpkiState } from '../routes/index.js';
import type { Statement } from './model.js';

/** By state: the first statement that decides the routes in it. */
type Deciders = Partial<Record<RpkiState, string>>;

/** A statement with more conditions is compared whole, and not by each of their subsets. */
const MOST_COMBINED = 8;

function subsetsOf(keys: readonly string[]): string[] {
  if (keys.length > MOST_COMBINED) return [keys.join('')];
  const subsets = [''];
  for (const key of keys) subsets.push(...subsets.map((subset) => subset + key));
  return subsets;
}

/** Follows a policy from the top, to tell which earlier statements take every route that one would match. */
export class Shadows {
  /** The statements with a result that test nothing but the state, which no action changes. */
  private readonly final: Deciders = {};
  /** By their other conditions: the statements with a result since the route could last have changed. */
  private readonly conditional = new Map<string, Deciders>();

  get decideEveryRoute(): boolean {
    return RPKI_STATES.every((state) => this.final[state] !== undefined);
  }

  /** The statements that leave this one no route, if there are any. */
  pass({ name, call, conditions, actions, result }: Statement): string[] | undefined {
    const states = conditions.find((condition) => condition.kind === 'rpki')?.states ?? RPKI_STATES;
    const keys = conditions.flatMap((each) => (each.kind === 'rpki' ? [] : JSON.stringify(each))).sort();
    if (call !== undefined) this.conditional.clear();
    const earlier = [this.final, ...subsetsOf(keys).flatMap((subset) => this.conditional.get(subset) ?? [])];
    const findDecider = (state: RpkiState): string | undefined =>
      earlier.find((deciders) => deciders[state] !== undefined)?.[state];
    // A call runs before the conditions, so it runs for routes in any state.
    const found = (call === undefined ? states : RPKI_STATES).map(findDecider);
    if (found.every((decider) => decider !== undefined)) return [...new Set(found)];
    if (result === undefined && actions.length > 0) this.conditional.clear();
    if (result !== undefined && call === undefined) {
      const deciders = keys.length === 0 ? this.final : (this.conditional.get(keys.join('')) ?? {});
      if (keys.length > 0) this.conditional.set(keys.join(''), deciders);
      for (const state of states) deciders[state] ??= name;
    }
    return undefined;
  }
}
