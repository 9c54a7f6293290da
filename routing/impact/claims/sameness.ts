// Tells what a change leaves as it is, without a proof.
import { isDeepStrictEqual } from 'node:util';
import { due, type Work } from '../../../base/index.js';
import {
  type Attachment,
  hasSameProgram,
  type PolicyState,
  type PrefixTrie,
  type Rib,
} from '../../policy/index.js';
import { type Flow, listStages, type Stage } from '../../proof/index.js';
import { findFeedingRib, nameWayFrom, ORIGINATED_WAY } from './ways.js';

function isSameSet(a: PrefixTrie | undefined, b: PrefixTrie | undefined): boolean {
  return a === b || (a !== undefined && b !== undefined && a.differencesFrom(b).next().done === true);
}

function findExcused({ unless }: Flow): PrefixTrie | undefined {
  return unless && 'prefixes' in unless ? unless.prefixes : undefined;
}

export class Sameness {
  /** Many ways share a chain, and many exports a RIB. */
  private readonly programs = new Map<Stage['chain'], Map<Stage['library'], boolean>>();
  private readonly ribs = new Map<Rib, Map<Rib, ReadonlySet<string>>>();

  constructor(
    private readonly before: PolicyState,
    private readonly after: PolicyState,
  ) {}

  *isSameFlow(old: Flow | undefined, current: Flow | undefined): Work<boolean> {
    if (!old || !current) return old === current;
    const [ours, theirs] = [listStages(old), listStages(current)];
    if (ours.length !== theirs.length || findExcused(old) !== findExcused(current)) return false;
    if (!isSameSet(old.arrival.originated, current.arrival.originated)) return false;
    for (const [at, stage] of ours.entries())
      if (!(yield* this.isSameStage(stage, theirs[at] as Stage))) return false;
    return true;
  }

  *isSameStage(old: Stage, current: Stage): Work<boolean> {
    const describe = ({ library, chain, environment, peers }: Stage): unknown => [
      library.model,
      chain,
      environment,
      peers,
    ];
    if (!isDeepStrictEqual(describe(old), describe(current))) return false;
    const byLibrary = this.programs.get(old.chain) ?? new Map<Stage['library'], boolean>();
    this.programs.set(old.chain, byLibrary);
    const isSame = byLibrary.get(current.library) ?? (yield* hasSameProgram(old, current));
    byLibrary.set(current.library, isSame);
    return isSame;
  }

  /** The ways into the export of a RIB that differ before they get there. Undefined for any other chain. */
  *findChangedWays(
    old: Attachment | undefined,
    current: Attachment | undefined,
  ): Work<ReadonlySet<string> | undefined> {
    const [ours, theirs] = [
      yield* findFeedingRib(this.before, old),
      yield* findFeedingRib(this.after, current),
    ];
    if (!ours || !theirs) return undefined;
    const known = this.ribs.get(ours) ?? new Map<Rib, ReadonlySet<string>>();
    this.ribs.set(ours, known);
    const changed = known.get(theirs) ?? (yield* this.compareRibs(ours, theirs));
    known.set(theirs, changed);
    return changed;
  }

  private *compareRibs({ definition: old }: Rib, { definition: current }: Rib): Work<Set<string>> {
    const imports = new Map(old.imports.map((each) => [nameWayFrom(each), each]));
    const changed = new Set(imports.keys());
    for (const source of current.imports) {
      const former = imports.get(nameWayFrom(source));
      if (former && (yield* this.isSameStage(former, source))) changed.delete(nameWayFrom(source));
      else changed.add(nameWayFrom(source));
      if (due()) yield;
    }
    let isSame = old.originated.size === current.originated.size;
    for (const prefix of old.originated.keys()) {
      isSame &&= current.originated.has(prefix);
      if (due()) yield;
    }
    return isSame ? changed : changed.add(ORIGINATED_WAY);
  }
}
