// Anydata that came as XML, as JSON. Without a schema, values are strings and only a repeat makes an array.

import { addTo } from '../../base/index.js';
import { Refusal } from '../data/errors.js';
import type { XmlElement } from '../data/node.js';
import type { AnydataSchema } from '../schema/model.js';
import { rootOf, schemaPath } from '../schema/navigate.js';
import { mapPrefixes } from '../types/xpath-text.js';
import type { Json } from '../value.js';
import { childElements, textOf } from '../xml/element.js';
import { strictScope } from '../xml/values.js';
import { isBlank } from '../xml/whitespace.js';

/** Throws a Refusal for what JSON has no place for. */
export function jsonFromElement(node: AnydataSchema, content: XmlElement): Json {
  const schema = rootOf(node);

  function refuse(why: string): never {
    const message = `The content of ${schemaPath(node)} cannot be written as JSON: ${why}`;
    throw new Refusal({ tag: 'operation-not-supported', message });
  }

  function memberName({ namespace, name }: XmlElement, parent: XmlElement): string {
    if (namespace === parent.namespace) return name;
    const module = schema.modulesByNamespace.get(namespace);
    return module
      ? `${module.name}:${name}`
      : refuse(`no loaded module has the namespace "${namespace}" of <${name}>.`);
  }

  function toJson(element: XmlElement): Json {
    const children = childElements(element);
    const text = textOf(element);
    if (element.attributes.length > 0) refuse(`<${element.name}> has attributes.`);
    if (children.length === 0 && (element !== content || !isBlank(text))) {
      if (element === content && !node.anyxml) refuse('it is text, and anydata must be an object.');
      const scope = strictScope(schema, element.prefixes);
      return text === '' ? [null] : mapPrefixes(text, (prefix) => scope.moduleFor(prefix)?.name ?? prefix);
    }
    if (!isBlank(text)) refuse(`<${element.name}> mixes text with elements.`);
    const members = new Map<string, Json[]>();
    for (const child of children) addTo(members, memberName(child, element), toJson(child));
    return Object.fromEntries(
      Array.from(members, ([name, values]) => [name, values.length > 1 ? values : values[0]]),
    );
  }

  return toJson(content);
}
