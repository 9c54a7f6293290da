import { runToEnd, type Work } from '../base/index.js';
import type { Fragment, FragmentEntry, MessageSchema, Node, ParentSchema } from '../yang/index.js';
import {
  buildTree,
  ErrorList,
  findChild,
  isJsonArray,
  isJsonObject,
  type Json,
  type JsonObject,
  limitsOf,
  type Report,
  readJson,
  schemaPath,
} from '../yang/index.js';

const ENTRIES_PER_TURN = 32;

function isLong(json: Json | undefined): boolean {
  return isJsonArray(json) && json.length > ENTRIES_PER_TURN;
}

function hasLongMember(json: Json): json is JsonObject {
  return isJsonObject(json) && Object.values(json).some(isLong);
}

/** The JSON reader cannot pause, so it is given a long list a few entries at a time. */
function* readInTurns(schema: ParentSchema, json: JsonObject, report: Report): Work<Fragment> {
  const read = (part: JsonObject): Fragment => readJson(schema, part, { report, state: true });
  const lists = Object.entries(json).flatMap(([name, value]) => {
    const list =
      isJsonArray(value) && (isLong(value) || value.some(hasLongMember)) && findChild(schema, name);
    return list && list.kind === 'list' ? { name, list, all: value } : [];
  });
  if (lists.length === 0) return read(json);
  const slots = [...read({ ...json, ...Object.fromEntries(lists.map(({ name }) => [name, undefined])) })];
  for (const { name, list, all } of lists) {
    const entries: FragmentEntry[] = [];
    for (let start = 0; start < all.length; start += ENTRIES_PER_TURN) {
      const some = all.slice(start, start + ENTRIES_PER_TURN);
      // An entry with keys is read with its list, which checks that it has them.
      if (list.keys.length === 0 && some.some(hasLongMember) && some.every(isJsonObject)) {
        for (const entry of some) entries.push(yield* readInTurns(list, entry, report));
      } else entries.push(...((read({ [name]: some })[list.slot] ?? []) as readonly FragmentEntry[]));
      yield;
    }
    slots[list.slot] = entries;
  }
  return slots;
}

/** An operation's output or a notification, from the RFC 7951 JSON that our own code has made of it. */
export function* buildMessage(schema: MessageSchema, json: JsonObject): Work<Node> {
  try {
    const errors = new ErrorList(limitsOf(schema));
    const fragment = yield* readInTurns(schema, json, errors.report);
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
