import { treeOf } from '../yang/data/edit.js';
import { ErrorList } from '../yang/data/errors.js';
import type { Node } from '../yang/data/node.js';
import { readJson } from '../yang/json/reader.js';
import type { MessageSchema } from '../yang/schema/model.js';
import { limitsOf, schemaPath } from '../yang/schema/navigate.js';
import type { JsonObject } from '../yang/value.js';

/** An operation's output or a notification, from the RFC 7951 JSON that our own code has made of it. */
export function messageFromJson(schema: MessageSchema, json: JsonObject): Node {
  try {
    const errors = new ErrorList(limitsOf(schema));
    const fragment = readJson(schema, json, { report: errors.report, state: true });
    errors.throwIfAny();
    return treeOf(schema, [fragment]);
  } catch (cause) {
    // Not a refusal: the fault is the application's and not the caller's.
    const problem = (cause as Error).message;
    throw new Error(`The ${schema.kind} of ${schemaPath(schema)} does not fit its schema: ${problem}`, {
      cause,
    });
  }
}
