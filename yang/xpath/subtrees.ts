// The subtrees that a filter's expression reads, as exactly as its leading steps and their keys tell.

import type { InstancePath } from '../data/path.js';
import type { DataSchema, LeafSchema, Schema } from '../schema/model.js';
import { childSchemas } from '../schema/navigate.js';
import type { Expression, Step, XPath } from './ast.js';
import { isPathTo } from './key-lookup.js';
import { canonicaliser } from './literals.js';
import { matchesName } from './node-test.js';
import { isPositional } from './traits.js';

const DOWNWARD = new Set<Step['axis']>(['child', 'descendant', 'descendant-or-self', 'self']);
const LEAVING = new Set(['current', 'deref', 'id']);

function goesDown({ axis, predicates }: Step): boolean {
  return DOWNWARD.has(axis) && predicates.every(staysBelow);
}

/** Whether it reads nothing outside the subtree of its context node. */
function staysBelow(expression: Expression): boolean {
  switch (expression.kind) {
    case 'string':
    case 'number':
      return true;
    case 'negate':
      return staysBelow(expression.operand);
    case 'binary':
      return staysBelow(expression.left) && staysBelow(expression.right);
    case 'call':
      return !LEAVING.has(expression.name) && expression.args.every(staysBelow);
    case 'filter':
      return staysBelow(expression.nodes) && expression.predicates.every(staysBelow);
    case 'path':
      return expression.start === 'context' && expression.steps.every(goesDown);
  }
}

function conjuncts(predicate: Expression): Expression[] {
  if (predicate.kind !== 'binary' || predicate.operator !== 'and') return [predicate];
  return [...conjuncts(predicate.left), ...conjuncts(predicate.right)];
}

/** The canonical text that a condition such as `name = 'a'` demands of a key. */
function textDemanded(condition: Expression, key: LeafSchema, xpath: XPath): string | undefined {
  if (condition.kind !== 'binary' || condition.operator !== '=' || !isPathTo(condition.left, key))
    return undefined;
  const { right } = condition;
  if (right.kind === 'string') return canonicaliser(xpath)(right.value, key.type, key, { view: undefined });
  const isInteger =
    right.kind === 'number' && key.type.kind === 'integer' && Number.isSafeInteger(right.value);
  return isInteger ? String(right.value) : undefined;
}

function* follow(
  [step, ...rest]: readonly Step[],
  parent: Schema | DataSchema,
  above: InstancePath,
  xpath: XPath,
): Generator<InstancePath> {
  if (step?.axis !== 'child' || step.test.kind !== 'name') return yield above;
  const conditions = step.predicates.flatMap(conjuncts);
  for (const schema of childSchemas(parent).filter((child) => matchesName(step.test, child))) {
    // A position counts the entries with other keys.
    const leaves = schema.kind === 'list' && !step.predicates.some(isPositional) ? schema.keys : [];
    const demands = leaves.map((key) => conditions.flatMap((each) => textDemanded(each, key, xpath) ?? []));
    const keys = demands.flatMap((texts) => texts.slice(0, 1));
    const path = [...above, keys.length > 0 && keys.length === leaves.length ? { schema, keys } : { schema }];
    // Any other condition may look at all of the node.
    if (demands.flat().length < conditions.length) yield path;
    else yield* follow(rest, schema, path, xpath);
  }
}

/**
 * For an expression that is evaluated at the root. Nothing outside these subtrees affects its result. A list without
 * keys stands for all of its entries, and keys are given as their canonical texts.
 */
export function* findSubtreesRead(
  xpath: XPath,
  schema: Schema,
  expression = xpath.root,
): Generator<InstancePath> {
  if (expression.kind === 'binary' && expression.operator === '|') {
    yield* findSubtreesRead(xpath, schema, expression.left);
    yield* findSubtreesRead(xpath, schema, expression.right);
  } else if (
    expression.kind === 'path' &&
    typeof expression.start === 'string' &&
    expression.steps.every(goesDown)
  )
    yield* follow(expression.steps, schema, [], xpath);
  else yield [];
}
