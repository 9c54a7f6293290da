// JSON text (RFC 8259). JSON.parse would do, but that it tells no positions, keeps the last of two members
// of one name, and rounds long numbers: RFC 7951 §7 rules out the last two.

import { due, quoted, runToEnd, type Work } from '../../base/index.js';
import { Refusal } from '../data/errors.js';
import { DEFAULT_INPUT_LIMITS, type InputLimits } from '../limits.js';
import { positionsIn } from '../text/file.js';
import type { Position } from '../text/position.js';
import { type Json, setMember } from '../value.js';

/** Where a member of an object, or an item of an array, stands in its file. */
export type Locator = (holder: object, key: string | number) => Position | undefined;

type Offsets = Map<object, Map<string | number, number>>;

/** An object or array whose end has not come yet. */
interface OpenValue {
  readonly content: Record<string, Json> | Json[];
  readonly outer: OpenValue | undefined;
  /** That of its members or items. */
  readonly depth: number;
  /** The member whose value is being read. */
  name: string;
}

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const WORDS = [true, false, null];
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

function significantDigits(number: string): string {
  const digits = number.replace(/[eE].*|[-.]/g, '');
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return digits.slice(0, end).replace(/^0+/, '');
}

class JsonParser {
  private at = 0;
  /** The parser keeps its own stack, so that it can pause after any value. */
  private open: OpenValue | undefined;

  constructor(
    private readonly text: string,
    private readonly file: string | undefined,
    private readonly limits: InputLimits,
    private readonly offsets?: Offsets,
    private readonly keepsDigits = false,
  ) {}

  *document(): Work<Json> {
    let json = this.advance();
    for (; json === undefined; json = this.advance()) yield;
    return this.next() === '' ? json : this.unexpected(`the end of the ${this.source}`);
  }

  private get source(): string {
    return this.file === undefined ? 'text' : 'file';
  }

  /** Reads on until a pause is due. Gives the outermost value once it is whole. */
  private advance(): Json | undefined {
    do {
      let json = this.value();
      while (json !== undefined && this.open) json = this.add(this.open, json);
      if (json !== undefined) return json;
    } while (!due());
    return undefined;
  }

  /** Skips blanks, and looks at the character after them. */
  private next(): string {
    for (;;) {
      const code = this.text.charCodeAt(this.at);
      if (code !== 0x20 && code !== 0xa && code !== 0xd && code !== 0x9) return this.text.charAt(this.at);
      this.at++;
    }
  }

  private take(character: string): boolean {
    const found = this.next() === character;
    if (found) this.at++;
    return found;
  }

  /** A whole value, or else nothing, when an object or array has been opened. */
  private value(): Json | undefined {
    const depth = this.open?.depth ?? 0;
    if (depth > this.limits.nesting) this.refuse(`it is nested more than ${this.limits.nesting} deep.`);
    if (this.next() === '"') return this.string('value', this.limits.valueLength);
    if (this.take('{')) return this.take('}') ? {} : this.begin({}, depth + 1);
    if (this.take('[')) return this.take(']') ? [] : this.begin([], depth + 1);
    NUMBER.lastIndex = this.at;
    if (NUMBER.test(this.text)) return this.number(this.text.slice(this.at, NUMBER.lastIndex));
    const word = WORDS.find((each) => this.text.startsWith(String(each), this.at));
    if (word === undefined) this.unexpected('a value');
    this.at += String(word).length;
    return word;
  }

  private number(text: string): number | string {
    const number = Number(text);
    const isExact = String(number) === text || significantDigits(String(number)) === significantDigits(text);
    if (!isExact && !this.keepsDigits) {
      this.refuse(
        `the number ${quoted(text)} cannot be held exactly. Write 64-bit and decimal values as strings.`,
      );
    }
    this.at += text.length;
    return this.keepsDigits && !(isExact && Math.abs(number) <= Number.MAX_SAFE_INTEGER) ? text : number;
  }

  private string(what: 'name' | 'value', longest: number): string {
    const { text, at: start } = this;
    let isEscaped = false;
    let end = start + 1;
    for (let code = text.charCodeAt(end); code !== QUOTE; code = text.charCodeAt(++end)) {
      if (!(code >= 0x20))
        this.refuse('a string is not closed on its line, or holds a bare control character.');
      if (code !== BACKSLASH) continue;
      isEscaped = true;
      end++;
    }
    const string = isEscaped ? this.unescaped(text.slice(start, end + 1)) : text.slice(start + 1, end);
    if (string.length > longest) this.refuse(`a ${what} is longer than ${longest} characters.`);
    this.at = end + 1;
    return string;
  }

  private unescaped(literal: string): string {
    try {
      return JSON.parse(literal) as string;
    } catch {
      return this.refuse('a string has an unknown escape. Write a backslash as two.');
    }
  }

  private begin(content: OpenValue['content'], depth: number): undefined {
    this.open = { content, outer: this.open, depth, name: '' };
    return this.approachValue(this.open);
  }

  /** Goes to where the next member's or item's value starts. */
  private approachValue(open: OpenValue): undefined {
    const { content } = open;
    const first = this.next();
    const start = this.at;
    if (Array.isArray(content)) this.note(content, content.length, start);
    else {
      if (first !== '"') this.unexpected('the name of a member in double quotes');
      const name = this.string('name', this.limits.nameLength);
      if (Object.hasOwn(content, name)) this.refuse(`the member ${quoted(name)} is given twice.`, start);
      if (!this.take(':')) this.unexpected('":"');
      this.note(content, name, start);
      open.name = name;
    }
    return undefined;
  }

  /** Gives the object or array if this was its last value. */
  private add(open: OpenValue, json: Json): Json | undefined {
    const { content } = open;
    if (Array.isArray(content)) content.push(json);
    else setMember(content, open.name, json);
    if (this.take(',')) return this.approachValue(open);
    const end = Array.isArray(content) ? ']' : '}';
    this.open = open.outer;
    return this.take(end) ? content : this.unexpected(`"," or "${end}"`);
  }

  private note(holder: object, key: string | number, offset: number): void {
    this.offsets?.set(holder, (this.offsets.get(holder) ?? new Map()).set(key, offset));
  }

  private unexpected(expected: string): never {
    const found = this.next();
    const afterComma = /[\]}]/.test(found) && this.text.slice(0, this.at).trimEnd().endsWith(',');
    const hint = afterComma
      ? ' Remove the comma before it.'
      : /[/#]/.test(found)
        ? ' JSON has no comments.'
        : '';
    return this.refuse(
      `expected ${expected}, but ${found === '' ? `the ${this.source} ends` : `found ${quoted(found)}`}.${hint}`,
    );
  }

  private refuse(reason: string, offset = this.at): never {
    const { file } = this;
    const position = positionsIn(this.text.slice(0, offset + 1), file ?? '')(offset);
    const where = file === undefined ? ` at line ${position.line}, column ${position.column}` : '';
    throw new Refusal({
      tag: 'malformed-message',
      message: `The JSON cannot be read${where}: ${reason}`,
      position: file === undefined ? undefined : position,
    });
  }
}

/**
 * For the body of a request, and what `decodeJson` takes. Throws a Refusal that says where the first fault is.
 * With `keepsDigits`, a number that is too long for a double becomes the string of its digits.
 */
export function decodeJsonText(text: string, limits: InputLimits, { keepsDigits = false } = {}): Work<Json> {
  return new JsonParser(text, undefined, limits, undefined, keepsDigits).document();
}

/** Throws a Refusal with the position of the first fault. */
export function parseJson(text: string, file: string, limits = DEFAULT_INPUT_LIMITS): Json {
  return runToEnd(new JsonParser(text, file, limits).document());
}

/** Slower, and needs several times the memory. */
export function parseJsonWithPositions(
  text: string,
  file: string,
  limits = DEFAULT_INPUT_LIMITS,
): { json: Json; locate: Locator } {
  const offsets: Offsets = new Map();
  const json = runToEnd(new JsonParser(text, file, limits, offsets).document());
  const positionAt = positionsIn(text, file);
  const locate: Locator = (holder, key) => {
    const offset = offsets.get(holder)?.get(key);
    return offset === undefined ? undefined : positionAt(offset);
  };
  return { json, locate };
}
