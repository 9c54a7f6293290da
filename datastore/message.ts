import { runToEnd, type Work } from '../base/index.js';
import type { MessageSchema, Node } from '../yang/index.js';
import { buildTree, decodeJson, ErrorList, type JsonObject, limitsOf, schemaPath } from '../yang/index.js';

/** An operation's output or a notification, from the RFC 7951 JSON that our own code has made of it. */
export function* buildMessage(schema: MessageSchema, json: JsonObject): Work<Node> {
  try {
    const errors = new ErrorList(limitsOf(schema));
    const fragment = yield* decodeJson(schema, json, { report: errors.report, state: true });
    errors.throwIfAny();
    return yield* buildTree(schema, [fragment]);
  } catch (cause) {
    // Not a refusal: the fault is the application's and not the caller's.
    const problem = (cause as Error).message;
    throw new Error(`The ${schema.kind} of ${schemaPath(schema)} does not fit its schema: ${problem}`, {
      cause,
    });
  }
}

/** For a small message. */
export function messageFromJson(schema: MessageSchema, json: JsonObject): Node {
  return runToEnd(buildMessage(schema, json));
}
