import type { Access } from '../../datastore/access.js';
import type { Notification } from '../../datastore/application.js';
import { messageFromJson } from '../../datastore/message.js';
import { Cursor } from '../../yang/data/cursor.js';
import { EMPTY_NODE, type Node } from '../../yang/data/node.js';
import type { InstancePath } from '../../yang/data/path.js';
import { storedCursor } from '../../yang/data/stored.js';
import type { NotificationSchema, Schema } from '../../yang/schema/model.js';
import { memberName, rootOf } from '../../yang/schema/navigate.js';
import { instancePathOf } from '../../yang/types/instance-identifier.js';

/** Something that has happened. It holds no part of a datastore, so that logging it keeps none alive. */
export interface Occurrence {
  readonly notification: NotificationSchema;
  /** The node that a nested notification belongs to. It is empty for one at the top level. */
  readonly at: InstancePath;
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

/** One whose content is the same for all who may receive it (RFC 8341 §3.4.6). */
export function occurrenceOf(schema: Schema, { name, content }: Notification): Occurrence {
  const place = locate(schema, name);
  const node = messageFromJson(place.notification, content);
  return { contentFor: () => node, ...place };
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
