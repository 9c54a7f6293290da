// The formats with one route on each line. The first such line tells which it is.
import { parsePrefix, withoutHostBits } from '../../../../yang/types/addresses.js';
import { isJsonObject, type Json, type JsonObject } from '../../../../yang/value.js';
import { NO_ATTRIBUTES } from '../../route.js';
import { parseRoutePrefix, routeFromJson } from '../../route-json.js';
import type { RouteTableBuilder } from '../../table.js';
import type { Decoder, Expected, LineHooks } from '../decoder.js';
import { bgpdumpReader, isBgpdump } from './bgpdump.js';

const LONGEST_LINE = 1024 * 1024;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const COMMENT = /[#;].*/s;

/** Adds the route of a line, and returns the result that the line expects for it. */
type LineReader = (line: string, terminated: boolean) => Expected['result'] | undefined;

/** A member that is null is absent, as tools that export tables mean it. */
function parseObject(line: string): JsonObject {
  if (line[0] === '[')
    throw new SyntaxError('JSON Lines has no array around it. Put one route on each line.');
  let json: Json;
  try {
    json = JSON.parse(line);
  } catch (error) {
    throw new SyntaxError(`The line is not one whole JSON object: ${(error as Error).message}.`);
  }
  if (!isJsonObject(json)) throw new SyntaxError('The line is not a JSON object.');
  return Object.fromEntries(Object.entries(json).filter(([, value]) => value !== null));
}

function jsonReader(builder: RouteTableBuilder, { check }: LineHooks): LineReader {
  return (line) => {
    const { expect, ...members } = parseObject(line);
    if (expect !== undefined && typeof expect !== 'string' && !isJsonObject(expect)) {
      throw new SyntaxError('The member "expect" is neither a disposition nor an object.');
    }
    const route = routeFromJson(members);
    check?.(route.attributes);
    builder.add(route);
    return expect;
  };
}

function prefixReader(builder: RouteTableBuilder): LineReader {
  const id = builder.share(NO_ATTRIBUTES);
  return (line, terminated) => {
    const [text = '', expect, ...more] = line.replace(COMMENT, '').trim().split(/\s+/);
    const prefix = parseRoutePrefix(text);
    if (more.length > 0 || (expect !== undefined && !/^(accept|reject)/i.test(expect))) {
      throw new SyntaxError('Only "accept", "reject" or a comment may follow the prefix on its line.');
    }
    const written = terminated ? undefined : parsePrefix(text);
    if (written && withoutHostBits(written) !== written) {
      throw new SyntaxError(`The file seems cut off: "${text}" has host bits, and no line break follows.`);
    }
    builder.addShared(prefix, id);
    return expect;
  };
}

function readerFor(line: string, builder: RouteTableBuilder, hooks: LineHooks): LineReader {
  if (/^[{[]/.test(line)) return jsonReader(builder, hooks);
  if (isBgpdump(line)) return bgpdumpReader(builder);
  if (/^[\da-f]*[.:]/i.test(line)) return prefixReader(builder);
  throw new SyntaxError('It is none of MRT, "bgpdump -m" text, JSON Lines and a list of prefixes.');
}

export class LineDecoder implements Decoder {
  private read: LineReader | undefined;
  private line = 1;
  private readonly lineBreak: number;

  constructor(
    private readonly builder: RouteTableBuilder,
    head: Buffer,
    private readonly hooks: LineHooks,
  ) {
    const returnsOnly = !head.includes(LINE_FEED) && head.subarray(0, -1).includes(CARRIAGE_RETURN);
    this.lineBreak = returnsOnly ? CARRIAGE_RETURN : LINE_FEED;
  }

  get place(): string {
    return `line ${this.line}`;
  }

  take(bytes: Buffer, start: number, final: boolean): number | undefined {
    const lineBreak = bytes.indexOf(this.lineBreak, start);
    const end = lineBreak < 0 ? bytes.length : lineBreak + 1;
    if (end - start > LONGEST_LINE) throw new SyntaxError(`The line is longer than ${LONGEST_LINE} bytes.`);
    if (lineBreak < 0 && !final) return undefined;
    // A byte order mark counts as white space.
    const text = bytes.toString('utf8', start, end).trim();
    if (text.includes('\r') || text.includes('\n'))
      throw new SyntaxError('The file mixes kinds of line break.');
    if (text !== '' && text[0] !== '#' && text[0] !== ';') {
      this.read ??= readerFor(text, this.builder, this.hooks);
      const result = this.read(text, lineBreak >= 0);
      if (result !== undefined)
        this.hooks.onExpected?.({ index: this.builder.size - 1, line: this.line, result });
    }
    this.line++;
    return end;
  }
}
