// Finds list entries by the keys that predicates fix. The predicates are still applied to what it finds.

import { keyOrder, startsWith } from '../data/entries/key-order.js';
import type { Entries, Node } from '../data/node.js';
import type { RepeatedSchema, Type, TypedSchema } from '../schema/model.js';
import { childSchemas, keyCount } from '../schema/navigate.js';
import type { Value } from '../value.js';
import type { Expression, NodeTest } from './ast.js';
import type { Shortlist } from './axes.js';
import type { Compiler, Context } from './context.js';
import { canonicaliser } from './literals.js';
import { matchesName } from './node-test.js';
import { isSingle } from './nodes.js';
import { andThen, type Meter, type Pausable, sortInSlices, visitAll } from './pausing.js';
import { typeOf } from './signatures.js';
import { stringValue, visitTexts } from './string-value.js';
import { isPositional, readsContextNode, simplified, sizeOf } from './traits.js';

/** The texts of which a key must have one, or undefined if they cannot be listed. */
type KeyTexts = (key: TypedSchema, context: Context) => Pausable<readonly string[] | undefined>;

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

export function isPathTo(expression: Expression, key: TypedSchema): boolean {
  if (expression.kind !== 'path' || expression.start !== 'context') return false;
  const [step, ...more] = simplified(expression.steps);
  if (key.kind === 'leaf-list' || !step) return key.kind === 'leaf-list' && !step;
  return more.length === 0 && step.axis === 'child' && namesOnly(step.test, key);
}

const alone = (text: string): string[] => [text];

function compileTexts(value: Expression, compiler: Compiler): KeyTexts | undefined {
  if (readsContextNode(value)) return undefined;
  switch (typeOf(value)) {
    case 'string': {
      const [string, canonical] = [compiler.string(value), canonicaliser(compiler.xpath)];
      return (key, context) =>
        andThen(string(context), (text) => [canonical(text, key.type, key, context.scene)]);
    }
    case 'number': {
      const number = compiler.number(value);
      return (key, context) =>
        andThen(number(context), (wanted) =>
          isInteger(key.type) && Number.isSafeInteger(wanted) ? [String(wanted)] : undefined,
        );
    }
    case 'node-set': {
      const nodes = compiler.nodes(value);
      return (_, context) => {
        const found = nodes(context);
        if (isSingle(found)) return found[0] ? andThen(stringValue(found[0], context), alone) : [];
        const texts: string[] = [];
        return visitTexts(
          found,
          context,
          (text) => texts.push(text),
          () => texts,
        );
      };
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
  return (leaf, context) =>
    andThen(a(leaf, context), (some) =>
      andThen(b(leaf, context), (others) => some && others && some.concat(others)),
    );
}

type Key = readonly Value[];

function* rangesOf(entries: Entries, sortedKeys: readonly Key[]): Generator<Node | undefined> {
  let covered: Key | undefined;
  for (const key of sortedKeys) {
    yield;
    if (covered && startsWith(key, covered)) continue;
    covered = key;
    yield* entries.startingWith(key);
  }
}

function* lookUpEach(entries: Entries, keys: readonly Key[]): Generator<Node | undefined> {
  for (const key of keys) yield entries.get(key);
}

function* inListOrder(
  entries: Entries,
  found: Iterable<Node | undefined>,
  meter: Meter | undefined,
): Generator<Node | undefined> {
  const distinct = new Set<Node>();
  for (const entry of found) {
    if (entry) distinct.add(entry);
    yield;
  }
  yield* yield* sortInSlices([...distinct], (a, b) => entries.compare(a, b), meter);
}

function* inRanges(
  list: RepeatedSchema,
  entries: Entries,
  keys: readonly Key[],
  meter: Meter | undefined,
): Generator<Node | undefined> {
  const found = rangesOf(entries, yield* sortInSlices(keys, keyOrder(keyCount(list)), meter));
  yield* list.userOrdered ? inListOrder(entries, found, meter) : found;
}

/** Up to so many keys are looked up at once. */
const FEW_KEYS = 16;

/**
 * In document order and with places to pause, the entries that start with any of these keys; or all, where
 * state has no index for that.
 */
export function entriesStartingWith(
  list: RepeatedSchema,
  entries: Entries,
  keys: readonly Key[],
  meter: Meter | undefined,
): Iterable<Node | undefined> {
  const count = keyCount(list);
  // A leaf-list of state may repeat a value.
  if (!(list.config || list.kind === 'list') || keys.some((key) => key.length !== count))
    return list.config || entries.isIndexed ? inRanges(list, entries, keys, meter) : entries;
  if (entries.search) return entries.search(keys);
  if (keys.length === 1) return [entries.get(keys[0] as Key)];
  if (keys.length > FEW_KEYS) return inListOrder(entries, lookUpEach(entries, keys), meter);
  const found = keys.map((key) => entries.get(key)).filter((entry) => entry !== undefined);
  return found.length > 1 ? [...new Set(found)].sort((a, b) => entries.compare(a, b)) : found;
}

type Plan = readonly { readonly key: TypedSchema; readonly textsFor: KeyTexts }[];

/** The keys that begin with one of `keys` and go on as the plan says, from its part `index` on. */
function extendByPlan(
  plan: Plan,
  index: number,
  keys: Value[][] | undefined,
  context: Context,
): Pausable<Value[][] | undefined> {
  const part = plan[index];
  if (!part) return keys;
  return andThen(part.textsFor(part.key, context), (texts) => {
    if (!texts || (keys && keys.length * texts.length > MOST_COMBINATIONS)) return keys;
    if (keys || texts.length <= FEW_KEYS)
      return extendByPlan(plan, index + 1, extendedKeys(keys ?? [[]], texts), context);
    const first: Value[][] = [];
    const add = (text: string): number => first.push(...extendedKeys([[]], [text]));
    return visitAll(texts, add, () => extendByPlan(plan, index + 1, first, context), context.scene.meter);
  });
}

export function compileShortlist(
  predicates: readonly Expression[],
  compiler: Compiler,
): Shortlist | undefined {
  // A position counts the entries that a look-up would skip.
  const firstPositional = predicates.findIndex(isPositional);
  const usable = firstPositional < 0 ? predicates : predicates.slice(0, firstPositional);
  if (usable.length === 0) return undefined;
  const size = usable.reduce((sum, predicate) => sum + sizeOf(predicate), 0);
  const plans = new Map<RepeatedSchema, Plan>();

  const planFor = (list: RepeatedSchema): Plan => {
    const plan: Plan[number][] = [];
    for (const key of list.kind === 'list' ? list.keys : [list]) {
      const texts = usable.map((predicate) => textsFixedBy(predicate, key, compiler)).find(Boolean);
      if (!texts) break;
      plan.push({ key, textsFor: texts });
    }
    plans.set(list, plan);
    return plan;
  };

  return (list, entries, context) => {
    const { meter } = context.scene;
    meter?.isDue(size);
    return andThen(extendByPlan(plans.get(list) ?? planFor(list), 0, undefined, context), (keys) =>
      keys ? entriesStartingWith(list, entries, keys, meter) : entries,
    );
  };
}
