// A pattern over whole AS numbers as one over the characters of `1 2 {3,4}`. Each number takes the
// separators behind it, so that whatever follows starts at a number, however the path is segmented.

import { complement, digitPatterns, isAllNumbers, merged } from '../../matching/decimal.js';
import type { Expression, SymbolRange } from '../../matching/expression.js';
import type { Pattern } from '../../model.js';
import { refuse } from '../writer.js';
import { quantifier } from './syntax.js';

function numberText(ranges: readonly SymbolRange[]): string {
  if (isAllNumbers(ranges)) return '[0-9]+';
  const patterns = ranges.flatMap(digitPatterns);
  if (patterns.length === 0) refuse('A part of the pattern matches no AS number.');
  return patterns.length === 1 ? patterns.join('') : `(${patterns.join('|')})`;
}

function textOf(expression: Expression): string {
  switch (expression.kind) {
    case 'symbols':
      return `${numberText((expression.negated ? complement : merged)(expression.ranges))}_+`;
    case 'sequence':
      return expression.parts.map(textOf).join('');
    case 'either':
      return `(${expression.parts.map(textOf).join('|')})`;
    case 'repeat':
      return `(${textOf(expression.body)})${quantifier(expression)}`;
    case 'start':
      // The first segment may open with a bracket.
      return '^_';
    case 'end':
      return '$';
  }
}

export function toTextPattern({ expression, negated }: Pattern): string {
  const text =
    negated && expression.kind === 'symbols'
      ? `^_(${textOf({ ...expression, negated })})*$`
      : textOf(expression);
  if (text === '^_$') return '^$';
  // At most one bracket follows the last number.
  return `${text.startsWith('^') ? '' : '_'}${text.replace(/_\+(\$?)$/, '_$1')}`;
}
