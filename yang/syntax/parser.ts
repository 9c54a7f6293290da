// Text to statements (RFC 7950 §6.3). What each keyword allows is left to check.ts.
import { DEFAULT_INPUT_LIMITS } from '../limits.js';
import { Scanner, Unreadable } from './scanner.js';
import { label, type Report, type Statement, versionOf } from './statement.js';

const KEYWORD = /^(?:[A-Za-z_][\w.-]*:)?[A-Za-z_][\w.-]*$/;

/** The one statement that a file holds, or nothing if the file cannot be read to its end. */
export function parseYang(
  text: string,
  file: string,
  report: Report,
  { nesting } = DEFAULT_INPUT_LIMITS,
): Statement | undefined {
  try {
    const scanner = new Scanner(text, file);
    const start = scanner.peek();
    if (start === undefined) scanner.fail('The file holds no module.');
    if (start === '<') scanner.fail('The file holds XML. Modules are read in YANG syntax only, not as YIN.');
    const root = parseStatement(scanner, undefined, 0, nesting);
    if (scanner.peek() !== undefined) scanner.fail(`There is more text after the end of ${label(root)}.`);
    if (versionOf(root) === '1.1') for (const fault of scanner.faultsSince11) report(...fault);
    return root;
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    report(error.position, error.message);
    return undefined;
  }
}

function parseStatement(
  scanner: Scanner,
  parent: Statement | undefined,
  depth: number,
  nesting: number,
): Statement {
  if (depth > nesting) scanner.fail(`Statements are nested more than ${nesting} deep.`);
  const { file, line, column } = scanner.position();
  const keyword = scanner.word();
  if (!KEYWORD.test(keyword)) {
    const found = keyword.slice(0, 40) || scanner.peek();
    const hint = /\s/.test(keyword) ? ' It holds a non-breaking or other special space: retype that.' : '';
    throw new Unreadable({ file, line, column }, `A keyword was expected, but "${found}" was found.${hint}`);
  }
  const hasArgument = !';{}'.includes(scanner.peek() ?? ';');
  const argument = hasArgument ? scanner.string() : '';
  const substatements: Statement[] = [];
  const statement = { file, line, column, keyword, argument, hasArgument, parent, substatements };
  if (scanner.take(';')) return statement;
  if (!scanner.take('{')) {
    scanner.fail(`";" or "{" was expected, to go on from the ${keyword} statement on line ${line}.`);
  }
  while (!scanner.take('}')) {
    if (scanner.peek() === undefined) {
      throw new Unreadable(statement, `The file ends before ${label(statement)} is closed with "}".`);
    }
    substatements.push(parseStatement(scanner, statement, depth + 1, nesting));
  }
  return statement;
}
