// XPath 1.0 §3.4.
import type { Cursor } from '../data/cursor.js';
import type { Expression } from './ast.js';
import {
  type Compiler,
  type Context,
  type Evaluator,
  mapValue,
  mapValues,
  type NodesEvaluator,
} from './context.js';
import { numberFrom } from './conversions.js';
import { canonicaliser } from './literals.js';
import { type Nodes, valueTypeOf } from './nodes.js';
import { andThen, type Pausable, some, visitAll } from './pausing.js';
import { typeOf } from './signatures.js';
import { stringValue, visitTexts } from './string-value.js';
import { readsContextNode } from './traits.js';

export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';

type Test = (node: Cursor) => Pausable<boolean>;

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

function numberOf(node: Cursor, context: Context): Pausable<number> {
  const value = valueTypeOf(node) && node.value;
  return typeof value === 'number' ? value : andThen(stringValue(node, context), numberFrom);
}

/** Tells whether a node stands in the relation to any of the others, without going through them each time. */
function againstAny(operator: Comparison, others: Nodes, context: Context): Pausable<Test> {
  if (operator === '=' || operator === '!=') {
    let first: string | undefined;
    let rest: Set<string> | undefined;
    const add = (text: string): void => {
      first ??= text;
      if (text !== first) rest = (rest ?? new Set<string>()).add(text);
    };
    const holds = (text: string): boolean =>
      operator === '=' ? text === first || rest?.has(text) === true : text !== first || rest !== undefined;
    return visitTexts(others, context, add, () => (node) => andThen(stringValue(node, context), holds));
  }
  const holds = HOLDS[operator];
  let loosest = Number.NaN;
  const add = (number: number): void => {
    if (Number.isNaN(loosest) || holds(loosest, number)) loosest = number;
  };
  const test: Test = (node) => andThen(numberOf(node, context), holds<number>, loosest);
  return visitAll(
    others,
    (other) => andThen(numberOf(other, context), add),
    () => test,
    context.scene.meter,
  );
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
    const keep = (test: Test): Test => {
      if (isInvariant && others.length >= LONG_NODE_SET) {
        scene.gathered ??= new Map();
        scene.gathered.set(other, { current, test });
      }
      return test;
    };
    return visitAll(
      nodes(context),
      (node) => others.push(node),
      () => (others.length === 0 ? undefined : andThen(againstAny(operator, others, context), keep)),
      scene.meter,
    );
  };
}

function compareNodes(
  operator: Comparison,
  nodes: NodesEvaluator,
  other: Expression,
  compiler: Compiler,
): Evaluator<boolean> {
  const holds = HOLDS[operator];
  if (typeOf(other) === 'node-set') {
    return mapValue(
      compileTest(operator, other, compiler),
      (test, context) => test !== undefined && some(nodes(context), test, context.scene.meter),
    );
  }
  if (typeOf(other) === 'string' && (operator === '=' || operator === '!=')) {
    const canonical = canonicaliser(compiler.xpath);
    return mapValue(compiler.string(other), (text, context) => {
      const { scene } = context;
      const test: Test = (node) => {
        const type = valueTypeOf(node);
        const wanted = type ? canonical(text, type, node.schema, scene) : text;
        return andThen(stringValue(node, context), holds<string>, wanted);
      };
      return some(nodes(context), test, scene.meter);
    });
  }
  return mapValue(compiler.number(other), (value, context) =>
    some(
      nodes(context),
      (node) => andThen(numberOf(node, context), holds<number>, value),
      context.scene.meter,
    ),
  );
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
  ): Evaluator<boolean> => mapValues(operand(left), operand(right), HOLDS[operator]<T>);
  if (types.includes('boolean') && (equality || types.includes('node-set')))
    return byOperands((side) => mapValue(compiler.boolean(side), Number));
  // Of two node-sets the second is gathered, and is best the one that stays the same from node to node.
  const swaps = types[1] === 'node-set' && !readsContextNode(left) && readsContextNode(right);
  if (types[0] === 'node-set' && !swaps) return compareNodes(operator, compiler.nodes(left), right, compiler);
  if (types[1] === 'node-set') return compareNodes(MIRRORED[operator], compiler.nodes(right), left, compiler);
  if (equality && !types.includes('number')) return byOperands((side) => compiler.string(side));
  return byOperands((side) => compiler.number(side));
}
