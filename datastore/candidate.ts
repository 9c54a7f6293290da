import type { Work } from '../base/index.js';
import type { Node, Schema } from '../yang/index.js';
import {
  type DataError,
  describePath,
  ErrorList,
  firstDifference,
  Refusal,
  storedChange,
} from '../yang/index.js';
import { type Conflict, mergeNodes } from './merge.js';

/** A candidate that has been edited. An unmodified one is undefined, and so follows running. */
export interface Candidate {
  readonly tree: Node;
  /** Why it could not follow a change to running. They stand until it is discarded or replaced. */
  readonly conflicts: readonly DataError[];
}

export function* isModified(schema: Schema, candidate: Candidate | undefined, running: Node): Work<boolean> {
  if (!candidate) return false;
  return (
    candidate.conflicts.length > 0 ||
    !!(yield* firstDifference(storedChange(schema, running, candidate.tree)))
  );
}

export function assertNoConflicts(candidate: Candidate | undefined): void {
  if (candidate?.conflicts.length) throw new Refusal(candidate.conflicts);
}

function conflictErrors(schema: Schema, conflicts: readonly Conflict[]): readonly DataError[] {
  const errors = new ErrorList(schema.limits);
  for (const { path, problem } of conflicts) {
    errors.report({
      tag: 'operation-failed',
      appTag: 'candidate-conflict',
      path,
      message: `The candidate conflicts with a later change to running: ${describePath(path)} ${problem}. Discard the candidate's changes and make them again.`,
    });
  }
  return errors.errors;
}

/** What the candidate becomes when running changes beneath it, so that neither side's update is lost. */
export function* followRunning(
  schema: Schema,
  candidate: Candidate | undefined,
  { before, after, locked }: { readonly before: Node; readonly after: Node; readonly locked: boolean },
): Work<Candidate | undefined> {
  if (!candidate || !(yield* isModified(schema, candidate, before))) return undefined;
  const difference = yield* firstDifference(storedChange(schema, before, after));
  if (!difference || candidate.conflicts.length > 0) return candidate;
  const conflicts: Conflict[] = [];
  if (locked) {
    if (!(yield* isModified(schema, candidate, after))) return undefined;
    // Its holder has been promised that nobody else changes it (RFC 6241 §7.5).
    conflicts.push({ path: difference.cursor.path(), problem: 'was changed while the candidate was locked' });
  } else {
    const tree = yield* mergeNodes(
      schema,
      { base: before, candidate: candidate.tree, running: after },
      [],
      conflicts,
    );
    if (conflicts.length === 0) return { tree, conflicts: [] };
  }
  return { tree: candidate.tree, conflicts: conflictErrors(schema, conflicts) };
}
