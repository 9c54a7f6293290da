import type { Report } from '../data/errors.js';
import type { Entries, Node } from '../data/node.js';
import { type InstancePath, stepTo } from '../data/path.js';
import { errorAt } from '../encoding/problems.js';
import type { DataSchema, ParentSchema, Schema, TypedSchema } from '../schema/model.js';
import { descendantsOf } from '../schema/navigate.js';
import { baseTypesOf } from '../schema/types.js';
import { InvalidValue } from '../types/invalid-value.js';
import { describeJson, parseValue } from '../types/parse.js';
import { type Value, valueJson } from '../value.js';
import { Declarations, lexicalValue } from './path.js';
import { strictScope } from './values.js';

const isUnion = (node: DataSchema): boolean => 'type' in node && baseTypesOf(node.type).length > 1;

/**
 * JSON can tell the string "1" from the number 1, but in XML a union's value is always that of its
 * first member that takes the text (RFC 7951 §6.10). Reports each value that XML would turn into another.
 */
export function checkExpressibleInXml(root: Schema, tree: Node, report: Report): void {
  const relevant = new Set(
    [...descendantsOf(root)].filter((node) => [node, ...descendantsOf(node)].some(isUnion)),
  );

  function check(leaf: TypedSchema, value: Value, above: InstancePath): void {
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
  }

  function visit(schema: ParentSchema, node: Node, path: InstancePath): void {
    for (const child of schema.children) {
      const slot = node[child.slot];
      if (slot === undefined || !relevant.has(child)) continue;
      if (child.kind === 'leaf') check(child, slot as Value, path);
      else if (child.kind === 'container') visit(child, slot as Node, [...path, stepTo(child)]);
      else if (child.kind === 'leaf-list')
        for (const [value] of slot as Entries) check(child, value as Value, path);
      else if (child.kind === 'list') {
        for (const entry of slot as Entries) visit(child, entry, [...path, stepTo(child, entry)]);
      }
    }
  }

  visit(root, tree, []);
}
