// From a document to the content of an edit.
import { quoted, type Work } from '../../../base/index.js';
import type { PathEdit } from '../../../datastore/index.js';
import type {
  DataSchema,
  Fragment,
  FragmentEntry,
  FragmentSlot,
  InstancePath,
  Node,
  ParentSchema,
  Placement,
  Schema,
} from '../../../yang/index.js';
import {
  contentOf,
  describePath,
  ErrorList,
  formatPath,
  isKey,
  isParent,
  isRepeated,
  memberName,
  Refusal,
  stepTo,
  withKeysOf,
} from '../../../yang/index.js';
import type { Document, Named } from './document.js';
import { invalid } from './path.js';

export const RESTCONF_MODULE = {
  name: 'ietf-restconf',
  namespace: 'urn:ietf:params:xml:ns:yang:ietf-restconf',
};
export const DATASTORE: Named = { name: 'data', module: RESTCONF_MODULE };

type Content = Required<Pick<PathEdit, 'path' | 'content'>>;

function* read(
  schema: Schema,
  document: Document,
  how: 'readTop' | 'readWithinTop',
  at: InstancePath,
): Work<Fragment> {
  const errors = new ErrorList(schema.limits);
  const fragment = yield* document[how]({
    parent: (at.at(-1)?.schema ?? schema) as ParentSchema,
    at,
    report: errors.report,
  });
  errors.throwIfAny();
  return fragment;
}

/** A document whose top is one child of the node at `parent` (RFC 8040 §4.4.1). */
export function* readChild(schema: Schema, document: Document, parent: InstancePath): Work<Content> {
  const fragment = yield* read(schema, document, 'readTop', parent);
  const instances = ((parent.at(-1)?.schema ?? schema) as ParentSchema).children.flatMap((child) => {
    const slot = fragment[child.slot];
    const items =
      slot === undefined ? [] : isRepeated(child) ? (slot as FragmentEntry[]).slice(0, 2) : [slot];
    return items.map((content) => ({
      path: [...parent, stepTo(child, contentOf(content) as Node)],
      content,
    }));
  });
  const [only, another] = instances;
  if (only && !another) return only;
  throw invalid(
    `The data must be exactly one node, and has ${only ? 'several. PATCH of their parent takes any number' : 'none'}.`,
  );
}

/** A document whose top is the node at `path` itself. An entry may leave out the keys that the path has. */
export function* readTarget(schema: Schema, document: Document, path: InstancePath): Work<FragmentSlot> {
  const target = path.at(-1)?.schema as DataSchema;
  if (!document.hasTop(target)) {
    const message = `The data must be "${target.module.name}:${target.name}", the node that the path names, and not ${quoted(document.topName)}.`;
    throw new Refusal({
      tag: 'unknown-element',
      layer: 'protocol',
      path,
      info: { badElement: document.topName },
      message,
    });
  }
  if (!isParent(target)) {
    const child = yield* readChild(schema, document, path.slice(0, -1));
    withKeysOf(path, child.path.at(-1)?.keys ?? []);
    return child.content as FragmentSlot;
  }
  return withKeysOf(path, yield* read(schema, document, 'readWithinTop', path));
}

/** The top-level nodes. To replace them all, they must be within `data`. */
export function* readDatastore(schema: Schema, document: Document, replaces: boolean): Work<Fragment> {
  if (document.hasTop(DATASTORE)) return yield* read(schema, document, 'readWithinTop', []);
  if (replaces)
    throw invalid(
      `To replace the whole datastore, the data must be "ietf-restconf:data", and not ${quoted(document.topName)}.`,
    );
  return yield* read(schema, document, 'readTop', []);
}

/** Whether a POST has the target itself in place of a child, as Ansible's has. */
export function isTargetItself(document: Document, path: InstancePath): boolean {
  const target = path.at(-1)?.schema;
  if (!target || !document.hasTop(target)) return false;
  return !isParent(target) || !target.children.some((child) => !isKey(child) && document.hasTop(child));
}

/** RFC 8040 §4.8.5 and §4.8.6, and RFC 8072 §2.5. */
export function placementOf(
  path: InstancePath,
  where: Placement['where'] | undefined,
  point: InstancePath | undefined,
): Placement | undefined {
  const list = path.at(-1)?.schema;
  const isRelative = where === 'before' || where === 'after';
  if (isRelative !== (point !== undefined))
    throw invalid('"point" goes with "before" or "after", and they with it.');
  if (where === undefined) return undefined;
  if (!list || !isRepeated(list) || !list.userOrdered)
    throw invalid(
      `${describePath(path)} is not an entry of a list that is ordered by the user, so it cannot be placed.`,
    );
  if (!isRelative) return { where };
  const anchor = point?.at(-1);
  if (!point || anchor?.schema !== list || formatPath(point.slice(0, -1)) !== formatPath(path.slice(0, -1)))
    throw invalid(`"point" must name an entry of the same list "${memberName(list)}".`);
  return { where, key: anchor.keys ?? [] };
}
