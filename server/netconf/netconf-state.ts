// RFC 6022 §2.1.
import type { Application, Lock, StateProvider, WritableDatastore } from '../../datastore/index.js';
import { sortedModules, stateless, writableDatastores } from '../../service/index.js';
import type { JsonObject, ModuleText, Schema } from '../../yang/index.js';
import { rootOf } from '../../yang/index.js';
import { capabilitiesOf } from './messages/capabilities.js';
import type { Session } from './session/session.js';
import type { Sessions } from './session/sessions.js';

const MODULE = 'ietf-netconf-monitoring';
export const YANG_FORMAT = `${MODULE}:yang`;

export interface Monitored {
  readonly sessions: Sessions;
  lockOf(datastore: WritableDatastore): Lock | undefined;
}

/** What `<get-schema>` serves: each module and submodule, once. */
export function servedSchemas(schema: Schema): (ModuleText & { readonly namespace: string })[] {
  const all = sortedModules(schema).flatMap((module) =>
    [module, ...module.submodules].map(({ name, revision, text }) => ({
      name,
      revision,
      text,
      namespace: module.namespace,
    })),
  );
  return [...new Map(all.map((each) => [`${each.name}@${each.revision}`, each])).values()];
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

function describeSession({ id, user, sourceHost, loginTime, counters }: Session): JsonObject {
  return {
    'session-id': id,
    transport: `${MODULE}:netconf-ssh`,
    username: user,
    'source-host': sourceHost || undefined,
    'login-time': loginTime.toISOString(),
    ...counters,
  };
}

export function createMonitoringApplication({ sessions, lockOf }: Monitored): Application {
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
        sessions: { session: sessions.all().map(describeSession) },
        statistics: { 'netconf-start-time': sessions.startTime.toISOString(), ...sessions.statistics },
      };
      return { [`${MODULE}:netconf-state`]: state };
    },
  };
  return stateless('monitoring', [provider]);
}
