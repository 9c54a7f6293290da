// Puts a server together from its parts, for the command and the library alike.
// Also what both need around it: configuration files, limits, the log and backups.

export { type ApplicationOptions, routingApplications, routingEngines, withImpact } from './applications.js';
export { backUp, restore } from './backup/backup.js';
export { recover } from './backup/recover.js';
export { ConfigFiles, type ConfigOptions, readInput } from './config/files.js';
export { initialFragments } from './config/initial.js';
export { describeSkipped, printSkipped, type Skipped } from './config/skipped.js';
export { formatError, UsageError } from './errors.js';
export {
  ALL_DEFAULT_LIMITS,
  type AllLimits,
  defaultOf,
  LIMITS,
  type Limit,
  type LimitValues,
  limitsFrom,
  parseLimit,
  type Subject,
} from './limits.js';
export { authority } from './listeners.js';
export {
  createCallbackLogger,
  createLogger,
  LOG_FORMATS,
  type LogFormat,
  printGreeting,
} from './log/logger.js';
export { type Server, type ServerOptions, startServer } from './server.js';
