// Regular expressions over numbered symbols. The dialects share their operators and differ in their atoms.
import type { InputLimits } from '../../../yang/index.js';
import { MAX_UINT32 } from '../../routes/index.js';

export type SymbolRange = readonly [first: number, last: number];

export type Expression =
  | { readonly kind: 'symbols'; readonly ranges: readonly SymbolRange[]; readonly negated: boolean }
  | { readonly kind: 'start' | 'end' }
  | { readonly kind: 'sequence' | 'either'; readonly parts: readonly Expression[] }
  | { readonly kind: 'repeat'; readonly body: Expression; readonly min: number; readonly max: number };

const ANY_SYMBOL: Expression = { kind: 'symbols', ranges: [[0, MAX_UINT32]], negated: false };

const MOST_NESTING = 100;
const MOST_REPEATS = 255;
/** Nested counts multiply, so a short pattern could otherwise make a huge automaton. */
const MOST_GROWTH = 5000;
const MOST_NODES_PER_CHARACTER = 5;

const QUANTIFIERS: Readonly<Record<string, readonly [min: number, max: number]>> = {
  '*': [0, Number.POSITIVE_INFINITY],
  '+': [1, Number.POSITIVE_INFINITY],
  '?': [0, 1],
};

/** About how many nodes its automaton has, with counted repeats written out. */
export function sizeOf(expression: Expression): number {
  if (expression.kind === 'repeat') {
    const { body, min, max } = expression;
    return (sizeOf(body) + 1) * (Number.isFinite(max) ? max : min + 1);
  }
  return 'parts' in expression ? expression.parts.reduce((sum, part) => sum + sizeOf(part), 1) : 1;
}

export function admits(ranges: readonly SymbolRange[], negated: boolean, symbol: number): boolean {
  return ranges.some(([first, last]) => first <= symbol && symbol <= last) !== negated;
}

export abstract class ExpressionParser {
  private position = 0;

  constructor(
    private readonly source: string,
    private readonly limits: InputLimits,
  ) {}

  /** Reads one atom other than a group, an anchor or the dot. */
  protected abstract atom(): Expression;

  /** Passes over what only separates atoms. */
  protected abstract skipSeparators(): void;

  /** Throws a SyntaxError that names the cause. */
  parse(): Expression {
    if (this.source.trim() === '') this.fail('it is empty');
    const { regexSize } = this.limits;
    if (this.source.length > regexSize) this.fail(`it is longer than ${regexSize} characters`);
    const expression = this.alternatives(0);
    if (!this.atEnd()) this.fail('a ")" closes no group');
    const most = MOST_NODES_PER_CHARACTER * this.source.length + MOST_GROWTH;
    if (sizeOf(expression) > most) this.fail('it is too large once its repeats are written out');
    return expression;
  }

  protected fail(cause: string): never {
    throw new SyntaxError(`"${this.source}" is not a valid pattern: ${cause}.`);
  }

  protected atEnd(): boolean {
    return this.position >= this.source.length;
  }

  /** Consumes what a sticky regular expression matches here. */
  protected take(token: RegExp): RegExpExecArray | undefined {
    token.lastIndex = this.position;
    const found = token.exec(this.source) ?? undefined;
    if (found) this.position = token.lastIndex;
    return found;
  }

  protected range(first: number, last: number, written: string): SymbolRange {
    if (last < first) this.fail(`the range ${written} runs backwards`);
    return [first, last];
  }

  private alternatives(nesting: number): Expression {
    if (nesting > MOST_NESTING) this.fail(`its groups nest more than ${MOST_NESTING} deep`);
    const first = this.sequence(nesting);
    const parts = [first];
    while (this.take(/\|/y)) parts.push(this.sequence(nesting));
    return parts.length === 1 ? first : { kind: 'either', parts };
  }

  private sequence(nesting: number): Expression {
    const parts: Expression[] = [];
    this.skipSeparators();
    while (!this.take(/(?=[|)])|$/y)) {
      parts.push(this.repeated(this.primary(nesting)));
      this.skipSeparators();
    }
    return parts.length === 1 && parts[0] ? parts[0] : { kind: 'sequence', parts };
  }

  private primary(nesting: number): Expression {
    const stray = this.take(/[*+?{]/y);
    if (stray) this.fail(`a "${stray[0]}" has nothing to repeat`);
    if (this.take(/\^/y)) return { kind: 'start' };
    if (this.take(/\$/y)) return { kind: 'end' };
    if (this.take(/\./y)) return ANY_SYMBOL;
    if (!this.take(/\(/y)) return this.atom();
    const group = this.alternatives(nesting + 1);
    if (!this.take(/\)/y)) this.fail('a "(" is never closed');
    return group;
  }

  private repeated(body: Expression): Expression {
    const bounds = QUANTIFIERS[this.take(/[*+?]/y)?.[0] ?? ''] ?? this.counted();
    return bounds ? { kind: 'repeat', body, min: bounds[0], max: bounds[1] } : body;
  }

  private counted(): readonly [min: number, max: number] | undefined {
    if (!this.take(/\{/y)) return undefined;
    const [, first, comma, last] =
      this.take(/(\d+)(,?)(\d*)\}/y) ?? this.fail('a "{" does not start a count such as {2} or {2,4}');
    const min = Number(first);
    if (Math.max(min, Number(last)) > MOST_REPEATS) this.fail(`a count is more than ${MOST_REPEATS}`);
    const max = last ? Number(last) : comma ? Number.POSITIVE_INFINITY : min;
    return this.range(min, max, `{${first},${last}}`);
  }
}
