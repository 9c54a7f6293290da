import type { Logger } from 'pino';
import type { DatastoreEvents } from '../datastore/events.js';

/** Logs who changed what is stored, but not the data, which may hold secrets. */
export function logCommits(events: DatastoreEvents, logger: Logger): void {
  events.on('change', ({ datastore, caller, commit }) => {
    const entry = { user: caller.user, session: caller.sessionId, datastore };
    const { id, operation, override } = commit ?? {};
    logger.info({ ...entry, commit: id, operation, override }, 'commit');
  });
  events.on('confirmed-commit', ({ event, caller, timeout }) => {
    logger.info({ user: caller?.user, session: caller?.sessionId, event, timeout }, 'confirmed commit');
  });
  events.on('failure', (error, during) => logger.error({ err: error, during }, 'internal error'));
}
