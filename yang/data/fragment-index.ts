import { isRepeated, keyCount } from '../schema/navigate.js';
import { keyText } from './entries/key-order.js';
import { contentOf, type Fragment, type FragmentEntry, type FragmentSlot } from './fragment.js';
import type { Key } from './node.js';
import type { InstancePath, PathStep } from './path.js';

/** Follows paths through fragments. A list is indexed when a path first leads into it. */
export class FragmentIndex {
  private readonly lists = new Map<readonly FragmentEntry[], Map<string, FragmentEntry>>();

  /** What is written for each step of the path, as far as anything is. */
  along(fragment: Fragment, path: InstancePath): FragmentSlot[] {
    const written: FragmentSlot[] = [];
    let parent = fragment;
    for (const step of path) {
      const child = this.childOf(parent, step);
      if (child === undefined) break;
      written.push(child);
      parent = contentOf(child) as Fragment;
    }
    return written;
  }

  /** A whole list stands for its first entry. */
  private childOf(parent: Fragment, { schema, keys }: PathStep): FragmentSlot | undefined {
    const slot = 'slot' in schema ? parent[schema.slot] : undefined;
    if (slot === undefined || !isRepeated(schema)) return slot;
    const entries = slot as readonly FragmentEntry[];
    if (!keys) return entries[0];
    const textOf = (key: Key): string => keyText(key, keyCount(schema));
    const index =
      this.lists.get(entries) ?? new Map(entries.map((entry) => [textOf(contentOf(entry) as Key), entry]));
    this.lists.set(entries, index);
    return index.get(textOf(keys));
  }
}
