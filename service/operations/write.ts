import type { WritableDatastore } from '../../datastore/index.js';
import type { Cursor, DefaultOperation } from '../../yang/index.js';
import { notesOf } from './commit-notes.js';
import { readInlineConfig, sourceOf, writableIn } from './datastore-parameter.js';
import type { Operations, Request } from './operation.js';

/**
 * Every edit is all or nothing, whatever its error-option. And test-option "set" skips nothing: running
 * must stay valid, and the candidate is validated only by a commit (RFC 7950 §8.3.3).
 */
async function edit(request: Request, target: WritableDatastore): Promise<void> {
  const { input, caller, datastores } = request;
  const fragments = readInlineConfig(request, input.get('config') as Cursor, { edit: true });
  const defaultOperation = input.text('default-operation') as DefaultOperation;
  const testOnly = input.text('test-option') === 'test-only';
  await datastores.edit(
    caller,
    target,
    { fragments, defaultOperation },
    { testOnly, ...notesOf(request, target) },
  );
}

/** Its with-defaults parameter is to be ignored when the target is a datastore (RFC 6243 §4.5.1). */
function copyConfig(request: Request): Promise<void> {
  const { input, caller, datastores } = request;
  const target = writableIn(input.get('target'));
  return datastores.copy(caller, sourceOf(request), target, notesOf(request, target));
}

async function commit(request: Request): Promise<void> {
  const { input, caller, datastores } = request;
  const timeout = input.get('confirm-timeout');
  await datastores.commit(caller, {
    confirmed: input.flag('confirmed'),
    confirmTimeout: timeout?.implicit ? undefined : input.number('confirm-timeout'),
    persist: input.text('persist'),
    persistId: input.text('persist-id'),
    ...notesOf(request, 'running'),
  });
}

export const WRITE_OPERATIONS: Operations = {
  'ietf-netconf:edit-config': (request) => edit(request, writableIn(request.input.get('target'))),
  'ietf-netconf-nmda:edit-data': (request) => edit(request, writableIn(request.input)),
  'ietf-netconf:copy-config': copyConfig,
  'ietf-netconf:delete-config': (request) =>
    request.datastores.deleteStartup(request.caller, notesOf(request, 'startup')),
  'ietf-netconf:validate': (request) => request.datastores.validate(request.caller, sourceOf(request)),
  'ietf-netconf:commit': commit,
  'ietf-netconf:cancel-commit': ({ input, caller, datastores }) =>
    datastores.cancelCommit(caller, input.text('persist-id')),
  'ietf-netconf:discard-changes': ({ caller, datastores }) => datastores.discard(caller),
  'ietf-netconf:lock': ({ input, caller, datastores }) =>
    datastores.lock(caller, writableIn(input.get('target'))),
  'ietf-netconf:unlock': ({ input, caller, datastores }) =>
    datastores.unlock(caller, writableIn(input.get('target'))),
};
