// RFC 7950 §10.
import type { Cursor } from '../data/cursor.js';
import type { Type, TypeOfKind } from '../schema/model.js';
import { rootOf } from '../schema/navigate.js';
import { instancePathOf } from '../types/instance-identifier.js';
import { membersFor, resolvedType } from '../types/parse.js';
import { compilePattern, type PatternOptions } from '../types/pattern.js';
import { valueText } from '../value.js';
import type { Expression, Step, XPath } from './ast.js';
import { ifShown, isUnaltered } from './axes.js';
import { type Compiler, type Context, initialContext, type Scene, type View } from './context.js';
import { type FunctionCompiler, onStrings } from './core-functions.js';
import { moduleFor } from './literals.js';
import { firstOf, NO_NODES, type Nodes, valueTypeOf } from './nodes.js';

/** The type that the node's value has, with unions and leafrefs looked through. */
function actualType(node: Cursor | undefined): Type | undefined {
  const type = node && valueTypeOf(node);
  return node && type && resolvedType(type, node.value, rootOf(node.schema));
}

const targetPaths = new WeakMap<Type, XPath>();

function equalToCurrent(step: Step, steps: readonly Step[]): Step {
  const left: Expression = { kind: 'path', start: 'context', steps };
  const right: Expression = { kind: 'call', name: 'current', args: [] };
  return { ...step, predicates: [...step.predicates, { kind: 'binary', operator: '=', left, right }] };
}

/** A leafref's path, narrowed to the nodes with its value in a way that lets a key be looked up. */
function targetPath(type: TypeOfKind<'leafref'>): XPath {
  const { path } = type;
  const known = targetPaths.get(type);
  if (known || path.root.kind !== 'path') return known ?? path;
  const last = path.root.steps.slice(-1);
  const steps = [
    ...path.root.steps.slice(0, -2),
    ...path.root.steps
      .slice(-2, -1)
      .map((step) => (type.target.kind === 'leaf' ? equalToCurrent(step, last) : step)),
    ...last.map((step) => equalToCurrent(step, [])),
  ];
  const narrowed = { ...path, root: { ...path.root, steps } };
  targetPaths.set(type, narrowed);
  return narrowed;
}

function identifiedBy(node: Cursor, scene: Scene): Nodes {
  let found: Cursor | undefined = node.root;
  for (const step of instancePathOf(valueText(node.value), rootOf(node.schema))) {
    if (step.schema === scene.message?.schema) found = scene.message;
    else if ('slot' in step.schema && isUnaltered(scene, step.schema)) found = found.follow([step]);
    else found = undefined;
    found &&= ifShown(found, scene);
    if (!found) return NO_NODES;
  }
  return [found];
}

function dereference(node: Cursor | undefined, { scene }: Context, compiler: Compiler): Nodes {
  const type = node && valueTypeOf(node);
  if (!node || !type) return NO_NODES;
  // In a union, a reference that lacks the instance it requires gives way to the next member (§9.12).
  for (const member of membersFor(type, node.value, rootOf(node.schema))) {
    if (member.kind !== 'leafref' && member.kind !== 'instance-identifier') break;
    const targets = (): Nodes =>
      member.kind === 'leafref'
        ? compiler.other(targetPath(member))(initialContext(node, scene))
        : identifiedBy(node, scene);
    if (member === type || !member.requireInstance || firstOf(targets())) return targets();
  }
  return NO_NODES;
}

function derivedFrom(orSelf: boolean): FunctionCompiler {
  return (compiler, argument, identity) => {
    const [nodes, string] = [compiler.nodes(argument), compiler.string(identity)];
    return (context) => {
      const text = string(context);
      const colon = text.indexOf(':');
      for (const node of nodes(context)) {
        if (!node || actualType(node)?.kind !== 'identityref') continue;
        const module = moduleFor(compiler.xpath, colon < 0 ? undefined : text.slice(0, colon), node.schema);
        const base = `${module?.name}:${text.slice(colon + 1)}`;
        if (orSelf && node.value === base) return true;
        if (rootOf(node.schema).identities.get(valueText(node.value))?.ancestors.has(base)) return true;
      }
      return false;
    };
  };
}

const STEPS_PER_PATTERN = 1000;

const reMatch: FunctionCompiler = (compiler, subject, pattern) => {
  let view: View | undefined;
  let last: { source: string; matches: (text: string) => boolean } | undefined;
  const match = onStrings((text, source) => {
    if (last?.source !== source)
      last = {
        source,
        matches: patternOrNothing(source, {
          limits: compiler.xpath.limits,
          spend: (steps) => view?.spend(steps),
        }),
      };
    return last.matches(text);
  })(compiler, subject, pattern);
  return (context) => {
    view = context.scene.view;
    if (pattern.kind !== 'string') view?.spend(STEPS_PER_PATTERN);
    const matches = match(context);
    // A compiled expression outlives the read, and must not keep its snapshot.
    view = undefined;
    return matches;
  };
};

/** The parser refuses a bad pattern that is written out. One that comes from data matches nothing. */
function patternOrNothing(source: string, options: PatternOptions): (text: string) => boolean {
  try {
    return compilePattern(source, options);
  } catch (error) {
    if (error instanceof SyntaxError) return () => false;
    throw error;
  }
}

export const YANG_FUNCTIONS = {
  current: () => (context) => [context.current],
  're-match': reMatch,
  deref: (compiler, argument) => {
    const nodes = compiler.nodes(argument);
    return (context) => dereference(firstOf(nodes(context)), context, compiler);
  },
  'derived-from': derivedFrom(false),
  'derived-from-or-self': derivedFrom(true),
  'enum-value': (compiler, argument) => {
    const nodes = compiler.nodes(argument);
    return (context) => {
      const node = firstOf(nodes(context));
      const type = actualType(node);
      return (
        (node && type?.kind === 'enumeration' ? type.enums.get(valueText(node.value)) : undefined) ??
        Number.NaN
      );
    };
  },
  'bit-is-set': (compiler, argument, bit) => {
    const [nodes, name] = [compiler.nodes(argument), compiler.string(bit)];
    return (context) => {
      const node = firstOf(nodes(context));
      if (!node || node.value === '' || actualType(node)?.kind !== 'bits') return false;
      return valueText(node.value).split(' ').includes(name(context));
    };
  },
} satisfies Record<string, FunctionCompiler>;
