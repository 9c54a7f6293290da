// What sets and statements take once they are compiled. That happens on first use, outside any commit, so a
// commit is charged for it in advance. The figures are what V8 was seen to take, rounded up.
import { grouped } from '../../base/index.js';
import { sizeOf } from './matching/expression.js';
import type { Library, Member, Statement } from './model.js';

const MIB = 2 ** 20;
const LITERAL_BYTES = 48;
const PATTERN_BYTES = 2048;
/** A pattern may be in two automata: its own, and that of its whole set. */
const NODE_BYTES = 48;
const STATEMENT_BYTES = 160;
const PART_BYTES = 160;

export function memberBytes(member: Member | undefined): number {
  if (!member) return 0;
  if (member.kind === 'literal') return member.alias === undefined ? LITERAL_BYTES : 3 * LITERAL_BYTES;
  return PATTERN_BYTES + NODE_BYTES * sizeOf(member.expression);
}

export function statementBytes(statement: Statement | undefined): number {
  if (!statement) return 0;
  return STATEMENT_BYTES + PART_BYTES * (statement.conditions.length + statement.actions.length);
}

export function isOverBudget({ compiledBytes, workspace }: Library): boolean {
  return compiledBytes > workspace.mostBytes;
}

export function describeExcess({ compiledBytes, workspace }: Library): string {
  return (
    `the sets and policies take ${grouped(Math.ceil(compiledBytes / MIB))} MiB once their patterns are compiled, and the limit ` +
    `compiled-percent allows ${grouped(Math.floor(workspace.mostBytes / MIB))} MiB. Use fewer patterns or smaller counts in ` +
    'them, or raise --max-old-space-size in NODE_OPTIONS'
  );
}
