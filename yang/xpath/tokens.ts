// XPath 1.0 §3.7.

export interface Token {
  /** A `name` is a name test, a function, a node type or an axis; a `symbol` is punctuation or an operator. */
  readonly kind: 'name' | 'symbol' | 'string' | 'number' | 'end';
  readonly text: string;
  readonly offset: number;
}

const NCNAME = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_.\-·]*`;
const SPACE = /[ \t\r\n]*/y;
const OPERATOR_WORD = /\*|(?:and|or|div|mod)(?![\p{L}_])/uy;
const LEXEMES: readonly (readonly [Token['kind'], RegExp])[] = [
  ['name', new RegExp(String.raw`\*|${NCNAME}(?::(?:\*|${NCNAME}))?`, 'uy')],
  ['number', /\d+(?:\.\d*)?|\.\d+/y],
  ['string', /'[^']*'|"[^"]*"/y],
  ['symbol', /\.\.|::|\/\/|!=|<=|>=|[()[\].@,/|+\-=<>]/y],
];
const ENDS_OPERAND = new Set([')', ']', '.', '..']);

function matchAt(pattern: RegExp, source: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(source)?.[0];
}

function tokenAt(source: string, offset: number, previous: Token | undefined): Token {
  // After an operand, `*` multiplies and `div` divides; anywhere else they are name tests.
  if (previous && (previous.kind !== 'symbol' || ENDS_OPERAND.has(previous.text))) {
    const text = matchAt(OPERATOR_WORD, source, offset);
    if (text) return { kind: 'symbol', text, offset };
  }
  for (const [kind, pattern] of LEXEMES) {
    const text = matchAt(pattern, source, offset);
    if (text) return { kind, text, offset };
  }
  const [character] = source.slice(offset, offset + 2);
  const place = `at character ${offset + 1}`;
  if (character === '$') throw new SyntaxError(`There is a variable ${place}, but none are defined.`);
  if (character === "'" || character === '"') throw new SyntaxError(`The string ${place} is not closed.`);
  throw new SyntaxError(`Unexpected "${character}" ${place}.`);
}

export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  let offset = 0;
  for (;;) {
    offset += matchAt(SPACE, source, offset)?.length ?? 0;
    if (offset === source.length) return tokens;
    const token = tokenAt(source, offset, tokens.at(-1));
    tokens.push(token);
    offset += token.text.length;
  }
}
