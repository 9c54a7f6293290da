// What the two dialects share.
import type { Expression } from '../../matching/expression.js';

export function partsOf(expression: Expression): readonly Expression[] {
  return expression.kind === 'sequence' ? expression.parts : [expression];
}

export function quantifier({ min, max }: Extract<Expression, { kind: 'repeat' }>): string {
  if (!Number.isFinite(max)) return ['*', '+'][min] ?? `{${min},}`;
  if (min === max) return `{${min}}`;
  return max === 1 ? '?' : `{${min},${max}}`;
}

/** `.*`, anchored or not. */
export function matchesEverything(source: string): boolean {
  return /^\^?\.\*\$?$/.test(source);
}
