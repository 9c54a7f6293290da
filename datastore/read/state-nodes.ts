// Checks what a state source gives against the schema, and lays it out as nodes.

import { assertFitsHeap, quoted } from '../../base/index.js';
import type {
  CaseSchema,
  ChoiceSchema,
  ContainerSchema,
  Cursor,
  DataSchema,
  Entries,
  Json,
  JsonObject,
  ListSchema,
  Meter,
  Node,
  ParentSchema,
  RepeatedSchema,
  Schema,
  Slot,
  TypedSchema,
  Value,
} from '../../yang/index.js';
import {
  ErrorList,
  findChild,
  formatPath,
  InvalidValue,
  isRepeated,
  memberName,
  parseJsonValue,
  Refusal,
  readJson,
  rootOf,
  schemaPath,
  treeOf,
  unlessEmpty,
} from '../../yang/index.js';
import { estimateTreeBytes } from '../json-size.js';
import { StateList, type StateMembers, type StateValue } from '../state-source.js';
import { ArrayEntries, type EntryMaker, OnDemandEntries } from './state-entries.js';

/** An array is made at once if it has no more entries, while the values made so far weigh no more. */
const SHORT_ARRAY = 256;
const MOST_BYTES_AT_ONCE = 256 * 1024;
const BYTES_PER_VALUE = 64;
const BYTES_PER_CHARACTER = 2;
const BYTES_PER_STEP = 256;

function isMembers(given: StateValue): given is StateMembers {
  return (
    typeof given === 'object' && given !== null && !Array.isArray(given) && !(given instanceof StateList)
  );
}

/** Makes the nodes of one call of a source. */
export class NodeMaker implements EntryMaker {
  private readonly root: Schema;
  private bytes = 0;

  /** What a volatile source gives is kept as nodes, since its application may go on to alter it. */
  constructor(
    private readonly parent: Cursor,
    private readonly isVolatile: boolean,
    private readonly meter: Meter | undefined,
  ) {
    this.root = rootOf(parent.schema);
  }

  makeChildren(members: StateValue): Node {
    const schema = this.parent.schema as ParentSchema;
    // The heap is watched while a volatile source's nodes are kept. Another's may be made where nothing can pause.
    if (!this.isVolatile) assertFitsHeap(estimateTreeBytes(members as Json));
    return this.makeNode(schema, members) ?? this.readAsJson(schema, members as JsonObject);
  }

  makeEntry(list: RepeatedSchema, given: StateValue): unknown[] {
    if (list.kind === 'leaf-list') return [this.makeValue(list, given), undefined, undefined];
    const entry = this.makeInstance(list, given);
    for (const key of list.keys)
      if (entry[key.slot] === undefined)
        this.fail(`An entry of ${schemaPath(list)} lacks its key "${key.name}".`);
    return entry as unknown[];
  }

  canonical(leaf: TypedSchema, given: StateValue | undefined): Value | undefined {
    const value = parseJsonValue(leaf.type, (given ?? null) as Json, this.root, leaf.module);
    return value instanceof InvalidValue ? undefined : value;
  }

  /** Bad state is a fault of the server, and must not pass for a refusal of the client's request. */
  fail(problem: string): never {
    throw new Error(`The state produced for ${formatPath(this.parent.path())} is not valid: ${problem}`);
  }

  private makeInstance(schema: ContainerSchema | ListSchema, given: StateValue): Node {
    const node = this.makeNode(schema, given);
    if (node) return node;
    const json = { [memberName(schema)]: schema.kind === 'list' ? [given] : given } as JsonObject;
    const slot = this.readAsJson(schema.parent, json)[schema.slot] ?? [];
    const [entry = []] = schema.kind === 'list' ? (slot as Entries) : [slot as Node];
    return [...entry];
  }

  /** Undefined if there are annotations or anydata, which are left to the JSON reader. */
  private makeNode(schema: ParentSchema, members: StateValue): Node | undefined {
    if (!isMembers(members)) return this.fail(`An instance of ${schemaPath(schema)} must be an object.`);
    const slots = new Array<Slot | undefined>(schema.children.length);
    for (const name of Object.keys(members)) {
      const given = members[name];
      if (given === undefined) continue;
      const child = findChild(schema, name);
      if (child ? child.kind === 'anydata' : name.startsWith('@')) return undefined;
      if (!child || (!name.includes(':') && name !== memberName(child)))
        this.fail(`${schemaPath(schema)} has no member ${quoted(name)}.`);
      if (slots[child.slot] !== undefined) this.fail(`${schemaPath(child)} is given twice.`);
      slots[child.slot] = this.makeSlot(child, given);
    }
    if (schema.choices.length > 0) this.checkChoices(schema, slots);
    return slots;
  }

  private makeSlot(schema: DataSchema, given: StateValue): Slot | undefined {
    if (schema.kind === 'container') return unlessEmpty(schema, this.makeInstance(schema, given));
    if (!isRepeated(schema)) return this.makeValue(schema as TypedSchema, given);
    if (given instanceof StateList && schema.kind === 'list' && schema.keys.length > 0)
      return new OnDemandEntries(schema, this, given.options);
    if (!Array.isArray(given)) return this.fail(`${schemaPath(schema)} must be an array.`);
    if (given.length === 0) return undefined;
    const isShort = given.length <= SHORT_ARRAY;
    const entries = new ArrayEntries(
      schema,
      this,
      this.isVolatile ? given.slice() : given,
      isShort || this.isVolatile,
    );
    for (let position = 0; isShort && position < given.length && this.bytes < MOST_BYTES_AT_ONCE; position++)
      entries.at(position);
    return entries;
  }

  private makeValue(schema: TypedSchema, given: StateValue): Value {
    const bytes = BYTES_PER_VALUE + (typeof given === 'string' ? BYTES_PER_CHARACTER * given.length : 0);
    this.meter?.isDue(bytes / BYTES_PER_STEP);
    this.bytes += bytes;
    const value = parseJsonValue(schema.type, given as Json, this.root, schema.module);
    return value instanceof InvalidValue ? this.fail(`${schemaPath(schema)}: ${value.message}`) : value;
  }

  private checkChoices(schema: ParentSchema, slots: Node): void {
    const chosen = new Map<ChoiceSchema, CaseSchema>();
    for (const child of schema.children) {
      for (const option of slots[child.slot] === undefined ? [] : child.cases) {
        if ((chosen.get(option.choice) ?? option) !== option)
          this.fail(`Two cases of the choice "${option.choice.name}" are given in ${schemaPath(schema)}.`);
        chosen.set(option.choice, option);
      }
    }
  }

  private readAsJson(schema: ParentSchema, json: JsonObject): Node {
    try {
      const errors = new ErrorList(this.root.limits);
      const fragment = readJson(schema, json, { report: errors.report, state: true });
      errors.throwIfAny();
      return treeOf(schema, [fragment]);
    } catch (error) {
      if (error instanceof Refusal) this.fail(error.message);
      throw error;
    }
  }
}
