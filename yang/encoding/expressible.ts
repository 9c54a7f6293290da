// What one encoding can say and the other cannot. A writer that streams finds it too late to leave its output whole.

import type { Report } from '../data/errors.js';
import type { Anydata, Entries, Node, Slot } from '../data/node.js';
import { type InstancePath, stepTo } from '../data/path.js';
import { anydataJson } from '../json/writer.js';
import type { AnydataSchema, DataSchema, ParentSchema, Schema, TypedSchema } from '../schema/model.js';
import { descendantsOf } from '../schema/navigate.js';
import { baseTypesOf } from '../schema/types.js';
import { InvalidValue } from '../types/invalid-value.js';
import { describeJson, parseValue } from '../types/parse.js';
import { type Value, valueJson } from '../value.js';
import { Declarations, lexicalValue } from '../xml/path.js';
import { strictScope } from '../xml/values.js';
import { errorAt } from './problems.js';

/** Checks each instance of the wanted leaves, leaf-lists and anydata nodes, and enters no subtree without one. */
function checkValues<S extends TypedSchema | AnydataSchema>(
  root: Schema,
  tree: Node,
  isWanted: (node: DataSchema) => node is S,
  check: (node: S, value: Slot, above: InstancePath) => void,
): void {
  const relevant = new Set(
    [...descendantsOf(root)].filter((node) => [node, ...descendantsOf(node)].some(isWanted)),
  );

  function visit(schema: ParentSchema, node: Node, path: InstancePath): void {
    for (const child of schema.children) {
      const slot = node[child.slot] as Slot | undefined;
      if (slot === undefined || !relevant.has(child)) continue;
      if (child.kind === 'container') visit(child, slot as Node, [...path, stepTo(child)]);
      else if (child.kind === 'list')
        for (const entry of slot as Entries) visit(child, entry, [...path, stepTo(child, entry)]);
      else if (child.kind === 'leaf-list')
        for (const [value] of slot as Entries) check(child as S, value as Value, path);
      else check(child as S, slot, path);
    }
  }

  visit(root, tree, []);
}

/**
 * JSON can tell the string "1" from the number 1, but in XML a union's value is always that of its
 * first member that takes the text (RFC 7951 §6.10). Reports each value that XML would turn into another.
 */
export function checkExpressibleInXml(root: Schema, tree: Node, report: Report): void {
  const isUnion = (node: DataSchema): node is TypedSchema =>
    'type' in node && baseTypesOf(node.type).length > 1;
  checkValues(root, tree, isUnion, (leaf, slot, above) => {
    const value = slot as Value;
    const declarations = new Declarations();
    const text = lexicalValue(leaf.type, value, root, declarations);
    const scope = strictScope(root, [['', leaf.module.namespace], ...declarations.namespaces]);
    const reread = parseValue(leaf.type, text, scope);
    if (reread === value) return;
    const meaning = reread instanceof InvalidValue ? 'nothing' : describeJson(valueJson(reread));
    const why = `in XML, ${describeJson(valueJson(value))} would be read as ${meaning}, another member of its union.`;
    report(
      errorAt([...above, stepTo(leaf, [value])], {
        tag: 'invalid-value',
        what: 'Cannot convert the value',
        why,
      }),
    );
  });
}

/** Throws the Refusal that `encodeJson` would, at anydata that came as XML. */
export function assertExpressibleInJson(root: Schema, tree: Node): void {
  const isAnydata = (node: DataSchema): node is AnydataSchema => node.kind === 'anydata';
  checkValues(root, tree, isAnydata, (node, content) => anydataJson(node, content as Anydata));
}
