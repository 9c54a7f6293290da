import type { Logger } from 'pino';
import { HeapGuard } from '../base/heap.js';
import type { Application } from '../datastore/application.js';
import { Datastores } from '../datastore/datastores.js';
import type { Observed } from '../server/metrics/metrics.js';
import { capabilitiesOf } from '../server/netconf/messages/capabilities.js';
import { createMonitoringApplication } from '../server/netconf/netconf-state.js';
import { Notifications } from '../server/netconf/notifications/notifications.js';
import { BASE_OPERATIONS, dispatcher } from '../server/netconf/operations/dispatch.js';
import { createHistoryApplication, HISTORY_OPERATIONS } from '../server/netconf/operations/history.js';
import type { Perform } from '../server/netconf/session/answer.js';
import { Conversations } from '../server/netconf/session/conversations.js';
import { Sessions } from '../server/netconf/session/sessions.js';
import { Authenticator } from '../server/transport/ssh/authenticator.js';
import { loadHostKey } from '../server/transport/ssh/host-key.js';
import { SshListener } from '../server/transport/ssh/listener.js';
import { AccessControl } from '../service/access/access-control.js';
import { withOwnApplications } from '../service/applications.js';
import { logCommits } from '../service/audit-log.js';
import { DEFAULT_LIMITS, type Limits } from '../service/limits.js';
import { type SchemaOptions, schemaFor } from '../service/modules.js';
import { Users } from '../service/users/users.js';
import type { Fragment } from '../yang/data/fragment.js';
import { DEFAULT_INPUT_LIMITS, type InputLimits } from '../yang/limits.js';
import type { Schema } from '../yang/schema/model.js';
import { openDataDirectory } from './data/open.js';

export interface ServerOptions extends SchemaOptions {
  readonly host: string;
  /** 0 takes any free port. */
  readonly port: number;
  readonly dataDir: string;
  readonly applications: readonly Application[];
  /** Fills an empty store. */
  readonly initial?: ((schema: Schema) => Promise<readonly Fragment[]>) | undefined;
  readonly historySize?: number | undefined;
  /** For the user `admin`, whom the first start creates. */
  readonly adminPassword?: string | undefined;
  readonly limits?: (InputLimits & Limits) | undefined;
  readonly logger: Logger;
  /** Watches the parts, and returns what is to carry out the calls. */
  readonly instrument?: ((observed: Observed) => Perform) | undefined;
}

export interface Server {
  readonly port: number;
  /** The password of `admin`, if this start had to make one up. It is stored nowhere. */
  readonly createdPassword: string | undefined;
  readonly hostKeyFingerprint: string;
  /** Answers the requests under way, ends the sessions and closes the store. */
  close(): Promise<void>;
}

export async function startServer(options: ServerOptions): Promise<Server> {
  const { dataDir, boot, initial, historySize, logger } = options;
  const limits = options.limits ?? { ...DEFAULT_INPUT_LIMITS, ...DEFAULT_LIMITS };
  const heap = new HeapGuard(limits);
  const sessions = new Sessions(logger, heap, ({ id }) => datastores.sessionEnded(id));
  const access = new AccessControl();
  const notifications = new Notifications(access, limits);
  const applications = [
    ...withOwnApplications(options.applications),
    createMonitoringApplication({ sessions, lockOf: (name) => datastores.lockOf(name) }),
    createHistoryApplication(() => datastores.commits),
    access.application,
    notifications.application,
  ];
  const schema = schemaFor(applications, { ...options, limits });
  for (const note of schema.notes) logger.warn(note);
  const { storage, markServed } = await openDataDirectory(dataDir, logger);
  const datastores: Datastores = await Datastores.open({
    schema,
    applications,
    storage,
    boot,
    historySize,
    backPressure: () => notifications.backPressure(),
    initial: initial && (() => initial(schema)),
  });
  logCommits(datastores.events, logger);
  notifications.listenTo(datastores, sessions);
  const perform = dispatcher({
    datastores,
    sessions,
    operations: { ...BASE_OPERATIONS, ...HISTORY_OPERATIONS, ...notifications.operations },
    authorize: ({ user }, { operation, target }) =>
      access.authorize(user, datastores.running, operation, target),
  });
  try {
    const measured = options.instrument?.({ datastores, sessions, perform });
    const server = await serve({ datastores, sessions, limits, perform: measured ?? perform }, options);
    markServed();
    return server;
  } catch (error) {
    await datastores.close();
    throw error;
  }
}

interface Parts {
  readonly datastores: Datastores;
  readonly sessions: Sessions;
  readonly limits: Limits;
  readonly perform: Perform;
}

async function serve(
  { datastores, sessions, limits, perform }: Parts,
  options: ServerOptions,
): Promise<Server> {
  const { dataDir, logger } = options;
  const { schema } = datastores;
  const conversations = new Conversations(
    { schema, capabilities: capabilitiesOf(schema), limits, sessions, perform },
    logger,
  );
  const users = new Users(dataDir);
  const hostKey = await loadHostKey(dataDir);
  const listener = new SshListener({
    hostKey: hostKey.privateKey,
    authenticator: new Authenticator(users, limits),
    onTransport: (transport) => conversations.start(transport),
    limits,
    logger,
  });
  const hangUp = (): Promise<void> => listener.close(() => conversations.stop());

  const port = await listener.listen(options.host, options.port);
  // Last, so that no later failure can lose a password that is shown only once.
  const createdPassword = await users.createAdminOnce(options.adminPassword).catch(async (error: unknown) => {
    await hangUp();
    throw error;
  });
  let closed: Promise<void> | undefined;
  return {
    port,
    createdPassword,
    hostKeyFingerprint: hostKey.fingerprint,
    close() {
      closed ??= hangUp().then(() => datastores.close());
      return closed;
    },
  };
}
