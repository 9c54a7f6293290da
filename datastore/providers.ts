import { type Access, FULL_ACCESS } from './access.js';
import type { Application, Snapshot } from './application.js';
import { mayReadAll, mention } from './disclosure.js';
import type { BoundProvider } from './read/read.js';

/** The applications' state providers, each tied to its state in one snapshot and to one reader's rights. */
export function providersOf(
  applications: readonly Application[],
  snapshot: Snapshot,
  access: Access = FULL_ACCESS,
): BoundProvider[] {
  return applications.flatMap((application) => {
    const state = snapshot.stateOf(application);
    return (application.providers ?? []).map((provider) => {
      let rights: Access | undefined;
      const findRights = (): Access => {
        const trees = provider.mentionsWithin?.flatMap((place) => mention(snapshot.root, place));
        return trees && mayReadAll(access, trees) ? FULL_ACCESS : access;
      };
      return {
        parent: provider.parent,
        children: provider.children,
        ready: async (job) => provider.ready?.(state, job),
        read(parent) {
          rights ??= findRights();
          return provider.read(parent, state, rights);
        },
      };
    });
  });
}
