// RFC 6022 §2.1.
import type { Application, Lock, StateProvider, WritableDatastore } from '../../datastore/index.js';
import { servedSchemas, stateless, writableDatastores, YANG_FORMAT } from '../../service/index.js';
import type { JsonObject, Schema } from '../../yang/index.js';
import { rootOf } from '../../yang/index.js';
import { capabilitiesOf } from './messages/capabilities.js';
import type { Statistics } from './session/statistics.js';

const MODULE = 'ietf-netconf-monitoring';

export interface Monitored {
  readonly statistics: Statistics;
  lockOf(datastore: WritableDatastore): Lock | undefined;
}

function describeSchemas(schema: Schema): JsonObject[] {
  return servedSchemas(schema).map(({ name, revision, namespace }) => ({
    identifier: name,
    version: revision ?? '',
    format: YANG_FORMAT,
    namespace,
    location: ['NETCONF'],
  }));
}

function describeDatastore(name: WritableDatastore, lock: Lock | undefined): JsonObject {
  if (!lock) return { name };
  const holder = { 'locked-by-session': lock.sessionId, 'locked-time': lock.since.toISOString() };
  return { name, locks: { 'global-lock': holder } };
}

function describeSessions({ sessions }: Statistics): JsonObject[] {
  return Array.from(sessions, ([{ id, principal, loginTime }, counters]) => ({
    'session-id': id,
    transport: `${MODULE}:netconf-ssh`,
    username: principal.user,
    'source-host': principal.sourceHost || undefined,
    'login-time': loginTime.toISOString(),
    ...counters,
  }));
}

export function createMonitoringApplication({ statistics, lockOf }: Monitored): Application {
  const provider: StateProvider = {
    parent: '/',
    children: [`${MODULE}:netconf-state`],
    read(root) {
      const schema = rootOf(root.schema);
      const state = {
        capabilities: { capability: capabilitiesOf(schema) },
        datastores: {
          datastore: writableDatastores(schema).map((name) => describeDatastore(name, lockOf(name))),
        },
        schemas: { schema: describeSchemas(schema) },
        sessions: { session: describeSessions(statistics) },
        statistics: { 'netconf-start-time': statistics.startTime.toISOString(), ...statistics.totals },
      };
      return { [`${MODULE}:netconf-state`]: state };
    },
  };
  return stateless('monitoring', [provider]);
}
