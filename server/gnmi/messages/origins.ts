// Origins (§2.7). Each stands for some of the top-level nodes.
import { alternatives, quoted } from '../../../base/index.js';
import type { DataSchema, Schema } from '../../../yang/index.js';
import { findChild, splitName } from '../../../yang/index.js';
import { invalid, unimplemented } from './status.js';

export const OPENCONFIG = 'openconfig';
export const EVERY_MODULE = 'rfc7951';

export function rootsOf(schema: Schema, origin: string): readonly DataSchema[] {
  if (origin === '' || origin === EVERY_MODULE) return schema.children;
  if (origin === OPENCONFIG)
    return schema.children.filter(({ module }) => module.name.startsWith('openconfig-'));
  if (schema.modules.get(origin)?.implemented)
    return schema.children.filter(({ module }) => module.name === origin);
  throw unimplemented(
    `There is no origin ${quoted(origin)}. Give none, ${OPENCONFIG}, ${EVERY_MODULE} or the name of a module.`,
  );
}

/** The origin decides between the top-level nodes of one name. No origin means OpenConfig (§2.7.1). */
export function findRoots(schema: Schema, origin: string, written: string): readonly DataSchema[] {
  const { module, name } = splitName(written);
  if (module !== undefined) return [findChild(schema, written) ?? []].flat();
  const namesakes = schema.childrenByName.get(name) ?? [];
  const own = rootsOf(schema, origin || OPENCONFIG).filter((root) => namesakes.includes(root));
  return own.length > 0 ? own : namesakes;
}

export function findRoot(schema: Schema, origin: string, written: string): DataSchema | undefined {
  const roots = findRoots(schema, origin, written);
  if (roots.length < 2) return roots[0];
  throw invalid(
    `Several modules have ${quoted(written)}. Write it as ${alternatives(roots.map(({ module }) => `${module.name}:${written}`))}.`,
  );
}
