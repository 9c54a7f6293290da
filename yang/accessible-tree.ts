import { Cursor, type TreeContext } from './data/cursor.js';
import type { Node } from './data/node.js';
import type { Schema } from './schema/model.js';
import { TreeConditions } from './xpath/when.js';

/** The root of the accessible tree (RFC 7950 §6.4.1). Without `state` it holds configuration only. */
export function rootCursor(schema: Schema, node: Node, state?: TreeContext['state']): Cursor {
  return new Cursor(schema, node, undefined, { conditions: new TreeConditions(), state });
}
