// The tokens of RFC 7950 §6.1.
import type { Position } from '../text/position.js';

/** A fault after which the rest of a file cannot be read. */
export class Unreadable extends Error {
  constructor(
    readonly position: Position,
    message: string,
  ) {
    super(message);
  }
}

const SEPARATORS = /(?:[ \t\n]+|\/\/[^\n]*|\/\*[\s\S]*?\*\/)*/y;
const UNQUOTED = /(?:[^ \t\n;{}/]+|\/(?![/*]))*/y;
const DOUBLE_QUOTED = /"[^"\\]*(?:\\[\s\S][^"\\]*)*"/y;
const SINGLE_QUOTED = /'[^']*'/y;
const ILLEGAL_CHARACTER = /[^\t\n\x20-\u{10ffff}]|[\p{Cs}\p{Noncharacter_Code_Point}]/u;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', t: '\t', '"': '"', '\\': '\\' };
const TAB = ' '.repeat(8);

export class Scanner {
  /** What YANG 1.0 lets pass and 1.1 does not. The version is known only after parsing. */
  readonly faultsSince11: [Position, string][] = [];
  private readonly text: string;
  private offset = 0;
  private line = 1;
  private lineStart = 0;
  private lineEnd: number;

  constructor(
    text: string,
    private readonly file: string,
  ) {
    this.text = text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
    this.lineEnd = this.text.indexOf('\n');
    const illegal = ILLEGAL_CHARACTER.exec(this.text);
    if (illegal) {
      const code = illegal[0].codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0');
      throw new Unreadable(this.position(illegal.index), `The character U+${code} is not allowed in YANG.`);
    }
  }

  /** Offsets must be asked for in ascending order. */
  position(offset = this.offset): Position {
    while (this.lineEnd >= 0 && this.lineEnd < offset) {
      this.line++;
      this.lineStart = this.lineEnd + 1;
      this.lineEnd = this.text.indexOf('\n', this.lineStart);
    }
    return { file: this.file, line: this.line, column: offset - this.lineStart + 1 };
  }

  /** Moves to the next token and gives its first character, if the text has not ended. */
  peek(): string | undefined {
    this.match(SEPARATORS);
    if (this.text.startsWith('/*', this.offset)) this.fail('This comment is never closed with "*/".');
    return this.text[this.offset];
  }

  take(punctuation: string): boolean {
    const found = this.peek() === punctuation;
    if (found) this.offset++;
    return found;
  }

  word(): string {
    return this.match(UNQUOTED) ?? '';
  }

  string(): string {
    if (!this.isAtQuote()) return this.unquoted();
    let value = this.quoted();
    while (this.take('+')) {
      if (!this.isAtQuote()) this.fail('A quoted string must follow "+".');
      value += this.quoted();
    }
    return value;
  }

  fail(message: string): never {
    throw new Unreadable(this.position(), message);
  }

  private isAtQuote(): boolean {
    const next = this.peek();
    return next === '"' || next === "'";
  }

  private unquoted(): string {
    const start = this.offset;
    const value = this.word();
    if (/["']/.test(value)) {
      this.faultsSince11.push([
        this.position(start),
        'A string that contains a quote must itself be quoted.',
      ]);
    }
    return value;
  }

  private quoted(): string {
    const start = this.offset;
    const double = this.text[start] === '"';
    const token =
      this.match(double ? DOUBLE_QUOTED : SINGLE_QUOTED) ?? this.fail('This string is never closed.');
    const content = token.slice(1, -1);
    return double ? this.unescape(this.removeLayout(content, start), start) : content;
  }

  /** §6.1.3: drops the space before each line break, and the indentation up to the opening quote. */
  private removeLayout(content: string, start: number): string {
    if (!content.includes('\n')) return content;
    const lead = this.text.slice(this.text.lastIndexOf('\n', start) + 1, start + 1);
    const width = lead.replaceAll('\t', TAB).length;
    return content
      .replace(/(?<![ \t])[ \t]+\n/g, '\n')
      .replace(/\n([ \t]+)/g, (_, indent: string) => `\n${outdent(indent, width)}`);
  }

  private unescape(content: string, start: number): string {
    if (!content.includes('\\')) return content;
    return content.replace(/\\([\s\S])/g, (sequence, character: string) => {
      const escaped = ESCAPES[character];
      if (escaped) return escaped;
      const message = `"${sequence}" is not an escape sequence. Double the backslash, or use single quotes.`;
      this.faultsSince11.push([this.position(start), message]);
      return sequence;
    });
  }

  private match(token: RegExp): string | undefined {
    const start = this.offset;
    token.lastIndex = start;
    if (!token.test(this.text)) return undefined;
    this.offset = token.lastIndex;
    return this.text.slice(start, this.offset);
  }
}

function outdent(indent: string, width: number): string {
  let removed = 0;
  let index = 0;
  while (index < indent.length && removed < width) removed += indent[index++] === '\t' ? TAB.length : 1;
  return ' '.repeat(Math.max(removed - width, 0)) + indent.slice(index);
}
