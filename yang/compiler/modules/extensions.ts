// RFC 7950 §7.19.
import type { Extension } from '../../schema/model.js';
import { isExtension, type Statement, splitName } from '../../syntax/statement.js';
import type { Names } from './names.js';

/** `module:name` of the extension that a statement uses. */
export function extensionId(names: Names, statement: Statement): string {
  const [prefix, name] = splitName(statement.keyword);
  return `${names.module(statement, prefix)?.name}:${name}`;
}

export function extensionsOf(names: Names, block: Pick<Statement, 'substatements'>): Extension[] {
  return block.substatements.filter(isExtension).map((statement) => {
    const [module = '', name] = splitName(extensionId(names, statement));
    return { module, name, argument: statement.hasArgument ? statement.argument : undefined };
  });
}

export function usesOf(names: Names, block: Pick<Statement, 'substatements'>, id: string): Statement[] {
  return block.substatements.filter(
    (statement) => isExtension(statement) && extensionId(names, statement) === id,
  );
}

export const ANNOTATION_ID = 'ietf-yang-metadata:annotation';
export const ORDERED_BY_USER_ID = 'signalbox-extensions:ordered-by-user';
