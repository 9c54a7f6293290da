// Location paths and predicates: XPath 1.0 §2 and §3.3.

import { oneLine, quoted } from '../../base/index.js';
import type { Cursor } from '../data/cursor.js';
import { Refusal } from '../data/errors.js';
import type { Entries } from '../data/node.js';
import { isRepeated } from '../schema/navigate.js';
import type { Axis, Expression, PathExpression, Step, XPath } from './ast.js';
import { AXES, instancesOf, isUnaltered, reversed } from './axes.js';
import {
  type Compiler,
  type Context,
  type Evaluator,
  mapValue,
  type NodesEvaluator,
  type Scene,
  type View,
} from './context.js';
import { compileShortlist } from './key-lookup.js';
import { Matcher } from './node-test.js';
import { distinct, documentOrder, gather, isSingle, NO_NODES, type Nodes, Synthetic } from './nodes.js';
import { andThen, flatten, type Pausable, Paused, sortInSlices, visitAll } from './pausing.js';
import { typeOf } from './signatures.js';
import { calls, countsItsNodes, simplified, sizeOf } from './traits.js';

type Stage = (nodes: Nodes, context: Context) => Nodes;
type Walk = (node: Cursor, context: Context) => Nodes;

const REVERSE_AXES: readonly Axis[] = ['ancestor', 'ancestor-or-self', 'preceding', 'preceding-sibling'];
/** From nodes of one level, these lead to nodes of one level. */
const LEVEL_AXES: readonly Axis[] = [
  'self',
  'parent',
  'child',
  'attribute',
  'following-sibling',
  'preceding-sibling',
];
/** From nodes of one level in document order, these lead to nodes in document order, without repeats. */
const DOWNWARD_AXES: readonly Axis[] = ['self', 'child', 'attribute', 'descendant', 'descendant-or-self'];

function compileTest(predicate: Expression, compiler: Compiler): Evaluator<boolean> {
  if (typeOf(predicate) !== 'number') return compiler.boolean(predicate);
  return mapValue(compiler.number(predicate), (number, { position }) => number === position);
}

interface Sieve {
  passes(node: Cursor, position: number, size: number, context: Context): Pausable<boolean>;
  readonly needsSize: boolean;
  readonly lastPosition: number;
}

/** Not a closure: each new generator function gets hidden classes, which keep a client's whole filter alive. */
function* passing(nodes: Nodes, { passes, needsSize, lastPosition }: Sieve, context: Context): Nodes {
  const all = needsSize ? yield* gather(nodes) : undefined;
  let position = 0;
  for (const node of all ?? nodes) {
    const verdict = node !== undefined && passes(node, ++position, all?.length ?? 0, context);
    yield (verdict instanceof Paused ? yield* verdict.rest : verdict) ? node : undefined;
    if (position >= lastPosition) return;
  }
}

function spend(scene: Scene, steps: number, { source, limits }: XPath): void {
  if (scene.view) scene.view.spend(steps);
  else {
    scene.steps += steps;
    scene.meter?.isDue(steps);
  }
  if (scene.steps <= limits.constraintSteps) return;
  throw new Refusal({
    tag: 'resource-denied',
    message: `The expression ${quoted(oneLine(source))} of a module needs more than the limit of ${limits.constraintSteps} steps.`,
  });
}

const keepIf = (verdict: boolean, nodes: Nodes): Nodes => (verdict ? nodes : NO_NODES);

function compilePredicate(predicate: Expression, compiler: Compiler): Stage {
  const test = compileTest(predicate, compiler);
  const cost = sizeOf(predicate);
  const needsSize = calls(predicate, 'last');
  const lastPosition = predicate.kind === 'number' ? predicate.value : Infinity;

  const passes = (
    node: Cursor,
    position: number,
    size: number,
    { current, scene }: Context,
  ): Pausable<boolean> => {
    spend(scene, cost, compiler.xpath);
    const context = { node, position, size, current, scene };
    return scene.view ? scene.view.budget.limitPredicate(test, context) : test(context);
  };

  return (nodes, context) => {
    if (!isSingle(nodes)) return passing(nodes, { passes, needsSize, lastPosition }, context);
    const verdict = nodes[0] !== undefined && passes(nodes[0], 1, 1, context);
    return verdict instanceof Paused ? flatten(andThen(verdict, keepIf, nodes)) : keepIf(verdict, nodes);
  };
}

export function compilePredicates(predicates: readonly Expression[], compiler: Compiler): Stage {
  const stages = predicates.map((predicate) => compilePredicate(predicate, compiler));
  return (nodes, context) => {
    let passed = nodes;
    for (const stage of stages) passed = stage(passed, context);
    return passed;
  };
}

function* withoutVoid(nodes: Nodes, view: View): Nodes {
  for (const node of nodes) {
    const isVoid = node !== undefined && !(node instanceof Synthetic) && view.isVoid(node);
    yield (isVoid instanceof Paused ? yield* isVoid.rest : isVoid) ? undefined : node;
  }
}

function compileStep(step: Step, isLast: boolean, compiler: Compiler): Walk {
  const axis = AXES[step.axis];
  const search = { matcher: new Matcher(step.test), shortlist: compileShortlist(step.predicates, compiler) };
  const filter = compilePredicates(step.predicates, compiler);
  const isReverse = REVERSE_AXES.includes(step.axis);
  const skipsVoid = countsItsNodes(step, isLast);
  return (node, context) => {
    const { view } = context.scene;
    const found = axis(node, search, context);
    const passed = filter(view && skipsVoid ? withoutVoid(found, view) : found, context);
    return isReverse ? reversed(passed) : passed;
  };
}

function* fromEach(nodes: Nodes, walk: Walk, context: Context): Nodes {
  for (const node of nodes) {
    context.scene.view?.spend(1);
    yield;
    if (node) yield* walk(node, context);
  }
}

/** Sorting holds every node in memory, so it uses up a view's allowance sooner. */
const STEPS_PER_SORTED_NODE = 16;

function* inOrder(nodes: Nodes, { scene }: Context): Nodes {
  const all: Cursor[] = [];
  for (const node of nodes) {
    if (node) {
      scene.view?.spend(STEPS_PER_SORTED_NODE);
      all.push(node);
    }
    yield;
  }
  yield* distinct(yield* sortInSlices(all, documentOrder, scene.meter));
}

function compileStage(walk: Walk, axis: Axis, fromOneLevel: boolean): Stage {
  const ordered = axis === 'self' || (fromOneLevel && DOWNWARD_AXES.includes(axis));
  const tidy: Stage = fromOneLevel && axis === 'parent' ? distinct : inOrder;
  return (nodes, context) => {
    if (isSingle(nodes)) return nodes[0] ? walk(nodes[0], context) : NO_NODES;
    const found = fromEach(nodes, walk, context);
    return ordered ? found : tidy(found, context);
  };
}

function compileStart({ start }: PathExpression, compiler: Compiler): NodesEvaluator {
  if (start === 'root') return ({ node }) => [node.root];
  return start === 'context' ? ({ node }) => [node] : compiler.nodes(start);
}

/** `whole` is false when the caller takes one more step from what these find. */
function compileSteps(
  path: PathExpression,
  steps: readonly Step[],
  whole: boolean,
  compiler: Compiler,
): NodesEvaluator {
  const start = compileStart(path, compiler);
  // current() and deref() are the only functions that give nodes.
  let oneLevel = typeof path.start === 'string' || path.start.kind === 'call';
  const stages = steps.map((step, index) => {
    const walk = compileStep(step, whole && index === steps.length - 1, compiler);
    const stage = compileStage(walk, step.axis, oneLevel);
    oneLevel &&= LEVEL_AXES.includes(step.axis);
    return stage;
  });
  return (context) => {
    let nodes = start(context);
    for (const stage of stages) nodes = stage(nodes, context);
    return nodes;
  };
}

export function compilePath(path: PathExpression, compiler: Compiler): NodesEvaluator {
  return compileSteps(path, simplified(path.steps), true, compiler);
}

function countOf(nodes: Nodes, { scene }: Context): Pausable<number> {
  if (isSingle(nodes)) return nodes[0] ? 1 : 0;
  let count = 0;
  return visitAll(
    nodes,
    () => count++,
    () => count,
    scene.meter,
  );
}

/** count(), which takes the size of a list where the path ends in all of one. */
export function compileCount(expression: Expression, compiler: Compiler): Evaluator<number> {
  const steps = expression.kind === 'path' ? simplified(expression.steps) : [];
  const last = steps.pop();
  if (
    expression.kind !== 'path' ||
    last?.axis !== 'child' ||
    last.test.kind !== 'name' ||
    last.predicates.length > 0
  ) {
    const nodes = compiler.nodes(expression);
    return (context) => countOf(nodes(context), context);
  }
  const parents = compileSteps(expression, steps, false, compiler);
  const walk = compileStep(last, true, compiler);
  const matcher = new Matcher(last.test);

  const countBelow = (parent: Cursor, context: Context): Pausable<number> => {
    const { scene } = context;
    if (scene.view || scene.message || parent instanceof Synthetic)
      return countOf(walk(parent, context), context);
    let count = 0;
    for (const child of matcher.childrenOf(parent.schema)) {
      if (isRepeated(child) && isUnaltered(scene, child))
        count += (parent.slot(child) as Entries | undefined)?.size ?? 0;
      else for (const only of instancesOf(parent, child, context)) if (only) count++;
    }
    return count;
  };

  return (context) => {
    let count = 0;
    const add = (found: number): number => (count += found);
    const visit = (parent: Cursor): Pausable<number> => andThen(countBelow(parent, context), add);
    return visitAll(parents(context), visit, () => count, context.scene.meter);
  };
}
