import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseYang } from '../../../yang/syntax/parser.js';
import { statementsIn } from '../../support/yang-files.js';

const argumentOf = (text: string) => statementsIn(text).argument;

function errorsIn(text: string) {
  const errors: string[] = [];
  parseYang(text, 'a.yang', ({ line, column }, message) => errors.push(`${line}:${column}: ${message}`));
  return errors;
}

describe('a string', () => {
  it.each([
    ['k hello;', 'hello'],
    ['k /a:b/c+d;', '/a:b/c+d'],
    ['k a// comment\n;', 'a'],
    ['k a/* comment */;', 'a'],
    [`k "hel" + /* comment */ 'lo';`, 'hello'],
    ['k "a // b /* c */";', 'a // b /* c */'],
    ['k "\\n\\t\\"\\\\n";', '\n\t"\\n'],
    ["k '\\n \n  x';", '\\n \n  x'],
    ['k "";', ''],
  ])('%j is %j', (text, value) => {
    expect(argumentOf(text)).toBe(value);
  });

  it('loses its indentation up to the opening quote, and the space before line breaks', () => {
    expect(argumentOf('  k "one  \n     two\n       three\n four";')).toBe('one\ntwo\n  three\nfour');
  });

  it('counts a tab as eight spaces', () => {
    expect(argumentOf('k "one\n\ttwo";')).toBe('one\n     two');
  });

  it('keeps the space around an escaped line break', () => {
    expect(argumentOf('k "one \\n two";')).toBe('one \n two');
  });

  it('keeps an unknown escape and an unquoted quote in YANG 1.0', () => {
    const { substatements } = statementsIn(`module m { a "\\d"; b it's; }`);
    expect(substatements.map(({ argument }) => argument)).toEqual(['\\d', "it's"]);
  });
});

describe('a file', () => {
  it('gives statements with their positions', () => {
    expect(statementsIn('// c\nmodule m {\n  p:e "a\nb"; input { }\n}')).toMatchObject({
      keyword: 'module',
      line: 2,
      column: 1,
      substatements: [
        { keyword: 'p:e', line: 3, column: 3 },
        { keyword: 'input', hasArgument: false, line: 4, column: 5 },
      ],
    });
  });

  it.each(['\r\n', '\r'])('may have a byte order mark and end its lines with %j', (end) => {
    expect(statementsIn(`\ufeffm {${end}k "a${end}   b";}`).substatements).toMatchObject([
      { argument: 'a\nb', line: 2 },
    ]);
  });

  it.each([
    ['', '1:1: The file holds no module.'],
    ['<module/>', '1:1: The file holds XML. Modules are read in YANG syntax only, not as YIN.'],
    ['module m { }\n}', '2:1: There is more text after the end of module "m".'],
    ['module m { a b;; }', '1:16: A keyword was expected, but ";" was found.'],
    ['leaf\u00a0a;', expect.stringContaining('It holds a non-breaking or other special space')],
    ['a {'.repeat(10_000), '1:772: Statements are nested more than 256 deep.'],
  ])('is refused with a place and a cause (%#)', (text, error) => {
    expect(errorsIn(text)).toEqual([error]);
  });

  it('gives a statement or an error, whatever it holds', () => {
    const pieces = fc.constantFrom(
      'a',
      'p:b',
      ' ',
      '\n',
      '{',
      '}',
      ';',
      '"',
      "'",
      '\\',
      '+',
      '//',
      '/*',
      '*/',
    );
    fc.assert(
      fc.property(fc.array(pieces), (parts) => {
        let reported = false;
        const root = parseYang(parts.join(''), 'a.yang', () => {
          reported = true;
        });
        expect(reported).toBe(root === undefined);
      }),
      { seed: 1, numRuns: 2000 },
    );
  });
});
