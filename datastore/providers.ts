import type { Application, Snapshot } from './application.js';
import type { BoundProvider } from './read/read.js';

/** The applications' state providers, each tied to its state in one snapshot. */
export function providersOf(applications: readonly Application[], snapshot: Snapshot): BoundProvider[] {
  return applications.flatMap((application) => {
    const state = snapshot.stateOf(application);
    return (application.providers ?? []).map((provider) => ({
      parent: provider.parent,
      children: provider.children,
      ready: async (job) => provider.ready?.(state, job),
      read: (parent) => provider.read(parent, state),
    }));
  });
}
