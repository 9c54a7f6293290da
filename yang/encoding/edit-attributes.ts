// What makes data an edit, in XML and JSON alike: RFC 6241 §7.2, RFC 7950 §7.7.9 and §7.8.6, RFC 6243 §4.5.2.

import { didYouMean, quoted } from '../../base/index.js';
import { type EditOperation, isDeletion, type Marks } from '../data/fragment.js';
import type { Annotations, Key, Placement } from '../data/node.js';
import type { DataSchema, RepeatedSchema } from '../schema/model.js';
import { isKey, isRepeated } from '../schema/navigate.js';
import { InvalidValue } from '../types/invalid-value.js';
import { describeNames } from '../types/names.js';
import { badAttribute, type Problem } from './problems.js';

const OPERATIONS = ['merge', 'replace', 'create', 'delete', 'remove'] as const;
const PLACES = ['first', 'last', 'before', 'after'] as const;

export interface EditContext {
  readonly edit: boolean;
  /** The node lies within one that is being deleted. */
  readonly deleting: boolean;
}

/** What the attributes of an element, or the metadata of a member, say of their node. */
export interface NodeMarks {
  readonly marks: Marks | undefined;
  readonly isTaggedDefault: boolean;
  readonly problems: readonly Problem[];
}

/** Takes the `operation`, `insert`, `key`, `value` and `default` of one node, and judges them together. */
export class EditAttributes {
  readonly problems: Problem[] = [];
  private readonly texts = new Map<string, string>();
  private isTaggedDefault = false;

  constructor(
    private readonly schema: DataSchema,
    private readonly context: EditContext,
    /** Reads a list's `key` or a leaf-list's `value`, whose prefixes depend on the encoding. */
    private readonly readAnchor: (list: RepeatedSchema, text: string) => Key | InvalidValue,
  ) {}

  add(name: string, text: string): void {
    if (!this.context.edit) this.refuse('unknown-attribute', name, 'it has a meaning only in an edit.');
    else if (this.texts.has(name)) this.refuse('bad-attribute', name, 'it is given twice.');
    else this.texts.set(name, text);
  }

  tagDefault(): void {
    if ('type' in this.schema) this.isTaggedDefault = true;
    else this.refuse('invalid-value', 'default', 'only a leaf or a leaf-list has a default.');
  }

  finish(given: Annotations): NodeMarks {
    const operation = this.operation();
    const placement = this.placement(operation);
    const annotations = given.size > 0 ? given : undefined;
    const marks = operation || placement || annotations ? { operation, placement, annotations } : undefined;
    return { marks, isTaggedDefault: this.isTaggedDefault, problems: this.problems };
  }

  refuse(tag: Parameters<typeof badAttribute>[0], name: string, why: string): undefined {
    this.problems.push(badAttribute(tag, this.schema, name, why));
    return undefined;
  }

  oneOf<T extends string>(name: string, text: string | undefined, choices: readonly T[]): T | undefined {
    const choice = choices.find((each) => each === text?.trim());
    if (choice || text === undefined) return choice;
    return this.refuse(
      'bad-attribute',
      name,
      `${quoted(text)} is not ${describeNames(choices)}.${didYouMean(text, choices)}`,
    );
  }

  private operation(): EditOperation | undefined {
    const operation = this.oneOf('operation', this.texts.get('operation'), OPERATIONS);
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
    const { schema, texts } = this;
    const [first] = [...texts.keys()].filter((name) => name !== 'operation');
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
    if (texts.has(other))
      return this.refuse('unknown-attribute', other, `a ${schema.kind} takes "${anchor}".`);
    if (!texts.has('insert'))
      return this.refuse('missing-attribute', 'insert', `"${anchor}" means nothing without it.`);
    const where = this.oneOf('insert', texts.get('insert'), PLACES);
    const text = texts.get(anchor);
    if (where === undefined) return undefined;
    if (where === 'first' || where === 'last') {
      return text === undefined
        ? { where }
        : this.refuse('bad-attribute', anchor, `it does not go with insert="${where}".`);
    }
    if (text === undefined) return this.refuse('missing-attribute', anchor, `insert="${where}" needs it.`);
    const key = this.readAnchor(schema, text);
    return key instanceof InvalidValue ? this.refuse('bad-attribute', anchor, key.message) : { where, key };
  }
}

/** RFC 6243 §4.5.2: in an edit, a leaf that is tagged as a default is not to be stored. */
export function markDefaultRemoved(marks: Marks | undefined): Marks {
  return {
    operation: 'remove',
    mustBeAbsent: marks?.operation === 'create' || undefined,
    position: marks?.position,
  };
}
