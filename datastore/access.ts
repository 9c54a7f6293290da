import type { InstancePath } from '../yang/index.js';

export type Permission = 'create' | 'read' | 'update' | 'delete';

/**
 * What one user may do with data (RFC 8341 §3.4.5). It judges a node by its path, whether or not it exists.
 * A step to a list that has no keys stands for all of its entries.
 */
export interface Access {
  permits(permission: Permission, path: InstancePath): boolean;
  /** True only if the node and all that could be below it are permitted, so that a walk can stop there. */
  permitsSubtree(permission: Permission, path: InstancePath): boolean;
  /** Counts a write that was refused (RFC 8341 §3.5.2). */
  noteDeniedWrite(): void;
}

export const FULL_ACCESS: Access = {
  permits: () => true,
  permitsSubtree: () => true,
  noteDeniedWrite: () => undefined,
};

/** Whether a node may be shown where its parent is. An entry cannot be shown, or even named, without its keys. */
export function mayShow(access: Access, path: InstancePath): boolean {
  const node = path.at(-1)?.schema;
  const keys = node?.kind === 'list' ? node.keys : [];
  return (
    access.permits('read', path) && keys.every((key) => access.permits('read', [...path, { schema: key }]))
  );
}

/** A node is visible only if its ancestors are too. */
export function maySee(access: Access, path: InstancePath): boolean {
  return path.every((_, index) => mayShow(access, path.slice(0, index + 1)));
}
