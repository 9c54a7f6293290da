// What every protocol shares: users, sessions, access control, operations, history and subscriptions.
// It takes and returns data, and knows no encoding.

export { AccessControl } from './access/access-control.js';
export { withOwnApplications } from './applications.js';
export { describeCauses, logCommits } from './audit-log.js';
export { incremented } from './counter.js';
export { HOST_KEY_FILE, readIfPresent, STORE_FOLDER, USERS_FILE, WITNESS_FILE } from './data-directory.js';
export { DEFAULT_LIMITS, type Limits } from './limits.js';
export { type SchemaOptions, schemaFor, writableDatastores } from './modules.js';
export { compacted, type EditRecord, editsFor, editsOf } from './notifications/edits.js';
export { locate, messageFor, occurrenceOf, type StreamEvent } from './notifications/event.js';
export {
  EventStream,
  type Listener,
  type PublishedEvent,
  type SizedOccurrence,
  STREAM_NAME,
} from './notifications/stream.js';
export { weighEdits, weighFilter, weighNotification } from './notifications/weight.js';
export { stateless } from './stateless.js';
export { readKeyFile } from './users/key-file.js';
export { fingerprintOf, parseKey } from './users/keys.js';
export { DECOY_HASH, matchesHash } from './users/password.js';
export { Users } from './users/users.js';
export { readUsersFile } from './users/users-file.js';
export { contentIdOf, sortedModules } from './yang-library.js';
