// The parameters of <create-subscription> (RFC 5277 §2.1.1).

import { quoted } from '../../../base/index.js';
import type { Filter } from '../../../datastore/index.js';
import { STREAM_NAME } from '../../../service/index.js';
import type { Cursor } from '../../../yang/index.js';
import { type ErrorTag, Refusal } from '../../../yang/index.js';
import { baseFilterOf } from '../operations/filter-parameter.js';

/** Times are in milliseconds since 1970. */
export interface Terms {
  readonly filter: Filter | undefined;
  readonly startTime: number | undefined;
  readonly stopTime: number | undefined;
}

function refusal(tag: ErrorTag, badElement: string, message: string): Refusal {
  return new Refusal({ tag, layer: 'protocol', info: { badElement }, message });
}

function timeOf(input: Cursor, name: string): number | undefined {
  // Date knows no leap second.
  const text = input.text(name)?.replace(/:60(\.\d+)?/, ':59.999');
  return text === undefined ? undefined : Date.parse(text);
}

export function termsOf(input: Cursor): Terms {
  const stream = input.text('stream') ?? STREAM_NAME;
  if (stream !== STREAM_NAME) {
    throw refusal('invalid-value', 'stream', `There is no stream ${quoted(stream)}, only "${STREAM_NAME}".`);
  }
  const [startTime, stopTime] = [timeOf(input, 'startTime'), timeOf(input, 'stopTime')];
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
  return { filter: baseFilterOf(input), startTime, stopTime };
}
