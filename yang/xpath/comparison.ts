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
import { canonicaliser } from './literals.js';
import { isSingle, type Nodes, valueTypeOf } from './nodes.js';
import { andThen, type Pausable, Paused, some, visitAll } from './pausing.js';
import { typeOf } from './signatures.js';
import { numberOf, stringValue, visitTexts } from './string-value.js';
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
function gatherTest(
  operator: Comparison,
  nodes: Nodes,
  context: Context,
  invariant: Expression | undefined,
): Pausable<Test | undefined> {
  const { scene, current } = context;
  const others: Cursor[] = [];
  const keep = (test: Test): Test => {
    if (invariant && others.length >= LONG_NODE_SET) {
      scene.gathered ??= new Map();
      scene.gathered.set(invariant, { current, test });
    }
    return test;
  };
  return visitAll(
    nodes,
    (node) => others.push(node),
    () => (others.length === 0 ? undefined : andThen(againstAny(operator, others, context), keep)),
    scene.meter,
  );
}

/** Whether any of the nodes stands in the relation to a value. */
function compareEach<T extends number | string>(
  nodes: Nodes,
  valueIn: (node: Cursor, context: Context) => Pausable<T>,
  holds: (a: T, b: T) => boolean,
  wanted: T,
  context: Context,
): Pausable<boolean> {
  if (isSingle(nodes)) return nodes[0] !== undefined && andThen(valueIn(nodes[0], context), holds, wanted);
  return some(nodes, (node) => andThen(valueIn(node, context), holds, wanted), context.scene.meter);
}

function compareNodeSets(
  operator: Comparison,
  nodes: NodesEvaluator,
  other: Expression,
  compiler: Compiler,
): Evaluator<boolean> {
  const others = compiler.nodes(other);
  const invariant = readsContextNode(other) ? undefined : other;
  const holds = HOLDS[operator];
  const valueIn: (node: Cursor, context: Context) => Pausable<number | string> =
    operator === '=' || operator === '!=' ? stringValue : numberOf;
  const applyTest = (test: Test | undefined, context: Context): Pausable<boolean> =>
    test !== undefined && some(nodes(context), test, context.scene.meter);
  const applyValue = (value: number | string, context: Context): Pausable<boolean> =>
    compareEach(nodes(context), valueIn, holds, value, context);
  return (context) => {
    const known = context.scene.gathered?.get(other);
    if (known?.current === context.current) return applyTest(known.test, context);
    const found = others(context);
    if (!isSingle(found)) return andThen(gatherTest(operator, found, context, invariant), applyTest, context);
    const value = found[0] && valueIn(found[0], context);
    if (value === undefined) return false;
    return value instanceof Paused ? andThen(value, applyValue, context) : applyValue(value, context);
  };
}

function compareNodes(
  operator: Comparison,
  nodes: NodesEvaluator,
  other: Expression,
  compiler: Compiler,
): Evaluator<boolean> {
  const holds = HOLDS[operator];
  if (typeOf(other) === 'node-set') return compareNodeSets(operator, nodes, other, compiler);
  if (typeOf(other) === 'string' && (operator === '=' || operator === '!=')) {
    const canonical = canonicaliser(compiler.xpath);
    return mapValue(compiler.string(other), (text, context) => {
      const { scene } = context;
      const test: Test = (node) => {
        const type = valueTypeOf(node);
        const wanted = type ? canonical(text, type, node.schema, scene) : text;
        const actual = stringValue(node, context);
        return typeof actual === 'string' ? holds(actual, wanted) : andThen(actual, holds<string>, wanted);
      };
      return some(nodes(context), test, scene.meter);
    });
  }
  return mapValue(compiler.number(other), (value, context) =>
    compareEach(nodes(context), numberOf, holds, value, context),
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
