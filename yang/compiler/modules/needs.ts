// What a file takes from a module that it imports, and whether a revision of that module has it.
import { argumentOf, isExtension, label, type Statement, splitName } from '../../syntax/statement.js';

/** By the keyword that refers to a definition, the keyword of that definition. */
const REFERENCES: ReadonlyMap<string, string> = new Map([
  ['type', 'typedef'],
  ['uses', 'grouping'],
  ['base', 'identity'],
  ['if-feature', 'feature'],
]);

function* referencesOf(statement: Statement): Generator<readonly [keyword: string, reference: string]> {
  if (isExtension(statement)) {
    yield ['extension', statement.keyword];
    return;
  }
  const keyword = REFERENCES.get(statement.keyword);
  if (keyword)
    for (const reference of statement.argument.match(/[^\s()]+/g) ?? []) yield [keyword, reference];
  for (const child of statement.substatements) yield* referencesOf(child);
}

/** The labels of the definitions that the importing file refers to by the import's prefix. */
export function findNeeds(imported: Statement): Set<string> {
  const prefix = argumentOf(imported, 'prefix');
  const needs = new Set<string>();
  for (const [keyword, reference] of imported.parent ? referencesOf(imported.parent) : []) {
    const [used, argument] = splitName(reference);
    if (used !== undefined && used === prefix) needs.add(label({ keyword, argument }));
  }
  return needs;
}

/** The needs that none of the files of a module defines. */
export function findLacking(needs: Iterable<string>, roots: readonly Statement[]): string[] {
  const defined = new Set(roots.flatMap(({ substatements }) => substatements.map(label)));
  return [...needs].filter((need) => !defined.has(need));
}
