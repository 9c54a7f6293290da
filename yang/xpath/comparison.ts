// XPath 1.0 §3.4.
import type { Cursor } from '../data/cursor.js';
import type { Expression } from './ast.js';
import { stringValue } from './axes.js';
import type { Compiler, Context, Evaluator } from './context.js';
import { numberFrom } from './conversions.js';
import { canonicaliser } from './literals.js';
import { type Nodes, someOf, valueTypeOf } from './nodes.js';
import { typeOf } from './signatures.js';
import { readsContextNode } from './traits.js';

export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';

type Test = (node: Cursor) => boolean;

const HOLDS: Readonly<Record<Comparison, <T extends number | string>(a: T, b: T) => boolean>> = {
  '=': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

const MIRRORED: Readonly<Record<Comparison, Comparison>> = {
  '=': '=',
  '!=': '!=',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

export function textsOf(nodes: Nodes, context: Context): string[] {
  const texts: string[] = [];
  for (const node of nodes) if (node) texts.push(stringValue(node, context));
  return texts;
}

function numberOf(node: Cursor, context: Context): number {
  const value = valueTypeOf(node) && node.value;
  return typeof value === 'number' ? value : numberFrom(stringValue(node, context));
}

/** Tells whether a node stands in the relation to any of the others, without going through them each time. */
function againstAny(operator: Comparison, others: readonly Cursor[], context: Context): Test {
  if (operator === '=' || operator === '!=') {
    const texts = textsOf(others, context);
    const [first] = texts;
    if (operator === '!=')
      return texts.some((text) => text !== first)
        ? () => true
        : (node) => stringValue(node, context) !== first;
    if (texts.length === 1) return (node) => stringValue(node, context) === first;
    const set = new Set(texts);
    return (node) => set.has(stringValue(node, context));
  }
  const holds = HOLDS[operator];
  let loosest = Number.NaN;
  for (const other of others) {
    const number = numberOf(other, context);
    if (Number.isNaN(loosest) || holds(loosest, number)) loosest = number;
  }
  return (node) => holds(numberOf(node, context), loosest);
}

const LONG_NODE_SET = 8;

/** Gives nothing for an empty node-set, to which nothing stands in any relation. */
function compileTest(
  operator: Comparison,
  other: Expression,
  compiler: Compiler,
): Evaluator<Test | undefined> {
  const nodes = compiler.nodes(other);
  const isInvariant = !readsContextNode(other);
  return (context) => {
    const { scene, current } = context;
    const known = scene.gathered?.get(other);
    if (known?.current === current) return known.test;
    const others: Cursor[] = [];
    for (const node of nodes(context)) if (node) others.push(node);
    if (others.length === 0) return undefined;
    const test = againstAny(operator, others, context);
    if (isInvariant && others.length >= LONG_NODE_SET) {
      scene.gathered ??= new Map();
      scene.gathered.set(other, { current, test });
    }
    return test;
  };
}

function compareNodes(
  operator: Comparison,
  nodes: Evaluator<Nodes>,
  other: Expression,
  compiler: Compiler,
): Evaluator<boolean> {
  const holds = HOLDS[operator];
  if (typeOf(other) === 'node-set') {
    const testFor = compileTest(operator, other, compiler);
    return (context) => {
      const test = testFor(context);
      return test !== undefined && someOf(nodes(context), test);
    };
  }
  if (typeOf(other) === 'string' && (operator === '=' || operator === '!=')) {
    const string = compiler.string(other);
    const canonical = canonicaliser(compiler.xpath);
    return (context) => {
      const text = string(context);
      return someOf(nodes(context), (node) => {
        const type = valueTypeOf(node);
        return holds(stringValue(node, context), type ? canonical(text, type, node.schema) : text);
      });
    };
  }
  const number = compiler.number(other);
  return (context) => {
    const value = number(context);
    return someOf(nodes(context), (node) => holds(numberOf(node, context), value));
  };
}

export function compileComparison(
  operator: Comparison,
  left: Expression,
  right: Expression,
  compiler: Compiler,
): Evaluator<boolean> {
  const types = [typeOf(left), typeOf(right)];
  const equality = operator === '=' || operator === '!=';
  const byOperands = <T extends number | string>(
    operand: (side: Expression) => Evaluator<T>,
  ): Evaluator<boolean> => {
    const [a, b, holds] = [operand(left), operand(right), HOLDS[operator]];
    return (context) => holds(a(context), b(context));
  };
  if (types.includes('boolean') && (equality || types.includes('node-set'))) {
    return byOperands((side) => {
      const truth = compiler.boolean(side);
      return (context) => Number(truth(context));
    });
  }
  // Of two node-sets the second is gathered, and is best the one that stays the same from node to node.
  const swaps = types[1] === 'node-set' && !readsContextNode(left) && readsContextNode(right);
  if (types[0] === 'node-set' && !swaps) return compareNodes(operator, compiler.nodes(left), right, compiler);
  if (types[1] === 'node-set') return compareNodes(MIRRORED[operator], compiler.nodes(right), left, compiler);
  if (equality && !types.includes('number')) return byOperands((side) => compiler.string(side));
  return byOperands((side) => compiler.number(side));
}
