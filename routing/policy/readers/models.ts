// The readers by model, and where a library's sets and policies are in the tree.
import type { DataSchema, InstancePath, PathStep, Schema } from '../../../yang/index.js';
import { findDescendant, lineageOf } from '../../../yang/index.js';
import type { Library, ModelName, Subject } from '../model.js';
import { IETF } from './ietf.js';
import { OPENCONFIG } from './openconfig.js';
import { type ModelReader, POLICIES, PREFIX_SETS, STATEMENTS } from './reader.js';

export const READERS: Readonly<Record<ModelName, ModelReader>> = { ietf: IETF, openconfig: OPENCONFIG };

/** The list that holds a model's policies or one kind of its sets, if the schema has it. */
export function listOf(schema: Schema, model: ModelName, kind: Subject['kind']): DataSchema | undefined {
  const { root, sets } = READERS[model];
  const list = kind === 'policy' ? POLICIES : kind === 'prefix' ? PREFIX_SETS : sets.get(kind)?.list;
  return list === undefined ? undefined : findDescendant(schema, `${root}/${list}`);
}

/** The entries that a subject stands for, whether or not they exist. An RFC 9067 prefix set has one for each mode. */
export function pathsOf(
  schema: Schema,
  library: Library,
  { kind, name, statement }: Subject,
): InstancePath[] {
  const list = listOf(schema, library.model, kind);
  if (list?.kind !== 'list') return [];
  const target = statement === undefined ? list : findDescendant(list, STATEMENTS);
  const modes = list.keys.length > 1 ? (library.prefixSets.get(name)?.modes ?? []) : [undefined];
  return modes.map((mode) =>
    lineageOf(target ?? list).map((step): PathStep => {
      if (step === list) return { schema: step, keys: mode ? [name, mode] : [name] };
      return step === target && statement !== undefined
        ? { schema: step, keys: [statement] }
        : { schema: step };
    }),
  );
}
