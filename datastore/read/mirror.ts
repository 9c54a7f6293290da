// OpenConfig's convention: a `state` container repeats the applied values of the `config` beside it.
import type {
  ContainerSchema,
  Cursor,
  DataSchema,
  ListSchema,
  Node,
  ParentSchema,
  Slot,
  Type,
} from '../../yang/index.js';
import { entriesOf, findChild, isParent, isRepeated, lineageOf, unlessEmpty } from '../../yang/index.js';

/** The `config` container that this node mirrors, if it is such a `state` container. */
export function mirroredBy(state: DataSchema): ContainerSchema | undefined {
  if (state.name !== 'state' || state.kind !== 'container' || state.config) return undefined;
  const config = findChild(state.parent, `${state.module.name}:config`);
  return config?.kind === 'container' && config.config ? config : undefined;
}

function builtInName(type: Type): string {
  if (type.kind === 'leafref') return builtInName(type.target.type);
  return type.kind === 'integer' ? type.name : type.kind;
}

function isTwin(a: DataSchema, b: DataSchema): boolean {
  if (a.kind !== b.kind || a.name !== b.name || a.module !== b.module) return false;
  return !('type' in a && 'type' in b) || builtInName(a.type) === builtInName(b.type);
}

const twinsByState = new WeakMap<ParentSchema, readonly (DataSchema | undefined)[]>();

function twinsOf(
  state: ContainerSchema | ListSchema,
  config: ParentSchema,
): readonly (DataSchema | undefined)[] {
  let twins = twinsByState.get(state);
  if (!twins) {
    twins = state.children.map((child) =>
      config.childrenByName.get(child.name)?.find((twin) => isTwin(child, twin)),
    );
    twinsByState.set(state, twins);
  }
  return twins;
}

/** The `config` node that a node within a mirroring `state` container repeats. */
export function mirroredNode(node: DataSchema): DataSchema | undefined {
  const { parent } = node;
  if (node.config || (parent.kind !== 'container' && parent.kind !== 'list')) return undefined;
  const config = mirroredBy(parent) ?? mirroredNode(parent);
  return config && isParent(config) ? twinsOf(parent, config)[node.slot] : undefined;
}

/** The leaf in the `config` container of a list entry that one of the entry's keys refers to. */
function keySource(node: DataSchema): DataSchema | undefined {
  const { parent } = node;
  if (node.kind !== 'leaf' || node.type.kind !== 'leafref') return undefined;
  if (parent.kind !== 'list' || !parent.keys.includes(node)) return undefined;
  const holder = node.type.target.parent;
  const isOwn = holder.kind === 'container' && holder.parent === parent && holder.name === 'config';
  return isOwn ? node.type.target : undefined;
}

/**
 * The nodes that must be readable for this one to be: the `config` node whose value it repeats, as a mirror or as
 * a key, and that node's ancestors within the entry. They have the same lists above them as this node.
 */
export function originalsOf(node: DataSchema): DataSchema[] {
  const original = mirroredNode(node) ?? keySource(node);
  if (!original) return [];
  const own = new Set<unknown>(lineageOf(node));
  return lineageOf(original).filter((step): step is DataSchema => !own.has(step));
}

function copyOf(config: Cursor, state: DataSchema): Slot {
  if (state.kind === 'leaf-list') return config.node;
  if (state.kind !== 'container' && state.kind !== 'list') return config.data;
  const twins = twinsOf(state, config.schema as ParentSchema);
  return state.children.map((child) => {
    const twin = twins[child.slot];
    return twin && mirror(config, twin, child);
  });
}

/** What `state` holds if it repeats the child `config` of `parent`, defaults in use included. */
export function mirror(parent: Cursor, config: DataSchema, state: DataSchema): Slot | undefined {
  if (isRepeated(state)) {
    const entries = Array.from(parent.instances(config), (entry) => copyOf(entry, state) as Node);
    return unlessEmpty(state, entriesOf(state, entries));
  }
  const only = parent.instance(config);
  return only && unlessEmpty(state, copyOf(only, state));
}

/** What a source gives takes the place of what is mirrored, leaf by leaf and list by list. */
export function overlay(
  schema: DataSchema,
  mirrored: Slot | undefined,
  given: Slot | undefined,
): Slot | undefined {
  if (given === undefined) return mirrored;
  if (mirrored === undefined || schema.kind !== 'container') return given;
  const [below, above] = [mirrored as readonly (Slot | undefined)[], given as readonly (Slot | undefined)[]];
  const slots = schema.children.map((child) => overlay(child, below[child.slot], above[child.slot]));
  return [...slots, ...above.slice(slots.length)];
}
