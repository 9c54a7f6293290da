// From JSON to typed data: RFC 7951, with the metadata of RFC 7952 §5.2.

import { alternatives, quoted } from '../../base/index.js';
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
import { completeKeys } from '../encoding/key-copies.js';
import type { Leniency } from '../encoding/leniency.js';
import {
  adviseLoading,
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
import { checkSkippedState, skipState } from '../encoding/skipping.js';
import type {
  Annotation,
  AnydataSchema,
  ContainerSchema,
  DataSchema,
  LeafListSchema,
  ListSchema,
  ParentSchema,
  RepeatedSchema,
  Schema,
  TypedSchema,
} from '../schema/model.js';
import { isKey, isNonPresence, memberName, rootOf } from '../schema/navigate.js';
import type { Position } from '../text/position.js';
import { InvalidValue } from '../types/invalid-value.js';
import { describeJson, parseJsonValue } from '../types/parse.js';
import { isJsonArray, isJsonObject, type Json, type JsonObject, type Value } from '../value.js';
import { obstacleToXml } from '../xml/from-json.js';
import { leafTexts, skipAnnotation, skipMember, skipValue } from './foreign-member.js';
import { looseEntries, readLooseValue } from './forms.js';
import { ambiguousMember, bestFitting, nodesCalled, splitName } from './names.js';
import type { Locator } from './parser.js';

export interface JsonReadOptions {
  readonly report: Report;
  /** Allows state data. A message's parameters need no such leave. */
  readonly state?: boolean | undefined;
  /** Gives errors a position. */
  readonly locate?: Locator | undefined;
  /** With `locate`, marks every node but the keys with its position. */
  readonly positions?: boolean | undefined;
  /** Given for a file, and never for a message. */
  readonly leniency?: Leniency | undefined;
}

/** An object that is being read. */
interface Frame {
  readonly schema: ParentSchema;
  readonly json: JsonObject;
  readonly slots: (FragmentSlot | undefined)[];
  readonly parent: Frame | undefined;
  marks: Marks | undefined;
  /** Its `state`, if that was left out. */
  skippedState?: Json;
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

function isGiven(json: JsonObject, key: DataSchema): boolean {
  return Object.keys(json).some((member) => nodesCalled(key.parent, member).includes(key));
}

function unknownMember(parent: ParentSchema, member: string): Problem {
  const name = member.slice(member.indexOf(':') + 1);
  const spellings = (parent.childrenByName.get(name) ?? []).map((child) => `"${memberName(child)}"`);
  const { module } = splitName(member);
  const hint = spellings.length > 0 ? ` Did you mean ${alternatives(spellings)}?` : '';
  if (module !== undefined && !rootOf(parent).modules.get(module)?.implemented)
    return unknownNode(
      member,
      `the module ${quoted(module)} is not implemented.${hint || adviseLoading(parent, module)}`,
    );
  return hint ? unknownNode(member, `write it as ${alternatives(spellings)}.`) : unknownName(parent, name);
}

class JsonReader {
  private readonly root: Schema;
  private readonly allowsState: boolean;
  /** Whether the top-level member that is being read has its module's name. */
  private hasModuleNames = false;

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
    if (this.options.leniency) this.complete(frame, this.options.leniency);
    return slots.slice(0, slots.findLastIndex((slot) => slot !== undefined) + 1);
  }

  private complete(frame: Frame, leniency: Leniency): void {
    const { schema, json, slots, skippedState } = frame;
    if (schema.kind === 'list') {
      completeKeys(schema, slots, (node, content) => {
        if (node.kind !== 'leaf' || !isGiven(json, node)) slots[node.slot] = content;
      });
    }
    if (skippedState === undefined) return;
    const problem = checkSkippedState(schema, slots, new Map(leafTexts(skippedState)), leniency);
    if (problem) this.complain({ frame, position: this.options.locate?.(json, 'state') }, problem);
  }

  private member(frame: Frame, name: string, known: DataSchema | undefined): void {
    const json = frame.json[name];
    if (json === undefined) return;
    if (!frame.parent) this.hasModuleNames = name.includes(':');
    const position = this.options.locate?.(frame.json, name);
    const schema = known ?? this.resolve(frame, name, json, position);
    if (!schema) return;
    const item = { frame, schema, json, position };
    if (!schema.config && !this.allowsState) this.refuseState(item);
    else if (frame.slots[schema.slot] !== undefined) this.complain(item, repeatedNode(schema));
    else frame.slots[schema.slot] = this.slot(item, frame.json[`@${name}`]);
  }

  /** For a name that RFC 7951 gives to no child. */
  private resolve(
    frame: Frame,
    member: string,
    json: Json,
    position: Position | undefined,
  ): DataSchema | undefined {
    const { leniency } = this.options;
    const { schema: parent } = frame;
    const refuse = (problem: Problem | undefined): undefined =>
      problem && this.complain({ frame, position }, problem);
    if (member.startsWith('@')) return refuse(misplacedMetadata(frame, member, leniency !== undefined));
    if (!leniency) return refuse(unknownMember(parent, member));
    const candidates = bestFitting(nodesCalled(parent, member), json);
    if (candidates.length === 1) return candidates[0];
    if (candidates.length === 0) {
      const problem = unknownMember(parent, member);
      return refuse(skipMember({ parent, member, json, position }, this.hasModuleNames, problem, leniency));
    }
    const readings = candidates.map((node) => tryReading(node, json, this.options));
    const valid = candidates.filter((_, index) => readings[index] !== 'invalid');
    if (valid.length === 1 || readings.every((reading) => reading === 'empty')) return valid[0];
    return refuse(ambiguousMember(member, valid.length > 0 ? valid : candidates));
  }

  private refuseState(item: Item): void {
    const { schema, position, frame, json } = item;
    const { leniency } = this.options;
    const problem = leniency ? skipState(schema, position, leniency) : stateInConfiguration(schema);
    if (problem) this.complain(item, problem);
    else if (schema.name === 'state') frame.skippedState = json;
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

  private entries<S extends RepeatedSchema>(
    item: Item<S>,
    read: (entry: Item<S>, index: number) => FragmentEntry | undefined,
  ): FragmentEntry[] | undefined {
    const { frame, schema, json: array } = item;
    if (!isJsonArray(array)) {
      const loose = this.options.leniency && looseEntries(schema, array);
      if (loose === undefined) return this.wrongShape(item, 'an array');
      if (typeof loose === 'string') return this.complain(item, badNode(schema, loose));
      return this.entries({ ...item, json: loose }, (entry, index) =>
        read({ ...entry, position: item.position }, index),
      );
    }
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
    const { leniency } = this.options;
    const strict = parseJsonValue(schema.type, item.json, this.root, schema.module);
    const value =
      strict instanceof InvalidValue && leniency
        ? readLooseValue(schema, item.json, strict, leniency)
        : strict;
    if (value instanceof InvalidValue) {
      const invalid = badValue(schema, value);
      const problem = leniency ? skipValue(schema, item, invalid, leniency) : invalid;
      return problem && this.complain(item, problem);
    }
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
      if (!isGiven(json, key)) this.complain({ frame, position }, missingKey(key));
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
        const { schema: parent, position } = item;
        const { leniency } = this.options;
        const unknown = badAttribute(
          'unknown-attribute',
          parent,
          name,
          'no module defines such an annotation.',
        );
        const problem = leniency
          ? skipAnnotation({ parent, member: name, json, position }, unknown, leniency)
          : unknown;
        if (problem) this.complain(item, problem);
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
function misplacedMetadata(
  { schema, json, parent }: Frame,
  name: string,
  isFile: boolean,
): Problem | undefined {
  if (name === '@') return parent ? undefined : unknownNode(name, 'there is no node for it to annotate.');
  const member = name.slice(1);
  const owner = membersOf(schema).get(member) ?? (isFile ? nodesCalled(schema, member)[0] : undefined);
  // The metadata of an unknown member is refused or left out with it.
  if (isFile && !owner && json[member] !== undefined) return undefined;
  if (!owner || json[name.slice(1)] === undefined)
    return unknownNode(name, 'there is no member for it to annotate.');
  const goesBeside = 'type' in owner || (owner.kind === 'anydata' && owner.anyxml);
  return goesBeside
    ? undefined
    : unknownNode(name, `the metadata of "${owner.name}" goes inside it, as "@".`);
}

/** What `json` would be as the content of `node`. Nothing is reported. */
function tryReading(
  node: DataSchema,
  json: Json,
  { state, leniency }: JsonReadOptions,
): 'invalid' | 'empty' | 'valid' {
  let isValid = true;
  const report = (): void => {
    isValid = false;
  };
  const options = { report, state, leniency: leniency && { ...leniency, onSkip: () => undefined } };
  const content = readJson(node.parent, { [memberName(node)]: json }, options);
  if (!isValid) return 'invalid';
  const isHollow = (slot: unknown): boolean =>
    slot === undefined || (Array.isArray(slot) && slot.every(isHollow));
  return isNonPresence(node) && isHollow(content) ? 'empty' : 'valid';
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
