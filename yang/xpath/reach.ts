// What an expression can read, found by evaluating it on the schema in place of the data.

import { due, runToEnd, type Work } from '../../base/index.js';
import type { DataSchema, MessageSchema, NodeSchema, Type } from '../schema/model.js';
import { childSchemas, depthOf, lineageOf, rootOf } from '../schema/navigate.js';
import type { Expression, NodeTest, PathExpression, Step, XPath } from './ast.js';
import { allowsText, matchesSchema } from './node-test.js';
import { argumentsOf, countsItsNodes, simplified } from './traits.js';

export interface Reach {
  /**
   * Every node whose existence, value or order can affect the result, and those that decide whether such
   * a node's default is in use. Nodes that are only passed on the way up are not among them.
   */
  readonly nodes: ReadonlySet<DataSchema>;
  /** The depth of the highest node that evaluation can get to. Nothing outside that node's subtree is read. */
  readonly anchorDepth: number;
  /** It may read anything. */
  readonly unbounded: boolean;
  /** The names that match no node. */
  readonly missing: string[];
}

/** The reach, and what a filter needs to know besides. */
export interface Survey extends Reach {
  /** The nodes that the whole expression can select. */
  readonly results: ReadonlySet<NodeSchema>;
  /** The nodes that any of its paths can end at. */
  readonly ends: ReadonlySet<NodeSchema>;
}

export interface SurveyOptions {
  /** The operations or notifications that are children of a node. */
  messagesBelow(parent: NodeSchema): readonly MessageSchema[];
  /** The schema nodes that it may look at. Beyond that, the expression is taken to read anything. */
  readonly mostSteps?: number;
}

/** The schema nodes that the members of a node-set can belong to. */
interface Places {
  readonly elements: ReadonlySet<NodeSchema>;
  /** The owners of its text and attribute nodes. */
  readonly inside: ReadonlySet<NodeSchema>;
}

const NOWHERE = places([]);

function places(elements: Iterable<NodeSchema>, inside: Iterable<NodeSchema> = []): Places {
  return { elements: new Set(elements), inside: new Set(inside) };
}

function joined(all: readonly Places[]): Places {
  const filled = all.filter(({ elements, inside }) => elements.size + inside.size > 0);
  if (filled.length <= 1) return filled[0] ?? NOWHERE;
  return places(
    filled.flatMap(({ elements }) => [...elements]),
    filled.flatMap(({ inside }) => [...inside]),
  );
}

function parentsOf(nodes: Iterable<NodeSchema>): NodeSchema[] {
  return [...nodes].flatMap((node) => node.parent ?? []);
}

function ancestorsOf(node: NodeSchema): NodeSchema[] {
  return node.parent ? [node.parent, ...ancestorsOf(node.parent)] : [];
}

function hasValue(node: NodeSchema): boolean {
  return node.kind === 'leaf' || node.kind === 'leaf-list';
}

export function canBeImplicit(node: DataSchema): boolean {
  if (node.kind === 'leaf') return node.default !== undefined;
  return node.kind === 'container' ? !node.presence : node.kind === 'leaf-list' && node.defaults.length > 0;
}

/** The nodes whose existence makes this one exist in storage. */
function witnessesOf(node: DataSchema): DataSchema[] {
  return node.kind === 'container' && !node.presence ? [node, ...node.children.flatMap(witnessesOf)] : [node];
}

class Surveyor {
  readonly nodes = new Set<DataSchema>();
  readonly ends = new Set<NodeSchema>();
  readonly missing = new Set<string>();
  anchorDepth = Infinity;
  unbounded = false;
  private readonly entered = new Set<NodeSchema>();
  private readonly valuesRead = new Set<NodeSchema>();
  private steps = 0;
  private readonly followed = new Map<Type, Map<NodeSchema, Places>>();
  /** Above zero within another expression that this one depends on. */
  private borrowed = 0;

  constructor(private readonly options: SurveyOptions) {}

  survey(expression: Expression, context: NodeSchema): Work<Places> {
    const start = this.reached(places([context]));
    return this.visit(expression, start, start);
  }

  private *visit(expression: Expression, at: Places, current: Places): Work<Places> {
    if (this.steps > (this.options.mostSteps ?? Infinity)) {
      this.unbounded = true;
      return NOWHERE;
    }
    switch (expression.kind) {
      case 'string':
      case 'number':
        return NOWHERE;
      case 'negate':
        yield* this.readValues(yield* this.visit(expression.operand, at, current));
        return NOWHERE;
      case 'binary': {
        const { operator, left, right } = expression;
        const sides = yield* this.visitAll([left, right], at, current);
        if (operator === '|') return sides;
        if (operator !== 'and' && operator !== 'or') yield* this.readValues(sides);
        return NOWHERE;
      }
      case 'call':
        return yield* this.call(expression, at, current);
      case 'filter': {
        const found = yield* this.visit(expression.nodes, at, current);
        for (const predicate of expression.predicates) yield* this.visit(predicate, found, current);
        return found;
      }
      case 'path':
        return yield* this.path(expression, at, current);
    }
  }

  private *visitAll(expressions: readonly Expression[], at: Places, current: Places): Work<Places> {
    let all = NOWHERE;
    for (const expression of expressions) {
      all = joined([all, yield* this.visit(expression, at, current)]);
      this.steps += all.elements.size;
      yield;
    }
    return all;
  }

  private *call(call: Extract<Expression, { kind: 'call' }>, at: Places, current: Places): Work<Places> {
    if (call.name === 'current') return current;
    const given = yield* this.visitAll(argumentsOf(call), at, current);
    if (!IGNORE_VALUES.has(call.name)) yield* this.readValues(given);
    if (call.name !== 'deref') return NOWHERE;
    // Text has the type of its leaf, but an attribute's type is not known here.
    if (given.inside.size > 0) this.unbounded = true;
    const targets: Places[] = [];
    for (const node of given.elements) if ('type' in node) targets.push(yield* this.follow(node.type, node));
    return joined(targets);
  }

  private *follow(type: Type, leaf: NodeSchema): Work<Places> {
    if (type.kind === 'union') {
      const targets: Places[] = [];
      for (const member of type.members) targets.push(yield* this.follow(member, leaf));
      return joined(targets);
    }
    if (type.kind === 'instance-identifier') this.unbounded = true;
    if (type.kind !== 'leafref') return NOWHERE;
    const known = this.followed.get(type) ?? new Map<NodeSchema, Places>();
    this.followed.set(type, known);
    let targets = known.get(leaf);
    if (!targets) {
      targets = places([type.target]);
      known.set(leaf, targets);
      yield* this.readValues(yield* this.borrow(type.path, leaf));
    }
    return targets;
  }

  private *borrow(xpath: XPath, context: NodeSchema): Work<Places> {
    this.borrowed++;
    const found = yield* this.survey(xpath.root, context);
    this.borrowed--;
    return found;
  }

  private *path({ start, steps }: PathExpression, at: Places, current: Places): Work<Places> {
    let found = at;
    if (start === 'root') found = this.reached(places([...current.elements].map(rootOf)));
    else if (start !== 'context') found = yield* this.visit(start, at, current);
    const all = simplified(steps);
    for (const [index, step] of all.entries()) {
      found = this.reached(yield* this.step(step, found));
      yield;
      if (countsItsNodes(step, index === all.length - 1))
        for (const node of found.elements) this.ends.add(node);
      for (const predicate of step.predicates) yield* this.visit(predicate, found, current);
    }
    return found;
  }

  private *step({ axis, test }: Step, from: Places): Work<Places> {
    const { elements, inside } = from;
    if (elements.size + inside.size === 0) return NOWHERE;
    const orSelf = axis.endsWith('self');
    const own = orSelf ? [...elements] : [];
    const ownText = orSelf && allowsText(test) ? [...inside] : [];
    switch (axis) {
      case 'self':
        return places(this.matching(test, own), ownText);
      case 'parent':
        return places(this.matching(test, [...parentsOf(elements), ...inside]));
      case 'ancestor':
      case 'ancestor-or-self':
        return places(
          this.matching(test, [...own, ...inside, ...[...elements, ...inside].flatMap(ancestorsOf)]),
          ownText,
        );
      case 'child':
        return yield* this.down(test, elements, false);
      case 'descendant':
      case 'descendant-or-self':
        return joined([yield* this.down(test, elements, true, own), places([], ownText)]);
      case 'following-sibling':
      case 'preceding-sibling':
        return yield* this.down(test, this.reached(places(parentsOf(elements))).elements, false);
      case 'following':
      case 'preceding':
        return yield* this.down(
          test,
          this.reached(places([...elements, ...inside].map(rootOf))).elements,
          true,
        );
      case 'attribute':
        // A change of annotations is no change of any node.
        this.unbounded = true;
        return places([], elements);
      case 'namespace':
        return NOWHERE;
    }
  }

  private *down(
    test: NodeTest,
    from: ReadonlySet<NodeSchema>,
    deep: boolean,
    own: NodeSchema[] = [],
  ): Work<Places> {
    const below = new Set([...from].flatMap((node) => this.childrenOf(node)));
    for (const node of deep ? below : []) {
      for (const child of this.childrenOf(node)) below.add(child);
      if (due()) yield;
    }
    const found = this.matching(test, [...own, ...below]);
    const texts = allowsText(test) ? [...from, ...(deep ? below : [])].filter(hasValue) : [];
    for (const node of [...found, ...texts]) {
      for (let way: NodeSchema | undefined = node; way && below.has(way); way = way.parent)
        if (!this.entered.has(way)) yield* this.enter(way);
      if (due()) yield;
    }
    // An empty value has no text node.
    yield* this.readValues(places(texts));
    return places(found, texts);
  }

  private childrenOf(node: NodeSchema): NodeSchema[] {
    return [...childSchemas(node), ...this.options.messagesBelow(node)];
  }

  private matching(test: NodeTest, candidates: readonly NodeSchema[]): NodeSchema[] {
    this.steps += candidates.length;
    const found = candidates.filter((node) => matchesSchema(test, node));
    if (found.length === 0 && test.kind === 'name' && test.name && this.borrowed === 0) {
      this.missing.add(test.name);
    }
    return found;
  }

  private reached(found: Places): Places {
    for (const node of [...found.elements, ...found.inside]) {
      this.anchorDepth = Math.min(this.anchorDepth, depthOf(node));
    }
    return found;
  }

  private *readValues({ elements, inside }: Places): Work {
    for (const node of [...elements, ...inside])
      if ('slot' in node && !('children' in node)) this.nodes.add(node);
    for (const node of elements) if (!this.valuesRead.has(node)) yield* this.readBelow(node);
  }

  private *readBelow(node: NodeSchema): Work {
    this.valuesRead.add(node);
    for (const child of this.childrenOf(node)) {
      yield* this.enter(child);
      if (!this.valuesRead.has(child)) yield* this.readBelow(child);
      if (due()) yield;
    }
  }

  /** Notes a node that is stepped down to, and what decides whether it exists without being stored. */
  private *enter(node: NodeSchema): Work {
    if (!('slot' in node) || this.entered.has(node)) return;
    this.entered.add(node);
    this.nodes.add(node);
    if (!canBeImplicit(node)) return;
    const rivals = node.cases.flatMap(({ choice }) => choice.cases.flatMap(({ children }) => children));
    const deciding = node.whens.length > 0 ? [node, ...rivals] : rivals;
    for (const witness of deciding.flatMap(witnessesOf)) this.nodes.add(witness);
    for (const { xpath, context } of node.whens)
      yield* this.borrow(xpath, context === 'self' ? node : node.parent);
  }
}

/** The functions that look only at which nodes there are. */
const IGNORE_VALUES = new Set(['count', 'boolean', 'not', 'name', 'local-name', 'namespace-uri']);

export function* survey(xpath: XPath, context: NodeSchema, options: SurveyOptions): Work<Survey> {
  const surveyor = new Surveyor(options);
  const { elements, inside } = yield* surveyor.survey(xpath.root, context);
  const { nodes, ends, missing, unbounded } = surveyor;
  return {
    nodes,
    anchorDepth: unbounded ? 0 : surveyor.anchorDepth,
    unbounded,
    missing: [...missing],
    results: new Set([...elements, ...inside]),
    ends,
  };
}

/** Errs only on the side of too much. */
export function reachOf(xpath: XPath, context: NodeSchema): Reach {
  const messages = lineageOf(context).filter((node): node is MessageSchema => !('slot' in node));
  const messagesBelow = (node: NodeSchema): MessageSchema[] =>
    messages.filter(({ parent }) => parent === node);
  return runToEnd(survey(xpath, context, { messagesBelow }));
}
