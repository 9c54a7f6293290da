// Finds where in the input an instance was written, for errors that are found later, in the tree.
import { keyText } from './data/entries/key-order.js';
import { contentOf, type Fragment, type FragmentEntry, type FragmentSlot, marksOf } from './data/fragment.js';
import type { Key } from './data/node.js';
import type { InstancePath, PathStep } from './data/path.js';
import type { Position } from './position.js';
import { isRepeated, keyCount } from './schema/navigate.js';

/**
 * For fragments that were read with positions. What is not written, such as a missing leaf, has the
 * position of its nearest ancestor that is; of several files, the last one wins, as it does in a merge.
 */
export function locatorOf(fragments: readonly Fragment[]): (path: InstancePath) => Position | undefined {
  const indexes = new Map<readonly FragmentEntry[], Map<string, FragmentEntry>>();

  function childOf(parent: Fragment, { schema, keys }: PathStep): FragmentSlot | undefined {
    const slot = 'slot' in schema ? parent[schema.slot] : undefined;
    if (slot === undefined || !isRepeated(schema)) return slot;
    const entries = slot as readonly FragmentEntry[];
    if (!keys) return entries[0];
    const textOf = (key: Key): string => keyText(key, keyCount(schema));
    const index =
      indexes.get(entries) ?? new Map(entries.map((entry) => [textOf(contentOf(entry) as Key), entry]));
    indexes.set(entries, index);
    return index.get(textOf(keys));
  }

  return (path) => {
    let best: { depth: number; position: Position } | undefined;
    for (const fragment of fragments) {
      let parent = fragment;
      for (const [depth, step] of path.entries()) {
        const child = childOf(parent, step);
        if (child === undefined) break;
        const position = marksOf(child)?.position;
        if (position && depth >= (best?.depth ?? 0)) best = { depth, position };
        parent = contentOf(child) as Fragment;
      }
    }
    return best?.position;
  };
}
