// RFC 7950 §10.

import type { Work } from '../../base/index.js';
import type { Cursor } from '../data/cursor.js';
import type { Type, TypeOfKind } from '../schema/model.js';
import { rootOf } from '../schema/navigate.js';
import { instancePathOf } from '../types/instance-identifier.js';
import { membersFor, resolvedType } from '../types/parse.js';
import { valueText } from '../value.js';
import type { Expression, Step, XPath } from './ast.js';
import { ifShown, isUnaltered } from './axes.js';
import { type Compiler, type Context, initialContext, mapValue, mapValues, type Scene } from './context.js';
import { compileFirst, type FunctionCompiler } from './core-functions.js';
import { moduleFor } from './literals.js';
import { firstOf, NO_NODES, type Nodes, valueTypeOf } from './nodes.js';
import { andThen, begin, finish, flatten, some } from './pausing.js';
import { reMatch } from './re-match.js';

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

function* dereference(node: Cursor | undefined, { scene }: Context, compiler: Compiler): Work<Nodes> {
  const type = node && valueTypeOf(node);
  if (!node || !type) return NO_NODES;
  // In a union, a reference that lacks the instance it requires gives way to the next member (§9.12).
  for (const member of membersFor(type, node.value, rootOf(node.schema))) {
    if (member.kind !== 'leafref' && member.kind !== 'instance-identifier') break;
    const targets = (): Nodes =>
      member.kind === 'leafref'
        ? compiler.other(targetPath(member))(initialContext(node, scene))
        : identifiedBy(node, scene);
    if (member === type || !member.requireInstance || (yield* finish(firstOf(targets(), scene.meter))))
      return targets();
  }
  return NO_NODES;
}

function derivedFrom(orSelf: boolean): FunctionCompiler {
  return (compiler, argument, identity) => {
    const [nodes, string] = [compiler.nodes(argument), compiler.string(identity)];
    return mapValue(string, (text, context) => {
      const colon = text.indexOf(':');
      const isDerived = (node: Cursor): boolean => {
        if (actualType(node)?.kind !== 'identityref') return false;
        const module = moduleFor(compiler.xpath, colon < 0 ? undefined : text.slice(0, colon), node.schema);
        const base = `${module?.name}:${text.slice(colon + 1)}`;
        if (orSelf && node.value === base) return true;
        return rootOf(node.schema).identities.get(valueText(node.value))?.ancestors.has(base) === true;
      };
      return some(nodes(context), isDerived, context.scene.meter);
    });
  };
}

export const YANG_FUNCTIONS = {
  current: () => (context) => [context.current],
  're-match': reMatch,
  deref: (compiler, argument) => {
    const first = compileFirst(argument, compiler);
    return (context) =>
      flatten(andThen(first(context), (node) => begin(dereference(node, context, compiler))));
  },
  'derived-from': derivedFrom(false),
  'derived-from-or-self': derivedFrom(true),
  'enum-value': (compiler, argument) =>
    mapValue(compileFirst(argument, compiler), (node) => {
      const type = actualType(node);
      return (
        (node && type?.kind === 'enumeration' ? type.enums.get(valueText(node.value)) : undefined) ??
        Number.NaN
      );
    }),
  'bit-is-set': (compiler, argument, bit) =>
    mapValues(compileFirst(argument, compiler), compiler.string(bit), (node, name) => {
      if (!node || node.value === '' || actualType(node)?.kind !== 'bits') return false;
      return valueText(node.value).split(' ').includes(name);
    }),
} satisfies Record<string, FunctionCompiler>;
