// Small random edits for any schema. Values come from a tiny pool, so that they often meet.
import fc from 'fast-check';
import { isKey } from '../../yang/schema/navigate.js';

function valuesOf(type, extra: string[]): string[] {
  switch (type.kind) {
    case 'leafref':
      return valuesOf(type.target.type, extra);
    case 'union':
      return type.members.flatMap((member) => valuesOf(member, extra));
    case 'enumeration':
      return [...type.enums.keys()];
    case 'integer':
      return ['1', '2', '3'];
    case 'boolean':
      return ['true', 'false'];
    case 'empty':
      return [''];
    case 'instance-identifier':
      return extra;
    default:
      return ['a', 'b', 'c'];
  }
}

const operation = fc.constantFrom(
  '',
  '',
  '',
  '',
  '',
  '',
  ' nc:operation="remove"',
  ' nc:operation="remove"',
  ' nc:operation="replace"',
);

function element(schema, identifiers: string[]) {
  const value = (leaf) => fc.constantFrom(...valuesOf(leaf.type, identifiers));
  const insert = schema.userOrdered
    ? fc.constantFrom('', ' yang:insert="first"', ' yang:insert="last"')
    : fc.constant('');
  const tag = (attributes: string, content: string) =>
    `<${schema.name}${attributes}>${content}</${schema.name}>`;
  const isInterior = 'children' in schema;
  const keys = fc.tuple(
    ...(schema.keys ?? []).map((key) => value(key).map((text) => `<${key.name}>${text}</${key.name}>`)),
  );
  const content = isInterior ? children(schema, identifiers) : value(schema);
  return fc
    .tuple(operation, insert, keys, content)
    .map(([op, place, keyElements, inner]) =>
      op.includes('remove')
        ? tag(op, isInterior ? keyElements.join('') : inner)
        : tag(op + place, keyElements.join('') + inner),
    );
}

function children(parent, identifiers: string[]) {
  const elements = parent.children
    .filter((child) => child.config && !isKey(child))
    .map((child) => element(child, identifiers));
  if (elements.length === 0) return fc.constant('');
  const indexes = fc.uniqueArray(fc.nat(elements.length - 1), { minLength: 1, maxLength: 2 });
  return indexes
    .chain((chosen) => fc.tuple(...chosen.map((index) => elements[index])))
    .map((parts) => parts.join(''));
}

/** XML without namespaces. `identifiers` are the values for instance-identifier leaves. */
export const randomEdit = (schema, identifiers: string[] = []) => children(schema, identifiers);
