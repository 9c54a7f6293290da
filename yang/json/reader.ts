// From JSON to typed data: RFC 7951, with the metadata of RFC 7952 §5.2.

import { due, runToEnd, type Work } from '../../base/index.js';
import { ErrorList, type Report } from '../data/errors.js';
import {
  type Fragment,
  type FragmentEntry,
  type FragmentSlot,
  isDeletion,
  Marked,
  type Marks,
  marked,
  withKeyAnnotations,
} from '../data/fragment.js';
import type { Node } from '../data/node.js';
import { type InstancePath, pathOfSchema, stepTo } from '../data/path.js';
import { buildModelledContent } from '../encoding/anydata.js';
import { markDefaultRemoved, type NodeMarks } from '../encoding/edit-attributes.js';
import { completeKeys } from '../encoding/key-copies.js';
import type { Leniency } from '../encoding/leniency.js';
import {
  badNode,
  badValue,
  checkTaggedDefault,
  errorAt,
  holdsState,
  missingKey,
  type Problem,
  repeatedNode,
  stateInConfiguration,
} from '../encoding/problems.js';
import { checkSkippedState, skipState } from '../encoding/skipping.js';
import type {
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
import { isEmptyValue, isJsonArray, isJsonObject, type Json, type JsonObject, type Value } from '../value.js';
import { findObstacleToXml } from '../xml/from-json.js';
import { leafTexts, skipAnnotation, skipMember, skipValue } from './foreign-member.js';
import { looseEntries, readLooseValue } from './forms.js';
import { isGiven, membersOf, misplacedMetadata, unknownMember } from './members.js';
import { readMetadata } from './metadata.js';
import { ambiguousMember, bestFitting, nodesCalled } from './names.js';
import type { Locator } from './parser.js';

export interface JsonReadOptions {
  readonly report: Report;
  /**
   * Allows the metadata of an edit: `ietf-netconf:operation`, `yang:insert`, `yang:key` and `yang:value`.
   * With `defaults`, only the default tag edits. */
  readonly edit?: boolean | 'defaults' | undefined;
  /** Allows state data. A message's parameters need no such leave. */
  readonly state?: boolean | undefined;
  /** Gives errors a position. */
  readonly locate?: Locator | undefined;
  /** With `locate`, marks every node but the keys with its position. */
  readonly positions?: boolean | undefined;
  /** The path of the parent, for errors, where it has keys. */
  readonly at?: InstancePath | undefined;
  /** Takes the spellings of names, values and entries that a file may have, but leaves nothing out. */
  readonly loose?: boolean | undefined;
  /** Given for a file, and never for a message. */
  readonly leniency?: Leniency | undefined;
}

/** An object that is being read. */
interface Frame {
  readonly schema: ParentSchema;
  readonly json: JsonObject;
  readonly slots: (FragmentSlot | undefined)[];
  readonly parent: Frame | undefined;
  /** It is being deleted, or lies within a node that is. */
  readonly deleting: boolean;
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

/** Where an error is: at a child of an object, or else at that object. */
type Place = Partial<Item> & Pick<Item, 'frame'>;

/** An entry's values may be slow to check, against a pattern for one, so a list pauses sooner than `due` says. */
const ENTRIES_PER_OFFER = 32;

function isScalar(json: Json): boolean {
  return json === null || typeof json !== 'object' || isEmptyValue(json);
}

class JsonReader {
  private readonly root: Schema;
  private readonly allowsState: boolean;
  private readonly isLoose: boolean;
  /** Whether the top-level member that is being read has its module's name. */
  private hasModuleNames = false;
  /** While an entry's keys are being read, errors wait, so that each can name all the keys. */
  private isReadingKeys = false;
  private readonly waiting: [Place, Problem][] = [];

  constructor(
    private readonly start: ParentSchema,
    private readonly options: JsonReadOptions,
  ) {
    this.root = rootOf(start);
    this.isLoose = options.loose === true || options.leniency !== undefined;
    this.allowsState = options.state === true || holdsState(start);
  }

  /** `problems` are those of the object's own metadata. */
  *members(frame: Frame, problems?: readonly Problem[], position?: Position): Work<Fragment> {
    const { schema, json, slots } = frame;
    const members = membersOf(schema);
    const names = Object.keys(json);
    const keyCount = schema.kind === 'list' ? schema.keys.length : 0;
    const hasMetadata = names.some((name) => name[0] === '@');
    if (keyCount > 0) this.keys(frame, names, hasMetadata);
    if (problems) for (const problem of problems) this.complain({ frame, position }, problem);
    for (const name of names) {
      const known = members.get(name);
      const rest = known && known.slot < keyCount ? undefined : this.member(frame, name, known, hasMetadata);
      if (rest) yield* rest;
      if (due()) yield;
    }
    if (this.isLoose) this.complete(frame);
    return slots.slice(0, slots.findLastIndex((slot) => slot !== undefined) + 1);
  }

  private keys(frame: Frame, names: readonly string[], hasMetadata: boolean): void {
    const members = membersOf(frame.schema);
    this.isReadingKeys = true;
    for (const name of names) {
      const known = members.get(name);
      if (known && isKey(known)) this.member(frame, name, known, hasMetadata);
    }
    this.isReadingKeys = false;
    if (this.waiting.length > 0) for (const waiting of this.waiting.splice(0)) this.complain(...waiting);
  }

  private complete(frame: Frame): void {
    const { leniency } = this.options;
    const { schema, json, slots, skippedState } = frame;
    if (schema.kind === 'list') {
      completeKeys(schema, slots, (node, content) => {
        if (node.kind === 'leaf' ? !isGiven(json, node) : !frame.deleting) slots[node.slot] = content;
      });
    }
    if (skippedState === undefined || !leniency) return;
    const problem = checkSkippedState(schema, slots, new Map(leafTexts(skippedState)), leniency);
    if (problem) this.complain({ frame, position: this.options.locate?.(json, 'state') }, problem);
  }

  /** Most members are leaves, which are read at once and need no generator. For the others it gives the work. */
  private member(
    frame: Frame,
    name: string,
    known: DataSchema | undefined,
    hasMetadata: boolean,
  ): Work | undefined {
    const json = frame.json[name];
    if (json === undefined) return undefined;
    if (!frame.parent) this.hasModuleNames = name.includes(':');
    const position = this.options.locate?.(frame.json, name);
    const schema = known ?? this.resolve(frame, name, json, position);
    if (!schema) return undefined;
    if (!('kind' in schema)) return this.choose({ frame, json, position }, name, schema);
    const item = { frame, schema, json, position };
    const beside = hasMetadata ? frame.json[`@${name}`] : undefined;
    if (!schema.config && !this.allowsState) this.refuseState(item);
    else if (frame.slots[schema.slot] !== undefined) this.complain(item, repeatedNode(schema));
    else if (schema.kind === 'leaf') frame.slots[schema.slot] = this.leaf(item as Item<TypedSchema>, beside);
    else if (schema.kind === 'container') return this.container(item as Item<ContainerSchema>);
    else if (schema.kind === 'anydata') return this.anydata(item as Item<AnydataSchema>, beside);
    else return this.entries(item as Item<RepeatedSchema>, schema.kind === 'leaf-list' ? beside : undefined);
    return undefined;
  }

  /** For a name that RFC 7951 gives to no child. Gives several if only the content can tell which is meant. */
  private resolve(
    frame: Frame,
    member: string,
    json: Json,
    position: Position | undefined,
  ): DataSchema | readonly DataSchema[] | undefined {
    const { leniency } = this.options;
    const { schema: parent } = frame;
    const refuse = (problem: Problem | undefined): undefined =>
      problem && this.complain({ frame, position }, problem);
    if (member.startsWith('@')) return refuse(misplacedMetadata(frame, member, leniency !== undefined));
    if (!this.isLoose) return refuse(unknownMember(parent, member));
    const candidates = bestFitting(nodesCalled(parent, member), json);
    if (candidates.length > 0) return candidates.length > 1 ? candidates : candidates[0];
    const problem = unknownMember(parent, member);
    if (!leniency) return refuse(problem);
    return refuse(skipMember({ parent, member, json, position }, this.hasModuleNames, problem, leniency));
  }

  private *choose(place: Omit<Item, 'schema'>, name: string, candidates: readonly DataSchema[]): Work {
    const readings: Reading[] = [];
    for (const node of candidates) readings.push(yield* tryReading(node, place.json, this.options));
    const valid = candidates.filter((_, index) => readings[index] !== 'invalid');
    if (valid.length !== 1 && !readings.every((reading) => reading === 'empty'))
      return this.complain(place, ambiguousMember(name, valid.length > 0 ? valid : candidates));
    yield* this.member(place.frame, name, valid[0], true) ?? [];
  }

  private refuseState(item: Item): void {
    const { schema, position, frame, json } = item;
    const { leniency } = this.options;
    const problem = leniency ? skipState(schema, position, leniency) : stateInConfiguration(schema);
    if (problem) this.complain(item, problem);
    else if (schema.name === 'state') frame.skippedState = json;
  }

  private *entries(item: Item<RepeatedSchema>, beside: Json = []): Work {
    const { frame, schema, json } = item;
    if (!isJsonArray(beside) || (isJsonArray(json) && beside.length > json.length))
      return this.complain(
        item,
        badNode(schema, 'its metadata must be an array with at most one item per entry.'),
      );
    const array = isJsonArray(json) ? json : this.isLoose ? looseEntries(schema, json) : undefined;
    if (array === undefined) return this.wrongShape(item, 'an array');
    if (typeof array === 'string') return this.complain(item, badNode(schema, array));
    const entries: FragmentEntry[] = [];
    for (let index = 0; index < array.length; index++) {
      const position = array === json ? this.options.locate?.(array, index) : item.position;
      const given = { frame, schema, json: array[index] as Json, position };
      let entry: FragmentEntry | undefined;
      if (schema.kind === 'leaf-list')
        entry = this.leafListEntry(given as Item<LeafListSchema>, beside[index] ?? undefined);
      else entry = yield* this.object(given as Item<ListSchema>);
      if (entry !== undefined) entries.push(entry);
      if (due() || (index + 1) % ENTRIES_PER_OFFER === 0) yield;
    }
    if (entries.length > 0) frame.slots[schema.slot] = entries;
  }

  private leafListEntry(item: Item<LeafListSchema>, metadata: Json | undefined): FragmentEntry | undefined {
    const leaf = this.leaf(item, metadata);
    if (leaf instanceof Marked) return new Marked([leaf.content], leaf.marks);
    return leaf === undefined ? undefined : [leaf];
  }

  private leaf(item: Item<TypedSchema>, metadata: Json | undefined): Value | Marked<Value> | undefined {
    const { frame, schema, json } = item;
    const given = this.metadata(item, metadata);
    if (given) for (const problem of given.problems) this.complain(item, problem);
    const marks = this.withPosition(item, given?.marks);
    const isKeyLeaf = schema.kind === 'leaf' && isKey(schema);
    const isDeleted = frame.deleting || isDeletion(marks?.operation);
    // JSON has no member without a value, so a leaf that is to be deleted may have any.
    if (isDeleted && schema.kind === 'leaf' && !isKeyLeaf && isScalar(json)) return marked(null, marks);
    const value = this.value(item);
    if (value === undefined) return undefined;
    if (given?.isTaggedDefault) {
      const problem = checkTaggedDefault(schema, value);
      if (problem || !this.options.edit) return problem && this.complain(item, problem);
      return new Marked(schema.kind === 'leaf' ? null : value, markDefaultRemoved(marks));
    }
    if (!isKeyLeaf) return marked(value, marks);
    if (marks?.annotations) frame.marks = withKeyAnnotations(frame.marks, schema, marks.annotations);
    return value;
  }

  private value(item: Item<TypedSchema>): Value | undefined {
    const { schema, json } = item;
    const { leniency } = this.options;
    const strict = parseJsonValue(schema.type, json, this.root, schema.module);
    const value =
      strict instanceof InvalidValue && this.isLoose
        ? readLooseValue(schema, json, strict, leniency)
        : strict;
    if (!(value instanceof InvalidValue)) return value;
    const invalid = badValue(schema, value);
    const problem = leniency ? skipValue(schema, item, invalid, leniency) : invalid;
    return problem && this.complain(item, problem);
  }

  private *container(item: Item<ContainerSchema>): Work {
    item.frame.slots[item.schema.slot] = yield* this.object(item);
  }

  private *object(item: Item<ContainerSchema | ListSchema>): Work<FragmentEntry | undefined> {
    const { schema, json, position } = item;
    if (!isJsonObject(json))
      return this.wrongShape(item, schema.kind === 'list' ? 'an array of objects' : 'an object');
    const given = this.metadata(item, json['@']);
    const frame: Frame = {
      schema,
      json,
      slots: new Array(schema.children.length),
      parent: item.frame,
      deleting: item.frame.deleting || isDeletion(given?.marks?.operation),
      marks: this.withPosition(item, given?.marks),
    };
    const content = yield* this.members(frame, given?.problems, position);
    let isComplete = true;
    for (const key of schema.kind === 'list' ? schema.keys : []) {
      if (content[key.slot] !== undefined) continue;
      isComplete = false;
      if (!isGiven(json, key)) this.complain({ frame, position }, missingKey(key));
    }
    return isComplete ? marked(content, frame.marks) : undefined;
  }

  private *anydata(item: Item<AnydataSchema>, beside: Json | undefined): Work {
    const { frame, schema } = item;
    let [json, metadata] = [item.json, beside];
    if (!schema.anyxml) {
      if (!isJsonObject(json)) return this.wrongShape(item, 'an object');
      const { '@': own, ...content } = json;
      [json, metadata] = [content, own];
    }
    const given = this.metadata(item, metadata);
    for (const problem of given?.problems ?? []) this.complain(item, problem);
    // NETCONF returns all data as XML, so what XML cannot express could be stored but never read.
    const isDeleted = frame.deleting || isDeletion(given?.marks?.operation);
    const obstacle = isDeleted ? undefined : yield* explainNotXml(schema, json);
    if (obstacle) return this.complain(item, badNode(schema, obstacle));
    frame.slots[schema.slot] = marked(
      { format: 'json', json } as const,
      this.withPosition(item, given?.marks),
    );
  }

  private metadata({ frame, schema, position }: Item, metadata: Json | undefined): NodeMarks | undefined {
    if (metadata === undefined) return undefined;
    const { leniency, edit } = this.options;
    return readMetadata(schema, metadata, {
      root: this.root,
      edit: edit === true,
      deleting: frame.deleting,
      skip:
        leniency &&
        ((member, json, problem) =>
          skipAnnotation({ parent: schema, member, json, position }, problem, leniency)),
    });
  }

  private withPosition({ position }: Item, marks: Marks | undefined): Marks | undefined {
    return this.options.positions && position ? { ...marks, position } : marks;
  }

  private wrongShape(item: Item, expected: string): undefined {
    const { kind, name } = item.schema;
    return this.complain(
      item,
      badNode(item.schema, `the ${kind} "${name}" must be ${expected}, not ${describeJson(item.json)}.`),
    );
  }

  private complain(place: Place, problem: Problem): undefined {
    if (this.isReadingKeys) return void this.waiting.push([place, problem]);
    const { frame, schema, position } = place;
    const steps = schema ? [stepTo(schema)] : [];
    for (let at = frame; at.parent && at.schema.kind !== 'root'; at = at.parent)
      steps.unshift(stepTo(at.schema, at.slots as Node));
    const start = this.options.at ?? pathOfSchema(this.start);
    this.options.report({ ...errorAt([...start, ...steps], problem), position });
    return undefined;
  }
}

type Reading = 'invalid' | 'empty' | 'valid';

/** What `json` would be as the content of `node`. Nothing is reported. */
function* tryReading(
  node: DataSchema,
  json: Json,
  { edit, state, loose, leniency }: JsonReadOptions,
): Work<Reading> {
  let isValid = true;
  const report = (): void => {
    isValid = false;
  };
  const options = {
    report,
    edit,
    state,
    loose,
    leniency: leniency && { ...leniency, onSkip: () => undefined },
  };
  const content = yield* decodeJson(node.parent, { [memberName(node)]: json }, options);
  if (!isValid) return 'invalid';
  const isHollow = (slot: unknown): boolean =>
    slot === undefined || (Array.isArray(slot) && slot.every(isHollow));
  return isNonPresence(node) && isHollow(content) ? 'empty' : 'valid';
}

/** The members of an object as children of `parent`. What is wrong is reported and left out, and reading goes on. */
export function decodeJson(parent: ParentSchema, json: JsonObject, options: JsonReadOptions): Work<Fragment> {
  const frame = { schema: parent, json, slots: [], parent: undefined, deleting: false, marks: undefined };
  return new JsonReader(parent, options).members(frame);
}

/** `decodeJson` without a pause. */
export function readJson(parent: ParentSchema, json: JsonObject, options: JsonReadOptions): Fragment {
  return runToEnd(decodeJson(parent, json, options));
}

/** An anydata's content as a tree, if it is data of the loaded modules. */
export function* buildModelledJson(schema: Schema, json: Json): Work<Node | undefined> {
  if (!isJsonObject(json)) return undefined;
  const errors = new ErrorList(schema.limits);
  const fragment = yield* decodeJson(schema, json, { report: errors.report, state: true });
  return errors.errors.length > 0 ? undefined : yield* buildModelledContent(schema, [fragment]);
}

function* explainNotXml(node: AnydataSchema, json: Json): Work<string | undefined> {
  const obstacle = yield* findObstacleToXml(node, json);
  return obstacle && !(yield* buildModelledJson(rootOf(node), json)) ? obstacle : undefined;
}

/** Why an anydata's content cannot be written as XML, neither plainly nor by its schema. */
export function whyNotXml(node: AnydataSchema, json: Json): string | undefined {
  return runToEnd(explainNotXml(node, json));
}
