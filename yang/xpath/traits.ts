// What can be told of an expression without evaluating it.
import type { Expression, Step } from './ast.js';
import { signatureOf, typeOf } from './signatures.js';

/** The parts that are evaluated in the same context as the whole. */
function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'string':
    case 'number':
      return [];
    case 'negate':
      return [expression.operand];
    case 'binary':
      return [expression.left, expression.right];
    case 'call':
      return expression.args;
    case 'filter':
      return [expression.nodes];
    case 'path':
      return typeof expression.start === 'string' ? [] : [expression.start];
  }
}

function predicatesOf(expression: Expression): readonly Expression[] {
  if (expression.kind === 'path') return expression.steps.flatMap((step) => step.predicates);
  return expression.kind === 'filter' ? expression.predicates : [];
}

function partsOf(expression: Expression): Expression[] {
  return [...operandsOf(expression), ...predicatesOf(expression)];
}

/** Whether a function is called in the expression's own context, outside any predicate. */
export function calls(expression: Expression, name: string): boolean {
  if (expression.kind === 'call' && expression.name === name) return true;
  return operandsOf(expression).some((operand) => calls(operand, name));
}

export function isPositional(predicate: Expression): boolean {
  return typeOf(predicate) === 'number' || calls(predicate, 'position') || calls(predicate, 'last');
}

/** A function whose only argument is left out takes the context node (XPath 1.0 §4). */
export function argumentsOf(call: Extract<Expression, { kind: 'call' }>): readonly Expression[] {
  const omitted = call.args.length === 0 && signatureOf(call.name)?.parameters.length === 1;
  return omitted ? [{ kind: 'path', start: 'context', steps: [] }] : call.args;
}

export function readsContextNode(expression: Expression): boolean {
  if (expression.kind === 'path' && expression.start === 'context') return true;
  return (expression.kind === 'call' ? argumentsOf(expression) : operandsOf(expression)).some(
    readsContextNode,
  );
}

/** Each predicate asks for its size, which includes those nested in it. Small parts are quicker to count again. */
const largeSizes = new WeakMap<Expression, number>();
const LARGE_SIZE = 256;

export function sizeOf(expression: Expression): number {
  const own = expression.kind === 'path' ? expression.steps.length : 0;
  const size =
    largeSizes.get(expression) ?? partsOf(expression).reduce((sum, part) => sum + sizeOf(part), own + 1);
  if (size >= LARGE_SIZE) largeSizes.set(expression, size);
  return size;
}

/** How deep its evaluation nests: each step and predicate reads from the one before. */
export function heightOf(expression: Expression): number {
  const own = (expression.kind === 'path' ? expression.steps.length : 0) + predicatesOf(expression).length;
  return partsOf(expression).reduce((height, part) => Math.max(height, heightOf(part)), 0) + own + 1;
}

function isBare(step: Step | undefined, axis: Step['axis']): boolean {
  return step?.axis === axis && step.test.kind === 'node' && step.predicates.length === 0;
}

/** Drops `.`, and reads `//name` as `descendant::name`, which can skip the subtrees that have no such node. */
export function simplified(steps: readonly Step[]): Step[] {
  const result: Step[] = [];
  for (const step of steps) {
    if (isBare(step, 'self')) continue;
    const joins = step.axis === 'child' && isBare(result.at(-1), 'descendant-or-self');
    if (joins && !step.predicates.some(isPositional)) result.splice(-1, 1, { ...step, axis: 'descendant' });
    else result.push(step);
  }
  return result;
}

/** Whether it matters which nodes a step finds, beyond what lies below them. */
export function countsItsNodes(step: Step, isLast: boolean): boolean {
  return isLast || step.predicates.some(isPositional);
}
