// Tells what a change leaves as it is, without a proof.

import { isDeepStrictEqual } from 'node:util';
import { due, type Work } from '../../../base/index.js';
import {
  type Attachment,
  compileChain,
  hasSameProgram,
  type PolicyState,
  type PrefixRange,
  type PrefixTrie,
  type Program,
  type Rib,
} from '../../policy/index.js';
import { type Flow, listStages, type Stage, toTrie } from '../../proof/index.js';
import { type Reach, reachOf, type Version } from '../tables/reach.js';
import { findFeedingRib, nameWayFrom, ORIGINATED_WAY } from './ways.js';

function isSameSet(a: PrefixTrie | undefined, b: PrefixTrie | undefined): boolean {
  return a === b || (a !== undefined && b !== undefined && a.differencesFrom(b).next().done === true);
}

function findExcused({ unless }: Flow): PrefixTrie | undefined {
  return unless && 'prefixes' in unless ? unless.prefixes : undefined;
}

function* compiled({ library, chain }: Stage): Work<Version> {
  return { library, program: yield* compileChain(library, chain) };
}

function isSameList<T>(a: readonly T[], b: readonly T[] | undefined): boolean {
  return a.length === b?.length && a.every((each, at) => each === b[at]);
}

function hasSameSettings(old: Stage, current: Stage): boolean {
  const describe = ({ library, environment, peers }: Stage): unknown => [library.model, environment, peers];
  return isDeepStrictEqual(describe(old), describe(current));
}

interface KnownReach {
  readonly programs: readonly Program[];
  readonly ranges: Reach;
  readonly prefixes: PrefixTrie | undefined;
}

export class Sameness {
  /** Many ways share a chain, and many exports a RIB. */
  private readonly programs = new Map<Stage['chain'], Map<Stage['library'], boolean>>();
  private readonly ribs = new Map<Rib, Map<Rib, ReadonlySet<string>>>();

  private lastReach: KnownReach | undefined;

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
    if (!hasSameSettings(old, current) || !isDeepStrictEqual(old.chain, current.chain)) return false;
    const byLibrary = this.programs.get(old.chain) ?? new Map<Stage['library'], boolean>();
    this.programs.set(old.chain, byLibrary);
    const isSame = byLibrary.get(current.library) ?? (yield* hasSameProgram(old, current));
    byLibrary.set(current.library, isSame);
    return isSame;
  }

  /** Prefixes outside of which two flows treat every route alike, if such are easy to tell. Throws an `EvaluationError`. */
  *findReach(old: Flow | undefined, current: Flow | undefined): Work<PrefixTrie | undefined> {
    if (!old || !current || old.stages.length !== current.stages.length || old.arrival.originated)
      return undefined;
    const versions: Version[][] = [];
    for (const [at, ours] of old.stages.entries()) {
      const theirs = current.stages[at] as Stage;
      if (yield* this.isSameStage(ours, theirs)) continue;
      if (!hasSameSettings(ours, theirs)) return undefined;
      versions.push([yield* compiled(ours), yield* compiled(theirs)]);
    }
    // Contexts with the same reach share the trie, and so what has been sent for it.
    const programs = versions.flat().map(({ program }) => program);
    if (!isSameList(programs, this.lastReach?.programs)) {
      const reaches: Reach[] = [];
      for (const [ours, theirs] of versions) reaches.push(yield* reachOf(ours as Version, theirs as Version));
      const ranges = reaches.includes('all') ? 'all' : (reaches.flat() as PrefixRange[]);
      const known = isDeepStrictEqual(ranges, this.lastReach?.ranges) ? this.lastReach?.prefixes : undefined;
      const prefixes = ranges === 'all' ? undefined : (known ?? (yield* toTrie(ranges)));
      this.lastReach = { programs, ranges, prefixes };
    }
    return this.lastReach?.prefixes;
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
