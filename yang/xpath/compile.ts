// Turns an expression into closures, once, so that evaluating it involves no dispatch on the syntax.
import type { Expression, XPath } from './ast.js';
import { compileComparison } from './comparison.js';
import {
  type Compiler,
  type Context,
  type Evaluator,
  mapValue,
  mapValues,
  type NodesEvaluator,
} from './context.js';
import { numberFrom, numberText } from './conversions.js';
import { CORE_FUNCTIONS, compileFirst, type FunctionCompiler, type Result } from './core-functions.js';
import { type Nodes, union } from './nodes.js';
import { compilePath, compilePredicates } from './paths.js';
import { type FunctionName, typeOf } from './signatures.js';
import { numberOf, stringValue } from './string-value.js';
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

/** A path is followed at once for as long as it leads to one node, so in a long union it must wait its turn. */
function startLater(evaluate: NodesEvaluator, context: Context): Nodes {
  return context.scene.meter?.isDue() ? evaluateLater(evaluate, context) : evaluate(context);
}

function* evaluateLater(evaluate: NodesEvaluator, context: Context): Nodes {
  yield;
  yield* evaluate(context);
}

class ExpressionCompiler implements Compiler {
  private readonly compiled = new Map<Expression, Evaluator<Result>>();

  constructor(readonly xpath: XPath) {}

  nodes(expression: Expression): NodesEvaluator {
    return this.own(expression) as NodesEvaluator;
  }

  string(expression: Expression): Evaluator<string> {
    const value = this.own(expression);
    switch (typeOf(expression)) {
      case 'string':
        return value as Evaluator<string>;
      case 'number':
        return mapValue(value as Evaluator<number>, numberText);
      case 'boolean':
        return mapValue(value, String);
      case 'node-set':
        return mapValue(compileFirst(expression, this), (node, context) =>
          node ? stringValue(node, context) : '',
        );
    }
  }

  number(expression: Expression): Evaluator<number> {
    const value = this.own(expression);
    if (typeOf(expression) === 'number') return value as Evaluator<number>;
    if (typeOf(expression) === 'boolean') return mapValue(value, Number);
    if (typeOf(expression) === 'string') return mapValue(value as Evaluator<string>, numberFrom);
    return mapValue(compileFirst(expression, this), (node, context) =>
      node ? numberOf(node, context) : Number.NaN,
    );
  }

  boolean(expression: Expression): Evaluator<boolean> {
    const value = this.own(expression);
    if (typeOf(expression) === 'boolean') return value as Evaluator<boolean>;
    if (typeOf(expression) !== 'node-set') return mapValue(value, Boolean);
    return mapValue(compileFirst(expression, this), Boolean);
  }

  other(xpath: XPath): NodesEvaluator {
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
      case 'negate':
        return mapValue(this.number(expression.operand), (value) => -value);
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
        return mapValue(a, (value, context) => (value === (operator === 'or') ? value : b(context)));
      }
      case '|': {
        const [a, b] = [this.nodes(left), this.nodes(right)];
        return (context) => union(startLater(a, context), startLater(b, context));
      }
      case '+':
      case '-':
      case '*':
      case 'div':
      case 'mod':
        return mapValues(this.number(left), this.number(right), ARITHMETIC[operator]);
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

export function compileBoolean(xpath: XPath): Evaluator<boolean> {
  return new ExpressionCompiler(xpath).boolean(xpath.root);
}

export const compiledBoolean = once(compileBoolean);

/** For an expression that is used once. What a WeakMap holds outlives every minor collection. */
export function compileNodes(xpath: XPath): NodesEvaluator {
  if (typeOf(xpath.root) !== 'node-set') throw new TypeError(`"${xpath.source}" does not give a node-set.`);
  return new ExpressionCompiler(xpath).nodes(xpath.root);
}

export const compiledNodes = once(compileNodes);
