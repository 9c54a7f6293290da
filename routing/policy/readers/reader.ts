// What the reader of one model must say. The walk over a change is the same for all: see library.ts.
import type { Cursor, Report } from '../../../yang/index.js';
import { describePath } from '../../../yang/index.js';
import type { PrefixRange } from '../matching/prefix-trie.js';
import type { Action, Condition, Disposition, MemberSetKind, ModelName } from '../model.js';

/**
 * Reads one configured node of a statement. It gives nothing if the node asks for nothing, or is read
 * along with a sibling; it throws a SyntaxError if the node makes no sense.
 */
export type PartReader<Part> = (node: Cursor) => Part | undefined;

/** By node name. The containers that only group others are looked through. */
export type PartReaders<Part> = ReadonlyMap<string, PartReader<Part>>;

export interface SetLayout {
  /** The list of sets, from the model's root. */
  readonly list: string;
  /** The leaf-list of members, from an entry. */
  readonly members: string;
  /** The set's own match-set-options, from an entry. */
  readonly option?: string;
  /** The dialect of its patterns, from an entry. */
  readonly dialect?: string;
}

export interface ModelReader {
  readonly model: ModelName;
  /** The top-level container, as `module:name`. */
  readonly root: string;
  /** The modules whose conditions and actions it knows. */
  readonly modules: readonly string[];
  /** From a prefix set: its mode, and its list of entries. */
  readonly prefixMode: string;
  readonly prefixList: string;
  /** From an entry's keys. Throws a SyntaxError if they are malformed. */
  rangeOf(entry: Cursor): PrefixRange;
  readonly sets: ReadonlyMap<MemberSetKind, SetLayout>;
  /** From a statement. */
  readonly callPolicy: string;
  readonly policyResult: string;
  readonly conditions: PartReaders<Condition>;
  readonly actions: PartReaders<Action>;
}

export const PREFIX_SETS = 'defined-sets/prefix-sets/prefix-set';
export const POLICIES = 'policy-definitions/policy-definition';
export const STATEMENTS = 'statements/statement';

/** For a node that another reader reads. */
export const readElsewhere = (): undefined => undefined;

/** A policy result or a default, in either model's spelling. NEXT_STATEMENT is no result. */
export function dispositionOf(text: string | undefined): Disposition | undefined {
  const name = text?.toLowerCase().replace('_', '-');
  return name === 'accept-route' || name === 'reject-route' ? name : undefined;
}

export function reportAt(node: Cursor, message: string, report: Report): void {
  const path = node.path();
  report({ tag: 'invalid-value', path, message: `${describePath(path)}: ${message}` });
}

/** Reports a SyntaxError as an error of this node. */
export function attempt<T>(node: Cursor, read: (node: Cursor) => T, report: Report): T | undefined {
  try {
    return read(node);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    reportAt(node, error.message, report);
    return undefined;
  }
}
