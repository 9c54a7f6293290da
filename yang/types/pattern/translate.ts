// From the regular expressions of XML Schema Part 2, Appendix F, to those of RE2.
import {
  type CharSet,
  complement,
  ESCAPED_SETS,
  propertySet,
  setOf,
  subtract,
  toRe2,
  union,
} from './char-set.js';

interface Piece {
  /** Safe to follow with a quantifier when it comes from `atom`. */
  readonly text: string;
  /** The greatest product of nested repeat counts within it, which RE2 limits. */
  readonly repeats: number;
  /** How many characters and classes it has once its repeats are written out. */
  readonly size: number;
  /** About how long its classes are once their ranges are written out. */
  readonly bulk: number;
}

const MOST_REPEATS = 1000;
const MOST_NESTING = 200;
const MOST_BULK = 2 ** 23;
/** RE2 expands a class with Unicode categories, such as \w, into hundreds of ranges. */
const BULK_OF_CATEGORIES = 2 ** 13;
const CONTROLS: Readonly<Record<string, number>> = { n: 0xa, r: 0xd, t: 0x9 };
const QUANTIFIER = /[?*+]|\{(\d+)(,(\d*))?\}/y;

const asSet = (item: CharSet | number): CharSet => (typeof item === 'number' ? setOf([item, item]) : item);

function single(text: string): Piece {
  return { text, repeats: 1, size: 1, bulk: text.length + (/\\p\{/i.test(text) ? BULK_OF_CATEGORIES : 0) };
}

function joined(pieces: readonly Piece[], separator: string): Piece {
  return {
    text: pieces.map(({ text }) => text).join(separator),
    repeats: pieces.reduce((most, { repeats }) => Math.max(most, repeats), 1),
    // An empty branch counts too, since repeats write it out.
    size: pieces.reduce((sum, { size }) => sum + size, 0) || 1,
    bulk: pieces.reduce((sum, { bulk }) => sum + bulk, 0),
  };
}

function checkedSize(size: number, regexSize: number): number {
  if (size > regexSize) throw new SyntaxError('Its repeat counts are too large.');
  return size;
}

function checkedBulk(bulk: number): number {
  if (bulk > MOST_BULK) throw new SyntaxError('Its character classes are too many or too large.');
  return bulk;
}

/** A count beyond RE2's limit is split into runs of `step`, in such a way that only one split matches. */
function repeated({ text, repeats, size, bulk }: Piece, min: number, max: number, regexSize: number): Piece {
  const count = Math.max(1, max === Infinity ? min : max);
  checkedSize(size * count, regexSize);
  const step = Math.floor(MOST_REPEATS / repeats);
  const whole = {
    repeats: repeats * Math.min(step, count),
    size: size * count,
    bulk: checkedBulk(bulk * Math.ceil(count / step)),
  };
  if (count <= step) return { ...whole, text: `${text}{${min},${max === Infinity ? '' : max}}` };
  const run = `${text}{${step}}`;
  const required = `${run.repeat(Math.floor(min / step))}${text}{${min % step}}`;
  if (max === Infinity) return { ...whole, text: `${required}${text}*` };
  const runs = Math.floor((max - min) / step);
  const optional = `${`(?:${text}{0,${step - 1}}|${run}`.repeat(runs)}${text}{0,${(max - min) % step}}`;
  return { ...whole, text: required + optional + ')'.repeat(runs) };
}

class Translator {
  private at = 0;
  private depth = 0;

  constructor(
    private readonly source: string,
    private readonly anchored: boolean,
    private readonly regexSize: number,
  ) {}

  translate(): Piece {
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

  private alternatives(): Piece {
    const branches: Piece[] = [];
    let size = 0;
    let bulk = 0;
    do {
      const pieces: Piece[] = [];
      while (!'|)'.includes(this.source[this.at] ?? '|')) {
        const piece = this.quantified(this.atom());
        size = checkedSize(size + piece.size, this.regexSize);
        bulk = checkedBulk(bulk + piece.bulk);
        pieces.push(piece);
      }
      branches.push(joined(pieces, ''));
    } while (this.take('|'));
    return joined(branches, '|');
  }

  private quantified(atom: Piece): Piece {
    QUANTIFIER.lastIndex = this.at;
    const [whole, least, comma, most] = QUANTIFIER.exec(this.source) ?? [];
    if (!whole) return atom;
    this.at += whole.length;
    // Not XSD, but found in modules: a lazy quantifier matches the same texts.
    this.take('?');
    if (least === undefined) return { ...atom, text: atom.text + whole };
    const max = comma ? Number(most || Infinity) : Number(least);
    if (max < Number(least)) throw new SyntaxError(`The counts of ${whole} are in the wrong order.`);
    return repeated(atom, Number(least), max, this.regexSize);
  }

  private atom(): Piece {
    if (this.take('(?:') || this.take('(')) return this.group();
    if (this.take('[')) return single(toRe2(...this.charClass()));
    if (this.take('.')) return single('[^\\n\\r]');
    if (this.anchored && this.take('^')) return single('(?:^)');
    if (this.anchored && this.take('$')) return single('(?:$)');
    const next = this.source.charAt(this.at);
    if ('?*+'.includes(next)) {
      throw new SyntaxError(`The "${next}" at character ${this.at + 1} has nothing to repeat.`);
    }
    return single(toRe2(asSet(this.item())));
  }

  private group(): Piece {
    if (++this.depth > MOST_NESTING) throw new SyntaxError('Its groups are nested too deeply.');
    const inner = this.alternatives();
    if (!this.take(')')) throw new SyntaxError('It has a "(" without a ")".');
    this.depth--;
    return { ...inner, text: `(?:${inner.text})` };
  }

  private charClass(depth = 0): [set: CharSet, negated: boolean] {
    if (depth > MOST_NESTING) throw new SyntaxError('Its subtracted classes are nested too deeply.');
    const negated = this.take('^');
    const members: CharSet[] = [];
    while (!this.take(']')) {
      if (members.length > 0 && this.take('-[')) {
        const [removed, removedIsNegated] = this.charClass(depth + 1);
        if (!this.take(']')) throw new SyntaxError('A subtracted class must be the last thing in its class.');
        const kept = negated ? complement(union(members)) : union(members);
        return [subtract(kept, removedIsNegated ? complement(removed) : removed), false];
      }
      members.push(this.range());
    }
    if (members.length === 0) throw new SyntaxError('It has an empty character class.');
    return [union(members), negated];
  }

  private range(): CharSet {
    const start = this.at;
    const first = this.item();
    const dashIsLiteral = '[]'.includes(this.source[this.at + 1] ?? ']');
    if (typeof first !== 'number' || dashIsLiteral || !this.take('-')) return asSet(first);
    const last = this.item();
    if (typeof last === 'number' && last >= first) return setOf([first, last]);
    throw new SyntaxError(`"${this.source.slice(start, this.at)}" is not a range of characters.`);
  }

  /** One character, or the set that an escape stands for. */
  private item(): CharSet | number {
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
    return letter === lower ? set : complement(set);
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

export function translatePattern(
  source: string,
  anchored: boolean,
  regexSize: number,
): Pick<Piece, 'text' | 'size'> {
  return new Translator(source, anchored, regexSize).translate();
}
