// The module signalbox-history: the commits as state, what each changed, and the way back.

import type { Application, Commit, ReadSource } from '../../datastore/index.js';
import { maySee, readDifference } from '../../datastore/index.js';
import type { Node } from '../../yang/index.js';
import { findDescendant, lineageOf, Refusal } from '../../yang/index.js';
import { stateless } from '../stateless.js';
import { notesOf } from './commit-notes.js';
import type { Operations, Outcome, Request } from './operation.js';
import { outputValue } from './output.js';
import { describeDifferences } from './yang-patch.js';

const COMMITS = 'signalbox-history:commits';

export function createHistoryApplication(commits: () => readonly Commit[]): Application {
  return stateless('history', [
    {
      parent: '/',
      children: [COMMITS],
      read: () => ({
        [COMMITS]: { commit: commits().map((commit) => ({ ...commit, id: String(commit.id) })) },
      }),
    },
  ]);
}

/** Even the error for a wrong id tells which commits there are, so the caller must be free to read that. */
function commitIdOf({ input, caller, datastores }: Request): number {
  const list = findDescendant(datastores.schema, `${COMMITS}/commit`);
  if (
    list &&
    maySee(
      caller.access,
      lineageOf(list).map((schema) => ({ schema })),
    )
  )
    return Number(input.number('id'));
  throw new Refusal({ tag: 'access-denied', message: `You have no right to read /${COMMITS}.` });
}

async function getCommit(request: Request): Promise<Outcome> {
  const { caller, datastores } = request;
  const { schema } = datastores;
  const id = commitIdOf(request);
  const trees = await datastores.treesAround(id, caller.job);
  const source = (tree: Node): ReadSource => ({ schema, tree, view: 'configuration', providers: [] });
  const sources = { before: source(trees.before), after: source(trees.after) };
  const edits = await readDifference(sources, {}, caller.access, caller.job);
  return { output: describeDifferences(request.call.operation.output, `commit ${id}`, edits) };
}

async function rollback(request: Request): Promise<Outcome> {
  const { caller, datastores } = request;
  const commit = await datastores.rollback(caller, commitIdOf(request), notesOf(request, 'running'));
  return commit ? outputValue(request, 'id', String(commit.id)) : {};
}

export const HISTORY_OPERATIONS: Operations = {
  'signalbox-history:get-commit': getCommit,
  'signalbox-history:rollback': rollback,
};
