// Patch steps as JSON. Nodes go by name and values are canonical, so the form outlives a change of modules.

import type {
  AnydataSchema,
  DataSchema,
  Entries,
  Key,
  Node,
  NodeSchema,
  PatchStep,
  Schema,
  Slot,
  TypedSchema,
} from '../../yang/index.js';
import {
  emptyEntries,
  formatPath,
  type InstancePath,
  InvalidValue,
  isJsonObject,
  isParent,
  isRepeated,
  type Json,
  type JsonObject,
  memberName,
  parseJsonValue,
  Refusal,
  setMember,
  stepTo,
  type Value,
  whyNotXml,
} from '../../yang/index.js';

export interface StoredStep {
  readonly op: PatchStep['op'];
  /** Each step is a member name, or a name and the keys of an entry. */
  readonly path: readonly (string | readonly [string, Json])[];
  readonly data?: Json | undefined;
  readonly behind?: Json | undefined;
}

/** Only the form: `decodeStep` checks the names and the values. */
export function isStoredStep(json: Json): boolean {
  if (!isJsonObject(json)) return false;
  const { op, path, data } = json;
  const isName = (step: Json): boolean => typeof (Array.isArray(step) ? step[0] : step) === 'string';
  if (!Array.isArray(path) || path.length === 0 || !path.every(isName)) return false;
  if (op === 'clear' || op === 'set') return op === 'clear' || data !== undefined;
  return (op === 'add' || op === 'move' || op === 'remove') && Array.isArray(data);
}

interface Members {
  /** By slot. */
  readonly names: readonly string[];
  readonly configByName: ReadonlyMap<string, DataSchema>;
}

const knownMembers = new WeakMap<NodeSchema, Members>();

function membersOf(schema: NodeSchema): Members {
  let members = knownMembers.get(schema);
  if (!members) {
    const children = isParent(schema) ? schema.children : [];
    const configByName = new Map(
      children.filter(({ config }) => config).map((child) => [memberName(child), child]),
    );
    members = { names: children.map(memberName), configByName };
    knownMembers.set(schema, members);
  }
  return members;
}

function encodeNode(schema: NodeSchema, node: Node): Json {
  if (!isParent(schema)) return node[0] as Value;
  const { names } = membersOf(schema);
  const members: Record<string, Json> = {};
  for (const child of schema.children) {
    const slot = node[child.slot] as Slot | undefined;
    if (slot !== undefined) setMember(members, names[child.slot] as string, encodeSlot(child, slot));
  }
  return members;
}

function encodeSlot(schema: DataSchema, slot: Slot): Json {
  if (isRepeated(schema)) return Array.from(slot as Entries, (entry) => encodeNode(schema, entry));
  return schema.kind === 'container' ? encodeNode(schema, slot as Node) : (slot as Json);
}

export function encodeStep(step: PatchStep): StoredStep {
  const { op } = step;
  const schema = step.path.at(-1)?.schema as DataSchema;
  const path = step.path.map(({ schema: node, keys }) =>
    keys ? ([memberName(node), encodeNode(node, keys)] as const) : memberName(node),
  );
  if (step.op === 'clear') return { op, path };
  if (step.op === 'set') return { op, path, data: encodeSlot(schema, step.slot) };
  const behind = step.op === 'remove' || !step.behind ? undefined : encodeNode(schema, step.behind);
  return { op, path, data: step.entries.map((entry) => encodeNode(schema, entry)), behind };
}

/** Throws a `Refusal` that names the data, if the step does not fit the schema. */
export function decodeStep(schema: Schema, { op, path, data, behind }: StoredStep): PatchStep {
  const decoder = new Decoder(schema);
  let last: NodeSchema = schema;
  for (const step of path) {
    const [name, keys] = typeof step === 'string' ? [step] : step;
    const child: DataSchema = decoder.child(last, name);
    decoder.trail.push([child, keys === undefined ? undefined : decoder.entry(child, keys)]);
    last = child;
  }
  const target = decoder.path;
  const child = decoder.trail.pop()?.[0] as DataSchema;
  if (op === 'clear') return { op, path: target };
  if (op === 'set') {
    if (isRepeated(child)) throw decoder.misfit(child, 'is a list in the modules, but not in the store');
    return { op, path: target, slot: decoder.slot(child, data as Json) as Exclude<Slot, Entries> };
  }
  const entries = (data as Json[]).map((entry) => decoder.entry(child, entry));
  if (op === 'remove') return { op, path: target, entries };
  return {
    op,
    path: target,
    entries,
    behind: behind === undefined ? undefined : decoder.entry(child, behind),
  };
}

class Decoder {
  /** The nodes above the one being decoded. Keys are stored first, so they are known by the time of an error. */
  readonly trail: [DataSchema, Node | undefined][] = [];

  constructor(private readonly root: Schema) {}

  get path(): InstancePath {
    return this.trail.map(([schema, node]) => stepTo(schema, node));
  }

  child(parent: NodeSchema, name: string): DataSchema {
    const child = membersOf(parent).configByName.get(name);
    if (child) return child;
    const place = `${this.path.length > 0 ? formatPath(this.path) : ''}/${name}`;
    throw new Refusal({
      tag: 'unknown-element',
      message: `${place} is not configuration in any loaded module.`,
    });
  }

  slot(schema: DataSchema, json: Json): Slot {
    if (schema.kind === 'leaf') return this.value(schema, json);
    if (schema.kind === 'container') return this.node(schema, json);
    if (schema.kind === 'anydata' && isJsonObject(json) && 'format' in json)
      return this.anydata(schema, json);
    if (schema.kind === 'anydata' || !Array.isArray(json)) throw this.otherKind(schema);
    const draft = emptyEntries(schema).edit();
    for (const entry of json) draft.set(this.entry(schema, entry));
    const entries = draft.finish();
    if (entries.size !== json.length)
      throw this.misfit(schema, 'has entries that its keys no longer tell apart');
    return entries;
  }

  entry(schema: DataSchema, json: Json): Key {
    if (schema.kind === 'leaf-list') return [this.value(schema, json)];
    if (schema.kind !== 'list') throw this.otherKind(schema);
    const entry = this.node(schema, json);
    for (let i = 0; i < schema.keys.length; i++) {
      if (entry[i] === undefined)
        throw this.misfit(schema, `has an entry without the key ${schema.keys[i]?.name}`);
    }
    return entry;
  }

  misfit(schema: DataSchema, problem: string): Refusal {
    const path: InstancePath = [...this.path, { schema }];
    return new Refusal({ tag: 'invalid-value', path, message: `${formatPath(path)} ${problem}.` });
  }

  /** Content that came as JSON names modules, and needs them for its namespaces. */
  private anydata(schema: AnydataSchema, stored: JsonObject): Slot {
    const obstacle = stored.format === 'json' && whyNotXml(schema, stored.json ?? null);
    if (obstacle) throw this.misfit(schema, `is anydata, and ${obstacle.replace(/\.$/, '')}`);
    return stored as unknown as Slot;
  }

  private otherKind(schema: DataSchema): Refusal {
    return this.misfit(schema, `is a ${schema.kind} in the modules, but not in the store`);
  }

  private node(schema: DataSchema, json: Json): Node {
    if (!isJsonObject(json) || !isParent(schema)) throw this.otherKind(schema);
    const slots = new Array<Slot | undefined>(schema.children.length);
    this.trail.push([schema, slots]);
    for (const name in json) {
      const child = this.child(schema, name);
      slots[child.slot] = this.slot(child, json[name] as Json);
    }
    this.trail.pop();
    return slots;
  }

  private value(schema: TypedSchema, json: Json): Value {
    const value = parseJsonValue(schema.type, json === null ? [null] : json, this.root, schema.module);
    if (value instanceof InvalidValue)
      throw this.misfit(schema, `has a value that is no longer valid: ${value.message.replace(/\.$/, '')}`);
    return value;
  }
}
