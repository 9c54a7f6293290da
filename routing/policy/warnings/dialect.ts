// Signs that an AS-path pattern was written for another dialect than the one that it is read in. Both
// readings are valid, so only its habits can tell.
import type { AsPathDialect, Pattern } from '../model.js';

export interface DialectDoubt {
  /** What it is read as, as a clause that follows "where". */
  readonly reading: string;
  /** The dialect that would read it as it was probably meant. Without one, the pattern has to change. */
  readonly dialect?: AsPathDialect;
}

type Sign = readonly [sign: RegExp, reading: (found: string) => string];

const ON_CHARACTERS: readonly Sign[] = [
  [/\[\^?\d-\d\]/, (found) => `${found} is one whole AS number from that range, and not a digit`],
  [/(?<!\d)\d{1,10}\[\^?\d{1,10}\]|\[\^?\d{1,10}\]\d/, (found) => `${found} is two AS numbers`],
  [/(?<!\d)\d{1,10}\(\d{1,2}(\|\d{1,2})+\)(?![*+])/, (found) => `${found} is two AS numbers`],
  [/\d\.\.|\d\.[_$]|_\.[_${?]/, () => '"." is a whole AS number, and not a character'],
  [/_\.\*_/, () => '"_.*_" also matches where no AS stands between its neighbours'],
];

const ON_NUMBERS: readonly Sign[] = [
  [
    /\[\^?[\d ,-]{0,99}\d-\d{3,}[\d ,-]{0,99}\]/,
    (found) => `${found} is one character, and not a range of AS numbers`,
  ],
  [/\[\^?\d{1,10}( \d{1,10})+\]/, (found) => `${found} is one character, and not a choice of AS numbers`],
  [/\.\*\[\d{2,10}\]$/, (found) => `${found.slice(2)} is one digit, and not an AS number`],
  [/(?<!\d)(\d{1,10})\(\1\)[*+]/, (found) => `${found} repeats digits, and not an AS number`],
  [/(?<!\d)\d{3,10}\+|^\d{1,2}\+$/, (found) => `${found} repeats the last digit, and not the AS number`],
  [/\(\.\)[*+]/, () => '"." is a character, and not an AS number'],
  [/^\^?\.\* \d|\d \.\*\$?$/, () => 'a space needs a further AS number beside it'],
  [/^\^?\.\{\d/, () => '"." is a character, and not an AS number'],
];

/** A `.*` or `+` at one open end adds nothing to a search, so its writer took the other end for closed. */
function isForWholePath(source: string): boolean {
  const [opensFreely, endsFreely] = [source.startsWith('.*'), source.endsWith('.*')];
  if (source.includes('^') || source.includes('$') || source.includes('_')) return false;
  return opensFreely !== endsFreely || /^\d+\+$|^\d+\.\*[[(\d][^.]*$/.test(source);
}

function readingOf(signs: readonly Sign[], source: string): string | undefined {
  for (const [sign, reading] of signs) {
    const found = sign.exec(source)?.[0];
    if (found) return reading(found);
  }
  return undefined;
}

/** `any` is what the dot stands for. */
export function describeBareDot(asdot: string, any: string): string {
  return `the "." of ${asdot} is any ${any}. For an AS number in asdot, write ${asdot.replace('.', '\\.')}`;
}

/** `isChosen` if the user has named the pattern's dialect. */
export function doubtAbout(source: string, { over }: Pattern, isChosen: boolean): DialectDoubt | undefined {
  const asdot = /(?<![\d.])\d{1,5}\.\d{1,5}(?![\d.])/.exec(source)?.[0];
  if (asdot) return { reading: describeBareDot(asdot, over === 'text' ? 'character' : 'AS number') };
  if (isChosen) return undefined;
  const reading = readingOf(over === 'text' ? ON_NUMBERS : ON_CHARACTERS, source);
  if (over === 'text')
    return reading ? { reading, dialect: isForWholePath(source) ? 'whole-path' : 'as-numbers' } : undefined;
  if (reading) return { reading, dialect: 'characters' };
  if (!isForWholePath(source)) return undefined;
  return { reading: 'it is found anywhere in a path, and need not match all of it', dialect: 'whole-path' };
}
