// What becomes of the AS path.
import { type Arena, type Bdd, constant, FALSE, not, TRUE } from '../logic/bdd.js';
import { HAS_CONFEDERATION, HAS_HEAD, headedBy, reachingLength } from '../theories/path-machines.js';
import { PathTest } from '../theories/path-tests.js';
import type { PathTheory } from '../theories/paths.js';
import type { TermRules } from './contrast.js';
import type { TestRules } from './history.js';

/** `head` is the first number outside a segment, and the routes that get it have one. */
type Asn = number | 'head';

/** `strips` also takes a confederation's segments out, as the path leaves the AS. No test follows that. */
export interface PathOp {
  readonly asn: Asn;
  readonly times: number;
  readonly strips?: boolean;
}

/** What stands before the path that arrived, in runs of one number. */
interface Term {
  readonly runs: readonly (readonly [asn: Asn, times: number])[];
  readonly isStripped: boolean;
}

function apply({ runs, isStripped }: Term, { asn, times, strips = false }: PathOp): Term {
  const [first, ...others] = runs;
  const isRepeat = first !== undefined && (asn === 'head' || asn === first[0]);
  return {
    runs: isRepeat ? [[first[0], first[1] + times], ...others] : [[asn, times], ...runs],
    isStripped: isStripped || strips,
  };
}

function spellOut({ runs }: Term): Asn[] {
  return runs.flatMap(([asn, times]) => new Array<Asn>(times).fill(asn));
}

/** With more variants of one machine, a new one is compared only with the latest. */
const MOST_COMPARED = 12;

/** Gives the tests their atoms. Prepends make many tests of one machine, most of which mean the same. */
class PathAtoms {
  private readonly known = new Map<string, Bdd>();
  /** By machine: its tests that differ. */
  private readonly variants = new Map<string, PathTest[]>();

  constructor(
    private readonly arena: Arena,
    private readonly theory: PathTheory,
  ) {}

  of(test: PathTest): Bdd {
    const atom = this.known.get(test.key) ?? this.make(test);
    this.known.set(test.key, atom);
    return atom;
  }

  private make(test: PathTest): Bdd {
    const { arena, theory } = this;
    const { machine, state, repeats } = test;
    const isFromStart = state === 0 && repeats === 0;
    if (machine.length !== undefined && !isFromStart)
      return this.reachLength(machine.length - state, repeats);
    const variants = this.variants.get(machine.key) ?? [];
    this.variants.set(machine.key, variants);
    for (const holds of isFromStart ? [] : [true, false])
      if (theory.refutes([{ atom: test, holds }])) return constant(!holds);
    const isSame = (other: PathTest): boolean =>
      [true, false].every((holds) =>
        theory.refutes([
          { atom: test, holds },
          { atom: other, holds: !holds },
        ]),
      );
    const same = variants.slice(-MOST_COMPARED).find(isSame);
    if (same) return this.of(same);
    const [first] = variants;
    variants.push(test);
    return theory.passes(test, first && arena.variableOf(this.of(first)));
  }

  /** A length has as many variants as it is long, so those go below the guards that choose among them. */
  private reachLength(length: number, repeats: number): Bdd {
    const reaches = (least: number): Bdd =>
      least <= 0 ? TRUE : this.theory.passes(PathTest.fromStart(reachingLength(least)), 0);
    if (repeats === 0) return reaches(length);
    const hasHead = this.of(PathTest.fromStart(HAS_HEAD));
    return this.arena.choose(
      hasHead,
      length - repeats <= 1 ? TRUE : reaches(length - repeats),
      reaches(length),
    );
  }
}

type Rules = TestRules<PathOp, PathTest> & { readonly terms: TermRules<PathOp, Term> };

export function pathRules(arena: Arena, theory: PathTheory): Rules {
  const atoms = new PathAtoms(arena, theory);
  const atArrival = (test: PathTest): Bdd => atoms.of(test);
  return {
    keyOf: ({ key }) => key,
    before({ asn, times }, test) {
      let earlier = test;
      for (let copy = 0; copy < times; copy++) earlier = earlier.before(asn);
      const answer = earlier === test ? undefined : test.machine.settled(earlier.state);
      return answer === undefined ? earlier : constant(answer);
    },
    atArrival,
    terms: {
      unchanged: { runs: [], isStripped: false },
      apply,
      keyOf: ({ runs, isStripped }) => `${runs.join(' ')} ${isStripped}`,
      keyOfOp: ({ asn, times, strips }) => `${asn} ${times} ${strips}`,
      differ(a, b) {
        const [ours, theirs] = [spellOut(a), spellOut(b)];
        if (ours.length !== theirs.length) return TRUE;
        const places = ours.map((asn, at) => {
          const other = theirs[at] as Asn;
          if (asn === other) return FALSE;
          const number = asn === 'head' ? other : other === 'head' ? asn : undefined;
          return number === undefined ? TRUE : not(atArrival(PathTest.fromStart(headedBy(number as number))));
        });
        return arena.any([
          ...places,
          a.isStripped === b.isStripped ? FALSE : atArrival(PathTest.fromStart(HAS_CONFEDERATION)),
        ]);
      },
    },
  };
}
