import type { Work } from '../../base/index.js';
import type { Access, Notification, NotificationMentions } from '../../datastore/index.js';
import { mayReadAll, messageFromJson } from '../../datastore/index.js';
import type {
  ContainerSchema,
  Data,
  DataWriter,
  InstancePath,
  ListSchema,
  NotificationSchema,
  Schema,
} from '../../yang/index.js';
import {
  Cursor,
  EMPTY_NODE,
  findChild,
  instancePathOf,
  memberName,
  type Node,
  rootOf,
  storedCursor,
  withSlot,
} from '../../yang/index.js';

/** Something that has happened. It holds no part of a datastore, so that logging it keeps none alive. */
export interface Occurrence {
  readonly notification: NotificationSchema;
  /** The node that a nested notification belongs to. It is empty for one at the top level. */
  readonly at: InstancePath;
  /** A reader who may not read these does not get it. */
  readonly mentions?: NotificationMentions | undefined;
  contentFor(reader: Access): Node;
}

export interface StreamEvent extends Occurrence {
  /** In milliseconds since 1970. */
  readonly time: number;
}

/** Finds a notification by its name as an application gives it. */
export function locate(schema: Schema, name: string): Pick<Occurrence, 'notification' | 'at'> {
  const slash = name.lastIndexOf('/');
  const at = slash > 0 ? instancePathOf(name.slice(0, slash), schema) : [];
  const parent = at.at(-1)?.schema ?? schema;
  const own = name.slice(slash + 1);
  const notification = ('notifications' in parent ? parent.notifications : []).find(
    (each) => memberName(each) === own || `${each.module.name}:${each.name}` === own,
  );
  if (!notification) throw new Error(`The schema has no notification ${name}.`);
  return { notification, at };
}

function covers(reader: Access, schema: Schema, mentions: NotificationMentions): boolean {
  return mayReadAll(reader, typeof mentions === 'function' ? () => mentions(schema) : mentions);
}

/** An application's notification, whose content loses the members that a reader may not have. */
export function occurrenceOf(
  schema: Schema,
  { name, content, mentions, memberMentions = {} }: Notification,
): Occurrence {
  const place = locate(schema, name);
  const node = messageFromJson(place.notification, content);
  const guarded = Object.entries(memberMentions).flatMap(([member, own]) => {
    const child = findChild(place.notification, member);
    if (!child) throw new Error(`The notification ${name} has no member ${member}.`);
    return node[child.slot] === undefined ? [] : { slot: child.slot, own };
  });
  const contentFor = (reader: Access): Node =>
    guarded.reduce(
      (rest, { slot, own }) => (covers(reader, schema, own) ? rest : withSlot(rest, slot, undefined)),
      node,
    );
  return { contentFor, mentions, ...place };
}

/** Whether a reader may read the data that an event tells of. */
export function mayLearnOf(reader: Access, { notification, mentions = [] }: Occurrence): boolean {
  return covers(reader, rootOf(notification), mentions);
}

/** The notification as one reader gets it, below ancestors that have only their keys. */
export function messageFor(reader: Access, { notification, at, contentFor }: Occurrence): Cursor {
  const root = storedCursor(rootOf(notification), EMPTY_NODE);
  const parent = at.reduce(
    (above, { schema, keys = [] }) => new Cursor(schema, keys, above, root.tree),
    root,
  );
  return new Cursor(notification, contentFor(reader), parent, root.tree);
}

function* writeNested(writer: DataWriter, [node, ...inner]: readonly Cursor[]): Work {
  if (!node) return;
  const schema = node.schema as ContainerSchema | ListSchema | NotificationSchema;
  writer.open(schema);
  yield* writer.children(schema, node.node);
  yield* writeNested(writer, inner);
  writer.close();
}

/** What `messageFor` gives, as it is sent (RFC 7950 §7.16.2). */
export function messageData(message: Cursor): Data {
  const line: Cursor[] = [];
  for (let node = message; node.parent; node = node.parent) line.unshift(node);
  return { schema: rootOf(message.schema), writeTo: (writer) => writeNested(writer, line) };
}
