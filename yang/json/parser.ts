// JSON text (RFC 8259). JSON.parse would do, but that it tells no positions, keeps the last of two members
// of one name, and rounds long numbers: RFC 7951 §7 rules out the last two.

import { quoted } from '../../base/index.js';
import { Refusal } from '../data/errors.js';
import { DEFAULT_INPUT_LIMITS, type InputLimits } from '../limits.js';
import { positionsIn } from '../text/file.js';
import type { Position } from '../text/position.js';
import { type Json, setMember } from '../value.js';

/** Where a member of an object, or an item of an array, stands in its file. */
export type Locator = (holder: object, key: string | number) => Position | undefined;

type Offsets = Map<object, Map<string | number, number>>;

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

  constructor(
    private readonly text: string,
    private readonly file: string,
    private readonly limits: InputLimits,
    private readonly offsets?: Offsets,
  ) {}

  document(): Json {
    const json = this.value(0);
    return this.next() === '' ? json : this.unexpected('the end of the file');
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

  private value(depth: number): Json {
    if (depth > this.limits.nesting) this.refuse(`it is nested more than ${this.limits.nesting} deep.`);
    if (this.next() === '"') return this.string('value', this.limits.valueLength);
    if (this.take('{')) return this.object(depth + 1);
    if (this.take('[')) return this.array(depth + 1);
    NUMBER.lastIndex = this.at;
    if (NUMBER.test(this.text)) return this.number(this.text.slice(this.at, NUMBER.lastIndex));
    const word = WORDS.find((each) => this.text.startsWith(String(each), this.at));
    if (word === undefined) this.unexpected('a value');
    this.at += String(word).length;
    return word;
  }

  private number(text: string): number {
    const number = Number(text);
    if (String(number) !== text && significantDigits(String(number)) !== significantDigits(text)) {
      this.refuse(
        `the number ${quoted(text)} cannot be held exactly. Write 64-bit and decimal values as strings.`,
      );
    }
    this.at += text.length;
    return number;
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

  private object(depth: number): Json {
    const members: Record<string, Json> = {};
    if (this.take('}')) return members;
    do {
      if (this.next() !== '"') this.unexpected('the name of a member in double quotes');
      const start = this.at;
      const name = this.string('name', this.limits.nameLength);
      if (Object.hasOwn(members, name)) this.refuse(`the member ${quoted(name)} is given twice.`, start);
      if (!this.take(':')) this.unexpected('":"');
      this.note(members, name, start);
      setMember(members, name, this.value(depth));
    } while (this.take(','));
    return this.take('}') ? members : this.unexpected('"," or "}"');
  }

  private array(depth: number): Json {
    const items: Json[] = [];
    if (this.take(']')) return items;
    do {
      this.next();
      this.note(items, items.length, this.at);
      items.push(this.value(depth));
    } while (this.take(','));
    return this.take(']') ? items : this.unexpected('"," or "]"');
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
      `expected ${expected}, but ${found === '' ? 'the file ends' : `found ${quoted(found)}`}.${hint}`,
    );
  }

  private refuse(reason: string, offset = this.at): never {
    const position = positionsIn(this.text, this.file)(offset);
    throw new Refusal({ tag: 'malformed-message', message: `The JSON cannot be read: ${reason}`, position });
  }
}

/** Throws a Refusal with the position of the first fault. */
export function parseJson(text: string, file: string, limits = DEFAULT_INPUT_LIMITS): Json {
  return new JsonParser(text, file, limits).document();
}

/** Slower, and needs several times the memory. */
export function parseJsonWithPositions(
  text: string,
  file: string,
  limits = DEFAULT_INPUT_LIMITS,
): { json: Json; locate: Locator } {
  const offsets: Offsets = new Map();
  const json = new JsonParser(text, file, limits, offsets).document();
  const positionAt = positionsIn(text, file);
  const locate: Locator = (holder, key) => {
    const offset = offsets.get(holder)?.get(key);
    return offset === undefined ? undefined : positionAt(offset);
  };
  return { json, locate };
}
