// The schema tree while refines, augments and deviations can still change it.
import { argumentOf, first, label, type Statement, splitName } from '../../syntax/statement.js';
import type { Context } from '../context.js';
import type { ParsedModule } from '../modules/library.js';
import type { Status } from '../modules/names.js';

export interface Draft {
  readonly keyword: string;
  readonly name: string;
  /** Whose namespace it is in: for a node of a grouping, the module that uses it. */
  readonly module: ParsedModule;
  /** What made it, and so where its faults are reported. */
  readonly statement: Statement;
  readonly status: Status;
  readonly parent: Branch;
  readonly children: Draft[];
  /** Its properties. Each keeps the prefixes and scope of the place where it was written. */
  substatements: readonly Statement[];
  /** The `when` statements of the uses and augments that brought it in. */
  readonly inheritedWhens: SharedWhen[];
  /** What removes it, in words: an if-feature or a deviation. It stays, since paths may still name it. */
  removedBy: string | undefined;
  /** The augment that put it into another module's node. */
  augment?: Statement;
}

/** One object for all the nodes that one uses or augment adds, since they come and go together. */
export interface SharedWhen {
  readonly statement: Statement;
}

export interface DraftRoot {
  readonly keyword: 'root';
  readonly children: Draft[];
}

export type Branch = Draft | DraftRoot;

export function isDraft(branch: Branch): branch is Draft {
  return branch.keyword !== 'root';
}

export function describe({ keyword, name }: Draft): string {
  return label({ keyword, argument: keyword === name ? '' : name });
}

export function supportedChildren(branch: Branch): Draft[] {
  return branch.children.filter((child) => child.removedBy === undefined);
}

/** RFC 7950 §3, "mandatory node". */
export function isMandatory(draft: Draft): boolean {
  if (draft.keyword === 'container')
    return !first(draft, 'presence') && supportedChildren(draft).some(isMandatory);
  return argumentOf(draft, 'mandatory') === 'true' || Number(argumentOf(draft, 'min-elements')) > 0;
}

interface NodeId {
  readonly statement: Statement;
  readonly path: string;
  /** What names of the statement's own module mean: within a grouping, the module that uses it. */
  readonly home: ParsedModule;
}

/** Follows a schema node identifier (§6.5) from among `start`. Gives the node, or why there is none. */
export function locate(
  start: readonly Draft[],
  { statement, path, home }: NodeId,
  context: Context,
): Draft | string {
  const { module: own, prefixes } = context.names.unitOf(statement);
  let found: Draft | undefined;
  for (const step of path.split('/').filter(Boolean)) {
    const [prefix, name] = splitName(step);
    const named = prefix === undefined ? own : prefixes.get(prefix);
    if (!named) return `the prefix "${prefix}" is not declared by an import.`;
    const module = named === own ? home : named;
    const next = (found?.children ?? start).find(
      (node) => node.name === name && node.module.name === module.name,
    );
    if (!next) {
      const place = found ? `in ${describe(found)}` : 'to start from';
      const { advice } = context.implemented.get(module.name) ?? module;
      return `there is no node "${name}" of ${module.name} ${place}.${advice}`;
    }
    found = next;
  }
  return found ?? 'the path is empty.';
}

export function reportMissingTarget(statement: Statement, reason: string, context: Context): void {
  context.report(statement, `The target of ${label(statement)} does not exist: ${reason}`);
}
