// Without variables, the type of every XPath 1.0 expression is known before it is evaluated.
import type { Expression } from './ast.js';

export type ResultType = 'node-set' | 'string' | 'number' | 'boolean';

export interface Signature {
  readonly result: ResultType;
  /** What each argument is converted to. With `repeats`, the last stands for any further ones. */
  readonly parameters: readonly (ResultType | 'any')[];
  readonly required: number;
  readonly repeats?: boolean;
}

function signature(
  result: ResultType,
  parameters: Signature['parameters'],
  required = parameters.length,
): Signature {
  return { result, parameters, required };
}

/** XPath 1.0 §4 and RFC 7950 §10. */
const SIGNATURES = {
  last: signature('number', []),
  position: signature('number', []),
  count: signature('number', ['node-set']),
  id: signature('node-set', ['any']),
  'local-name': signature('string', ['node-set'], 0),
  'namespace-uri': signature('string', ['node-set'], 0),
  name: signature('string', ['node-set'], 0),
  string: signature('string', ['string'], 0),
  concat: { ...signature('string', ['string', 'string']), repeats: true },
  'starts-with': signature('boolean', ['string', 'string']),
  contains: signature('boolean', ['string', 'string']),
  'substring-before': signature('string', ['string', 'string']),
  'substring-after': signature('string', ['string', 'string']),
  substring: signature('string', ['string', 'number', 'number'], 2),
  'string-length': signature('number', ['string'], 0),
  'normalize-space': signature('string', ['string'], 0),
  translate: signature('string', ['string', 'string', 'string']),
  boolean: signature('boolean', ['boolean']),
  not: signature('boolean', ['boolean']),
  true: signature('boolean', []),
  false: signature('boolean', []),
  lang: signature('boolean', ['string']),
  number: signature('number', ['number'], 0),
  sum: signature('number', ['node-set']),
  floor: signature('number', ['number']),
  ceiling: signature('number', ['number']),
  round: signature('number', ['number']),
  current: signature('node-set', []),
  're-match': signature('boolean', ['string', 'string']),
  deref: signature('node-set', ['node-set']),
  'derived-from': signature('boolean', ['node-set', 'string']),
  'derived-from-or-self': signature('boolean', ['node-set', 'string']),
  'enum-value': signature('number', ['node-set']),
  'bit-is-set': signature('boolean', ['node-set', 'string']),
} satisfies Record<string, Signature>;

export type FunctionName = keyof typeof SIGNATURES;

export function signatureOf(name: string): Signature | undefined {
  return Object.hasOwn(SIGNATURES, name) ? SIGNATURES[name as FunctionName] : undefined;
}

const ARITHMETIC = new Set(['+', '-', '*', 'div', 'mod']);

export function typeOf(expression: Expression): ResultType {
  switch (expression.kind) {
    case 'string':
      return 'string';
    case 'number':
    case 'negate':
      return 'number';
    case 'filter':
    case 'path':
      return 'node-set';
    case 'call':
      return SIGNATURES[expression.name as FunctionName].result;
    case 'binary':
      if (expression.operator === '|') return 'node-set';
      return ARITHMETIC.has(expression.operator) ? 'number' : 'boolean';
  }
}
