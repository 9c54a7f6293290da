// The forms of arguments in RFC 7950 §14.

export interface ArgumentForm {
  /** Completes "The argument must be …". */
  readonly expected: string;
  accepts(argument: string): boolean;
}

const NAME = '[A-Za-z_][\\w.-]*';
const REFERENCE = `(?:${NAME}:)?${NAME}`;
const DESCENDANT = `${REFERENCE}(?:/${REFERENCE})*`;
const KEY_PATH = `current\\s*\\(\\s*\\)\\s*/\\s*(?:\\.\\.\\s*/\\s*)+(?:${REFERENCE}\\s*/\\s*)*${REFERENCE}`;
const PATH_STEP = `${REFERENCE}(?:\\s*\\[\\s*${REFERENCE}\\s*=\\s*${KEY_PATH}\\s*\\])*`;

function matching(source: string, expected: string): ArgumentForm {
  const pattern = new RegExp(`^(?:${source})$`);
  return { expected, accepts: (argument) => pattern.test(argument) };
}

export function oneOf(...words: string[]): ArgumentForm {
  return matching(words.join('|').replaceAll('.', '\\.'), words.map((word) => `"${word}"`).join(' or '));
}

export function integer(min: number, max: number): ArgumentForm {
  return {
    expected: `an integer from ${min} to ${max}`,
    accepts: (argument) => /^(?:0|-?[1-9]\d*)$/.test(argument) && +argument >= min && +argument <= max,
  };
}

export const text: ArgumentForm = { expected: 'a string', accepts: () => true };
export const boolean = oneOf('true', 'false');
export const identifier = matching(NAME, 'an identifier');
export const reference = matching(REFERENCE, 'an identifier, with or without a prefix');
export const keys = matching(`\\s*${REFERENCE}(?:\\s+${REFERENCE})*\\s*`, 'names of leaves');
export const descendants = matching(`\\s*${DESCENDANT}(?:\\s+${DESCENDANT})*\\s*`, 'paths such as "a/b"');
export const descendantPath = matching(DESCENDANT, 'a relative path such as "a/b"');
export const absolutePath = matching(`/${DESCENDANT}`, 'an absolute path such as "/p:a/p:b"');
export const maxElements = matching('unbounded|[1-9]\\d*', 'a positive integer or "unbounded"');
export const enumName = matching('\\S(?:[\\s\\S]*\\S)?', 'a name with no space at either end');
/** RFC 7950 asks for an absolute URI, but vendors write relative ones too, which XML can tell apart as well. */
export const uri = matching('\\S+', 'a URI');

export const leafrefPath = matching(
  `\\s*(?:/\\s*|(?:\\.\\.\\s*/\\s*)+)${PATH_STEP}(?:\\s*/\\s*${PATH_STEP})*\\s*`,
  'a path such as "../a" or "/a[key = current()/../b]/c"',
);

export const date: ArgumentForm = {
  expected: 'a date as YYYY-MM-DD',
  accepts: (argument) =>
    /^\d{4}-\d\d-\d\d$/.test(argument) && new Date(argument).toJSON()?.startsWith(argument),
};
