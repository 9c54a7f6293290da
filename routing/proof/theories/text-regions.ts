// Sorts all the texts of a language by which of some patterns are found in them. The language and the patterns' automata
// read the same characters side by side, and each state of that product is visited once.
import type { Automaton, AutomatonState, LanguageState } from '../../policy/index.js';
import type { Budget } from '../logic/budget.js';

/** The patterns that match, as ascending indexes. */
export type Signature = readonly number[];

export interface TextRegion {
  readonly signature: Signature;
  /** All of them, short ones first. */
  texts(): Iterable<string>;
}

interface Node {
  readonly language: readonly LanguageState[];
  /** The patterns that are not yet ruled out, and their states. */
  live: readonly (readonly [index: number, state: AutomatonState])[];
  readonly next: (readonly [character: string, node: Node])[];
  readonly previous: Node[];
}

/** Only a bandwidth's amount has no last digit. */
const LONGEST_TEXT = 80;
/** Examples read better with a 1 than with a 0. */
const order = (character: string): string => (character === '0' ? '9~' : character);

function* spell(start: Node, ends: readonly Node[]): Generator<string, undefined> {
  const distances = new Map(ends.map((end) => [end, 0]));
  for (const [node, distance] of distances)
    for (const previous of node.previous) if (!distances.has(previous)) distances.set(previous, distance + 1);
  function* from(node: Node, text: string): Generator<string, undefined> {
    if (distances.get(node) === 0) yield text;
    const ways = text.length < LONGEST_TEXT ? node.next.filter(([, next]) => distances.has(next)) : [];
    ways.sort(([, a], [, b]) => (distances.get(a) ?? 0) - (distances.get(b) ?? 0));
    for (const [character, next] of ways) yield* from(next, text + character);
  }
  yield* from(start, '');
}

function listMoves(states: readonly LanguageState[]): [string, LanguageState[]][] {
  const moves = new Map<string, Set<LanguageState>>();
  for (const [code, , next] of states.flatMap(({ edges }) => edges)) {
    const character = String.fromCharCode(code);
    moves.set(character, (moves.get(character) ?? new Set<LanguageState>()).add(next));
  }
  return Array.from(moves, ([character, next]): [string, LanguageState[]] => [character, [...next]]).sort(
    ([a], [b]) => (order(a) < order(b) ? -1 : 1),
  );
}

/** `automata` has each pattern under its index. */
export function findTextRegions(
  language: LanguageState,
  automata: ReadonlyMap<number, Automaton>,
  budget: Budget,
): TextRegion[] {
  const ids = new Map<object, number>();
  const idOf = (state: object): number => ids.get(state) ?? ids.set(state, ids.size).size - 1;
  const nodes = new Map<string, Node>();
  const nodeAt = (states: readonly LanguageState[], live: Node['live']): Node => {
    const key = `${states.map(idOf)} ${live.map(([index, state]) => `${index}:${idOf(state)}`)}`;
    const node = nodes.get(key) ?? { language: states, live, next: [], previous: [] };
    nodes.set(key, node);
    return node;
  };
  const start = nodeAt(
    [language],
    Array.from(automata, ([index, automaton]) => [index, automaton.start] as const),
  );
  const ends = new Map<string, { signature: Signature; nodes: Node[] }>();
  for (const node of nodes.values()) {
    if (node.language.some(({ isFinal }) => isFinal)) {
      const signature = node.live.flatMap(([index, { foundAtEnd }]) => (foundAtEnd ? index : []));
      const end = ends.get(signature.join()) ?? { signature, nodes: [] };
      ends.set(signature.join(), end);
      end.nodes.push(node);
    }
    for (const [character, states] of listMoves(node.language)) {
      budget.spend(8 + node.live.length);
      const live: [number, AutomatonState][] = [];
      for (const [index, state] of node.live) {
        const automaton = automata.get(index) as Automaton;
        const reached = automaton.read(state, character);
        if (automaton.settled(reached) !== false) live.push([index, reached]);
      }
      const next = nodeAt(states, live);
      node.next.push([character, next]);
      next.previous.push(node);
    }
    node.live = [];
  }
  return Array.from(ends.values(), ({ signature, nodes: own }) => ({
    signature,
    texts: () => spell(start, own),
  }));
}
