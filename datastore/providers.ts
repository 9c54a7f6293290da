import { type Access, FULL_ACCESS } from './access.js';
import type { Application, Snapshot } from './application.js';
import { mayReadAll, mention } from './disclosure.js';
import type { BoundSource } from './read/request.js';
import type { StateProvider, StateSource } from './state-source.js';

function adaptProvider(provider: StateProvider): StateSource {
  return { ...provider, volatile: true };
}

function bind(source: StateSource, state: unknown, snapshot: Snapshot, access: Access): BoundSource {
  const { parent, children, mentionsWithin } = source;
  let isOpen: boolean | undefined;
  const mayReadMentions = (): boolean =>
    (isOpen ??= mayReadAll(
      access,
      () => mentionsWithin?.flatMap((place) => mention(snapshot.root, place)) ?? [],
    ));
  return {
    parent,
    children,
    ready: source.ready && (async (job) => source.ready?.(state, job)),
    read: (node) => source.read(node, state, mentionsWithin && mayReadMentions() ? FULL_ACCESS : access),
    basis: source.volatile ? undefined : { source, state, mayReadMentions },
  };
}

/** The applications' sources of state, each tied to its state in one snapshot and to one reader's rights. */
export function providersOf(
  applications: readonly Application[],
  snapshot: Snapshot,
  access: Access = FULL_ACCESS,
): BoundSource[] {
  const bound: BoundSource[] = [];
  for (const application of applications) {
    const state = snapshot.stateOf(application);
    for (const source of application.sources ?? []) bound.push(bind(source, state, snapshot, access));
    for (const provider of application.providers ?? [])
      bound.push(bind(adaptProvider(provider), state, snapshot, access));
  }
  return bound;
}
