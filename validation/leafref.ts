// What a leafref's path says about where its targets are, worked out once per schema.

import type { DataSchema, Expression, NodeSchema, TypedSchema, TypeOfKind, XPath } from '../yang/index.js';
import { depthOf, isRepeated, lineageOf, membersOf } from '../yang/index.js';

export interface Leafref {
  readonly source: TypedSchema;
  readonly type: TypeOfKind<'leafref'>;
  /** The depth at which the path turns downwards. Source and target share their ancestor there. */
  readonly anchorDepth: number;
  /** How many levels that is above the source. */
  readonly ascent: number;
  /** The nodes from there down to the target. */
  readonly descent: readonly DataSchema[];
  /** The right-hand sides of its predicates. */
  readonly operands: readonly XPath[];
  /** The path has the form of RFC 7950 §9.9.2: up, then down, with predicates on keys only. */
  readonly regular: boolean;
}

/** The value that a predicate of the form `key = value` demands of a list's key. */
function keyOperand(predicate: Expression, list: NodeSchema | undefined): Expression | undefined {
  if (predicate.kind !== 'binary' || predicate.operator !== '=' || list?.kind !== 'list') return undefined;
  const { left, right } = predicate;
  if (left.kind !== 'path' || left.start !== 'context' || left.steps.length !== 1) return undefined;
  const test = left.steps[0]?.test;
  return test?.kind === 'name' && list.keys.some(({ name }) => name === test.name) ? right : undefined;
}

function analyse(source: TypedSchema, type: TypeOfKind<'leafref'>): Leafref {
  const { root } = type.path;
  const steps = root.kind === 'path' ? root.steps : [];
  const down = steps.filter(({ axis }) => axis === 'child');
  const anchorDepth = depthOf(type.target) - down.length;
  const descent = lineageOf(type.target).slice(anchorDepth) as DataSchema[];
  const operands = down.flatMap(({ predicates }, index) =>
    predicates.map((each) => keyOperand(each, descent[index])),
  );
  const regular =
    root.kind === 'path' &&
    typeof root.start === 'string' &&
    steps.slice(0, steps.length - down.length).every(({ axis }) => axis === 'parent') &&
    descent.every((node) => 'slot' in node) &&
    operands.every(Boolean);
  return {
    source,
    type,
    anchorDepth,
    ascent: depthOf(source) - anchorDepth,
    descent,
    operands: operands.flatMap((operand) => (operand ? [{ ...type.path, root: operand }] : [])),
    regular,
  };
}

const known = new WeakMap<TypedSchema, readonly Leafref[]>();

/** Those of a leaf's type, or of its union's members, that require an instance. */
export function leafrefsOf(source: TypedSchema): readonly Leafref[] {
  let leafrefs = known.get(source);
  if (!leafrefs) {
    leafrefs = membersOf(source.type).flatMap((type) =>
      type.kind === 'leafref' && type.requireInstance ? [analyse(source, type)] : [],
    );
    known.set(source, leafrefs);
  }
  return leafrefs;
}

/** Whether any instance of the target below the anchor will do. */
export function isPlain(leafref: Leafref): boolean {
  return leafref.regular && leafref.operands.length === 0;
}

/** Whether finding a target by its value means looking through a list, as it is not the list's first key. */
export function needsSearch({ descent }: Leafref): boolean {
  return descent.some((node, index) => node.kind === 'list' && node.keys[0] !== descent[index + 1]);
}

/** Whether one instance of the anchor can hold many sources. */
export function hasManySources({ source, anchorDepth }: Leafref): boolean {
  return lineageOf(source).slice(anchorDepth).some(isRepeated);
}
