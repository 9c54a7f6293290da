// Changes to a node's properties: refine (RFC 7950 §7.13.2) and deviate (§7.20.3).
import { all, first, isExtension, label, type Statement } from '../../syntax/statement.js';
import type { Context } from '../context.js';
import { extensionId, ORDERED_BY_USER_ID } from '../modules/extensions.js';
import { type Draft, type DraftRoot, describe, locate, reportMissingTarget } from './draft.js';

const REPEATED = ['list', 'leaf-list'];
const TYPED = ['leaf', 'leaf-list'];
const DATA = ['container', 'list', ...TYPED, 'anydata', 'anyxml'];

/** The kinds of node that can have each property. Any node can have those that are not listed. */
const HOLDERS: ReadonlyMap<string, readonly string[]> = new Map([
  ['config', [...DATA, 'choice']],
  ['default', [...TYPED, 'choice']],
  ['mandatory', ['leaf', 'choice', 'anydata', 'anyxml']],
  ['max-elements', REPEATED],
  ['min-elements', REPEATED],
  ['must', [...DATA, 'input', 'output', 'notification']],
  ['presence', ['container']],
  ['type', TYPED],
  ['unique', ['list']],
  ['units', TYPED],
  [ORDERED_BY_USER_ID, REPEATED],
]);

/** These have a value even where no statement gives one, so there is always something to replace. */
const IMPLIED = ['config', 'mandatory', 'min-elements', 'max-elements'];

function isRepeatable(property: Statement, target: Draft): boolean {
  if (property.keyword === 'default') return target.keyword === 'leaf-list';
  return isExtension(property) || ['must', 'unique', 'if-feature'].includes(property.keyword);
}

/** The substatements that the target can have. The others are reported. */
function propertiesFor(target: Draft, change: Statement, { names, report }: Context): Statement[] {
  return change.substatements.filter((property) => {
    const holders = HOLDERS.get(isExtension(property) ? extensionId(names, property) : property.keyword);
    const fits = holders?.includes(target.keyword) ?? true;
    if (!fits) report(property, `The ${describe(target)} cannot have "${property.keyword}".`);
    return fits;
  });
}

function removeAll(target: Draft, keyword: string): void {
  target.substatements = target.substatements.filter((property) => property.keyword !== keyword);
}

function add(target: Draft, property: Statement, { report }: Context): void {
  if (!isRepeatable(property, target) && first(target, property.keyword)) {
    report(property, `The ${describe(target)} already has "${property.keyword}", and can have only one.`);
  } else target.substatements = [...target.substatements, property];
}

export function refine(target: Draft, statement: Statement, context: Context): void {
  const properties = propertiesFor(target, statement, context);
  for (const property of properties) {
    if (property.keyword === 'default' || !isRepeatable(property, target))
      removeAll(target, property.keyword);
  }
  for (const property of properties) add(target, property, context);
  target.removedBy = context.features.explainRemoval(statement) ?? target.removedBy;
}

function replace(target: Draft, property: Statement, context: Context): void {
  const { keyword } = property;
  if (!isExtension(property) && !IMPLIED.includes(keyword) && !first(target, keyword)) {
    context.report(property, `The ${describe(target)} has no "${keyword}" to replace. Use "deviate add".`);
  }
  removeAll(target, keyword);
  add(target, property, context);
}

function remove(target: Draft, property: Statement, { names, report }: Context): void {
  const idOf = (statement: Statement): string =>
    isExtension(statement) ? extensionId(names, statement) : statement.keyword;
  const index = target.substatements.findIndex(
    (own) => own.argument === property.argument && idOf(own) === idOf(property),
  );
  if (index >= 0) target.substatements = target.substatements.toSpliced(index, 1);
  else if (!isExtension(property))
    report(property, `The ${describe(target)} has no ${label(property)} to delete.`);
}

/** Gives the node that was changed. */
export function applyDeviation(deviation: Statement, root: DraftRoot, context: Context): Draft | undefined {
  const home = context.names.unitOf(deviation).module;
  const target = locate(root.children, { statement: deviation, path: deviation.argument, home }, context);
  if (typeof target === 'string') {
    reportMissingTarget(deviation, target, context);
    return undefined;
  }
  for (const deviate of all(deviation, 'deviate')) {
    if (deviate.argument === 'not-supported')
      target.removedBy = `the module ${home.name} deviates it as not supported`;
    const change = deviate.argument === 'add' ? add : deviate.argument === 'replace' ? replace : remove;
    for (const property of propertiesFor(target, deviate, context)) change(target, property, context);
  }
  return target;
}
