// Finds list entries by the keys that predicates fix. The predicates are still applied to what it finds.

import { keyOrder, startsWith } from '../data/entries/key-order.js';
import type { Entries, Node } from '../data/node.js';
import type { RepeatedSchema, Type, TypedSchema } from '../schema/model.js';
import { childSchemas, keyCount } from '../schema/navigate.js';
import type { Value } from '../value.js';
import type { Expression, NodeTest } from './ast.js';
import type { Shortlist } from './axes.js';
import { textsOf } from './comparison.js';
import type { Compiler, Context } from './context.js';
import { canonicaliser } from './literals.js';
import { matchesName } from './node-test.js';
import { typeOf } from './signatures.js';
import { isPositional, readsContextNode, simplified } from './traits.js';

/** The texts of which a key must have one, or undefined if they cannot be listed. */
type KeyTexts = (key: TypedSchema, context: Context) => readonly string[] | undefined;

/** The combinations to look up are limited, since they multiply with each key. */
const MOST_COMBINATIONS = 4096;

function isInteger(type: Type): boolean {
  return type.kind === 'leafref' ? isInteger(type.target.type) : type.kind === 'integer';
}

/** Every value that reads as this text. */
function valuesFor(text: string): Value[] {
  if (text === '') return [text, null];
  if (text === 'true' || text === 'false') return [text, text === 'true'];
  const number = Number(text);
  return Number.isInteger(number) && String(number) === text ? [text, number] : [text];
}

/** Each of the keys, followed by each value that reads as one of the texts. */
export function extendedKeys(keys: readonly Value[][], texts: readonly string[]): Value[][] {
  const longer: Value[][] = [];
  for (const key of keys) {
    for (const text of texts) for (const value of valuesFor(text)) longer.push([...key, value]);
  }
  return longer;
}

function namesOnly(test: NodeTest, key: TypedSchema): boolean {
  return childSchemas(key.parent).every((child) => matchesName(test, child) === (child === key));
}

function isPathTo(expression: Expression, key: TypedSchema): boolean {
  if (expression.kind !== 'path' || expression.start !== 'context') return false;
  const [step, ...more] = simplified(expression.steps);
  if (key.kind === 'leaf-list' || !step) return key.kind === 'leaf-list' && !step;
  return more.length === 0 && step.axis === 'child' && namesOnly(step.test, key);
}

function compileTexts(value: Expression, compiler: Compiler): KeyTexts | undefined {
  if (readsContextNode(value)) return undefined;
  switch (typeOf(value)) {
    case 'string': {
      const [string, canonical] = [compiler.string(value), canonicaliser(compiler.xpath)];
      return (key, context) => [canonical(string(context), key.type, key)];
    }
    case 'number': {
      const number = compiler.number(value);
      return (key, context) => {
        const wanted = number(context);
        return isInteger(key.type) && Number.isSafeInteger(wanted) ? [String(wanted)] : undefined;
      };
    }
    case 'node-set': {
      const nodes = compiler.nodes(value);
      return (_, context) => textsOf(nodes(context), context);
    }
    case 'boolean':
      return undefined;
  }
}

function textsFixedBy(predicate: Expression, key: TypedSchema, compiler: Compiler): KeyTexts | undefined {
  if (predicate.kind !== 'binary') return undefined;
  const { operator, left, right } = predicate;
  if (operator === '=') {
    if (isPathTo(left, key)) return compileTexts(right, compiler);
    return isPathTo(right, key) ? compileTexts(left, compiler) : undefined;
  }
  if (operator !== 'and' && operator !== 'or') return undefined;
  const [a, b] = [textsFixedBy(left, key, compiler), textsFixedBy(right, key, compiler)];
  if (operator === 'and') return a ?? b;
  if (!a || !b) return undefined;
  return (leaf, context) => {
    const [some, others] = [a(leaf, context), b(leaf, context)];
    return some && others && [...some, ...others];
  };
}

function* rangesOf(entries: Entries, sortedKeys: readonly (readonly Value[])[]): Generator<Node> {
  let covered: readonly Value[] | undefined;
  for (const key of sortedKeys) {
    if (covered && startsWith(key, covered)) continue;
    covered = key;
    yield* entries.startingWith(key);
  }
}

/** In document order, the entries that start with any of these keys; or all, where state has no index for that. */
export function entriesStartingWith(
  list: RepeatedSchema,
  entries: Entries,
  keys: readonly (readonly Value[])[],
): Iterable<Node> {
  const count = keyCount(list);
  const inOrder = (found: Iterable<Node>): Node[] => [...found].sort((a, b) => entries.compare(a, b));
  // A leaf-list of state may repeat a value.
  if ((list.config || list.kind === 'list') && keys.every((key) => key.length === count)) {
    const found = keys.map((key) => entries.get(key)).filter((entry) => entry !== undefined);
    return found.length > 1 ? inOrder(new Set(found)) : found;
  }
  if (!list.config) return entries;
  const found = rangesOf(entries, keys.toSorted(keyOrder(count)));
  return list.userOrdered ? inOrder(found) : found;
}

export function compileShortlist(
  predicates: readonly Expression[],
  compiler: Compiler,
): Shortlist | undefined {
  // A position counts the entries that a look-up would skip.
  const firstPositional = predicates.findIndex(isPositional);
  const usable = firstPositional < 0 ? predicates : predicates.slice(0, firstPositional);
  if (usable.length === 0) return undefined;
  const plans = new Map<RepeatedSchema, (readonly [TypedSchema, KeyTexts])[]>();

  const planFor = (list: RepeatedSchema): (readonly [TypedSchema, KeyTexts])[] => {
    const plan: [TypedSchema, KeyTexts][] = [];
    for (const key of list.kind === 'list' ? list.keys : [list]) {
      const texts = usable.map((predicate) => textsFixedBy(predicate, key, compiler)).find(Boolean);
      if (!texts) break;
      plan.push([key, texts]);
    }
    plans.set(list, plan);
    return plan;
  };

  return (list, entries, context) => {
    let keys: Value[][] | undefined;
    for (const [key, textsFor] of plans.get(list) ?? planFor(list)) {
      const texts = textsFor(key, context);
      if (!texts || (keys && keys.length * texts.length > MOST_COMBINATIONS)) break;
      keys = extendedKeys(keys ?? [[]], texts);
    }
    return keys && entriesStartingWith(list, entries, keys);
  };
}
