// Cuts a JSON object of any size into its members, and its arrays into their elements. JSON.parse reads each piece.
import { due, oneLine, quoted, sizeText, type Work } from '../../base/index.js';

export interface JsonPieces {
  /** A member of the outermost object. An array is given empty, and its elements follow. */
  member(name: string, value: unknown): void;
  element(name: string, value: unknown): void;
}

const LONGEST_PIECE = 2 ** 20;
const [TAB, LINE_FEED, RETURN, SPACE, QUOTE, COMMA, COLON, BACKSLASH] = Buffer.from('\t\n\r ",:\\');
const [OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET] = Buffer.from('{}[]');

/** What may come next, in the words of the error for anything else. */
const EXPECTED = {
  start: '"{"',
  'first-name': 'the name of a member',
  name: 'the name of a member',
  colon: '":"',
  value: 'a value',
  'after-value': '"," or "}"',
  'first-element': 'a value',
  element: 'a value',
  'after-element': '"," or "]"',
  end: 'the end of the file',
} as const;
type State = keyof typeof EXPECTED;

/** The state after each mark that a state allows. */
const MARKS: Readonly<Record<State, Readonly<Record<string, State>>>> = {
  start: { '{': 'first-name' },
  'first-name': { '}': 'end' },
  name: {},
  colon: { ':': 'value' },
  value: { '[': 'first-element' },
  'after-value': { ',': 'name', '}': 'end' },
  'first-element': { ']': 'after-value' },
  element: {},
  'after-element': { ',': 'element', ']': 'after-value' },
  end: {},
};

function isSpace(byte: number | undefined): boolean {
  return byte === SPACE || byte === LINE_FEED || byte === TAB || byte === RETURN;
}

/** Throws a SyntaxError for what is not JSON. */
export class JsonSplitter {
  /** The line of the piece that is being read. */
  line = 1;
  /** The array that is being read, and the number of the element in it, from 1. */
  array: { readonly name: string; element: number } | undefined;
  private state: State = 'start';
  private name = '';
  private pending: Buffer = Buffer.alloc(0);
  /** Of the piece that was measured last. */
  private lineBreaks = 0;
  private members = 0;

  constructor(private readonly pieces: JsonPieces) {}

  *write(chunk: Buffer): Work {
    const bytes = this.pending.length > 0 ? Buffer.concat([this.pending, chunk]) : chunk;
    let at = 0;
    while (at < bytes.length) {
      const byte = bytes[at] ?? 0;
      if (byte === LINE_FEED) this.line++;
      const end = isSpace(byte) || this.takeMark(byte) ? at + 1 : this.takePiece(bytes, at);
      if (end === undefined) break;
      at = end;
      if (due()) yield;
    }
    this.pending = bytes.subarray(at);
  }

  end(): void {
    if (this.state !== 'end') throw new SyntaxError('The file is cut off: its JSON does not end.');
  }

  private takeMark(byte: number): boolean {
    const next = MARKS[this.state][String.fromCharCode(byte)];
    if (!next) return false;
    this.state = next;
    if (next === 'first-element') {
      this.pieces.member(this.name, []);
      this.array = { name: this.name, element: 1 };
    } else if (next === 'after-value') this.array = undefined;
    else if (this.array) this.array.element++;
    return true;
  }

  /** Returns where the piece ends, or undefined if more bytes are needed. */
  private takePiece(bytes: Buffer, start: number): number | undefined {
    const { state } = this;
    const first = bytes[start];
    const isName = (state === 'name' || state === 'first-name') && first === QUOTE;
    const isValue = state === 'value' || state === 'element' || state === 'first-element';
    if (!(isName || isValue) || first === COMMA || first === CLOSE_BRACE || first === CLOSE_BRACKET) {
      const [found = ''] = bytes.toString('utf8', start, start + 4);
      throw new SyntaxError(`The JSON has ${quoted(found)} where ${EXPECTED[state]} should be.`);
    }
    const end = this.measure(bytes, start);
    if ((end ?? bytes.length) - start > LONGEST_PIECE)
      throw new SyntaxError(`A value is longer than ${sizeText(LONGEST_PIECE)}, or is not closed.`);
    if (end === undefined) return undefined;
    const value = this.parse(bytes.toString('utf8', start, end));
    if (isName) this.name = String(value);
    else if (this.array) this.pieces.element(this.name, value);
    else this.pieces.member(this.name, value);
    this.state = isName ? 'colon' : this.array ? 'after-element' : 'after-value';
    this.line += this.lineBreaks;
    return end;
  }

  private parse(text: string): unknown {
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      throw new SyntaxError(`${quoted(oneLine(text))} is not valid JSON.`);
    }
    // JSON.parse would keep the last of two members of one name, and drop the other without a word.
    if (this.members > 1 && Object.keys(value as object).length < this.members)
      throw new SyntaxError(`${quoted(oneLine(text))} has two members of one name.`);
    return value;
  }

  /** Finds the end of a value by its brackets and quotes alone. */
  private measure(bytes: Buffer, start: number): number | undefined {
    this.lineBreaks = 0;
    this.members = 0;
    for (let at = start, depth = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) {
        // No string holds a line break, so one ends a string that has lost its quote.
        for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) {
          if (bytes[at] === LINE_FEED) return at;
          if (bytes[at] === BACKSLASH) at++;
        }
        if (depth === 0 && at < bytes.length) return at + 1;
      } else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) depth++;
      else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) {
        if (depth <= 1) return at + depth;
        depth--;
      } else if (depth === 0 && (byte === COMMA || isSpace(byte))) return at;
      else if (byte === LINE_FEED) this.lineBreaks++;
      else if (byte === COLON && depth === 1) this.members++;
    }
    return undefined;
  }
}
