import type { Logger } from 'pino';
import { shortened } from '../base/index.js';
import type { DatastoreEvents } from '../datastore/index.js';
import { objectionsByGuard } from '../datastore/index.js';
import type { DataError } from '../yang/index.js';
import { formatPath } from '../yang/index.js';

/** Of any one list in an entry. */
const MOST_LOGGED = 20;

const VERDICTS = {
  refused: 'change refused by interlocks',
  overridden: 'interlocks overridden',
  unenforced: 'interlocks not enforced',
} as const;

/** All that a client is told of a fault of ours. */
export const INTERNAL_ERROR: DataError = {
  tag: 'operation-failed',
  message: "The request failed because of an internal error. The server's log has the details.",
};

function listDistinct(values: readonly (string | undefined)[]): string[] | undefined {
  const distinct = [...new Set(values)].filter((value) => value !== undefined);
  return distinct.length > 0 ? distinct.slice(0, MOST_LOGGED) : undefined;
}

/** What a log may say of a refusal. A message or a key may be a secret, so paths name only the schema's nodes. */
export function describeCauses(errors: readonly DataError[]): Record<string, string[] | undefined> {
  return {
    tags: listDistinct(errors.map(({ tag }) => tag)),
    appTags: listDistinct(errors.map(({ appTag }) => appTag)),
    paths: listDistinct(
      errors.map(({ path }) =>
        path?.length ? formatPath(path.map(({ schema }) => ({ schema }))) : undefined,
      ),
    ),
  };
}

/** Logs who changed what is stored, and which interlocks objected, but not the data, which may hold secrets. */
export function logCommits(events: DatastoreEvents, logger: Logger): void {
  events.on('change', ({ datastore, caller, commit, override }) => {
    const { user, sessionId: session, protocol } = caller;
    logger.info(
      { user, session, protocol, datastore, commit: commit?.id, operation: commit?.operation, override },
      'commit',
    );
  });
  events.on('verdict', (verdict) => {
    const { outcome, caller, datastore, operation, override, objections } = verdict;
    const names = [...objectionsByGuard(verdict).keys()];
    const entry = {
      user: caller.user,
      session: caller.sessionId,
      datastore,
      operation,
      interlocks: names.slice(0, MOST_LOGGED).map(shortened),
      moreInterlocks: names.length > MOST_LOGGED ? names.length - MOST_LOGGED : undefined,
      appTags: listDistinct(objections.map(({ appTag }) => appTag)),
      override,
    };
    logger.warn(entry, VERDICTS[outcome]);
  });
  events.on('confirmed-commit', ({ event, caller, timeout }) => {
    logger.info({ user: caller?.user, session: caller?.sessionId, event, timeout }, 'confirmed commit');
  });
  events.on('failure', (error, during) => logger.error({ err: error, during }, 'internal error'));
}
