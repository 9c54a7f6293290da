// The ways by which routes get to a context's chain, as flows for a proof.
import { isDeepStrictEqual } from 'node:util';
import type { Work } from '../../../base/index.js';
import {
  type Attachment,
  findRib,
  hasSameProgram,
  type PolicyState,
  type PrefixTrie,
} from '../../policy/index.js';
import { type Flow, flowBetween, flowFromOrigin, flowOf, type Stage } from '../../proof/index.js';

/** By a name that the same way has in another configuration. */
export type Ways = ReadonlyMap<string, Flow>;

export const NO_WAYS: Ways = new Map();

/** The export of a RIB gets what the RIB originates and what each of its contexts imports. */
export function* listWays(state: PolicyState, attachment: Attachment | undefined): Work<Ways> {
  if (!attachment) return NO_WAYS;
  const rib =
    attachment.direction === 'export' && attachment.rib !== undefined && findRib(state, attachment.rib);
  if (!rib) return new Map([['', flowOf(attachment)]]);
  const { imports, originated } = (yield* rib.resolve()).definition;
  const ways = new Map(imports.map((source) => [`from ${source.context}`, flowBetween(source, attachment)]));
  return originated.size === 0
    ? ways
    : ways.set('originated', yield* flowFromOrigin(originated.values(), attachment));
}

export function listStages({ stages, unless }: Flow): Stage[] {
  return unless && 'stage' in unless ? [...stages, unless.stage] : [...stages];
}

function isSameSet(a: PrefixTrie | undefined, b: PrefixTrie | undefined): boolean {
  return a === b || (a !== undefined && b !== undefined && a.differencesFrom(b).next().done === true);
}

const excusedPrefixes = ({ unless }: Flow): PrefixTrie | undefined =>
  unless && 'prefixes' in unless ? unless.prefixes : undefined;

/** Tells the ways that a change leaves as they are, without a proof. Many of them share a chain. */
export class Sameness {
  private readonly known = new Map<Stage['chain'], Map<Stage['library'], boolean>>();

  *isSame(old: Flow | undefined, current: Flow | undefined): Work<boolean> {
    if (!old || !current) return old === current;
    const [ours, theirs] = [listStages(old), listStages(current)];
    const describe = ({ arrival }: Flow, stages: readonly Stage[]): unknown => [
      arrival.neighbors,
      arrival.isBgp,
      stages.map(({ library, chain, environment }) => [library.model, chain, environment]),
    ];
    if (!isDeepStrictEqual(describe(old, ours), describe(current, theirs))) return false;
    if (!isSameSet(old.arrival.originated, current.arrival.originated)) return false;
    if (excusedPrefixes(old) !== excusedPrefixes(current)) return false;
    for (const [at, stage] of ours.entries())
      if (!(yield* this.hasSameProgram(stage, theirs[at] as Stage))) return false;
    return true;
  }

  private *hasSameProgram(old: Stage, current: Stage): Work<boolean> {
    const byLibrary = this.known.get(old.chain) ?? new Map<Stage['library'], boolean>();
    this.known.set(old.chain, byLibrary);
    const isSame = byLibrary.get(current.library) ?? (yield* hasSameProgram(old, current));
    byLibrary.set(current.library, isSame);
    return isSame;
  }
}
