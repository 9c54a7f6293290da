// The members that an object may have (RFC 7951 §4), and what is wrong with the others.

import { alternatives, quoted } from '../../base/index.js';
import { adviseLoading, type Problem, unknownName, unknownNode } from '../encoding/problems.js';
import type { DataSchema, ParentSchema } from '../schema/model.js';
import { memberName, rootOf } from '../schema/navigate.js';
import type { JsonObject } from '../value.js';
import { nodesCalled, splitName } from './names.js';

const memberTables = new WeakMap<ParentSchema, ReadonlyMap<string, DataSchema>>();

/** A name may be qualified where it need not be. */
export function membersOf(parent: ParentSchema): ReadonlyMap<string, DataSchema> {
  let table = memberTables.get(parent);
  if (!table) {
    table = new Map(
      parent.children.flatMap((child) => [
        [memberName(child), child],
        [`${child.module.name}:${child.name}`, child],
      ]),
    );
    memberTables.set(parent, table);
  }
  return table;
}

export function isGiven(json: JsonObject, key: DataSchema): boolean {
  return Object.keys(json).some((member) => nodesCalled(key.parent, member).includes(key));
}

export function unknownMember(parent: ParentSchema, member: string): Problem {
  const name = member.slice(member.indexOf(':') + 1);
  const spellings = (parent.childrenByName.get(name) ?? []).map((child) => `"${memberName(child)}"`);
  const { module } = splitName(member);
  const hint = spellings.length > 0 ? ` Did you mean ${alternatives(spellings)}?` : '';
  if (module !== undefined && !rootOf(parent).modules.get(module)?.implemented)
    return unknownNode(
      member,
      `the module ${quoted(module)} is not implemented.${hint || adviseLoading(parent, module)}`,
    );
  return hint ? unknownNode(member, `write it as ${alternatives(spellings)}.`) : unknownName(parent, name);
}

/** Metadata is read with the node that it belongs to, so all that is left is to see that there is one. */
export function misplacedMetadata(
  {
    schema,
    json,
    parent,
  }: { readonly schema: ParentSchema; readonly json: JsonObject; readonly parent: unknown },
  name: string,
  isFile: boolean,
): Problem | undefined {
  if (name === '@') return parent ? undefined : unknownNode(name, 'there is no node for it to annotate.');
  const member = name.slice(1);
  const owner = membersOf(schema).get(member) ?? (isFile ? nodesCalled(schema, member)[0] : undefined);
  // The metadata of an unknown member is refused or left out with it.
  if (isFile && !owner && json[member] !== undefined) return undefined;
  if (!owner || json[name.slice(1)] === undefined)
    return unknownNode(name, 'there is no member for it to annotate.');
  const goesBeside = 'type' in owner || (owner.kind === 'anydata' && owner.anyxml);
  return goesBeside
    ? undefined
    : unknownNode(name, `the metadata of "${owner.name}" goes inside it, as "@".`);
}
