// The attributes of data: those of an edit, the default tag (RFC 6243 §6) and annotations (RFC 7952 §5.1).

import { didYouMean } from '../../base/index.js';
import type { XmlAttribute } from '../data/node.js';
import { DEFAULT_ANNOTATION } from '../encoding/default-annotation.js';
import { EditAttributes, type EditContext, type NodeMarks } from '../encoding/edit-attributes.js';
import { badAttribute, type Problem } from '../encoding/problems.js';
import type { Annotation, DataSchema, RepeatedSchema, Schema } from '../schema/model.js';
import { parseKeyPredicates } from '../types/instance-identifier.js';
import { InvalidValue } from '../types/invalid-value.js';
import type { Value } from '../value.js';
import { NETCONF_NAMESPACE, YANG_NAMESPACE } from './namespaces.js';
import type { XmlTag } from './parser.js';
import { lenientScope, type ValueReader } from './values.js';

export interface AttributeContext extends EditContext {
  readonly root: Schema;
  readonly values: ValueReader;
  /** For a file: the problem with an attribute that no module defines, or nothing if it is left out. */
  readonly skip?: ((attribute: XmlAttribute, problem: Problem) => Problem | undefined) | undefined;
}

export interface NodeAttributes extends NodeMarks {
  /** Those that are part of an anydata's content. */
  readonly content: readonly XmlAttribute[];
}

/** Hand-written edits leave out these namespaces, and to ignore such an attribute would do harm. */
const EDIT_ATTRIBUTES: ReadonlyMap<string, string> = new Map([
  ['operation', NETCONF_NAMESPACE],
  ['insert', YANG_NAMESPACE],
  ['key', YANG_NAMESPACE],
  ['value', YANG_NAMESPACE],
]);

class AttributeReader {
  private readonly edits: EditAttributes;
  private readonly annotations = new Map<Annotation, Value>();
  private readonly content: XmlAttribute[] = [];

  constructor(
    private readonly schema: DataSchema,
    private readonly tag: XmlTag,
    private readonly context: AttributeContext,
  ) {
    this.edits = new EditAttributes(schema, context, (list, text) => this.anchorKey(list, text));
  }

  read(): NodeAttributes {
    for (const attribute of this.tag.attributes) this.sort(attribute);
    const { marks, isTaggedDefault, problems } = this.edits.finish(this.annotations);
    return { marks, isTaggedDefault, problems, content: this.content };
  }

  private sort(attribute: XmlAttribute): void {
    const { namespace, name, value } = attribute;
    const expected = EDIT_ATTRIBUTES.get(name);
    const isContent = this.schema.kind === 'anydata' && (name !== 'operation' || !this.context.edit);
    const annotation = this.context.root.modulesByNamespace.get(namespace)?.annotations.get(name);
    if (namespace === expected || (expected && namespace === '' && !isContent)) this.edits.add(name, value);
    else if (namespace === DEFAULT_ANNOTATION.module.namespace && name === 'default') this.tagDefault(value);
    else if (annotation) this.annotate(annotation, value);
    else if (isContent) this.content.push(attribute);
    else {
      const hint = expected
        ? ` Its namespace should be ${expected}.`
        : didYouMean(name, EDIT_ATTRIBUTES.keys());
      const why = `neither NETCONF nor a module defines it.${hint}`;
      const unknown = badAttribute('unknown-attribute', this.schema, name, why);
      const problem = this.context.skip ? this.context.skip(attribute, unknown) : unknown;
      if (problem) this.edits.problems.push(problem);
    }
  }

  private tagDefault(text: string): void {
    const choice = this.edits.oneOf('default', text, ['true', 'false', '1', '0']);
    if (choice === 'true' || choice === '1') this.edits.tagDefault();
  }

  private annotate(annotation: Annotation, text: string): void {
    const value = this.context.values.read(annotation, text, this.tag.prefixes);
    if (value instanceof InvalidValue) this.edits.refuse('bad-attribute', annotation.name, value.message);
    else this.annotations.set(annotation, value);
  }

  private anchorKey(schema: RepeatedSchema, text: string): Value[] | InvalidValue {
    const { root, values } = this.context;
    const { prefixes } = this.tag;
    if (schema.kind === 'list')
      return parseKeyPredicates(schema, text.trim(), lenientScope(root, prefixes, schema.module));
    const value = values.read(schema, text, prefixes);
    return value instanceof InvalidValue ? value : [value];
  }
}

export function readAttributes(schema: DataSchema, tag: XmlTag, context: AttributeContext): NodeAttributes {
  return new AttributeReader(schema, tag, context).read();
}
