// Anydata that came as JSON, as XML. Without a schema that is not always possible (RFC 7951 §5.5).

import { due, quoted, runToEnd, type Work } from '../../base/index.js';
import { Refusal } from '../data/errors.js';
import type { XmlElement } from '../data/node.js';
import type { AnydataSchema, Schema } from '../schema/model.js';
import { rootOf, schemaPath } from '../schema/navigate.js';
import { mapPrefixes } from '../types/xpath-text.js';
import { isEmptyValue, isJsonArray, isJsonObject, type Json } from '../value.js';
import { isXmlText } from './escape.js';
import type { Prefixes } from './namespaces.js';

const MEMBER_NAME = /^(?:([^:]+):)?([A-Za-z_][\w.-]*)$/;

class Inexpressible extends Refusal {
  constructor(
    node: AnydataSchema,
    readonly why: string,
  ) {
    const message = `The content of ${schemaPath(node)} cannot be written as XML: ${why}`;
    super({ tag: 'operation-not-supported', message });
  }
}

/** The text may be an identity or a path, and then its module names need declaring. */
function prefixesIn(text: string, schema: Schema): Prefixes {
  const found = new Map<string, string>();
  mapPrefixes(text, (name) => {
    const module = schema.modules.get(name);
    if (module) found.set(name, module.namespace);
    return name;
  });
  return [...found];
}

/** Members become elements and arrays repeat them. Throws a Refusal for what that cannot express. */
function buildElement(node: AnydataSchema, content: Json): Work<XmlElement> {
  const schema = rootOf(node);

  function refuse(why: string): never {
    throw new Inexpressible(node, why);
  }

  function* addMember(children: XmlElement[], member: string, json: Json, inherited: string): Work {
    const [, module, name = refuse(`${quoted(member)} is not the name of a node.`)] =
      MEMBER_NAME.exec(member) ?? [];
    const namespace = module ? schema.modules.get(module)?.namespace : inherited;
    if (namespace === undefined) refuse(`the module "${module}" is not loaded, so its namespace is unknown.`);
    for (const item of isJsonArray(json) && !isEmptyValue(json) ? json : [json])
      children.push(yield* toElement(namespace, name, item));
  }

  function* toElement(namespace: string, name: string, json: Json): Work<XmlElement> {
    const element = { namespace, name, attributes: [], prefixes: [] };
    if (due()) yield;
    if (isJsonObject(json)) {
      const children: XmlElement[] = [];
      for (const [member, value] of Object.entries(json))
        if (value !== undefined) yield* addMember(children, member, value, namespace);
      return { ...element, children };
    }
    if (json === '' || isEmptyValue(json)) return { ...element, children: [] };
    if (json === null || isJsonArray(json)) refuse(`"${name}" holds ${json ? 'a bare array' : 'null'}.`);
    if (!isXmlText(String(json))) refuse(`"${name}" holds a character that XML does not allow.`);
    return { ...element, prefixes: prefixesIn(String(json), schema), children: [String(json)] };
  }

  return toElement(node.module.namespace, node.name, content);
}

/** `buildElement` without a pause. */
export function elementFromJson(node: AnydataSchema, content: Json): XmlElement {
  return runToEnd(buildElement(node, content));
}

/** Why `buildElement` would refuse the content, if it would. */
export function* findObstacleToXml(node: AnydataSchema, content: Json): Work<string | undefined> {
  try {
    yield* buildElement(node, content);
    return undefined;
  } catch (error) {
    if (error instanceof Inexpressible) return `its content cannot be written as XML: ${error.why}`;
    throw error;
  }
}
