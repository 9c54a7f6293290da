// The AS path. To find one with given properties, the machines of those properties read the same numbers side by side.
import type { AsPath } from '../../routes/index.js';
import { type Bdd, constant } from '../logic/bdd.js';
import type { Budget } from '../logic/budget.js';
import type { Solver } from '../logic/solver.js';
import type { Finding, Literal, Theory } from '../logic/theory.js';
import { findRepresentatives, type Representatives } from './as-numbers.js';
import { type SegmentKind, type Token, tokensOf } from './path-machines.js';
import { type PathTest, readCopies } from './path-tests.js';

const SEGMENT_KINDS = ['set', 'confed-sequence', 'confed-set'] as const;
const MOST_KNOWN = 10_000;
const MOST_POSITIONS = 200_000;
const MOST_HURRIED_POSITIONS = 5000;

/** A path so far. */
interface Position {
  readonly states: readonly number[];
  /** Whether it has had a number outside a segment. */
  readonly hasHead: boolean;
  readonly token: Token | undefined;
  readonly previous: Position | undefined;
}

function pathTo(end: Position): AsPath {
  const tokens: Token[] = [];
  for (let at: Position | undefined = end; at?.token; at = at.previous) tokens.push(at.token);
  const path: (number | { kind: SegmentKind; members: number[] })[] = [];
  for (const { asn, within, opens } of tokens.reverse()) {
    const last = path.at(-1);
    if (!within) path.push(asn);
    else if (!opens && typeof last === 'object') last.members.push(asn);
    else path.push({ kind: within, members: [asn] });
  }
  return path;
}

/** `head` is the number that the path's head must be, `none` if it must have none, and `any` if that is of no account. */
type Head = number | 'none' | 'any';

/** It goes on from the paths that have the most of the properties, so that many that are independent do not multiply. */
class PathSearch {
  isCut = false;
  private positions = 0;

  constructor(
    private readonly literals: readonly Literal<PathTest>[],
    private readonly numbers: readonly number[],
    private readonly mostPositions: number,
    private readonly budget: Budget,
  ) {}

  run(head: Head, hasSegments: boolean): AsPath | undefined {
    const { literals } = this;
    const asn = typeof head === 'number' ? head : undefined;
    const states = literals.map(({ atom }) => readCopies(atom.machine, atom.state, asn, atom.repeats));
    /** By how many properties they lack. */
    const queues = Array.from({ length: literals.length + 2 }, () => ({
      waiting: [] as Position[],
      taken: 0,
    }));
    const seen = new Set<string>();
    const offer = (position: Position): boolean => {
      const key = `${position.states.join()} ${position.token?.within} ${head !== 'any' && position.hasHead}`;
      if (seen.has(key)) return false;
      seen.add(key);
      const lacking = this.countLacking(position);
      if (lacking === undefined) return false;
      const missing = lacking + (asn !== undefined && !position.hasHead ? 1 : 0);
      queues[missing]?.waiting.push(position);
      this.isCut ||= ++this.positions > this.mostPositions;
      return missing === 0;
    };
    if (offer({ states, hasHead: false, token: undefined, previous: undefined })) return [];
    for (;;) {
      const queue = queues.find(({ waiting, taken }) => taken < waiting.length);
      if (!queue || this.isCut) return undefined;
      const previous = queue.waiting[queue.taken++] as Position;
      for (const token of this.tokensAfter(previous, head, hasSegments)) {
        this.budget.spend(literals.length);
        const next = literals.map(({ atom }, at) => atom.machine.read(previous.states[at] as number, token));
        const position = { states: next, hasHead: previous.hasHead || !token.within, token, previous };
        if (offer(position)) return pathTo(position);
      }
    }
  }

  /** Undefined if it lacks one for good. */
  private countLacking({ states, token }: Position): number | undefined {
    let lacking = 0;
    for (const [at, { atom, holds }] of this.literals.entries()) {
      const state = states[at] as number;
      if (atom.machine.settled(state) === !holds) return undefined;
      if (atom.machine.accepts(state, token?.within) !== holds) lacking++;
    }
    return lacking;
  }

  private *tokensAfter({ token, hasHead }: Position, head: Head, hasSegments: boolean): Generator<Token> {
    const closes = token?.within;
    for (const asn of hasHead || head === 'any' ? this.numbers : head === 'none' ? [] : [head])
      yield { asn, closes, within: undefined, opens: false };
    for (const asn of hasSegments ? this.numbers : []) {
      if (closes) yield { asn, closes: undefined, within: closes, opens: false };
      for (const within of SEGMENT_KINDS) yield { asn, closes, within, opens: true };
    }
  }
}

export class PathTheory implements Theory<PathTest, AsPath> {
  private sampled: (Representatives & { readonly key: string }) | undefined;
  /** One path is tried against many atoms. */
  private last: { readonly path: AsPath; readonly tokens: readonly Token[] } = { path: [], tokens: [] };

  constructor(
    private readonly solver: Solver,
    /** By their literals: what earlier questions have found. */
    private readonly known: Map<string, Finding<AsPath>>,
    private readonly fixed: AsPath | undefined,
  ) {}

  passes(test: PathTest, below?: number): Bdd {
    if (this.fixed) return constant(this.holds(test, this.fixed));
    return this.solver.atom(this, test.key, test, below);
  }

  /** Whether it is quick to see that no path has these properties. */
  refutes(literals: readonly Literal<PathTest>[]): boolean {
    const found = this.find(literals, true);
    return !('value' in found || 'doubt' in found);
  }

  holds({ machine, state: from, repeats }: PathTest, path: AsPath): boolean {
    if (this.last.path !== path) this.last = { path, tokens: tokensOf(path) };
    const { tokens } = this.last;
    const head = tokens.find(({ within }) => !within)?.asn;
    const end = tokens.reduce(
      (state, token) => machine.read(state, token),
      readCopies(machine, from, head, repeats),
    );
    return machine.accepts(end, tokens.at(-1)?.within);
  }

  find(literals: readonly Literal<PathTest>[], isHurried: boolean): Finding<AsPath> {
    if (literals.length === 0) return { value: this.fixed ?? [] };
    const key = literals.map(({ atom, holds }) => `${holds} ${atom.key}`).join();
    const found = this.known.get(key) ?? this.search(literals, isHurried);
    if (this.known.size >= MOST_KNOWN) this.known.clear();
    if (!('doubt' in found)) this.known.set(key, found);
    return found;
  }

  private search(literals: readonly Literal<PathTest>[], isHurried: boolean): Finding<AsPath> {
    const { budget } = this.solver;
    const machines = new Map(literals.map(({ atom }) => [atom.machine.key, atom.machine]));
    const key = [...machines.keys()].sort().join();
    // The same two machines are often asked about several times in a row, with other literals.
    if (this.sampled?.key !== key) this.sampled = { key, ...findRepresentatives(machines.values(), budget) };
    const { numbers, isComplete } = this.sampled;
    const search = new PathSearch(
      literals,
      numbers,
      isHurried ? MOST_HURRIED_POSITIONS : MOST_POSITIONS,
      budget,
    );
    const heads: Head[] = literals.some(({ atom }) => atom.repeats > 0) ? [...numbers, 'none'] : ['any'];
    // Segments are rare, so a path without them comes first.
    for (const hasSegments of [false, true]) {
      for (const head of heads) {
        const value = search.run(head, hasSegments);
        if (value) return { value };
      }
    }
    if (search.isCut) return { doubt: 'the AS-path patterns combine in too many ways' };
    return isComplete ? {} : { doubt: 'a pattern in asdot tells too many ranges of AS numbers apart' };
  }
}
