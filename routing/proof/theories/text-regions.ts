// Sorts all the texts of a language by which of some patterns are found in them. The language and the patterns' automata
// read the same characters side by side, until each pattern's answer is settled.
import type { Automaton, AutomatonState, LanguageState } from '../../policy/index.js';
import type { Budget } from '../logic/budget.js';

/** The patterns that match, as ascending indexes. */
export type Signature = readonly number[];

export interface TextRegion {
  readonly signature: Signature;
  /** All of them, short ones first. */
  texts(): Iterable<string>;
}

class Numbering {
  private readonly numbers = new Map<object, number>();

  of(state: object): number {
    return this.numbers.get(state) ?? this.numbers.set(state, this.numbers.size).size - 1;
  }
}

/** A separator ends a number soonest, and examples read better with a 1 than with a 0. */
function rank(code: number): number {
  return code === 0x30 ? 0x3a : code > 0x30 && code < 0x3a ? code : code - 0x100;
}

/** A state of a language, which is made deterministic as it is read. */
export class Place {
  readonly isFinal: boolean;
  private known: readonly (readonly [character: string, next: Place])[] | undefined;

  private constructor(
    readonly id: number,
    private readonly states: readonly LanguageState[],
    private readonly placeOf: (states: readonly LanguageState[]) => Place,
  ) {
    this.isFinal = states.some(({ isFinal }) => isFinal);
  }

  static startOf(language: LanguageState): Place {
    const [places, numbering] = [new Map<string, Place>(), new Numbering()];
    const placeOf = (states: readonly LanguageState[]): Place => {
      const key = states.map((state) => numbering.of(state)).join();
      const place = places.get(key) ?? new Place(places.size, states, placeOf);
      places.set(key, place);
      return place;
    };
    return placeOf([language]);
  }

  get moves(): readonly (readonly [character: string, next: Place])[] {
    if (this.known) return this.known;
    const targets = new Map<number, Set<LanguageState>>();
    for (const [code, , next] of this.states.flatMap(({ edges }) => edges))
      targets.set(code, (targets.get(code) ?? new Set<LanguageState>()).add(next));
    const sorted = [...targets].sort(([a], [b]) => rank(a) - rank(b));
    this.known = sorted.map(([code, next]) => [String.fromCharCode(code), this.placeOf([...next])]);
    return this.known;
  }
}

interface Node {
  readonly place: Place;
  /** The patterns that are not yet ruled out, and their states. */
  live: readonly (readonly [index: number, state: AutomatonState])[];
  /** By the place's moves. It has none once every answer is settled. */
  readonly next: Node[];
  readonly previous: Node[];
}

/** Only a bandwidth's amount has no last digit. */
const LONGEST_TEXT = 80;

function* finish(place: Place, text: string): Generator<string, undefined> {
  if (place.isFinal) yield text;
  for (const [character, next] of text.length < LONGEST_TEXT ? place.moves : [])
    yield* finish(next, text + character);
}

function* spell(start: Node, ends: readonly Node[]): Generator<string, undefined> {
  const distances = new Map(ends.map((end) => [end, 0]));
  for (const [node, distance] of distances)
    for (const previous of node.previous) if (!distances.has(previous)) distances.set(previous, distance + 1);
  function* from(node: Node, text: string): Generator<string, undefined> {
    if (node.next.length === 0) return yield* finish(node.place, text);
    if (distances.get(node) === 0) yield text;
    const ways = [...node.next.entries()].filter(
      ([, next]) => distances.has(next) && text.length < LONGEST_TEXT,
    );
    ways.sort(([, a], [, b]) => (distances.get(a) ?? 0) - (distances.get(b) ?? 0));
    for (const [at, next] of ways) yield* from(next, text + node.place.moves[at]?.[0]);
  }
  yield* from(start, '');
}

/** `automata` has each pattern under its index. */
export function findTextRegions(
  language: Place,
  automata: ReadonlyMap<number, Automaton>,
  budget: Budget,
): TextRegion[] {
  const numbering = new Numbering();
  const nodes = new Map<string, Node>();
  const nodeAt = (place: Place, all: Node['live']): Node => {
    const live = all.filter(([index, state]) => automata.get(index)?.settled(state) !== false);
    const key = `${place.id} ${live.map(([index, state]) => `${index}:${numbering.of(state)}`)}`;
    const node = nodes.get(key) ?? { place, live, next: [], previous: [] };
    nodes.set(key, node);
    return node;
  };
  const start = nodeAt(
    language,
    Array.from(automata, ([index, automaton]) => [index, automaton.start] as const),
  );
  const ends = new Map<string, { signature: Signature; nodes: Node[] }>();
  for (const node of nodes.values()) {
    const { place, live } = node;
    const isSettled = live.every(([, { found }]) => found);
    if (isSettled || place.isFinal) {
      const signature = live.flatMap(([index, { foundAtEnd }]) => (foundAtEnd ? index : []));
      const end = ends.get(signature.join()) ?? { signature, nodes: [] };
      ends.set(signature.join(), end);
      end.nodes.push(node);
    }
    for (const [character, further] of isSettled ? [] : place.moves) {
      budget.spend(8 + live.length);
      const next = nodeAt(
        further,
        live.map(([index, state]) => [index, (automata.get(index) as Automaton).read(state, character)]),
      );
      node.next.push(next);
      next.previous.push(node);
    }
    node.live = [];
  }
  return regionsOf(start, ends.values());
}

/** Apart from the search, so that the regions do not keep its tables. */
function regionsOf(start: Node, ends: Iterable<{ signature: Signature; nodes: Node[] }>): TextRegion[] {
  return Array.from(ends, ({ signature, nodes }) => ({ signature, texts: () => spell(start, nodes) }));
}
