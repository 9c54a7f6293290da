import type { Logger } from 'pino';
import { HeapGuard } from '../base/index.js';
import { type Application, Datastores, type Storage } from '../datastore/index.js';
import type { Fragment, InputLimits, Schema } from '../yang/index.js';
import { AccessControl } from './access/access-control.js';
import { withOwnApplications } from './applications.js';
import { logCommits } from './audit-log.js';
import type { Limits } from './limits.js';
import { type SchemaOptions, schemaFor } from './modules.js';
import { EventStream } from './notifications/stream.js';
import { createStreamsApplication, Subscriptions } from './notifications/subscriptions.js';
import { createHistoryApplication } from './operations/history.js';
import { Service } from './service.js';
import { Sessions } from './sessions.js';
import { Logins } from './users/logins.js';
import type { Users } from './users/users.js';
import type { SchemaLocator } from './yang-library.js';

export interface ServiceOptions extends SchemaOptions {
  readonly applications: readonly Application[];
  readonly users: Users;
  /** Called once the modules have compiled, so that a fault in them leaves the disk alone. */
  openStorage(): Promise<Storage>;
  /** Fills an empty store. */
  readonly initial?: ((schema: Schema) => Promise<readonly Fragment[]>) | undefined;
  readonly locateSchema?: SchemaLocator | undefined;
  readonly historySize?: number | undefined;
  readonly limits: InputLimits & Limits;
  readonly logger: Logger;
}

/** Compiles the modules and loads the store. Nothing listens yet. */
export async function openService(options: ServiceOptions): Promise<Service> {
  const { boot, initial, historySize, limits, logger } = options;
  const heap = new HeapGuard(limits);
  const access = new AccessControl();
  const stream = new EventStream(limits);
  const applications = [
    ...withOwnApplications(options.applications, options.locateSchema),
    createHistoryApplication(() => datastores.commits),
    access.application,
    createStreamsApplication(stream),
  ];
  const schema = schemaFor(applications, options);
  for (const note of schema.notes) logger.warn(note);
  const datastores: Datastores = await Datastores.open({
    schema,
    applications,
    storage: await options.openStorage(),
    boot,
    historySize,
    heap,
    backPressure: () => stream.backPressure(),
    initial: initial && (() => initial(schema)),
  });
  logCommits(datastores.events, logger);
  const sessions = new Sessions(logger, ({ id }) => datastores.sessionEnded(id));
  const subscriptions = new Subscriptions({ stream, datastores, sessions, access, limits });
  const logins = new Logins(options.users, limits.loginDelayMs);
  return new Service({ datastores, sessions, logins, access, subscriptions, heap });
}
