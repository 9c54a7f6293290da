import { DEFAULT_INPUT_LIMITS, type InputLimits } from '../limits.js';
import { parsePattern } from '../types/pattern/syntax.js';
import type { Axis, Expression, NodeTest, Operator, PathExpression, Step, XPath } from './ast.js';
import { signatureOf, typeOf } from './signatures.js';
import { type Token, tokenize } from './tokens.js';
import { heightOf } from './traits.js';

export interface XPathScope {
  /** Module names by prefix. */
  readonly prefixes: ReadonlyMap<string, string>;
  /** The module of node names without a prefix. If undefined, they match in any module. */
  readonly defaultModule: string | undefined;
  readonly homeModule: string | undefined;
}

/** Whatever walks an expression recurses, so its depth is limited here, once. */
const DEEPEST = 100;
const TALLEST = 300;

/** Loosest first. */
const PRECEDENCE: readonly (readonly Operator[])[] = [
  ['or'],
  ['and'],
  ['=', '!='],
  ['<', '<=', '>', '>='],
  ['+', '-'],
  ['*', 'div', 'mod'],
];

const AXES: readonly Axis[] = [
  'ancestor',
  'ancestor-or-self',
  'attribute',
  'child',
  'descendant',
  'descendant-or-self',
  'following',
  'following-sibling',
  'namespace',
  'parent',
  'preceding',
  'preceding-sibling',
  'self',
];

const NODE_TYPES = ['node', 'text', 'comment', 'processing-instruction'] as const;

function anyNode(axis: Axis): Step {
  return { axis, test: { kind: 'node' }, predicates: [] };
}

/** Groups the operands of an associative operator evenly, so that a long chain stays shallow. */
function balanced(operator: Operator, operands: readonly Expression[]): Expression {
  if (operands.length === 1) return operands[0] as Expression;
  const middle = Math.ceil(operands.length / 2);
  const left = balanced(operator, operands.slice(0, middle));
  return { kind: 'binary', operator, left, right: balanced(operator, operands.slice(middle)) };
}

function expectNodeSet(expression: Expression, user: string): Expression {
  const type = typeOf(expression);
  if (type !== 'node-set') throw new SyntaxError(`${user} needs a node-set, not a ${type}.`);
  return expression;
}

function checkPattern(source: string, limits: InputLimits): void {
  try {
    parsePattern(source, { anchored: false, regexSize: limits.regexSize });
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new SyntaxError(`The pattern of re-match() is not valid: ${error.message}`);
  }
}

function checkCall(name: string, args: readonly Expression[], limits: InputLimits): void {
  const signature = signatureOf(name);
  if (!signature) throw new SyntaxError(`There is no XPath function ${name}().`);
  const { parameters, required, repeats } = signature;
  if (args.length < required || (args.length > parameters.length && !repeats)) {
    const range = required < parameters.length ? `${required} or ${parameters.length}` : `${required}`;
    const expected = `${repeats ? 'at least ' : ''}${range} argument${range === '1' ? '' : 's'}`;
    throw new SyntaxError(`The function ${name}() takes ${expected}, not ${args.length}.`);
  }
  for (const [index, argument] of args.entries()) {
    if (parameters[index] === 'node-set') expectNodeSet(argument, `The function ${name}()`);
  }
  const [, pattern] = args;
  if (name === 're-match' && pattern?.kind === 'string') checkPattern(pattern.value, limits);
}

/** Recursive descent over the grammar of XPath 1.0 §2 and §3. */
class Parser {
  private readonly tokens: readonly Token[];
  private readonly end: Token;
  private index = 0;
  private depth = 0;

  constructor(
    source: string,
    private readonly scope: XPathScope,
    private readonly limits: InputLimits,
  ) {
    this.tokens = tokenize(source);
    this.end = { kind: 'end', text: '', offset: source.length };
  }

  parse(): Expression {
    const expression = this.binary(0);
    if (this.peek().kind !== 'end') throw this.unexpected('an operator');
    if (heightOf(expression) > TALLEST) {
      throw new SyntaxError(`The expression has more than ${TALLEST} steps and predicates in a row.`);
    }
    return expression;
  }

  private binary(level: number): Expression {
    const operators = PRECEDENCE[level];
    if (!operators) return this.unary();
    const [first] = operators;
    let left = this.binary(level + 1);
    if (first === 'or' || first === 'and') {
      const operands = [left];
      while (this.accept(first)) operands.push(this.binary(level + 1));
      return balanced(first, operands);
    }
    const depth = this.depth;
    for (let operator = this.accept(...operators); operator; operator = this.accept(...operators)) {
      this.descend();
      left = { kind: 'binary', operator, left, right: this.binary(level + 1) };
    }
    this.depth = depth;
    return left;
  }

  private unary(): Expression {
    if (this.accept('-')) return { kind: 'negate', operand: this.nested(() => this.unary()) };
    const operands = [this.path()];
    while (this.accept('|')) operands.push(this.path());
    if (operands.length > 1) for (const operand of operands) expectNodeSet(operand, 'The operator "|"');
    return balanced('|', operands);
  }

  private path(): Expression {
    if (this.accept('/')) {
      return { kind: 'path', start: 'root', steps: this.atStep() ? this.steps([this.step()]) : [] };
    }
    if (this.at('//')) return { kind: 'path', start: 'root', steps: this.steps([]) };
    if (this.atStep() && !this.atCall()) {
      return { kind: 'path', start: 'context', steps: this.steps([this.step()]) };
    }
    const start = this.filter();
    if (!this.at('/') && !this.at('//')) return start;
    return { kind: 'path', start: expectNodeSet(start, 'A step'), steps: this.steps([]) };
  }

  private steps(steps: Step[]): PathExpression['steps'] {
    for (let slash = this.accept('/', '//'); slash; slash = this.accept('/', '//')) {
      if (slash === '//') steps.push(anyNode('descendant-or-self'));
      steps.push(this.step());
    }
    return steps;
  }

  private step(): Step {
    if (this.accept('.')) return anyNode('self');
    if (this.accept('..')) return anyNode('parent');
    return { axis: this.axis(), test: this.nodeTest(), predicates: this.predicates() };
  }

  private axis(): Axis {
    if (this.accept('@')) return 'attribute';
    if (!this.at('::', 1)) return 'child';
    const { text } = this.peek();
    const axis = AXES.find((name) => name === text);
    if (!axis) throw new SyntaxError(`There is no XPath axis "${text}".`);
    this.index += 2;
    return axis;
  }

  private nodeTest(): NodeTest {
    if (this.peek().kind !== 'name' || this.atCall()) throw this.unexpected('a node name');
    const { text } = this.take();
    const kind = NODE_TYPES.find((type) => type === text);
    if (!kind || !this.accept('(')) return this.nameTest(text);
    if (kind === 'processing-instruction' && this.peek().kind === 'string') this.take();
    this.expect(')');
    return { kind };
  }

  private nameTest(text: string): NodeTest {
    const colon = text.indexOf(':');
    const local = text.slice(colon + 1);
    const name = local === '*' ? undefined : local;
    if (colon < 0) return { kind: 'name', module: name && this.scope.defaultModule, name };
    const prefix = text.slice(0, colon);
    const module = this.scope.prefixes.get(prefix);
    if (module === undefined) throw new SyntaxError(`The prefix "${prefix}" of "${text}" is not declared.`);
    return { kind: 'name', module, name };
  }

  private predicates(): Expression[] {
    const predicates: Expression[] = [];
    while (this.accept('[')) {
      predicates.push(this.nested(() => this.binary(0)));
      this.expect(']');
    }
    return predicates;
  }

  private filter(): Expression {
    const nodes = this.primary();
    if (!this.at('[')) return nodes;
    return { kind: 'filter', nodes: expectNodeSet(nodes, 'A predicate'), predicates: this.predicates() };
  }

  private primary(): Expression {
    const { kind } = this.peek();
    if (kind === 'string') return { kind, value: this.take().text.slice(1, -1) };
    if (kind === 'number') return { kind, value: Number(this.take().text) };
    if (this.atCall()) return this.call();
    if (!this.accept('(')) throw this.unexpected('an expression');
    const inner = this.nested(() => this.binary(0));
    this.expect(')');
    return inner;
  }

  private call(): Expression {
    const name = this.take().text;
    const args: Expression[] = [];
    this.expect('(');
    if (!this.at(')')) {
      do args.push(this.nested(() => this.binary(0)));
      while (this.accept(','));
    }
    this.expect(')');
    checkCall(name, args, this.limits);
    return { kind: 'call', name, args };
  }

  private nested(parse: () => Expression): Expression {
    this.descend();
    const expression = parse();
    this.depth--;
    return expression;
  }

  private descend(): void {
    if (++this.depth > DEEPEST) throw new SyntaxError(`The expression is nested more than ${DEEPEST} deep.`);
  }

  private atStep(): boolean {
    return this.peek().kind === 'name' || this.at('.') || this.at('..') || this.at('@');
  }

  private atCall(): boolean {
    const { kind, text } = this.peek();
    return kind === 'name' && this.at('(', 1) && !NODE_TYPES.some((type) => type === text);
  }

  private peek(ahead = 0): Token {
    return this.tokens[this.index + ahead] ?? this.end;
  }

  private take(): Token {
    return this.tokens[this.index++] ?? this.end;
  }

  private at(symbol: string, ahead = 0): boolean {
    const { kind, text } = this.peek(ahead);
    return kind === 'symbol' && text === symbol;
  }

  private accept<Text extends string>(...symbols: readonly Text[]): Text | undefined {
    const found = symbols.find((symbol) => this.at(symbol));
    if (found) this.index++;
    return found;
  }

  private expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected(`"${symbol}"`);
  }

  private unexpected(expected: string): SyntaxError {
    const { kind, text, offset } = this.peek();
    if (kind === 'end') return new SyntaxError(`Expected ${expected} at the end of the expression.`);
    return new SyntaxError(`Expected ${expected} at character ${offset + 1}, but found "${text}".`);
  }
}

/** Throws a SyntaxError that gives the cause. */
export function parseXPath(source: string, scope: XPathScope, limits = DEFAULT_INPUT_LIMITS): XPath {
  const root = new Parser(source, scope, limits).parse();
  return { source, root, prefixes: scope.prefixes, homeModule: scope.homeModule, limits };
}
