import type { Logger } from 'pino';
import { HeapGuard } from '../base/index.js';
import type { Application } from '../datastore/index.js';
import { Datastores } from '../datastore/index.js';
import type { Observed, Perform } from '../server/index.js';
import {
  Authenticator,
  BASE_OPERATIONS,
  Conversations,
  capabilitiesOf,
  createHistoryApplication,
  createMonitoringApplication,
  dispatcher,
  HISTORY_OPERATIONS,
  loadHostKey,
  Notifications,
  Sessions,
  SshListener,
} from '../server/index.js';
import {
  AccessControl,
  DEFAULT_LIMITS,
  type Limits,
  logCommits,
  type SchemaOptions,
  schemaFor,
  Users,
  withOwnApplications,
} from '../service/index.js';
import type { Fragment, Schema } from '../yang/index.js';
import { DEFAULT_INPUT_LIMITS, type InputLimits } from '../yang/index.js';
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
