import type { Work } from '../../base/index.js';
import { buildTree } from '../data/edit.js';
import { Refusal } from '../data/errors.js';
import type { Fragment } from '../data/fragment.js';
import { isEmptyNode, type Node } from '../data/node.js';
import type { Schema } from '../schema/model.js';

/** An anydata's content as a tree, which gives it its types, if what was read of it makes one. */
export function* buildModelledContent(
  schema: Schema,
  fragments: readonly Fragment[],
): Work<Node | undefined> {
  try {
    const tree = yield* buildTree(schema, fragments);
    return isEmptyNode(tree) ? undefined : tree;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}
