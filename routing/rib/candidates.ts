// From all the paths of a RIB to the best one for each destination. Most paths lose, so a candidate is only a
// prefix and a standing, and attributes are asked for once the winners are known.

import { groupBy, inTurns, sortRows, type Work } from '../../base/index.js';
import type { Prefix } from '../../yang/index.js';
import { type Attributes, Column, type RouteTable, RouteTableBuilder } from '../routes/index.js';
import { Decider, type DecisionStep, type Standing } from './decision.js';

export interface Selection {
  /** In address order, IPv4 first. */
  readonly best: RouteTable;
  /** How many paths there were to choose from. */
  readonly paths: number;
  /** By step: for how many destinations it was needed and had to be passed over. */
  readonly skipped: ReadonlyMap<DecisionStep, number>;
}

const PATHS_PER_TURN = 4096;
const RECENT_SLOTS = 4096;

/** Routes to one prefix compete only within an address family and a route distinguisher (RFC 4364 §4.1). */
export function splitByDestination<Path>(
  paths: readonly Path[],
  standingOf: (path: Path) => Standing,
): Path[][] {
  const groups = groupBy(paths, (path) => standingOf(path).realm);
  return [...groups].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, group]) => group);
}

/** The candidates of one address family, in columns. */
class Rows {
  readonly words: readonly Column[];
  readonly lengths: Column;
  readonly standingIds: Column;
  /** The rows that have won, in address order. */
  readonly winners = new Column();

  constructor(
    readonly family: Prefix['family'],
    private readonly standings: readonly Standing[],
    most: number,
  ) {
    this.words = Array.from({ length: family === 4 ? 1 : 4 }, () => new Column(most));
    this.lengths = new Column(most);
    this.standingIds = new Column(most);
  }

  prefixAt(row: number): Prefix {
    const words =
      this.family === 4
        ? [this.words[0]?.values[row] ?? 0]
        : this.words.map(({ values }) => values[row] ?? 0);
    return { family: this.family, words, length: this.lengths.values[row] ?? 0 };
  }

  *choose(decider: Decider): Work {
    const keys = [...this.words, this.lengths].map(({ values }) => values);
    const order = yield* sortRows(keys, this.lengths.length);
    for (let position = 0; position < order.length; position = this.advance(decider, keys, order, position))
      yield;
  }

  /** Decides on a turn's worth of prefixes, and returns the next position. */
  private advance(decider: Decider, keys: readonly Uint32Array[], order: Uint32Array, from: number): number {
    let start = from;
    while (start < order.length && start < from + PATHS_PER_TURN) {
      const first = order[start] as number;
      const rivals = [this.standingAt(first)];
      let isOneRealm = true;
      for (
        let next = start + 1;
        next < order.length && areEqual(keys, first, order[next] as number);
        next++
      ) {
        const rival = this.standingAt(order[next] as number);
        isOneRealm &&= rival.realm === rivals[0]?.realm;
        rivals.push(rival);
      }
      if (rivals.length === 1) this.winners.push(first);
      else if (isOneRealm) this.winners.push(order[start + decider.choose(rivals)] as number);
      else this.chooseByRealm(decider, Array.from(order.subarray(start, start + rivals.length)));
      start += rivals.length;
    }
    return start;
  }

  private chooseByRealm(decider: Decider, rows: readonly number[]): void {
    const standingAt = (row: number): Standing => this.standingAt(row);
    for (const group of splitByDestination(rows, standingAt))
      this.winners.push(group[decider.choose(group.map(standingAt))] as number);
  }

  private standingAt(row: number): Standing {
    return this.standings[this.standingIds.values[row] ?? 0] as Standing;
  }
}

function areEqual(keys: readonly Uint32Array[], row: number, other: number): boolean {
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i] as Uint32Array;
    if (key[row] !== key[other]) return false;
  }
  return true;
}

function hashStanding({ localPref, asPathLength, origin, med = 0, neighboringAs }: Standing): number {
  const as = neighboringAs === 'own' ? 0 : neighboringAs;
  const mixed = Math.imul(Math.imul(Math.imul(localPref ^ as, 31) + med, 31) + asPathLength, 0x9e3779b1);
  return (mixed >>> 16) + (origin?.length ?? 0);
}

function isSameStanding(a: Standing, b: Standing): boolean {
  return (
    a.sender === b.sender &&
    a.neighbor === b.neighbor &&
    a.localPref === b.localPref &&
    a.asPathLength === b.asPathLength &&
    a.med === b.med &&
    a.origin === b.origin &&
    a.neighboringAs === b.neighboringAs &&
    a.aigp === b.aigp &&
    a.routerId === b.routerId &&
    a.clusterListLength === b.clusterListLength &&
    a.realm === b.realm
  );
}

/** The paths that a RIB has accepted. Of two that tie at every step, the one that was added first wins. */
export class Candidates {
  private readonly standings: Standing[] = [];
  /** By hash. A table has few distinct standings, and sharing them spares the collector and the processor's cache. */
  private readonly recent = new Map<number, Standing>();
  private readonly ipv4: Rows;
  private readonly ipv6: Rows;

  /** `most` is how many paths of each family there can be. */
  constructor(most: Readonly<Record<Prefix['family'], number>>) {
    this.ipv4 = new Rows(4, this.standings, most[4]);
    this.ipv6 = new Rows(6, this.standings, most[6]);
  }

  /** The id by which paths are added that have the same attributes. Ids count up from 0. */
  addStanding(standing: Standing): number {
    const slot = hashStanding(standing) & (RECENT_SLOTS - 1);
    const recent = this.recent.get(slot);
    if (recent && isSameStanding(recent, standing)) return this.standings.push(recent) - 1;
    this.recent.set(slot, standing);
    return this.standings.push(standing) - 1;
  }

  /** A path to the prefix of this route. */
  add(table: RouteTable, index: number, standingId: number): void {
    const { words, lengths, standingIds } = table.familyAt(index) === 4 ? this.ipv4 : this.ipv6;
    for (let word = 0; word < words.length; word++) (words[word] as Column).push(table.wordAt(index, word));
    lengths.push(table.lengthAt(index));
    standingIds.push(standingId);
  }

  /** `describe` gets the ids of the standings that have won, ascending, and gives their attributes. It is for one use. */
  *select(describe: (standingIds: Uint32Array) => Work<Attributes[]>): Work<Selection> {
    const families = [this.ipv4, this.ipv6];
    const skipped = new Map<DecisionStep, number>();
    const decider = new Decider({ skipped: (step) => skipped.set(step, (skipped.get(step) ?? 0) + 1) });
    // By standing: at first whether it has won, and then the id of its attributes.
    const ids = new Uint32Array(this.standings.length);
    for (const rows of families) {
      yield* rows.choose(decider);
      yield* inTurns(rows.winners.length, PATHS_PER_TURN, (start, end) => {
        for (let at = start; at < end; at++)
          ids[rows.standingIds.values[rows.winners.values[at] ?? 0] ?? 0] = 1;
      });
    }
    this.standings.length = 0;
    const won = new Column();
    yield* inTurns(ids.length, PATHS_PER_TURN, (start, end) => {
      for (let id = start; id < end; id++) {
        if (ids[id] === 0) continue;
        ids[id] = won.length;
        won.push(id);
      }
    });
    const best = new RouteTableBuilder({ 4: this.ipv4.winners.length, 6: this.ipv6.winners.length });
    for (const attributes of yield* describe(won.finish())) best.addAttributes(attributes);
    for (const rows of families) {
      yield* inTurns(rows.winners.length, PATHS_PER_TURN, (start, end) => {
        for (let at = start; at < end; at++) {
          const row = rows.winners.values[at] ?? 0;
          best.addShared(rows.prefixAt(row), ids[rows.standingIds.values[row] ?? 0] ?? 0);
        }
      });
    }
    return { best: best.finish(), paths: this.ipv4.lengths.length + this.ipv6.lengths.length, skipped };
  }
}
