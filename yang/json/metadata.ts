// The metadata objects of RFC 7952 §5.2: annotations, the default tag (RFC 8040 §4.8.9), and what makes data an edit.

import type { Key } from '../data/node.js';
import { DEFAULT_ANNOTATION } from '../encoding/default-annotation.js';
import { EditAttributes, type EditContext, type NodeMarks } from '../encoding/edit-attributes.js';
import { badAttribute, badNode, type Problem } from '../encoding/problems.js';
import type { Annotation, DataSchema, RepeatedSchema, Schema } from '../schema/model.js';
import { parseKeyPredicates } from '../types/instance-identifier.js';
import { InvalidValue } from '../types/invalid-value.js';
import { parseJsonValue, parseValue } from '../types/parse.js';
import { jsonScope } from '../types/scope.js';
import { isJsonObject, type Json, type Value } from '../value.js';
import { splitName } from './names.js';

export interface MetadataContext extends EditContext {
  readonly root: Schema;
  /** For a file: the problem with an annotation that no module defines, or nothing if it is left out. */
  readonly skip: ((member: string, json: Json, problem: Problem) => Problem | undefined) | undefined;
}

/** The modules of the attributes of an edit. No RFC gives them names in JSON, so these are libyang's and sysrepo's. */
const EDIT_MODULES: ReadonlyMap<string, string> = new Map([
  ['operation', 'ietf-netconf'],
  ['insert', 'yang'],
  ['key', 'yang'],
  ['value', 'yang'],
]);

class MetadataReader {
  private readonly edits: EditAttributes;
  private readonly annotations = new Map<Annotation, Value>();
  /** A `yang:value` that is written as the entry itself would be, and not as a string. */
  private typedAnchor: Json | undefined;

  constructor(
    private readonly schema: DataSchema,
    private readonly context: MetadataContext,
  ) {
    this.edits = new EditAttributes(schema, context, (list, text) => this.anchorKey(list, text));
  }

  read(metadata: Json): NodeMarks {
    if (!isJsonObject(metadata))
      this.edits.problems.push(badNode(this.schema, 'its metadata must be an object.'));
    else
      for (const [member, json] of Object.entries(metadata)) if (json !== undefined) this.sort(member, json);
    return this.edits.finish(this.annotations);
  }

  private sort(member: string, json: Json): void {
    const { module = '', name } = splitName(member);
    const expected = EDIT_MODULES.get(name);
    const annotation = this.context.root.modules.get(module)?.annotations.get(name);
    if (module === expected) {
      if (name === 'value' && typeof json !== 'string') this.typedAnchor = json;
      this.edits.add(name, typeof json === 'string' ? json : JSON.stringify(json));
    } else if (module === DEFAULT_ANNOTATION.module.name && name === 'default') {
      if (this.parse(DEFAULT_ANNOTATION, member, json)) this.edits.tagDefault();
    } else if (annotation) {
      const value = this.parse(annotation, member, json);
      if (value !== undefined) this.annotations.set(annotation, value);
    } else {
      const hint = expected ? ` Did you mean "${expected}:${name}"?` : '';
      const unknown = badAttribute(
        'unknown-attribute',
        this.schema,
        member,
        `no module defines such an annotation.${hint}`,
      );
      const problem = this.context.skip ? this.context.skip(member, json, unknown) : unknown;
      if (problem) this.edits.problems.push(problem);
    }
  }

  private parse({ type, module }: Annotation, member: string, json: Json): Value | undefined {
    const value = parseJsonValue(type, json, this.context.root, module);
    return value instanceof InvalidValue ? this.edits.refuse('bad-attribute', member, value.message) : value;
  }

  /** libyang writes `yang:value` as a string, whatever the type of the leaf-list. */
  private anchorKey(list: RepeatedSchema, text: string): Key | InvalidValue {
    const { root } = this.context;
    const scope = jsonScope(root, list.module);
    if (list.kind === 'list') return parseKeyPredicates(list, text.trim(), scope);
    const value =
      this.typedAnchor === undefined
        ? parseValue(list.type, text, scope)
        : parseJsonValue(list.type, this.typedAnchor, root, list.module);
    return value instanceof InvalidValue ? value : [value];
  }
}

export function readMetadata(schema: DataSchema, metadata: Json, context: MetadataContext): NodeMarks {
  return new MetadataReader(schema, context).read(metadata);
}
