import type { DataSchema } from '../schema/model.js';
import { isRepeated } from '../schema/navigate.js';
import { Refusal } from './errors.js';
import { EMPTY_NODE, type Entries, isEmptyNode, type Node, type Slot, withSlot } from './node.js';
import { formatPath, type InstancePath } from './path.js';

/** Empty lists and empty non-presence containers mean nothing, and so are not stored. */
export function unlessEmpty(schema: DataSchema, slot: Slot | undefined): Slot | undefined {
  if (slot === undefined) return undefined;
  if (isRepeated(schema)) return (slot as Entries).size === 0 ? undefined : slot;
  return schema.kind === 'container' && !schema.presence && isEmptyNode(slot as Node) ? undefined : slot;
}

export function missing(path: InstancePath): Refusal {
  return new Refusal({ tag: 'data-missing', path, message: `${formatPath(path)} does not exist.` });
}

/** Replaces the slot that the path's last step names. The entries and presence containers above it must exist. */
export function updateSlot(
  root: Node,
  path: InstancePath,
  update: (slot: Slot | undefined) => Slot | undefined,
): Node {
  const descend = (node: Node, depth: number): Node => {
    const schema = path[depth]?.schema as DataSchema;
    const slot = node[schema.slot] as Slot | undefined;
    const next = depth === path.length - 1 ? update(slot) : updateBelow(schema, slot, depth);
    return withSlot(node, schema.slot, unlessEmpty(schema, next));
  };
  const updateBelow = (schema: DataSchema, slot: Slot | undefined, depth: number): Slot => {
    if (schema.kind === 'container' && (slot || !schema.presence)) {
      return descend((slot ?? EMPTY_NODE) as Node, depth + 1);
    }
    const draft = (slot as Entries | undefined)?.edit();
    const entry = draft?.get(path[depth]?.keys ?? []);
    if (!draft || !entry) throw missing(path.slice(0, depth + 1));
    draft.set(descend(entry, depth + 1));
    return draft.finish();
  };
  return descend(root, 0);
}
