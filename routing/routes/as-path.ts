import { grouped } from '../../base/index.js';
import { parseAsNumber } from './scalars.js';

export { parseAsNumber };

/** A segment other than AS_SEQUENCE: RFC 4271 §4.3 and RFC 5065 §3. */
export interface AsSegment {
  readonly kind: 'set' | 'confed-sequence' | 'confed-set';
  readonly members: readonly number[];
}

/** The nearest AS comes first. The members of AS_SEQUENCE segments stand in it directly. */
export type AsPath = readonly (number | AsSegment)[];

const BRACKETS = { set: '{}', 'confed-sequence': '()', 'confed-set': '[]' } as const;
const KINDS = Object.keys(BRACKETS) as AsSegment['kind'][];

function parseElement(token: string): number | AsSegment {
  const kind = KINDS.find((each) => BRACKETS[each] === `${token[0]}${token.at(-1)}`);
  if (!kind) return parseAsNumber(token);
  const members = token.slice(1, -1).trim();
  return { kind, members: members.split(/\s*,\s*|\s+/).map(parseAsNumber) };
}

/** No more two-octet AS numbers fit in an attribute's 65,535 octets (RFC 4271 §4.3). */
const MOST_AS_NUMBERS = 32_767;

function checkLength(text: string): void {
  const number = /[^\s,]+/g;
  for (let count = 1; number.test(text); count++)
    if (count > MOST_AS_NUMBERS)
      throw new SyntaxError(`An AS path holds at most ${grouped(MOST_AS_NUMBERS)} numbers.`);
}

/** As routers print it: `(64512 64513) 1 2 {3,4}`. */
export function parseAsPath(text: string): AsPath {
  if (text.length > MOST_AS_NUMBERS) checkLength(text);
  return (text.match(/[{([][\d\s,.]*[})\]]|\S+/g) ?? []).map(parseElement);
}

function formatElement(element: number | AsSegment): string {
  if (typeof element === 'number') return String(element);
  const [open, close] = BRACKETS[element.kind];
  return `${open}${element.members.join(element.kind === 'confed-sequence' ? ' ' : ',')}${close}`;
}

export function formatAsPath(path: AsPath): string {
  return path.map(formatElement).join(' ');
}

export function isSameAsPath(a: AsPath, b: AsPath): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) {
    const ours = a[i] as AsPath[number];
    const theirs = b[i] as AsPath[number];
    if (typeof ours === 'number' ? ours !== theirs : formatElement(ours) !== formatElement(theirs))
      return false;
  }
  return true;
}

/** An AS_SET counts as one (RFC 4271 §9.1.2.2) and a confederation's segments as none (RFC 5065 §5.3). */
export function asPathLength(path: AsPath): number {
  let length = 0;
  for (const element of path) if (typeof element === 'number' || element.kind === 'set') length++;
  return length;
}
