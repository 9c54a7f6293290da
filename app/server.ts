import {
  Conversations,
  createMonitoringApplication,
  loadHostKey,
  type Observed,
  SshListener,
  Statistics,
} from '../server/index.js';
import type { Service } from '../service/index.js';
import { DEFAULT_LIMITS, type Limits, openService, type ServiceOptions, Users } from '../service/index.js';
import { DEFAULT_INPUT_LIMITS } from '../yang/index.js';
import { openDataDirectory } from './data/open.js';

export interface ServerOptions extends Omit<ServiceOptions, 'users' | 'openStorage' | 'limits'> {
  readonly host: string;
  /** 0 takes any free port. */
  readonly port: number;
  readonly dataDir: string;
  /** For the user `admin`, whom the first start creates. */
  readonly adminPassword?: string | undefined;
  readonly limits?: ServiceOptions['limits'] | undefined;
  /** Called with the parts before the first request, for metrics to watch them. */
  readonly instrument?: ((observed: Observed) => void) | undefined;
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
  const { dataDir, logger } = options;
  const limits = options.limits ?? { ...DEFAULT_INPUT_LIMITS, ...DEFAULT_LIMITS };
  const statistics = new Statistics();
  const monitoring = createMonitoringApplication({ statistics, lockOf: (name) => service.lockOf(name) });
  let directory: Awaited<ReturnType<typeof openDataDirectory>> | undefined;
  const service: Service = await openService({
    ...options,
    limits,
    applications: [...options.applications, monitoring],
    users: new Users(dataDir),
    async openStorage() {
      directory = await openDataDirectory(dataDir, logger);
      return directory.storage;
    },
  });
  try {
    const observed = { service, statistics, applications: options.applications };
    options.instrument?.(observed);
    const server = await serveNetconf(observed, limits, options);
    directory?.markServed();
    return server;
  } catch (error) {
    await service.close();
    throw error;
  }
}

async function serveNetconf(
  { service, statistics }: Observed,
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
  const hangUp = (): Promise<void> => listener.close(() => conversations.stop());

  const port = await listener.listen(options.host, options.port);
  // Last, so that no later failure can lose a password that is shown only once.
  const createdPassword = await logins.users
    .createAdminOnce(options.adminPassword)
    .catch(async (error: unknown) => {
      await hangUp();
      throw error;
    });
  let closed: Promise<void> | undefined;
  return {
    port,
    createdPassword,
    hostKeyFingerprint: hostKey.fingerprint,
    close() {
      closed ??= hangUp().then(() => service.close());
      return closed;
    },
  };
}
