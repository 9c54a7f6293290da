// <create-subscription> (RFC 5277 §2.1.1).

import { quoted } from '../../base/index.js';
import { type Cursor, type ErrorTag, Refusal } from '../../yang/index.js';
import { STREAM_NAME } from '../notifications/stream.js';
import type { Subscription, Terms } from '../notifications/subscription.js';
import { baseFilterOf } from './filter-parameter.js';
import type { Operations, RequestContext } from './operation.js';

function refusal(tag: ErrorTag, badElement: string, message: string): Refusal {
  return new Refusal({ tag, layer: 'protocol', info: { badElement }, message });
}

function timeOf(input: Cursor, name: string): number | undefined {
  // Date knows no leap second.
  const text = input.text(name)?.replace(/:60(\.\d+)?/, ':59.999');
  return text === undefined ? undefined : Date.parse(text);
}

function checkPeriod({ startTime, stopTime }: Terms): void {
  const now = new Date();
  if (startTime === undefined) {
    if (stopTime !== undefined)
      throw refusal('missing-element', 'startTime', 'A stopTime needs a startTime.');
  } else if (startTime > now.getTime()) {
    throw refusal(
      'bad-element',
      'startTime',
      `The startTime is in the future: it is now ${now.toISOString()}.`,
    );
  } else if (stopTime !== undefined && stopTime <= startTime) {
    throw refusal('bad-element', 'stopTime', 'The stopTime must be later than the startTime.');
  }
}

function readTerms(input: Cursor): Terms {
  const stream = input.text('stream') ?? STREAM_NAME;
  if (stream !== STREAM_NAME) {
    throw refusal('invalid-value', 'stream', `There is no stream ${quoted(stream)}, only "${STREAM_NAME}".`);
  }
  return {
    startTime: timeOf(input, 'startTime'),
    stopTime: timeOf(input, 'stopTime'),
    filter: baseFilterOf(input),
  };
}

export function subscribe(
  { who, caller, subscriptions }: RequestContext,
  terms: Terms,
): Promise<Subscription> {
  checkPeriod(terms);
  return subscriptions.add(who, terms, caller.job);
}

export const SUBSCRIBE_OPERATIONS: Operations = {
  'notifications:create-subscription': async (request) => ({
    subscription: await subscribe(request, readTerms(request.input)),
  }),
};
