// What feeds the stream: the base notifications of RFC 6470, and those of the applications.

import { Job } from '../../base/index.js';
import {
  announce,
  type Caller,
  type ChangeEvent,
  type DatastoreEvents,
  messageFromJson,
  SERVER,
} from '../../datastore/index.js';
import type { JsonObject, Schema } from '../../yang/index.js';
import type { Session, Sessions } from '../sessions.js';
import { compacted, type EditRecord, editsFor, editsOf } from './edits.js';
import { locate, occurrenceOf } from './event.js';
import type { EventStream, SizedOccurrence } from './stream.js';
import { weighEdits, weighNotification } from './weight.js';

const BASE_EVENTS_MODULE = 'ietf-netconf-notifications';

function callerParameters({ user, sessionId, sourceHost }: Omit<Caller, 'access' | 'job'>): JsonObject {
  return { username: user, 'session-id': sessionId, 'source-host': sourceHost };
}

function sessionParameters({ id, principal }: Session): JsonObject {
  return callerParameters({ ...principal, sessionId: id });
}

/** Apart from `configChange`, so that the closure cannot hold on to the change and its trees. */
function withEdits(schema: Schema, heading: JsonObject, edits: readonly EditRecord[]): SizedOccurrence {
  const { notification, at } = locate(schema, `${BASE_EVENTS_MODULE}:netconf-config-change`);
  const logged = edits.map(compacted);
  return {
    notification,
    at,
    contentBytes: weighEdits(edits),
    contentFor: (reader) => messageFromJson(notification, { edit: editsFor(reader, logged), ...heading }),
  };
}

async function configChange(schema: Schema, event: ChangeEvent): Promise<SizedOccurrence | undefined> {
  const { caller, datastore, change } = event;
  const edits = await new Job().run(editsOf(change));
  // Startup may be saved with the content that it has.
  if (edits.length === 0) return undefined;
  const changedBy = caller === SERVER ? { server: [null] } : callerParameters(caller);
  return withEdits(schema, { 'changed-by': changedBy, datastore }, edits);
}

export function feedStream(
  stream: EventStream,
  schema: Schema,
  events: DatastoreEvents,
  sessions: Sessions,
): void {
  const publish = (time: number, make: Parameters<EventStream['publish']>[1]): void => {
    stream
      .publish(time, make)
      .catch((error: unknown) => events.emit('failure', error, 'publishing a notification'));
  };
  const publishBase = (time: number, name: string, content: JsonObject): void =>
    publish(time, () => occurrenceOf(schema, { name: `${BASE_EVENTS_MODULE}:${name}`, content }));

  events.on('change', (event, time) => {
    publish(time, () => configChange(schema, event));
    stream.noteCommit();
  });
  events.on('feed-notified', () => stream.noteCommit());
  events.on('notification', (notification, time) =>
    publish(time, () => ({
      contentBytes: weighNotification(notification),
      ...occurrenceOf(schema, notification),
    })),
  );
  events.on('confirmed-commit', ({ event, caller, timeout }, time) =>
    publishBase(time, 'netconf-confirmed-commit', {
      ...(caller && callerParameters(caller)),
      'confirm-event': event,
      timeout,
    }),
  );
  // Deferred as the datastores' events are, so that the end of a session follows its last commit.
  sessions.on('start', (session) =>
    announce(events, (time) => publishBase(time, 'netconf-session-start', sessionParameters(session))),
  );
  sessions.on('end', (session, { reason, killedBy }) =>
    announce(events, (time) =>
      publishBase(time, 'netconf-session-end', {
        ...sessionParameters(session),
        'killed-by': killedBy,
        'termination-reason': reason,
      }),
    ),
  );
}
