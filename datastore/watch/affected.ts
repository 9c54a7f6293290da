import { due, type Work } from '../../base/index.js';
import { Change, type InstancePath, pathOfSchema, rootCursor } from '../../yang/index.js';
import { type Access, FULL_ACCESS } from '../access.js';
import type { ReadSource } from '../read/request.js';
import { findServed } from '../read/state.js';
import type { Version } from '../version.js';
import type { PathIndex } from './path-index.js';
import type { Watcher } from './watcher.js';

function* findAt(index: PathIndex<Watcher>, paths: Iterable<InstancePath>): Work<Set<Watcher>> {
  const found = new Set<Watcher>();
  for (const path of paths) {
    index.findAt(path, found);
    if (due()) yield;
  }
  return found;
}

/** The watchers for whom two versions may differ, if their rights have stayed the same. */
export function* findAffected(index: PathIndex<Watcher>, older: Version, newer: Version): Work<Set<Watcher>> {
  const [before, after] = [older.source(FULL_ACCESS), newer.source(FULL_ACCESS)];
  const { schema } = after;
  const affected = new Set<Watcher>();
  yield* index.findChanged(schema, before.tree, after.tree, affected);

  const byAccess = new Map<Access, ReadSource>();
  const mayReadMentions = (access: Access, position: number): boolean => {
    const source = byAccess.get(access) ?? newer.source(access);
    byAccess.set(access, source);
    return source.providers[position]?.basis?.mayReadMentions() ?? false;
  };
  for (const [position, bound] of after.providers.entries()) {
    const [old, current] = [before.providers[position]?.basis, bound.basis];
    if (!old || !current || (old.state === current.state && before.tree === after.tree)) continue;
    const exposed = yield* findAt(index, findServed(schema, bound).map(pathOfSchema));
    if (exposed.size === 0) continue;
    const change = new Change(rootCursor(schema, before.tree), rootCursor(schema, after.tree));
    const changes = current.source.changes?.(old.state, current.state, change);
    const named = changes ? yield* findAt(index, yield* changes) : exposed;
    for (const watcher of exposed) {
      // What is withheld from a reader may change anywhere.
      if (named.has(watcher) || (watcher.seen && !mayReadMentions(watcher.seen.access, position)))
        affected.add(watcher);
    }
  }
  return affected;
}
