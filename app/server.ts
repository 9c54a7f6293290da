import {
  Conversations,
  createMonitoringApplication,
  createRestconfMonitoring,
  loadHostKey,
  type Observed,
  SshListener,
  Statistics,
  schemaUrl,
} from '../server/index.js';
import type { Service } from '../service/index.js';
import { DEFAULT_LIMITS, type Limits, openService, type ServiceOptions, Users } from '../service/index.js';
import { DEFAULT_INPUT_LIMITS } from '../yang/index.js';
import { openDataDirectory } from './data/open.js';
import { checkListeners, type ListenerOptions, Listeners, type Listening } from './listeners.js';

export interface ServerOptions
  extends Omit<ServiceOptions, 'users' | 'openStorage' | 'limits' | 'locateSchema'>,
    ListenerOptions {
  /** 0 takes any free port. */
  readonly port: number;
  readonly dataDir: string;
  /** For the user `admin`, whom the first start creates. */
  readonly adminPassword?: string | undefined;
  readonly limits?: ServiceOptions['limits'] | undefined;
  /** Called with the parts before the first request, for metrics to watch them. */
  readonly instrument?: ((observed: Observed) => void) | undefined;
}

export interface Server extends Listening {
  readonly port: number;
  /** The password of `admin`, if this start had to make one up. It is stored nowhere. */
  readonly createdPassword: string | undefined;
  readonly hostKeyFingerprint: string;
  /** Answers the requests under way, ends the sessions and closes the store. */
  close(): Promise<void>;
}

export async function startServer(options: ServerOptions): Promise<Server> {
  const { dataDir, logger } = options;
  const limits = options.limits ?? { ...DEFAULT_INPUT_LIMITS, ...DEFAULT_LIMITS };
  await checkListeners(options);
  const listeners = new Listeners(options);
  const { origin } = listeners;
  const restconf = createRestconfMonitoring({ origin, describeStream: () => service.describeStream() });
  const statistics = new Statistics();
  const monitoring = createMonitoringApplication({ statistics, lockOf: (name) => service.lockOf(name) });
  let directory: Awaited<ReturnType<typeof openDataDirectory>> | undefined;
  const service: Service = await openService({
    ...options,
    limits,
    applications: [...options.applications, monitoring, restconf],
    locateSchema(text) {
      const base = origin();
      return base && schemaUrl(base, text);
    },
    users: new Users(dataDir),
    async openStorage() {
      directory = await openDataDirectory(dataDir, logger);
      return directory.storage;
    },
  });
  try {
    const observed = { service, statistics, applications: options.applications };
    options.instrument?.(observed);
    const server = await listen(observed, listeners, limits, options);
    directory?.markServed();
    return server;
  } catch (error) {
    await service.close();
    throw error;
  }
}

async function listen(
  { service, statistics }: Observed,
  others: Listeners,
  limits: Limits,
  options: ServerOptions,
): Promise<Server> {
  const { dataDir, logger } = options;
  const { logins } = service;
  const conversations = new Conversations({ service, statistics, limits }, logger);
  const hostKey = await loadHostKey(dataDir);
  const listener = new SshListener({
    hostKey: hostKey.privateKey,
    logins,
    onTransport: (transport) => conversations.start(transport),
    limits,
    logger,
  });
  const hangUp = (): Promise<unknown> =>
    Promise.all([listener.close(() => conversations.stop()), others.close()]);
  const fail = async (error: unknown): Promise<never> => {
    await hangUp();
    throw error;
  };
  const port = await listener.listen(options.host, options.port);
  const listening = await others.start(service, limits).catch(fail);
  // Last, so that no later failure can lose a password that is shown only once.
  const createdPassword = await logins.users.createAdminOnce(options.adminPassword).catch(fail);
  let closed: Promise<void> | undefined;
  return {
    ...listening,
    port,
    createdPassword,
    hostKeyFingerprint: hostKey.fingerprint,
    close() {
      closed ??= hangUp().then(() => service.close());
      return closed;
    },
  };
}
