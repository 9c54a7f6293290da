// Text as editors and shells save it.
import { isUtf8 } from 'node:buffer';
import { Refusal } from '../data/errors.js';
import type { Position } from './position.js';

const DECLARED_ENCODING = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.-]+)["']/;

function utf16Of([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? 'utf-16be' : undefined;
}

/** Finds the line and column of offsets in a text. */
export function positionsIn(text: string, file: string): (offset: number) => Position {
  const starts = [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
  return (offset) => {
    let line = 1;
    for (let last = starts.length; line < last; ) {
      const middle = (line + last + 1) >> 1;
      if ((starts[middle - 1] ?? 0) <= offset) line = middle;
      else last = middle - 1;
    }
    return { file, line, column: offset - (starts[line - 1] ?? 0) + 1 };
  };
}

function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function refuse(message: string, position: Position): never {
  throw new Refusal({ tag: 'malformed-message', message, position });
}

/**
 * Reads UTF-8 and UTF-16, with or without a byte order mark, and another encoding where an XML declaration
 * names it. Throws a Refusal for anything else, since a guess could change a name unnoticed.
 */
export function decodeText(bytes: Uint8Array, file: string): string {
  const utf16 = utf16Of(bytes);
  if (utf16) {
    const text = decodeAs(utf16, bytes);
    if (text !== undefined && !text.includes('\0')) return text;
    refuse('The file is neither UTF-8 nor UTF-16 text. Save it as UTF-8.', { file, line: 1, column: 1 });
  }
  const text = new TextDecoder().decode(bytes);
  // Tools that save a file as UTF-8 leave its old declaration in it, so the bytes come first.
  if (isUtf8(bytes)) return text;
  const [, declared = 'utf-8'] = DECLARED_ENCODING.exec(text) ?? [];
  return (
    decodeAs(/^utf/i.test(declared) ? 'utf-8' : declared, bytes) ??
    refuse(
      'The file is not UTF-8 text here. Save it as UTF-8.',
      positionsIn(text, file)(text.indexOf('\ufffd')),
    )
  );
}
