import { type Machine, plainToken } from './path-machines.js';

export function readCopies(machine: Machine, from: number, asn: number | undefined, copies: number): number {
  let state = from;
  for (let copy = 0; copy < copies && asn !== undefined; copy++) state = machine.read(state, plainToken(asn));
  return state;
}

/** A machine accepts from a state: first `repeats` copies of the path's head, if it has one, and then the path. */
export class PathTest {
  readonly key: string;
  /** By the number that is prepended. Many statements prepend, and every pattern is carried back through them all. */
  private readonly earlier = new Map<number | 'head', PathTest>();

  private constructor(
    readonly machine: Machine,
    readonly state: number,
    readonly repeats: number,
    /** The tests of its machine, so that equal ones are one object. */
    private readonly siblings: Map<string, PathTest>,
  ) {
    this.key = `${machine.key} ${state} ${repeats}`;
    siblings.set(`${state} ${repeats}`, this);
  }

  static fromStart(machine: Machine): PathTest {
    const test = starts.get(machine) ?? new PathTest(machine, 0, 0, new Map());
    starts.set(machine, test);
    return test;
  }

  /** What a path must pass for it to pass this test once the number, or its own head, has been prepended. */
  before(asn: number | 'head'): PathTest {
    let test = this.earlier.get(asn);
    if (!test) {
      const { machine, siblings } = this;
      const state = asn === 'head' ? this.state : readCopies(machine, this.state, asn, this.repeats + 1);
      const repeats = asn === 'head' ? this.repeats + 1 : 0;
      test = siblings.get(`${state} ${repeats}`) ?? new PathTest(machine, state, repeats, siblings);
      this.earlier.set(asn, test);
    }
    return test;
  }
}

const starts = new WeakMap<Machine, PathTest>();
