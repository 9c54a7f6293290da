// A matcher for re-match(), whose pattern and text may both come from a client. RE2 can pause neither while it
// compiles nor while it matches. This is Thompson's construction, run on all of its states at once.
import type { Work } from '../../../base/index.js';
import type { CharSet } from './char-set.js';
import type { CharClass, PatternNode } from './syntax.js';

/** Is told of the work that has been done, in visits to a state, and says whether to yield. */
export type PauseCheck = (visits: number) => boolean;

const VISITS_PER_CHECK = 256;
const ACCEPT = 0;

/** By name, of which there are a few dozen. */
const categoryTests = new Map<string, RegExp>();

function isInCategory(name: string, code: number): boolean {
  const test = categoryTests.get(name) ?? new RegExp(`\\p{${name}}`, 'u');
  categoryTests.set(name, test);
  return test.test(String.fromCodePoint(code));
}

function includes(set: CharSet | CharClass, code: number): boolean {
  if ('ranges' in set) {
    const { ranges, categories } = set;
    return (
      ranges.some(([first, last]) => code >= first && code <= last) ||
      categories.some((name) => isInCategory(name, code))
    );
  }
  const isListed = set.members.some((member) => includes(member, code));
  return isListed !== set.negated && !(set.removed && includes(set.removed, code));
}

function countMembers({ members, removed }: CharClass): number {
  return members.length + (removed ? countMembers(removed) : 0);
}

/** The states of a repeat share one, and so its verdicts. */
class ClassTest {
  readonly cost: number;
  private readonly verdicts = new Map<number, boolean>();

  constructor(private readonly characters: CharClass) {
    this.cost = countMembers(characters);
  }

  accepts(code: number): boolean {
    const [only] = this.characters.members;
    if (this.cost === 1 && only && 'ranges' in only && only.categories.length === 0)
      return includes(this.characters, code);
    const verdict = this.verdicts.get(code) ?? includes(this.characters, code);
    if (this.verdicts.size < MOST_VERDICTS) this.verdicts.set(code, verdict);
    return verdict;
  }
}

const MOST_VERDICTS = 64;

/** A state either reads a character and goes to `next`, or goes to both `next` and `other` without reading. */
export class PatternAutomaton {
  private readonly tests: (ClassTest | undefined)[] = [undefined];
  private readonly next = [ACCEPT];
  private readonly other = [ACCEPT];
  private readonly classes = new Map<CharClass, ClassTest>();
  private start = ACCEPT;

  private constructor() {}

  /** Anchors are not supported. */
  static *build(pattern: PatternNode, isDue: PauseCheck): Work<PatternAutomaton> {
    const automaton = new PatternAutomaton();
    automaton.start = yield* automaton.add(pattern, ACCEPT, isDue);
    return automaton;
  }

  /** Whether the whole text matches. */
  *matches(text: string, isDue: PauseCheck): Work<boolean> {
    const { tests, next, other } = this;
    /** By state, one more than the position at which it was last reached. */
    const reached = new Int32Array(tests.length);
    let [open, following]: [number[], number[]] = [[this.start], []];
    let visits = tests.length >> 4;
    for (let at = 0; open.length > 0; [open, following] = [following, open]) {
      const code = text.codePointAt(at);
      for (let state = open.pop(); state !== undefined; state = open.pop()) {
        if (++visits >= VISITS_PER_CHECK) {
          if (isDue(visits)) yield;
          visits = 0;
        }
        if (reached[state] === at + 1) continue;
        reached[state] = at + 1;
        const test = tests[state];
        if (state === ACCEPT && code === undefined) return true;
        if (!test) open.push(next[state] ?? ACCEPT, other[state] ?? ACCEPT);
        else if (code !== undefined && test.accepts(code)) following.push(next[state] ?? ACCEPT);
        visits += test?.cost ?? 0;
      }
      at += code !== undefined && code > 0xffff ? 2 : 1;
    }
    return false;
  }

  private addState(test: ClassTest | undefined, next: number, other = next): number {
    this.next.push(next);
    this.other.push(other);
    return this.tests.push(test) - 1;
  }

  /** Gives the state that matches the node and then goes on to `after`. */
  private *add(node: PatternNode, after: number, isDue: PauseCheck): Work<number> {
    if (isDue(16)) yield;
    switch (node.kind) {
      case 'anchor':
        throw new TypeError('The automaton has no anchors.');
      case 'class': {
        const test = this.classes.get(node.characters) ?? new ClassTest(node.characters);
        this.classes.set(node.characters, test);
        return this.addState(test, after);
      }
      case 'choice': {
        let entry: number | undefined;
        for (const branch of node.branches) {
          let first = after;
          for (const part of branch.toReversed()) first = yield* this.add(part, first, isDue);
          entry = entry === undefined ? first : this.addState(undefined, entry, first);
        }
        return entry ?? after;
      }
      case 'repeat':
        return yield* this.addRepeat(node, after, isDue);
    }
  }

  private *addRepeat(
    { body, min, max }: Extract<PatternNode, { kind: 'repeat' }>,
    after: number,
    isDue: PauseCheck,
  ): Work<number> {
    let entry = after;
    let required = min;
    if (max === Infinity) {
      const loop = this.addState(undefined, after);
      const again = yield* this.add(body, loop, isDue);
      this.other[loop] = again;
      entry = min > 0 ? again : loop;
      required--;
    } else {
      for (let i = min; i < max; i++)
        entry = this.addState(undefined, after, yield* this.add(body, entry, isDue));
    }
    for (let i = 0; i < required; i++) entry = yield* this.add(body, entry, isDue);
    return entry;
  }
}
