// OpenConfig makes each key of a list a leafref to a leaf in the entry's `config`. Routers write only one of the two.
import {
  contentOf,
  type Fragment,
  type FragmentSlot,
  isDeletion,
  marked,
  marksOf,
} from '../data/fragment.js';
import type { ContainerSchema, LeafSchema, ListSchema } from '../schema/model.js';

interface KeyCopy {
  readonly key: LeafSchema;
  readonly container: ContainerSchema;
  readonly copy: LeafSchema;
}

const INTO_OWN_ENTRY = /^\s*\.\.\/[\w.:-]+\/[\w.:-]+\s*$/;
const copiesByList = new WeakMap<ListSchema, readonly KeyCopy[]>();

function findKeyCopies(list: ListSchema): readonly KeyCopy[] {
  let copies = copiesByList.get(list);
  if (!copies) {
    copies = list.keys.flatMap((key) => {
      if (key.type.kind !== 'leafref' || !INTO_OWN_ENTRY.test(key.type.path.source)) return [];
      const { target: copy } = key.type;
      const { parent: container } = copy;
      const isCopy = copy.kind === 'leaf' && copy.config === key.config && container.kind === 'container';
      return isCopy && !container.presence ? [{ key, container, copy }] : [];
    });
    copiesByList.set(list, copies);
  }
  return copies;
}

/** Gives a key the value of its copy, or the copy that of its key, where an entry has only one of them. */
export function completeKeys(
  list: ListSchema,
  slots: Fragment,
  set: (node: LeafSchema | ContainerSchema, content: FragmentSlot) => void,
): void {
  for (const { key, container, copy } of findKeyCopies(list)) {
    const held = slots[container.slot];
    const inner = (contentOf(held) ?? []) as Fragment;
    const [keyValue, copyValue] = [slots[key.slot], inner[copy.slot]];
    if (keyValue === undefined) {
      const value = contentOf(copyValue);
      if (value !== undefined && value !== null) set(key, value);
    } else if (copyValue === undefined && !isDeletion(marksOf(held)?.operation)) {
      const completed = Array.from({ length: Math.max(inner.length, copy.slot + 1) }, (_, slot) =>
        slot === copy.slot ? keyValue : inner[slot],
      );
      set(container, marked(completed, marksOf(held)));
    }
  }
}
