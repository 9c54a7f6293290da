// Keys (RFC 7950 §7.8.2) and unique (§7.8.3).
import type { DataSchema, LeafSchema } from '../../schema/model.js';
import { all, first, type Statement, splitName } from '../../syntax/statement.js';
import type { Context, Unfinished } from '../context.js';
import { type Draft, describe, isDraft, locate } from '../tree/draft.js';

function wordsOf(statement: Statement): string[] {
  return statement.argument.trim().split(/\s+/);
}

export function keysOf(list: Draft, config: boolean, context: Context): Draft[] {
  const statement = first(list, 'key');
  if (!statement) {
    if (config) context.report(list.statement, `The ${describe(list)} is configuration, and so needs a key.`);
    return [];
  }
  const keys: Draft[] = [];
  for (const word of wordsOf(statement)) {
    const [prefix, name] = splitName(word);
    context.names.module(statement, prefix);
    const leaf = list.children.find((child) => child.name === name && child.module === list.module);
    const fault = leaf && keys.includes(leaf) ? 'is named twice' : keyFault(leaf, context);
    if (fault) context.report(statement, `The key "${name}" of ${describe(list)} ${fault}.`);
    else if (leaf) keys.push(leaf);
  }
  return keys;
}

function keyFault(leaf: Draft | undefined, { names }: Context): string | undefined {
  if (leaf?.keyword !== 'leaf') return 'is not one of its leaves';
  if (leaf.removedBy !== undefined) return 'is removed by an if-feature or a deviation';
  if (names.unitOf(leaf.statement).version === '1') return undefined;
  if (first(leaf, 'when') || leaf.inheritedWhens.length > 0) return 'cannot depend on a "when"';
  return first(leaf, 'if-feature') ? 'cannot depend on an "if-feature"' : undefined;
}

/** Checks what only the built leaf shows. Its list demands a key, so "mandatory" means nothing on it. */
export function asKey(
  leaf: Unfinished<LeafSchema>,
  key: Draft,
  list: Draft,
  { names, report }: Context,
): LeafSchema {
  if (leaf.parent.kind === 'list' && leaf.config !== leaf.parent.config) {
    report(key.statement, `The key "${key.name}" must be configuration, as its list is.`);
  }
  if (leaf.type.kind === 'empty' && names.unitOf(list.statement).version === '1') {
    report(key.statement, `The key "${key.name}" can be of type empty only with "yang-version 1.1".`);
  }
  leaf.mandatory = false;
  return leaf;
}

export function uniquesOf(
  list: Draft,
  built: ReadonlyMap<Draft, DataSchema>,
  context: Context,
): LeafSchema[][] {
  return all(list, 'unique').flatMap((statement) => {
    const nodes = wordsOf(statement).map((path) => {
      const draft = uniqueLeaf(list, statement, path, context);
      return draft && built.get(draft);
    });
    const leaves = nodes.filter((node) => node?.kind === 'leaf');
    if (leaves.some((leaf) => leaf.config !== leaves[0]?.config)) {
      context.report(statement, `The unique "${statement.argument}" mixes configuration and state leaves.`);
    }
    // The constraint binds only entries that have all its leaves, so none if a leaf is not supported.
    return leaves.length === nodes.length ? [leaves] : [];
  });
}

function uniqueLeaf(list: Draft, statement: Statement, path: string, context: Context): Draft | undefined {
  const find = (home: Draft['module']): Draft | string =>
    locate(list.children, { statement, path, home }, context);
  // A deviation may name the list's leaves, or those that its own module adds.
  const own =
    statement.parent?.keyword === 'deviate' ? find(context.names.unitOf(statement).module) : undefined;
  const leaf = typeof own === 'object' ? own : find(list.module);
  const fault = typeof leaf === 'string' ? `does not exist: ${leaf}` : uniqueFault(leaf, list);
  if (fault) context.report(statement, `"${path}", which "unique" names, ${fault}`);
  return fault || typeof leaf === 'string' ? undefined : leaf;
}

function uniqueFault(leaf: Draft, list: Draft): string | undefined {
  if (leaf.keyword !== 'leaf') return 'is not a leaf.';
  for (let above = leaf.parent; above !== list && isDraft(above); above = above.parent) {
    if (!['container', 'choice', 'case'].includes(above.keyword)) return `lies within ${describe(above)}.`;
  }
  return undefined;
}
