// The attributes of data: RFC 6241 §7.2, RFC 7950 §7.7.9 and §7.8.6, RFC 6243 §6, RFC 7952 §5.1.

import { didYouMean, quoted } from '../../base/index.js';
import type { EditOperation, Marks } from '../data/fragment.js';
import { isDeletion } from '../data/fragment.js';
import type { Placement, XmlAttribute } from '../data/node.js';
import { DEFAULT_ANNOTATION } from '../encoding/default-annotation.js';
import { badAttribute, type Problem } from '../encoding/problems.js';
import type { Annotation, DataSchema, RepeatedSchema, Schema } from '../schema/model.js';
import { isKey, isRepeated } from '../schema/navigate.js';
import { parseKeyPredicates } from '../types/instance-identifier.js';
import { InvalidValue } from '../types/invalid-value.js';
import { describeNames } from '../types/names.js';
import type { Value } from '../value.js';
import { NETCONF_NAMESPACE, YANG_NAMESPACE } from './namespaces.js';
import type { XmlTag } from './parser.js';
import { lenientScope, type ValueReader } from './values.js';

export interface AttributeContext {
  readonly root: Schema;
  readonly values: ValueReader;
  readonly edit: boolean;
  /** The node lies within one that is being deleted. */
  readonly deleting: boolean;
  /** For a file: the problem with an attribute that no module defines, or nothing if it is left out. */
  readonly skip?: ((attribute: XmlAttribute, problem: Problem) => Problem | undefined) | undefined;
}

export interface NodeAttributes {
  readonly marks: Marks | undefined;
  readonly isTaggedDefault: boolean;
  /** Those that are part of an anydata's content. */
  readonly content: readonly XmlAttribute[];
  readonly problems: readonly Problem[];
}

const OPERATIONS = ['merge', 'replace', 'create', 'delete', 'remove'] as const;
const PLACES = ['first', 'last', 'before', 'after'] as const;
/** Hand-written edits leave out these namespaces, and to ignore such an attribute would do harm. */
const EDIT_ATTRIBUTES: ReadonlyMap<string, string> = new Map([
  ['operation', NETCONF_NAMESPACE],
  ['insert', YANG_NAMESPACE],
  ['key', YANG_NAMESPACE],
  ['value', YANG_NAMESPACE],
]);

class AttributeReader {
  private readonly edits = new Map<string, string>();
  private readonly annotations = new Map<Annotation, Value>();
  private readonly content: XmlAttribute[] = [];
  private readonly problems: Problem[] = [];
  private isTaggedDefault = false;

  constructor(
    private readonly schema: DataSchema,
    private readonly tag: XmlTag,
    private readonly context: AttributeContext,
  ) {}

  read(): NodeAttributes {
    for (const attribute of this.tag.attributes) this.sort(attribute);
    const operation = this.operation();
    const placement = this.placement(operation);
    const annotations = this.annotations.size > 0 ? this.annotations : undefined;
    const marks = operation || placement || annotations ? { operation, placement, annotations } : undefined;
    return { marks, isTaggedDefault: this.isTaggedDefault, content: this.content, problems: this.problems };
  }

  private refuse(tag: Parameters<typeof badAttribute>[0], name: string, why: string): undefined {
    this.problems.push(badAttribute(tag, this.schema, name, why));
    return undefined;
  }

  private sort(attribute: XmlAttribute): void {
    const { namespace, name, value } = attribute;
    const expected = EDIT_ATTRIBUTES.get(name);
    const isContent = this.schema.kind === 'anydata' && (name !== 'operation' || !this.context.edit);
    const annotation = this.context.root.modulesByNamespace.get(namespace)?.annotations.get(name);
    if (namespace === expected || (expected && namespace === '' && !isContent)) {
      if (!this.context.edit) this.refuse('unknown-attribute', name, 'it has a meaning only in an edit.');
      else if (this.edits.has(name)) this.refuse('bad-attribute', name, 'it is given twice.');
      else this.edits.set(name, value);
    } else if (namespace === DEFAULT_ANNOTATION.module.namespace && name === 'default')
      this.tagDefault(value);
    else if (annotation) this.annotate(annotation, value);
    else if (isContent) this.content.push(attribute);
    else {
      const hint = expected
        ? ` Its namespace should be ${expected}.`
        : didYouMean(name, EDIT_ATTRIBUTES.keys());
      const why = `neither NETCONF nor a module defines it.${hint}`;
      const unknown = badAttribute('unknown-attribute', this.schema, name, why);
      const problem = this.context.skip ? this.context.skip(attribute, unknown) : unknown;
      if (problem) this.problems.push(problem);
    }
  }

  private tagDefault(text: string): void {
    const choice = this.oneOf('default', text, ['true', 'false', '1', '0']);
    if (choice !== 'true' && choice !== '1') return;
    if ('type' in this.schema) this.isTaggedDefault = true;
    else this.refuse('invalid-value', 'default', 'only a leaf or a leaf-list has a default.');
  }

  private annotate(annotation: Annotation, text: string): void {
    const value = this.context.values.read(annotation, text, this.tag.prefixes);
    if (value instanceof InvalidValue) this.refuse('bad-attribute', annotation.name, value.message);
    else this.annotations.set(annotation, value);
  }

  private oneOf<T extends string>(
    name: string,
    text: string | undefined,
    choices: readonly T[],
  ): T | undefined {
    const choice = choices.find((each) => each === text?.trim());
    if (choice || text === undefined) return choice;
    return this.refuse(
      'bad-attribute',
      name,
      `${quoted(text)} is not ${describeNames(choices)}.${didYouMean(text, choices)}`,
    );
  }

  private operation(): EditOperation | undefined {
    const operation = this.oneOf('operation', this.edits.get('operation'), OPERATIONS);
    const { deleting } = this.context;
    if (this.isTaggedDefault && (deleting || isDeletion(operation))) {
      return this.refuse('invalid-value', 'default', 'what is being deleted cannot be set to its default.');
    }
    if (isDeletion(operation) && !deleting && isKey(this.schema)) {
      return this.refuse(
        'bad-attribute',
        'operation',
        'a key cannot be deleted. Put the operation on its entry.',
      );
    }
    return operation;
  }

  private placement(operation: EditOperation | undefined): Placement | undefined {
    const { schema, edits } = this;
    const [first] = [...edits.keys()].filter((name) => name !== 'operation');
    if (first === undefined) return undefined;
    if (!isRepeated(schema) || !schema.userOrdered) {
      return this.refuse(
        'unknown-attribute',
        first,
        `"${schema.name}" is not a list that is ordered by the user.`,
      );
    }
    if (this.context.deleting || isDeletion(operation)) {
      return this.refuse('bad-attribute', first, 'an entry that is being deleted cannot be placed.');
    }
    const [anchor, other] = schema.kind === 'list' ? ['key', 'value'] : ['value', 'key'];
    if (edits.has(other))
      return this.refuse('unknown-attribute', other, `a ${schema.kind} takes "${anchor}".`);
    if (!edits.has('insert'))
      return this.refuse('missing-attribute', 'insert', `"${anchor}" means nothing without it.`);
    const where = this.oneOf('insert', edits.get('insert'), PLACES);
    const text = edits.get(anchor);
    if (where === undefined) return undefined;
    if (where === 'first' || where === 'last') {
      return text === undefined
        ? { where }
        : this.refuse('bad-attribute', anchor, `it does not go with insert="${where}".`);
    }
    if (text === undefined) return this.refuse('missing-attribute', anchor, `insert="${where}" needs it.`);
    const key = this.anchorKey(schema, text);
    return key instanceof InvalidValue ? this.refuse('bad-attribute', anchor, key.message) : { where, key };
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
