import { treeOf } from '../data/edit.js';
import { Refusal, type Report } from '../data/errors.js';
import type { Fragment } from '../data/fragment.js';
import { isEmptyNode, type Node } from '../data/node.js';
import type { Schema } from '../schema/model.js';

/** An anydata's content as a tree, if it is data of the loaded modules. That gives it its types. */
export function modelledContent(schema: Schema, read: (report: Report) => Fragment[]): Node | undefined {
  try {
    const fragments = read((error) => {
      throw new Refusal(error);
    });
    const tree = treeOf(schema, fragments);
    return isEmptyNode(tree) ? undefined : tree;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}
