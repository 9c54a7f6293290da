// What every protocol shares: users, sessions, access control, operations, history and subscriptions.
// It takes and returns data, and knows no encoding.

export { isMarked } from './access/data-rules.js';
export { withOwnApplications } from './applications.js';
export { describeCauses, INTERNAL_ERROR } from './audit-log.js';
export { incremented } from './counter.js';
export {
  decodeLeniently,
  HOST_KEY_FILE,
  readIfPresent,
  STORE_FOLDER,
  TLS_FOLDER,
  USERS_FILE,
  WITNESS_FILE,
} from './data-directory.js';
export { DEFAULT_LIMITS, type Limits } from './limits.js';
export { schemaFor, writableDatastores } from './modules.js';
export { STREAM_NAME } from './notifications/stream.js';
export { type EventMessage, Subscription } from './notifications/subscription.js';
export { openService, type ServiceOptions } from './open.js';
export { filterTooBig } from './operations/filter-parameter.js';
export type { Call, Outcome, WrittenXPath } from './operations/operation.js';
export { servedSchemas, YANG_FORMAT } from './operations/schemas.js';
export { resourcePath } from './operations/yang-patch.js';
export { type Query, Service } from './service.js';
export { type Peer, type Principal, Session, type Termination } from './sessions.js';
export { stateless } from './stateless.js';
export { readKeyFile } from './users/key-file.js';
export { fingerprintOf, parseKey } from './users/keys.js';
export { type Credentials, type Login, Logins } from './users/logins.js';
export { Users } from './users/users.js';
export { readUsersFile } from './users/users-file.js';
export { contentIdOf, sortedModules } from './yang-library.js';
