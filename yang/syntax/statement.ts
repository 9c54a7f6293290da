import type { Position } from '../text/position.js';

/** RFC 7950 §6.3. It is its own position: that of its keyword. */
export interface Statement extends Position {
  /** `prefix:name` for an extension. */
  readonly keyword: string;
  /** Empty when there is none. */
  readonly argument: string;
  readonly hasArgument: boolean;
  readonly parent: Statement | undefined;
  /** The grammar check takes out those that are faulty. */
  substatements: readonly Statement[];
}

export type Report = (position: Position, message: string) => void;

type Block = Pick<Statement, 'substatements'>;

export function first(block: Block, keyword: string): Statement | undefined {
  return block.substatements.find((statement) => statement.keyword === keyword);
}

export function all(block: Block, keyword: string): Statement[] {
  return block.substatements.filter((statement) => statement.keyword === keyword);
}

export function argumentOf(block: Block, keyword: string): string | undefined {
  return first(block, keyword)?.argument;
}

export function isExtension(statement: Statement): boolean {
  return statement.keyword.includes(':');
}

export function versionOf(root: Statement): '1' | '1.1' {
  return argumentOf(root, 'yang-version') === '1.1' ? '1.1' : '1';
}

export function splitName(reference: string): [prefix: string | undefined, name: string] {
  const colon = reference.indexOf(':');
  return [colon < 0 ? undefined : reference.slice(0, colon), reference.slice(colon + 1)];
}

/** How a message names a statement: `leaf "mtu"`. */
export function label({ keyword, argument }: Pick<Statement, 'keyword' | 'argument'>): string {
  return argument === '' ? keyword : `${keyword} "${argument}"`;
}
