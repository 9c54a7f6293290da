// RFC 8040 §9, and the URLs that the server gives of itself.
import type { Application } from '../../datastore/index.js';
import { STREAM_NAME, stateless } from '../../service/index.js';
import type { JsonObject, ModuleText } from '../../yang/index.js';

export const ROOT = '/restconf';

const STATE = 'ietf-restconf-monitoring:restconf-state';

const CAPABILITIES = [
  'defaults:1.0?basic-mode=explicit',
  ...[
    'depth',
    'fields',
    'filter',
    'replay',
    'with-defaults',
    'with-operational-defaults',
    'with-origin',
    'yang-patch',
  ].map((name) => `${name}:1.0`),
].map((name) => `urn:ietf:params:restconf:capability:${name}`);

export function schemaUrl(origin: string, { name, revision }: ModuleText): string {
  return `${origin}${ROOT}/yang/${name}${revision ? `@${revision}` : ''}`;
}

interface Monitored {
  /** Undefined while RESTCONF is not served. */
  origin(): string | undefined;
  describeStream(): JsonObject;
}

export function createRestconfMonitoring({ origin, describeStream }: Monitored): Application {
  const read = (): JsonObject | undefined => {
    if (origin() === undefined) return undefined;
    const { description, replaySupport, replayLogCreationTime } = describeStream();
    const stream = {
      name: STREAM_NAME,
      description,
      'replay-support': replaySupport,
      'replay-log-creation-time': replayLogCreationTime,
      access: ['json', 'xml'].map((encoding) => ({
        encoding,
        location: `${origin()}${ROOT}/streams/${STREAM_NAME}/${encoding}`,
      })),
    };
    return { [STATE]: { capabilities: { capability: CAPABILITIES }, streams: { stream: [stream] } } };
  };
  return stateless('restconf-monitoring', [{ parent: '/', children: [STATE], read }]);
}
