// A result tells of the policies and sets that gave it, so whoever asks for one must be free to read those.
import { type Access, maySee, maySeeAllOf } from '../../../datastore/access.js';
import { rootOf } from '../../../yang/schema/navigate.js';
import { due, type Work } from '../../../yang/work.js';
import { type Program, subjectsOf } from '../engine/program.js';
import { type ModelName, subjectKey } from '../model.js';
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
    const key = subjectKey(subject);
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
