import { quoted } from '../../base/index.js';
import { Refusal } from '../data/errors.js';
import type { Fragment, FragmentSlot } from '../data/fragment.js';
import { describePath, type InstancePath } from '../data/path.js';
import { type Value, valueText } from '../value.js';

/** The content that was given for the entry at a path, with that path's keys. Throws a Refusal if it has others. */
export function withKeysOf(path: InstancePath, content: Fragment): (FragmentSlot | undefined)[] {
  const slots = [...content];
  for (const [slot, key] of (path.at(-1)?.keys ?? []).entries()) {
    if (slots[slot] !== undefined && slots[slot] !== key) {
      const message = `The data has the key ${quoted(valueText(slots[slot] as Value))}, but the path names ${describePath(path)}. A key cannot be changed.`;
      throw new Refusal({ tag: 'invalid-value', layer: 'protocol', path, message });
    }
    slots[slot] = key;
  }
  return slots;
}
