import { RE2JS, RE2JSException } from 're2js';
import { quoted } from '../../base/index.js';
import { Refusal } from '../data/errors.js';
import { DEFAULT_INPUT_LIMITS, type InputLimits } from '../limits.js';
import { parsePattern } from './pattern/syntax.js';
import { translatePattern } from './pattern/translate.js';

export interface PatternOptions {
  /** Reads `^` and `$` as anchors, as OpenConfig means them. To XML Schema they are ordinary characters. */
  readonly anchored?: boolean;
  readonly limits?: InputLimits | undefined;
}

/** RE2 has limits of its own, which apply to a pattern as it has rewritten it. */
function engineFor(source: string, translated: string): RE2JS {
  try {
    return RE2JS.compile(translated);
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    throw new Refusal({
      tag: 'resource-denied',
      message: `The pattern ${quoted(source)} is too complex to match.`,
    });
  }
}

/**
 * RFC 7950 §9.4.5: a test of the whole text, in time linear in its length.
 * Throws a SyntaxError that gives the cause.
 */
export function compilePattern(
  source: string,
  { anchored = false, limits = DEFAULT_INPUT_LIMITS }: PatternOptions = {},
): (text: string) => boolean {
  const translated = translatePattern(parsePattern(source, { anchored, regexSize: limits.regexSize }));
  // Most patterns of a schema are never used.
  let compiled: RE2JS | undefined;
  return (text) => {
    compiled ??= engineFor(source, translated);
    return compiled.testExact(text);
  };
}
