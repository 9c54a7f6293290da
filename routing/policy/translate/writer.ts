// What the writer of one model must say. The walk over a library is the same for all: see library.ts.
import type { Json, Schema, Value } from '../../../yang/index.js';
import type { PrefixRange } from '../matching/prefix-trie.js';
import type { Action, ActionOf, Condition, Library, MemberSetKind, ModelName, PrefixMode } from '../model.js';
import type { ModelReader } from '../readers/reader.js';

/** Values by their path from some node. An undefined one must stay unset. */
export type Leaves = Readonly<Record<string, Json | undefined>>;

/** What the output is written for. */
export interface Target {
  readonly model: ModelName;
  readonly schema: Schema;
}

/** What the translation of one condition or action can see and do. */
export interface Scope extends Target {
  readonly source: Library;
  /** The name of the node that is being translated. */
  readonly nodeName: string;
  /** Defines a set for the statement, and returns its name. */
  addSet(kind: MemberSetKind, members: readonly Value[]): string;
  /** Notes that the statement now says for itself what the output's sets cannot hold of this one. */
  absorb(kind: MemberSetKind, name: string): void;
}

export interface PrefixGroup {
  readonly mode: PrefixMode;
  readonly ranges: readonly PrefixRange[];
}

/** Each function throws a SyntaxError, by `refuse`, where the model has no equivalent. */
export interface ModelWriter {
  /** It knows where things are. */
  readonly reader: ModelReader;
  /** From a policy context. */
  readonly applyPolicy: string;
  /** The list of interfaces, and the way from an entry to its settings. */
  readonly interfaces: { readonly list: string; readonly settings: string };
  /** The model's spelling of an enumeration's name. */
  spell(name: string): string;
  /** The list entries that make up one named prefix set. */
  prefixGroups(modes: readonly PrefixMode[], ranges: readonly PrefixRange[]): PrefixGroup[];
  prefixKeys(range: PrefixRange): Value[];
  /** From `conditions`. */
  condition(condition: Condition, scope: Scope): Leaves;
  /** From `actions`. */
  action(action: Action, scope: Scope): Leaves;
}

export function refuse(why: string): never {
  throw new SyntaxError(why);
}

/** `any` is the default in every model. */
export function unlessAny(option: string): string | undefined {
  return option.toLowerCase() === 'any' ? undefined : option;
}

export function prependLeaves(place: string, { asn, times }: ActionOf<'prepend'>): Leaves {
  return {
    [`${place}/repeat-n`]: times,
    [`${place}/asn`]: typeof asn === 'number' ? asn : undefined,
    [`${place}/use-last-as`]: asn === 'last' || undefined,
  };
}
