// The NMDA datastores: edits, reads, locks, commits, state, watching, and the commit log with its back ends.
// An `Application` runs what is stored.

export { type Access, FULL_ACCESS, maySee, mayShow, type Permission } from './access.js';
export {
  type Application,
  chosenSnapshot,
  type Notification,
  type NotificationMentions,
  type Remark,
  type ReviewVerdict,
  type RpcContext,
  type Snapshot,
} from './application.js';
export {
  type Caller,
  type DatastoreName,
  type Protocol,
  type Readable,
  SERVER,
  type WritableDatastore,
} from './caller.js';
export { compare, operationOf, type PatchEdit } from './compare.js';
export type { Settlement } from './confirmed-commit.js';
export {
  type ConfigSource,
  Datastores,
  DEFAULT_HISTORY_SIZE,
  type Edited,
  type EditOptions,
  type PathEditOptions,
  type Reading,
} from './datastores.js';
export {
  ifReadable,
  type Mention,
  mayReadAll,
  mention,
  ReaderRights,
  readsEverything,
  WITHHELD_REASON,
} from './disclosure.js';
export type { Edit } from './edit.js';
export { announce, type ChangeEvent, type DatastoreEvents } from './events.js';
export type { Gauge, Sample } from './gauge.js';
export { operationName } from './invoke.js';
export type { Lock } from './locks.js';
export { messageFromJson } from './message.js';
export type { PathEdit } from './path-edits.js';
export { Pipeline, Prepared } from './pipeline.js';
export { readDifference } from './read/difference.js';
export {
  type Filter,
  filterForPaths,
  jsonFilter,
  matchesFilter,
  prepareForNotifications,
  subtreeFilter,
  xpathFilter,
} from './read/filter.js';
export { mirroredBy, mirroredNode, originalsOf } from './read/mirror.js';
export type { DefaultsMode, ReadRequest, ReadSource } from './read/request.js';
export { type FilterNode, unwrapped } from './read/subtree-syntax.js';
export { redact } from './redact.js';
export { objectionsByGuard } from './review.js';
export { type ExpectedRevision, type Revision, timeOfRevision } from './revision.js';
export type { CommitNotes } from './running.js';
export { StateList, type StateMembers, type StateProvider, type StateSource } from './state-source.js';
export { withCopyOf } from './store/copy.js';
export { type Commit, lastCommitIn } from './store/format.js';
export { History } from './store/history.js';
export { holdsNoStore } from './store/level-open.js';
export { LevelStorage } from './store/level-storage.js';
export { type Remains, withRemainsOf } from './store/salvage.js';
export { LineFile, type StoreMark, type Witness } from './store/seal.js';
export {
  type Records,
  type Storage,
  StoreDamaged,
  StoreError,
  StoreInUse,
  type Write,
} from './store/storage.js';
export type { Trigger, Update } from './watch/request.js';
