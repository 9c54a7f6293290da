// What sets and statements take once they are compiled. That happens on first use, outside any commit, so a
// commit is charged for it in advance. The figures are what V8 was seen to take, rounded up.
import { sizeText } from '../../yang/limits.js';
import { sizeOf } from './matching/expression.js';
import type { Library, Member, Statement } from './model.js';

const LITERAL_BYTES = 48;
const PATTERN_BYTES = 2048;
/** A pattern may be in two automata: its own, and that of its whole set. */
const NODE_BYTES = 48;
const STATEMENT_BYTES = 160;
const PART_BYTES = 160;

export function memberBytes(member: Member | undefined): number {
  if (!member) return 0;
  return member.kind === 'literal' ? LITERAL_BYTES : PATTERN_BYTES + NODE_BYTES * sizeOf(member.expression);
}

export function statementBytes(statement: Statement | undefined): number {
  if (!statement) return 0;
  return STATEMENT_BYTES + PART_BYTES * (statement.conditions.length + statement.actions.length);
}

export function isOverBudget({ compiledBytes, workspace }: Library): boolean {
  return compiledBytes > workspace.mostBytes;
}

function inMebibytes(bytes: number): string {
  return sizeText(Math.ceil(bytes / 2 ** 20) * 2 ** 20);
}

export function describeExcess({ compiledBytes, workspace }: Library): string {
  return (
    `the sets and policies take ${inMebibytes(compiledBytes)} once their patterns are compiled, and the limit ` +
    `compiled-percent allows ${inMebibytes(workspace.mostBytes)}. Use fewer patterns or smaller counts in ` +
    'them, or raise --max-old-space-size in NODE_OPTIONS'
  );
}
