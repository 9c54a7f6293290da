// Data as JSON: RFC 7951, with the metadata of RFC 7952 §5.2.

import { type Annotations, type Anydata, type Entries, metadataOf, type Node } from '../data/node.js';
import { modelledContent } from '../encoding/anydata.js';
import type { AnydataSchema, DataSchema, NodeSchema, ParentSchema } from '../schema/model.js';
import { memberName, rootOf } from '../schema/navigate.js';
import { isJsonObject, type Json, type JsonObject, setMember, type Value, valueJson } from '../value.js';
import { replayContent } from '../xml/element.js';
import { XmlDataReader } from '../xml/reader.js';
import { jsonFromElement } from './from-xml.js';

function metadataObject(annotations: Annotations | undefined): JsonObject | undefined {
  if (!annotations) return undefined;
  return Object.fromEntries(
    Array.from(annotations, ([{ module, name }, value]) => [`${module.name}:${name}`, valueJson(value)]),
  );
}

function ownMetadata(schema: NodeSchema, node: Node): JsonObject | undefined {
  return metadataObject(metadataOf(schema, node)?.get(schema));
}

function anydataJson(schema: AnydataSchema, content: Anydata): Json {
  if (content.format === 'json') return content.json;
  const { element } = content;
  const root = rootOf(schema);
  const tree = modelledContent(root, (report) => {
    const reader = new XmlDataReader(root, { report, state: true });
    replayContent(element, reader);
    return element.attributes.length === 0 ? reader.fragments : [];
  });
  return tree
    ? toJson(root, tree)
    : jsonFromElement(schema, { ...element, namespace: schema.module.namespace });
}

/** A child's value, and the metadata that stands beside it as "@name". */
function memberOf(child: DataSchema, node: Node): [value: Json, beside?: Json | undefined] {
  const slot = node[child.slot];
  const metadata = metadataObject(metadataOf(child.parent, node)?.get(child));
  switch (child.kind) {
    case 'leaf':
      return [valueJson(slot as Value), metadata];
    case 'container':
      return [toJson(child, slot as Node)];
    case 'list':
      return [Array.from(slot as Entries, (entry) => toJson(child, entry))];
    case 'leaf-list': {
      const entries = [...(slot as Entries)];
      const beside = entries.map((entry) => ownMetadata(child, entry) ?? null);
      return [entries.map(([value]) => valueJson(value as Value)), beside.some(Boolean) ? beside : undefined];
    }
    case 'anydata': {
      const json = anydataJson(child, slot as Anydata);
      return metadata && !child.anyxml && isJsonObject(json)
        ? [{ '@': metadata, ...json }]
        : [json, metadata];
    }
  }
}

/** Throws a Refusal at anydata that came as XML and that JSON cannot express. */
export function toJson(parent: ParentSchema, node: Node): JsonObject {
  const members: Record<string, Json> = {};
  const metadata = ownMetadata(parent, node);
  if (metadata) members['@'] = metadata;
  for (const child of parent.children) {
    if (node[child.slot] === undefined) continue;
    const name = memberName(child);
    const [value, beside] = memberOf(child, node);
    setMember(members, name, value);
    if (beside) members[`@${name}`] = beside;
  }
  return members;
}
