// From JSON to typed data: RFC 7951, with the metadata of RFC 7952 §5.2.

import type { Report } from '../data/errors.js';
import {
  type Fragment,
  type FragmentEntry,
  type FragmentSlot,
  type Marked,
  type Marks,
  marked,
  withKeyAnnotations,
} from '../data/fragment.js';
import type { Annotations, Node } from '../data/node.js';
import { pathOfSchema, stepTo } from '../data/path.js';
import { modelledContent } from '../encoding/anydata.js';
import { DEFAULT_ANNOTATION } from '../encoding/default-annotation.js';
import {
  badAttribute,
  badNode,
  badValue,
  checkTaggedDefault,
  errorAt,
  holdsState,
  missingKey,
  type Problem,
  repeatedNode,
  stateInConfiguration,
  unknownName,
  unknownNode,
} from '../encoding/problems.js';
import type {
  Annotation,
  AnydataSchema,
  ContainerSchema,
  DataSchema,
  LeafListSchema,
  ListSchema,
  ParentSchema,
  Schema,
  TypedSchema,
} from '../schema/model.js';
import { isKey, memberName, rootOf } from '../schema/navigate.js';
import type { Position } from '../text/position.js';
import { alternatives, quoted } from '../text/wording.js';
import { describeJson, InvalidValue, parseJsonValue } from '../types/parse.js';
import { isJsonArray, isJsonObject, type Json, type JsonObject, type Value } from '../value.js';
import { obstacleToXml } from '../xml/from-json.js';
import type { Locator } from './parser.js';

export interface JsonReadOptions {
  readonly report: Report;
  /** Allows state data. A message's parameters need no such leave. */
  readonly state?: boolean | undefined;
  /** Gives errors a position. */
  readonly locate?: Locator | undefined;
  /** With `locate`, marks every node but the keys with its position. */
  readonly positions?: boolean | undefined;
}

/** An object that is being read. */
interface Frame {
  readonly schema: ParentSchema;
  readonly json: JsonObject;
  readonly slots: (FragmentSlot | undefined)[];
  readonly parent: Frame | undefined;
  marks: Marks | undefined;
}

/** A value in the input, and the node that it is read as. */
interface Item<S extends DataSchema = DataSchema> {
  readonly frame: Frame;
  readonly schema: S;
  readonly json: Json;
  readonly position: Position | undefined;
}

const memberTables = new WeakMap<ParentSchema, ReadonlyMap<string, DataSchema>>();

/** A name may be qualified where it need not be. */
function membersOf(parent: ParentSchema): ReadonlyMap<string, DataSchema> {
  let table = memberTables.get(parent);
  if (!table) {
    table = new Map(
      parent.children.flatMap((child) => [
        [memberName(child), child],
        [`${child.module.name}:${child.name}`, child],
      ]),
    );
    memberTables.set(parent, table);
  }
  return table;
}

function unknownMember(parent: ParentSchema, member: string): Problem {
  const name = member.slice(member.indexOf(':') + 1);
  const spellings = (parent.childrenByName.get(name) ?? []).map((child) => `"${memberName(child)}"`);
  if (spellings.length > 0) return unknownNode(member, `write it as ${alternatives(spellings)}.`);
  const module = member.slice(0, -name.length - 1);
  if (!module || rootOf(parent).modules.get(module)?.implemented) return unknownName(parent, name);
  return unknownNode(member, `the module ${quoted(module)} is not implemented.`);
}

class JsonReader {
  private readonly root: Schema;
  private readonly allowsState: boolean;

  constructor(
    private readonly start: ParentSchema,
    private readonly options: JsonReadOptions,
  ) {
    this.root = rootOf(start);
    this.allowsState = options.state === true || holdsState(start);
  }

  /** Keys are read first, so that every error can name them. */
  members(frame: Frame): Fragment {
    const { schema, json, slots } = frame;
    const members = membersOf(schema);
    const names = Object.keys(json);
    const keyCount = schema.kind === 'list' ? schema.keys.length : 0;
    const isKeyName = (name: string): boolean => (members.get(name)?.slot ?? keyCount) < keyCount;
    for (const name of names) if (isKeyName(name)) this.member(frame, name, members.get(name));
    for (const name of names) if (!isKeyName(name)) this.member(frame, name, members.get(name));
    return slots.slice(0, slots.findLastIndex((slot) => slot !== undefined) + 1);
  }

  private member(frame: Frame, name: string, schema: DataSchema | undefined): void {
    const json = frame.json[name];
    if (json === undefined) return;
    const position = this.options.locate?.(frame.json, name);
    if (!schema) {
      const problem = name.startsWith('@')
        ? misplacedMetadata(frame, name)
        : unknownMember(frame.schema, name);
      if (problem) this.complain({ frame, position }, problem);
      return;
    }
    const item = { frame, schema, json, position };
    if (!schema.config && !this.allowsState) this.complain(item, stateInConfiguration(schema));
    else if (frame.slots[schema.slot] !== undefined) this.complain(item, repeatedNode(schema));
    else frame.slots[schema.slot] = this.slot(item, frame.json[`@${name}`]);
  }

  private slot(item: Item, beside: Json | undefined): FragmentSlot | undefined {
    const { schema } = item;
    switch (schema.kind) {
      case 'leaf':
        return this.leaf(item as Item<TypedSchema>, beside, (value) => value);
      case 'leaf-list':
        return this.leafList(item as Item<LeafListSchema>, beside);
      case 'container':
        return this.object(item as Item<ContainerSchema>);
      case 'list':
        return this.entries(item as Item<ListSchema>, (entry) => this.object(entry));
      case 'anydata':
        return this.anydata(item as Item<AnydataSchema>, beside);
    }
  }

  private entries<S extends DataSchema>(
    item: Item<S>,
    read: (entry: Item<S>, index: number) => FragmentEntry | undefined,
  ): FragmentEntry[] | undefined {
    const { frame, schema, json: array } = item;
    if (!isJsonArray(array)) return this.wrongShape(item, 'an array');
    const entries = array
      .map((json, index) =>
        read({ frame, schema, json, position: this.options.locate?.(array, index) }, index),
      )
      .filter((entry) => entry !== undefined);
    return entries.length > 0 ? entries : undefined;
  }

  private leafList(item: Item<LeafListSchema>, beside: Json = []): FragmentEntry[] | undefined {
    if (!isJsonArray(beside) || (isJsonArray(item.json) && beside.length > item.json.length)) {
      return this.complain(
        item,
        badNode(item.schema, 'its metadata must be an array with at most one item per entry.'),
      );
    }
    return this.entries(item, (entry, index) =>
      this.leaf(entry, beside[index] ?? undefined, (value) => [value]),
    );
  }

  private leaf<Content>(
    item: Item<TypedSchema>,
    metadata: Json | undefined,
    wrap: (value: Value) => Content,
  ): Content | Marked<Content> | undefined {
    const { frame, schema } = item;
    const value = parseJsonValue(schema.type, item.json, this.root, schema.module);
    if (value instanceof InvalidValue) return this.complain(item, badValue(schema, value));
    const marks = this.marks(item, metadata);
    if (marks?.annotations?.has(DEFAULT_ANNOTATION)) {
      const problem = checkTaggedDefault(schema, value);
      return problem && this.complain(item, problem);
    }
    if (schema.kind !== 'leaf' || !isKey(schema)) return marked(wrap(value), marks);
    if (marks?.annotations) frame.marks = withKeyAnnotations(frame.marks, schema, marks.annotations);
    return wrap(value);
  }

  private object(item: Item<ContainerSchema | ListSchema>): FragmentEntry | undefined {
    const { schema, json, position } = item;
    if (!isJsonObject(json))
      return this.wrongShape(item, schema.kind === 'list' ? 'an array of objects' : 'an object');
    const frame: Frame = {
      schema,
      json,
      slots: new Array(schema.children.length),
      parent: item.frame,
      marks: this.marks(item, json['@']),
    };
    const content = this.members(frame);
    let isComplete = true;
    for (const key of schema.kind === 'list' ? schema.keys : []) {
      if (content[key.slot] !== undefined) continue;
      isComplete = false;
      const isGiven = Object.keys(json).some((name) => membersOf(schema).get(name) === key);
      if (!isGiven) this.complain({ frame, position }, missingKey(key));
    }
    return isComplete ? marked(content, frame.marks) : undefined;
  }

  private anydata(item: Item<AnydataSchema>, beside: Json | undefined): FragmentSlot | undefined {
    if (item.schema.anyxml) return this.opaque(item, item.json, beside);
    if (!isJsonObject(item.json)) return this.wrongShape(item, 'an object');
    const { '@': metadata, ...json } = item.json;
    return this.opaque(item, json, metadata);
  }

  /** NETCONF returns all data as XML, so what XML cannot express could be stored but never read. */
  private opaque(
    item: Item<AnydataSchema>,
    json: Json,
    metadata: Json | undefined,
  ): FragmentSlot | undefined {
    const obstacle = whyNotXml(item.schema, json);
    if (obstacle) return this.complain(item, badNode(item.schema, obstacle));
    return marked({ format: 'json', json } as const, this.marks(item, metadata));
  }

  private marks(item: Item, metadata: Json | undefined): Marks | undefined {
    const annotations = metadata === undefined ? undefined : this.annotations(item, metadata);
    const position = this.options.positions ? item.position : undefined;
    return annotations || position ? { annotations, position } : undefined;
  }

  private annotations(item: Item, metadata: Json): Annotations | undefined {
    if (!isJsonObject(metadata))
      return this.complain(item, badNode(item.schema, 'its metadata must be an object.'));
    const annotations = new Map<Annotation, Value>();
    for (const [name, json = null] of Object.entries(metadata)) {
      const annotation = this.annotationCalled(name, item.schema);
      const value = annotation && parseJsonValue(annotation.type, json, this.root, annotation.module);
      if (!annotation || value === undefined) {
        this.complain(
          item,
          badAttribute('unknown-attribute', item.schema, name, 'no module defines such an annotation.'),
        );
      } else if (value instanceof InvalidValue) {
        this.complain(item, badAttribute('bad-attribute', item.schema, name, value.message));
      } else if (annotation !== DEFAULT_ANNOTATION || value) annotations.set(annotation, value);
    }
    return annotations.size > 0 ? annotations : undefined;
  }

  private annotationCalled(qualifiedName: string, owner: DataSchema): Annotation | undefined {
    const colon = qualifiedName.indexOf(':');
    const [module, name] = [qualifiedName.slice(0, Math.max(colon, 0)), qualifiedName.slice(colon + 1)];
    const isDefault = module === DEFAULT_ANNOTATION.module.name && name === 'default' && 'type' in owner;
    return isDefault ? DEFAULT_ANNOTATION : this.root.modules.get(module)?.annotations.get(name);
  }

  private wrongShape(item: Item, expected: string): undefined {
    const { kind, name } = item.schema;
    return this.complain(
      item,
      badNode(item.schema, `the ${kind} "${name}" must be ${expected}, not ${describeJson(item.json)}.`),
    );
  }

  private complain(
    { frame, schema, position }: Omit<Partial<Item>, 'frame'> & Pick<Item, 'frame'>,
    problem: Problem,
  ): undefined {
    const steps = schema ? [stepTo(schema)] : [];
    for (let at = frame; at.parent && at.schema.kind !== 'root'; at = at.parent)
      steps.unshift(stepTo(at.schema, at.slots as Node));
    this.options.report({ ...errorAt([...pathOfSchema(this.start), ...steps], problem), position });
    return undefined;
  }
}

/** Metadata is read with the node that it belongs to, so all that is left is to see that there is one. */
function misplacedMetadata({ schema, json, parent }: Frame, name: string): Problem | undefined {
  if (name === '@') return parent ? undefined : unknownNode(name, 'there is no node for it to annotate.');
  const owner = membersOf(schema).get(name.slice(1));
  if (!owner || json[name.slice(1)] === undefined)
    return unknownNode(name, 'there is no member for it to annotate.');
  const goesBeside = 'type' in owner || (owner.kind === 'anydata' && owner.anyxml);
  return goesBeside
    ? undefined
    : unknownNode(name, `the metadata of "${owner.name}" goes inside it, as "@".`);
}

/** What is wrong is reported and left out, and reading goes on. */
export function readJson(parent: ParentSchema, json: JsonObject, options: JsonReadOptions): Fragment {
  return new JsonReader(parent, options).members({
    schema: parent,
    json,
    slots: [],
    parent: undefined,
    marks: undefined,
  });
}

/** An anydata's content as a tree, if it is data of the loaded modules. */
export function modelledJson(schema: Schema, json: Json): Node | undefined {
  if (!isJsonObject(json)) return undefined;
  return modelledContent(schema, (report) => [readJson(schema, json, { report, state: true })]);
}

/** Why an anydata's content cannot be written as XML, neither plainly nor by its schema. */
export function whyNotXml(node: AnydataSchema, json: Json): string | undefined {
  const obstacle = obstacleToXml(node, json);
  return obstacle && !modelledJson(rootOf(node), json) ? obstacle : undefined;
}
