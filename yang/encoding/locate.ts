// Finds where in the input an instance was written, for errors that are found later, in the tree.

import { type Fragment, marksOf } from '../data/fragment.js';
import { FragmentIndex } from '../data/fragment-index.js';
import type { InstancePath } from '../data/path.js';
import type { Position } from '../text/position.js';

/**
 * For fragments that were read with positions. What is not written, such as a missing leaf, has the
 * position of its nearest ancestor that is; of several files, the last one wins, as it does in a merge.
 */
export function locatorOf(fragments: readonly Fragment[]): (path: InstancePath) => Position | undefined {
  const index = new FragmentIndex();
  return (path) => {
    let best: { depth: number; position: Position } | undefined;
    for (const fragment of fragments) {
      for (const [depth, child] of index.along(fragment, path).entries()) {
        const position = marksOf(child)?.position;
        if (position && depth >= (best?.depth ?? 0)) best = { depth, position };
      }
    }
    return best?.position;
  };
}
