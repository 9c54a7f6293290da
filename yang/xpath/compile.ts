// Turns an expression into closures, once, so that evaluating it involves no dispatch on the syntax.
import type { Expression, XPath } from './ast.js';
import { stringValue } from './axes.js';
import { compileComparison } from './comparison.js';
import type { Compiler, Evaluator } from './context.js';
import { numberFrom, numberText } from './conversions.js';
import { CORE_FUNCTIONS, type FunctionCompiler, type Result } from './core-functions.js';
import { firstOf, type Nodes, union } from './nodes.js';
import { compilePath, compilePredicates } from './paths.js';
import { type FunctionName, typeOf } from './signatures.js';
import { argumentsOf } from './traits.js';
import { YANG_FUNCTIONS } from './yang-functions.js';

const FUNCTIONS: Readonly<Record<FunctionName, FunctionCompiler>> = { ...CORE_FUNCTIONS, ...YANG_FUNCTIONS };

const ARITHMETIC = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  div: (a, b) => a / b,
  mod: (a, b) => a % b,
} satisfies Record<string, (a: number, b: number) => number>;

class ExpressionCompiler implements Compiler {
  private readonly compiled = new Map<Expression, Evaluator<Result>>();

  constructor(readonly xpath: XPath) {}

  nodes(expression: Expression): Evaluator<Nodes> {
    return this.own(expression) as Evaluator<Nodes>;
  }

  string(expression: Expression): Evaluator<string> {
    const value = this.own(expression);
    switch (typeOf(expression)) {
      case 'string':
        return value as Evaluator<string>;
      case 'number':
        return (context) => numberText(value(context) as number);
      case 'boolean':
        return (context) => String(value(context));
      case 'node-set':
        return (context) => {
          const node = firstOf(value(context) as Nodes);
          return node ? stringValue(node, context) : '';
        };
    }
  }

  number(expression: Expression): Evaluator<number> {
    const value = this.own(expression);
    if (typeOf(expression) === 'number') return value as Evaluator<number>;
    if (typeOf(expression) === 'boolean') return (context) => Number(value(context));
    const string = this.string(expression);
    return (context) => numberFrom(string(context));
  }

  boolean(expression: Expression): Evaluator<boolean> {
    const value = this.own(expression);
    if (typeOf(expression) === 'boolean') return value as Evaluator<boolean>;
    if (typeOf(expression) !== 'node-set') return (context) => Boolean(value(context));
    return (context) => firstOf(value(context) as Nodes) !== undefined;
  }

  other(xpath: XPath): Evaluator<Nodes> {
    return compiledNodes(xpath);
  }

  /** In its own type. A part is asked for again by a key look-up, and must not be compiled again. */
  private own(expression: Expression): Evaluator<Result> {
    let evaluator = this.compiled.get(expression);
    if (!evaluator) {
      evaluator = this.compile(expression);
      this.compiled.set(expression, evaluator);
    }
    return evaluator;
  }

  private compile(expression: Expression): Evaluator<Result> {
    switch (expression.kind) {
      case 'string':
      case 'number':
        return () => expression.value;
      case 'negate': {
        const operand = this.number(expression.operand);
        return (context) => -operand(context);
      }
      case 'binary':
        return this.binary(expression);
      case 'call':
        return FUNCTIONS[expression.name as FunctionName](this, ...argumentsOf(expression));
      case 'filter': {
        const [nodes, filter] = [
          this.nodes(expression.nodes),
          compilePredicates(expression.predicates, this),
        ];
        return (context) => filter(nodes(context), context);
      }
      case 'path':
        return compilePath(expression, this);
    }
  }

  private binary({ operator, left, right }: Extract<Expression, { kind: 'binary' }>): Evaluator<Result> {
    switch (operator) {
      case 'or':
      case 'and': {
        const [a, b] = [this.boolean(left), this.boolean(right)];
        return operator === 'or'
          ? (context) => a(context) || b(context)
          : (context) => a(context) && b(context);
      }
      case '|': {
        const [a, b] = [this.nodes(left), this.nodes(right)];
        return (context) => union(a(context), b(context));
      }
      case '+':
      case '-':
      case '*':
      case 'div':
      case 'mod': {
        const [a, b, apply] = [this.number(left), this.number(right), ARITHMETIC[operator]];
        return (context) => apply(a(context), b(context));
      }
      default:
        return compileComparison(operator, left, right, this);
    }
  }
}

function once<T>(compile: (xpath: XPath) => T): (xpath: XPath) => T {
  const known = new WeakMap<XPath, T>();
  return (xpath) => {
    let compiled = known.get(xpath);
    if (!compiled) {
      compiled = compile(xpath);
      known.set(xpath, compiled);
    }
    return compiled;
  };
}

export const compiledBoolean = once((xpath) => new ExpressionCompiler(xpath).boolean(xpath.root));

/** For an expression that is used once. What a WeakMap holds outlives every minor collection. */
export function compileNodes(xpath: XPath): Evaluator<Nodes> {
  if (typeOf(xpath.root) !== 'node-set') throw new TypeError(`"${xpath.source}" does not give a node-set.`);
  return new ExpressionCompiler(xpath).nodes(xpath.root);
}

export const compiledNodes = once(compileNodes);
