// The notification interlock-event.
import type { Notification, ReviewVerdict } from '../../../datastore/index.js';
import { mention, objectionsByGuard } from '../../../datastore/index.js';
import { HISTORY, INTERLOCKS } from '../sources.js';

/** For one change. A subscriber that is sent a flood loses its session. */
const MOST_EVENTS = 100;
const LONGEST_MESSAGE = 4096;

function cutShort(message: string): string {
  if (message.length <= LONGEST_MESSAGE) return message;
  return `${message.slice(0, LONGEST_MESSAGE).replace(/\p{Cs}$/u, '')}...`;
}

export function interlockEvents(verdict: ReviewVerdict): Notification[] {
  const { outcome, datastore, operation, caller, override } = verdict;
  return [...objectionsByGuard(verdict)]
    .slice(0, MOST_EVENTS)
    .map(([interlock, { appTag, message, path = [], mentions = [] }]) => ({
      name: 'signalbox-impact:interlock-event',
      content: {
        interlock,
        outcome,
        cause: appTag,
        message: cutShort(message),
        datastore,
        operation,
        username: caller.user,
        'session-id': caller.sessionId,
        override,
      },
      mentions: (schema) => mention(schema, `${INTERLOCKS}/name`, interlock),
      memberMentions: { message: [path, ...mentions], override: (schema) => mention(schema, HISTORY) },
    }));
}
