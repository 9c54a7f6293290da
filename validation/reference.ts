import type { Cursor, DataSchema, Entries, Report, Type, TypedSchema } from '../yang/index.js';
import {
  ancestorAbove,
  describePath,
  instancePathOf,
  membersFor,
  requiresInstance,
  rootOf,
  schemaPath,
  selectNodes,
  type Value,
  valueText,
} from '../yang/index.js';
import { isPlain, type Leafref, leafrefsOf, needsSearch } from './leafref.js';

/** Says whether an instance of `target` below `anchor` has the value, without a search. */
export type TargetLookUp = (target: TypedSchema, anchor: Cursor, value: Value) => boolean;

function holds(from: Cursor, descent: readonly DataSchema[], index: number, value: Value): boolean {
  const node = descent[index];
  if (!node) return from.value === value;
  const isLast = index === descent.length - 1;
  if (node.kind === 'leaf-list' || (node.kind === 'list' && !isLast && node.keys[0] === descent[index + 1])) {
    const [first] = (from.slot(node) as Entries | undefined)?.startingWith([value]) ?? [];
    return first !== undefined;
  }
  if (node.kind !== 'list') {
    const only = from.instance(node);
    return only !== undefined && holds(only, descent, index + 1, value);
  }
  for (const instance of from.instances(node)) if (holds(instance, descent, index + 1, value)) return true;
  return false;
}

function targetExists(leaf: Cursor, leafref: Leafref, lookUp: TargetLookUp | undefined): boolean {
  const { type, ascent, descent } = leafref;
  if (!isPlain(leafref)) return selectNodes(type.path, leaf).some((target) => target.value === leaf.value);
  const anchor = ancestorAbove(leaf, ascent);
  if (lookUp && needsSearch(leafref)) return lookUp(type.target, anchor, leaf.value);
  return holds(anchor, descent, 0, leaf.value);
}

/** RFC 7950 §15.5. In a union, it is enough that one member takes the value (§9.12). */
export function checkReference(leaf: Cursor, report: Report, lookUp?: TargetLookUp): boolean {
  const schema = leaf.schema as TypedSchema;
  const isSatisfied = (type: Type): boolean => {
    if (!requiresInstance(type)) return true;
    const leafref = leafrefsOf(schema).find((each) => each.type === type);
    if (leafref) return targetExists(leaf, leafref, lookUp);
    return leaf.root.follow(instancePathOf(valueText(leaf.value), rootOf(schema))) !== undefined;
  };
  const members =
    schema.type.kind === 'union' ? membersFor(schema.type, leaf.value, rootOf(schema)) : [schema.type];
  if (members.some(isSatisfied)) return true;

  const path = leaf.path();
  const targets = members.flatMap((type) => (type.kind === 'leafref' ? [schemaPath(type.target)] : []));
  const where = targets.length > 0 ? ` in ${targets.join(' or ')}` : '';
  report({
    tag: 'data-missing',
    appTag: 'instance-required',
    path,
    message: `${describePath(path)} refers to "${valueText(leaf.value)}", which does not exist${where}.`,
  });
  return false;
}
