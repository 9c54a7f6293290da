import { RE2JS } from 're2js';
import { translatePattern } from './pattern/translate.js';

export interface PatternOptions {
  /** Reads `^` and `$` as anchors, as OpenConfig means them. To XML Schema they are ordinary characters. */
  readonly anchored?: boolean;
}

/**
 * RFC 7950 §9.4.5: a test of the whole text, in time linear in its length.
 * Throws a SyntaxError that gives the cause.
 */
export function compilePattern(
  source: string,
  { anchored = false }: PatternOptions = {},
): (text: string) => boolean {
  const translated = translatePattern(source, anchored);
  // Most patterns of a schema are never used.
  let compiled: RE2JS | undefined;
  return (text) => {
    compiled ??= RE2JS.compile(translated);
    return compiled.testExact(text);
  };
}
