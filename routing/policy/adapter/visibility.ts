// A result tells of the policies and sets that gave it, so whoever asks for one must be free to read those.
import { type Access, maySee, maySeeAllOf } from '../../../datastore/access.js';
import { rootOf } from '../../../yang/schema/navigate.js';
import { due, type Work } from '../../../yang/work.js';
import type { Subject } from '../advice.js';
import type { Program } from '../engine/program.js';
import { type ModelName, setsNamedBy } from '../model.js';
import { pathsOf, READERS } from '../readers/models.js';
import type { PolicyState } from '../state.js';

/** To a user who may not read a policy, it is as if there were none of that name. */
export function hasVisiblePolicy(
  { root, libraries }: PolicyState,
  model: ModelName,
  name: string,
  access: Access,
): boolean {
  const library = libraries[model];
  const paths = pathsOf(rootOf(root.schema), library, { kind: 'policy', name });
  return library.policies.has(name) && paths.every((path) => maySee(access, path));
}

export function* subjectsOf({ policies, statements }: Program): Generator<Subject> {
  for (const { name } of policies) yield { kind: 'policy', name };
  for (const { source } of statements) yield* setsNamedBy(source);
}

export function* maySeeProgram(
  { root, libraries }: PolicyState,
  model: ModelName,
  program: Program,
  access: Access,
): Work<boolean> {
  const top = root.get(READERS[model].root)?.path();
  if (top && access.permitsSubtree('read', top)) return true;
  const seen = new Set<string>();
  for (const subject of subjectsOf(program)) {
    const key = `${subject.kind} ${subject.name}`;
    if (seen.has(key)) continue;
    seen.add(key);
    for (const path of pathsOf(rootOf(root.schema), libraries[model], subject)) {
      const entry = root.follow(path);
      if (!entry || !maySeeAllOf(access, entry)) return false;
    }
    if (due()) yield;
  }
  return true;
}
