// The regular expressions of XML Schema Part 2, Appendix F, as a tree. Reading one takes linear time.
import { type CharSet, ESCAPED_SETS, propertySet, setOf } from './char-set.js';

/** As it is written, since listing its members can take long. */
export interface CharClass {
  readonly members: readonly (CharSet | CharClass)[];
  readonly negated: boolean;
  readonly removed?: CharClass;
}

export type PatternNode = {
  /** How many characters and classes it has once its repeats are written out. */
  readonly size: number;
} & (
  | { readonly kind: 'class'; readonly characters: CharClass }
  | { readonly kind: 'anchor'; readonly symbol: '^' | '$' }
  | { readonly kind: 'choice'; readonly branches: readonly (readonly PatternNode[])[] }
  | { readonly kind: 'repeat'; readonly body: PatternNode; readonly min: number; readonly max: number }
);

const MOST_NESTING = 200;
const CONTROLS: Readonly<Record<string, number>> = { n: 0xa, r: 0xd, t: 0x9 };
const QUANTIFIER = /[?*+]|\{(\d+)(,(\d*))?\}/y;
const DOT: CharClass = { members: [setOf([0xa, 0xa], [0xd, 0xd])], negated: true };

type ClassItem = CharSet | CharClass | number;

const asMember = (item: ClassItem): CharSet | CharClass =>
  typeof item === 'number' ? setOf([item, item]) : item;

const classNode = (characters: CharClass): PatternNode => ({ kind: 'class', characters, size: 1 });

function checkedSize(size: number, regexSize: number): number {
  if (size > regexSize) throw new SyntaxError('Its repeat counts are too large.');
  return size;
}

class PatternParser {
  private at = 0;
  private depth = 0;

  constructor(
    private readonly source: string,
    private readonly anchored: boolean,
    private readonly regexSize: number,
  ) {}

  parse(): PatternNode {
    const { regexSize } = this;
    if (this.source.length > regexSize) throw new SyntaxError(`It is longer than ${regexSize} characters.`);
    const whole = this.alternatives();
    if (this.at < this.source.length) throw new SyntaxError('It has a ")" without a "(".');
    return whole;
  }

  private take(text: string): boolean {
    const found = this.source.startsWith(text, this.at);
    if (found) this.at += text.length;
    return found;
  }

  private codePoint(whenMissing: string): number {
    const code = this.source.codePointAt(this.at);
    if (code === undefined) throw new SyntaxError(whenMissing);
    this.at += code > 0xffff ? 2 : 1;
    return code;
  }

  private alternatives(): PatternNode {
    const branches: PatternNode[][] = [];
    let size = 0;
    let emptyBranches = 0;
    do {
      const parts: PatternNode[] = [];
      while (!'|)'.includes(this.source[this.at] ?? '|')) {
        const part = this.quantified(this.atom());
        size = checkedSize(size + part.size, this.regexSize);
        parts.push(part);
      }
      if (parts.length === 0) emptyBranches++;
      branches.push(parts);
    } while (this.take('|'));
    // An empty branch counts too, since repeats write it out.
    return { kind: 'choice', branches, size: size + emptyBranches };
  }

  private quantified(body: PatternNode): PatternNode {
    QUANTIFIER.lastIndex = this.at;
    const [whole, least, comma, most] = QUANTIFIER.exec(this.source) ?? [];
    if (!whole) return body;
    this.at += whole.length;
    // Not XSD, but found in modules: a lazy quantifier matches the same texts.
    this.take('?');
    if (least === undefined)
      return {
        kind: 'repeat',
        body,
        min: Number(whole === '+'),
        max: whole === '?' ? 1 : Infinity,
        size: body.size,
      };
    const min = Number(least);
    const max = comma ? Number(most || Infinity) : min;
    if (max < min) throw new SyntaxError(`The counts of ${whole} are in the wrong order.`);
    const size = checkedSize(body.size * Math.max(1, max === Infinity ? min : max), this.regexSize);
    return { kind: 'repeat', body, min, max, size };
  }

  private atom(): PatternNode {
    if (this.take('(?:') || this.take('(')) return this.group();
    if (this.take('[')) return classNode(this.charClass());
    if (this.take('.')) return classNode(DOT);
    if (this.anchored && this.take('^')) return { kind: 'anchor', symbol: '^', size: 1 };
    if (this.anchored && this.take('$')) return { kind: 'anchor', symbol: '$', size: 1 };
    const next = this.source.charAt(this.at);
    if ('?*+'.includes(next)) {
      throw new SyntaxError(`The "${next}" at character ${this.at + 1} has nothing to repeat.`);
    }
    return classNode({ members: [asMember(this.item())], negated: false });
  }

  private group(): PatternNode {
    if (++this.depth > MOST_NESTING) throw new SyntaxError('Its groups are nested too deeply.');
    const inner = this.alternatives();
    if (!this.take(')')) throw new SyntaxError('It has a "(" without a ")".');
    this.depth--;
    return inner;
  }

  private charClass(depth = 0): CharClass {
    if (depth > MOST_NESTING) throw new SyntaxError('Its subtracted classes are nested too deeply.');
    const negated = this.take('^');
    const members: (CharSet | CharClass)[] = [];
    while (!this.take(']')) {
      if (members.length > 0 && this.take('-[')) {
        const removed = this.charClass(depth + 1);
        if (!this.take(']')) throw new SyntaxError('A subtracted class must be the last thing in its class.');
        return { members, negated, removed };
      }
      members.push(this.range());
    }
    if (members.length === 0) throw new SyntaxError('It has an empty character class.');
    return { members, negated };
  }

  private range(): CharSet | CharClass {
    const start = this.at;
    const first = this.item();
    const dashIsLiteral = '[]'.includes(this.source[this.at + 1] ?? ']');
    if (typeof first !== 'number' || dashIsLiteral || !this.take('-')) return asMember(first);
    const last = this.item();
    if (typeof last === 'number' && last >= first) return setOf([first, last]);
    throw new SyntaxError(`"${this.source.slice(start, this.at)}" is not a range of characters.`);
  }

  /** One character, or the set that an escape stands for. */
  private item(): ClassItem {
    if (!this.take('\\')) return this.codePoint('It has a "[" without a "]".');
    const code = this.codePoint('It ends with a lone backslash.');
    const letter = String.fromCodePoint(code);
    // XSD lets only metacharacters be escaped, but modules escape other punctuation too.
    if (!/[a-z0-9]/i.test(letter)) return code;
    const control = CONTROLS[letter];
    if (control !== undefined) return control;
    const lower = letter.toLowerCase();
    const set = lower === 'p' ? this.property() : ESCAPED_SETS.get(lower);
    if (!set) throw new SyntaxError(`"\\${letter}" is not an escape of XML Schema's regular expressions.`);
    return letter === lower ? set : { members: [set], negated: true };
  }

  private property(): CharSet {
    const end = this.source.indexOf('}', this.at);
    if (!this.take('{') || end < 0) throw new SyntaxError('"\\p" must be followed by a name in braces.');
    const name = this.source.slice(this.at, end);
    this.at = end + 1;
    const set = propertySet(name);
    if (!set) throw new SyntaxError(`"${name}" is neither a Unicode category nor a block.`);
    return set;
  }
}

export interface PatternDialect {
  readonly anchored: boolean;
  readonly regexSize: number;
}

/** Throws a SyntaxError that gives the cause. */
export function parsePattern(source: string, { anchored, regexSize }: PatternDialect): PatternNode {
  return new PatternParser(source, anchored, regexSize).parse();
}
