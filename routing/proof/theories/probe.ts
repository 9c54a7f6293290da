import {
  Automaton,
  type CommunityKind,
  type Literal,
  MatchCache,
  type Pattern,
  spellingOf,
  type Viewer,
} from '../../policy/index.js';

/** Some patterns of one set as one automaton, with the texts that they are tried on. Equal ones are one object. */
export class Probe {
  readonly automaton: Automaton;
  private readonly known = new Map<Literal, boolean>();

  /** The patterns have the viewer's notations. */
  constructor(
    readonly id: number,
    private readonly kind: CommunityKind,
    readonly viewer: Viewer,
    patterns: readonly Pattern[],
  ) {
    const parts = patterns.map(({ expression }) => expression);
    // States are compared by identity, so none may be forgotten. The budget bounds them.
    this.automaton = new Automaton({ kind: 'either', parts }, new MatchCache(Number.POSITIVE_INFINITY));
  }

  /** As the evaluator matches. */
  matches(value: Literal): boolean {
    let isFound = this.known.get(value);
    if (isFound === undefined) {
      const { model, raw, notations } = this.viewer;
      isFound = spellingOf(
        this.kind,
        model,
        raw,
      )(value as never, notations).some((text) => this.automaton.finds(text));
      this.known.set(value, isFound);
    }
    return isFound;
  }
}
