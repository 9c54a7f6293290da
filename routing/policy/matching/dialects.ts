import { DEFAULT_INPUT_LIMITS } from '../../../yang/index.js';
import { MAX_UINT16, MAX_UINT32 } from '../../routes/index.js';
import { type Expression, ExpressionParser, type SymbolRange } from './expression.js';

function codeOf(character: string): number {
  return character.codePointAt(0) ?? 0;
}

/** From pairs of characters, each the two ends of a range. */
function rangesOf(pairs: string): SymbolRange[] {
  return (pairs.match(/../gs) ?? []).map(([first = '', last = '']) => [codeOf(first), codeOf(last)]);
}

function symbols(ranges: readonly SymbolRange[], negated = false): Expression {
  return { kind: 'symbols', ranges, negated };
}

/** The POSIX locale's classes. */
const CLASSES: ReadonlyMap<string, string> = new Map([
  ['alnum', '09AZaz'],
  ['alpha', 'AZaz'],
  ['blank', '  \t\t'],
  ['cntrl', '\x00\x1f\x7f\x7f'],
  ['digit', '09'],
  ['graph', '!~'],
  ['lower', 'az'],
  ['print', ' ~'],
  ['punct', '!/:@[`{~'],
  ['space', '  \t\r'],
  ['upper', 'AZ'],
  ['xdigit', '09AFaf'],
]);

/** Routers' `_`: either end of the text, or whatever stands between two AS numbers. */
const BOUNDARY: Expression = {
  kind: 'either',
  parts: [{ kind: 'start' }, symbols(rangesOf('  ,,{{}}()[[]]')), { kind: 'end' }],
};

class TextParser extends ExpressionParser {
  protected skipSeparators(): void {
    // Every character counts.
  }

  protected atom(): Expression {
    if (this.take(/_/y)) return BOUNDARY;
    if (this.take(/\[/y)) return this.bracket();
    if (this.take(/\\d/y)) return symbols(rangesOf('09'));
    if (this.take(/\\s/y)) return symbols(rangesOf('  '));
    const unknown = this.take(/\\([A-Za-z\d]|$)/y);
    if (unknown) this.fail(`"${unknown[0]}" has no meaning in a POSIX extended regular expression`);
    const code = codeOf(this.take(/\\?(.)/suy)?.[1] ?? '');
    return symbols([[code, code]]);
  }

  private bracket(): Expression {
    const negated = this.take(/\^/y) !== undefined;
    const ranges: SymbolRange[] = [];
    // A "]" that comes first is a member.
    do ranges.push(...this.bracketItem());
    while (!this.take(/\]/y));
    return symbols(ranges, negated);
  }

  private bracketItem(): SymbolRange[] {
    const named = this.take(/\[([:.=])(.*?)\1\]/y);
    if (named) {
      const pairs = named[1] === ':' ? CLASSES.get(named[2] ?? '') : undefined;
      return rangesOf(pairs ?? this.fail(`${named[0]} is not a character class`));
    }
    // POSIX would take these as two members, which nobody who writes them means.
    if (this.take(/\\d/y)) return rangesOf('09');
    const [written, first = '', last = first] =
      this.take(/(.)(?:-([^\]]))?/suy) ?? this.fail('a "[" is never closed');
    return [this.range(codeOf(first), codeOf(last), written)];
  }
}

class AsNumberParser extends ExpressionParser {
  protected skipSeparators(): void {
    this.take(/[\s_]+/y);
  }

  protected atom(): Expression {
    if (!this.take(/\[/y)) return symbols([this.asRange()]);
    const negated = this.take(/\s*\^/y) !== undefined;
    const ranges: SymbolRange[] = [];
    this.take(/\s*/y);
    do {
      if (this.atEnd()) this.fail('a "[" is never closed');
      ranges.push(this.asRange());
      this.take(/[\s,]*/y);
    } while (!this.take(/\]/y));
    return symbols(ranges, negated);
  }

  private asRange(): SymbolRange {
    const [written, first = '', last = first] =
      this.take(/(\d+(?:\\\.\d+)?)(?:-(\d+(?:\\\.\d+)?))?/y) ??
      this.fail(`"${this.take(/./suy)?.[0]}" stands where an AS number should`);
    return this.range(this.asNumber(first), this.asNumber(last), written);
  }

  /** In asdot (RFC 5396) the dot is escaped, since by itself it is any AS number. */
  private asNumber(text: string): number {
    const [high = 0, low] = text.split('\\.').map(Number);
    if (low === undefined ? high > MAX_UINT32 : Math.max(high, low) > MAX_UINT16)
      this.fail(`${text} is too large for an AS number`);
    return low === undefined ? high : high * 0x10000 + low;
  }
}

/** A POSIX extended regular expression, with `_`, `\d` and `\s` as routers have them. */
export function parseTextExpression(source: string, limits = DEFAULT_INPUT_LIMITS): Expression {
  return new TextParser(source, limits).parse();
}

/** The AS-path dialect of the IETF BGP model, in which a symbol is a whole AS number: `^64500 [1 5-9]* .$`. */
export function parseAsNumberExpression(source: string, limits = DEFAULT_INPUT_LIMITS): Expression {
  return new AsNumberParser(source, limits).parse();
}
