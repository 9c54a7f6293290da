// What an expression can read, found by evaluating it on the schema in place of the data.

import type { DataSchema, MessageSchema, NodeSchema, Type } from '../schema/model.js';
import { childSchemas, depthOf, descendantsOf, lineageOf, rootOf } from '../schema/navigate.js';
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
  /** For each missing name, the nodes that its step could have found. */
  readonly alternatives: ReadonlyMap<string, readonly NodeSchema[]>;
}

export interface SurveyOptions {
  /** The operations or notifications that are children of a node. */
  messagesBelow(parent: NodeSchema): readonly MessageSchema[];
  spend?(steps: number): void;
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
  return places(
    all.flatMap(({ elements }) => [...elements]),
    all.flatMap(({ inside }) => [...inside]),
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

function canBeImplicit(node: DataSchema): boolean {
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
  readonly alternatives = new Map<string, readonly NodeSchema[]>();
  anchorDepth = Infinity;
  unbounded = false;
  private readonly entered = new Set<DataSchema>();
  private readonly followed = new Map<Type, Map<NodeSchema, Places>>();
  /** Above zero within another expression that this one depends on. */
  private borrowed = 0;

  constructor(private readonly options: SurveyOptions) {}

  survey(expression: Expression, context: NodeSchema): Places {
    const start = this.reached(places([context]));
    return this.visit(expression, start, start);
  }

  private visit(expression: Expression, at: Places, current: Places): Places {
    const read = (part: Expression): void => this.readValues(this.visit(part, at, current));
    switch (expression.kind) {
      case 'string':
      case 'number':
        return NOWHERE;
      case 'negate':
        read(expression.operand);
        return NOWHERE;
      case 'binary': {
        const { operator, left, right } = expression;
        const sides = joined([this.visit(left, at, current), this.visit(right, at, current)]);
        if (operator === '|') return sides;
        if (operator !== 'and' && operator !== 'or') this.readValues(sides);
        return NOWHERE;
      }
      case 'call':
        return this.call(expression, at, current);
      case 'filter': {
        const found = this.visit(expression.nodes, at, current);
        for (const predicate of expression.predicates) this.visit(predicate, found, current);
        return found;
      }
      case 'path':
        return this.path(expression, at, current);
    }
  }

  private call(call: Extract<Expression, { kind: 'call' }>, at: Places, current: Places): Places {
    if (call.name === 'current') return current;
    const given = joined(argumentsOf(call).map((argument) => this.visit(argument, at, current)));
    if (!IGNORE_VALUES.has(call.name)) this.readValues(given);
    if (call.name !== 'deref') return NOWHERE;
    // Text has the type of its leaf, but an attribute's type is not known here.
    if (given.inside.size > 0) this.unbounded = true;
    return joined(
      [...given.elements].map((node) => ('type' in node ? this.follow(node.type, node) : NOWHERE)),
    );
  }

  private follow(type: Type, leaf: NodeSchema): Places {
    if (type.kind === 'union') return joined(type.members.map((member) => this.follow(member, leaf)));
    if (type.kind === 'instance-identifier') this.unbounded = true;
    if (type.kind !== 'leafref') return NOWHERE;
    const known = this.followed.get(type) ?? new Map<NodeSchema, Places>();
    this.followed.set(type, known);
    let targets = known.get(leaf);
    if (!targets) {
      targets = places([type.target]);
      known.set(leaf, targets);
      this.readValues(this.borrow(type.path, leaf));
    }
    return targets;
  }

  private borrow(xpath: XPath, context: NodeSchema): Places {
    this.borrowed++;
    const found = this.survey(xpath.root, context);
    this.borrowed--;
    return found;
  }

  private path({ start, steps }: PathExpression, at: Places, current: Places): Places {
    let found = at;
    if (start === 'root') found = this.reached(places([...current.elements].map(rootOf)));
    else if (start !== 'context') found = this.visit(start, at, current);
    const all = simplified(steps);
    for (const [index, step] of all.entries()) {
      found = this.reached(this.step(step, found));
      if (countsItsNodes(step, index === all.length - 1))
        for (const node of found.elements) this.ends.add(node);
      for (const predicate of step.predicates) this.visit(predicate, found, current);
    }
    return found;
  }

  private step({ axis, test }: Step, from: Places): Places {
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
        return this.down(test, elements, false);
      case 'descendant':
      case 'descendant-or-self':
        return joined([this.down(test, elements, true, own), places([], ownText)]);
      case 'following-sibling':
      case 'preceding-sibling':
        return this.down(test, this.reached(places(parentsOf(elements))).elements, false);
      case 'following':
      case 'preceding':
        return this.down(test, this.reached(places([...elements, ...inside].map(rootOf))).elements, true);
      case 'attribute':
        // A change of annotations is no change of any node.
        this.unbounded = true;
        return places([], elements);
      case 'namespace':
        return NOWHERE;
    }
  }

  private down(test: NodeTest, from: ReadonlySet<NodeSchema>, deep: boolean, own: NodeSchema[] = []): Places {
    const below = new Set([...from].flatMap((node) => this.childrenOf(node)));
    if (deep) for (const node of below) for (const child of this.childrenOf(node)) below.add(child);
    const found = this.matching(test, [...own, ...below]);
    const texts = allowsText(test) ? [...from, ...(deep ? below : [])].filter(hasValue) : [];
    for (const node of [...found, ...texts]) {
      for (let way: NodeSchema | undefined = node; way && below.has(way); way = way.parent) this.enter(way);
    }
    // An empty value has no text node.
    this.readValues(places(texts));
    return places(found, texts);
  }

  private childrenOf(node: NodeSchema): NodeSchema[] {
    return [...childSchemas(node), ...this.options.messagesBelow(node)];
  }

  private matching(test: NodeTest, candidates: readonly NodeSchema[]): NodeSchema[] {
    this.options.spend?.(candidates.length);
    const found = candidates.filter((node) => matchesSchema(test, node));
    if (found.length === 0 && test.kind === 'name' && test.name && this.borrowed === 0) {
      this.alternatives.set(test.name, candidates);
    }
    return found;
  }

  private reached(found: Places): Places {
    for (const node of [...found.elements, ...found.inside]) {
      this.anchorDepth = Math.min(this.anchorDepth, depthOf(node));
    }
    return found;
  }

  private readValues({ elements, inside }: Places): void {
    for (const node of [...elements, ...inside])
      if ('slot' in node && !('children' in node)) this.nodes.add(node);
    for (const node of elements) {
      for (const below of descendantsOf(node)) {
        this.options.spend?.(1);
        this.enter(below);
      }
      for (const message of this.messagesWithin(node)) this.readValues(places([message]));
    }
  }

  private messagesWithin(node: NodeSchema): MessageSchema[] {
    return [node, ...descendantsOf(node)].flatMap((parent) => this.options.messagesBelow(parent));
  }

  /** Notes a node that is stepped down to, and what decides whether it exists without being stored. */
  private enter(node: NodeSchema): void {
    if (!('slot' in node) || this.entered.has(node)) return;
    this.entered.add(node);
    this.nodes.add(node);
    if (!canBeImplicit(node)) return;
    const rivals = node.cases.flatMap(({ choice }) => choice.cases.flatMap(({ children }) => children));
    const deciding = node.whens.length > 0 ? [node, ...rivals] : rivals;
    for (const witness of deciding.flatMap(witnessesOf)) this.nodes.add(witness);
    for (const { xpath, context } of node.whens) this.borrow(xpath, context === 'self' ? node : node.parent);
  }
}

/** The functions that look only at which nodes there are. */
const IGNORE_VALUES = new Set(['count', 'boolean', 'not', 'name', 'local-name', 'namespace-uri']);

export function survey(xpath: XPath, context: NodeSchema, options: SurveyOptions): Survey {
  const surveyor = new Surveyor(options);
  const { elements, inside } = surveyor.survey(xpath.root, context);
  const { nodes, ends, alternatives, unbounded } = surveyor;
  return {
    nodes,
    anchorDepth: unbounded ? 0 : surveyor.anchorDepth,
    unbounded,
    missing: [...alternatives.keys()],
    results: new Set([...elements, ...inside]),
    ends,
    alternatives,
  };
}

/** Errs only on the side of too much. */
export function reachOf(xpath: XPath, context: NodeSchema): Reach {
  const messages = lineageOf(context).filter((node): node is MessageSchema => !('slot' in node));
  return survey(xpath, context, {
    messagesBelow: (node) => messages.filter(({ parent }) => parent === node),
  });
}
