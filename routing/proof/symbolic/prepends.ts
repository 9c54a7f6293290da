// What becomes of the AS path.
import { type Arena, type Bdd, constant, FALSE, not, TRUE } from '../logic/bdd.js';
import { HAS_CONFEDERATION, headedBy } from '../theories/path-machines.js';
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

type Rules = TestRules<PathOp, PathTest> & { readonly terms: TermRules<PathOp, Term> };

export function pathRules(arena: Arena, theory: PathTheory): Rules {
  /** By machine: its first variable, beside which go those of its other states. */
  const places = new Map<string, number>();
  const atArrival = (test: PathTest): Bdd => {
    const { key } = test.machine;
    // A length has as many states as it is long, and so goes below the guards that choose among them.
    const isCount = key.startsWith('length') && (test.state > 0 || test.repeats > 0);
    const atom = theory.passes(test, isCount ? 0 : places.get(key));
    if (!places.has(key)) places.set(key, arena.variableOf(atom));
    return atom;
  };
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
