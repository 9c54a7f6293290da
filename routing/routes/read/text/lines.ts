// The formats with one route on each line. The first such line tells which it is.
import { NO_ATTRIBUTES } from '../../attributes.js';
import { parseRoutePrefix } from '../../route-json.js';
import type { Decoder, LineHooks } from '../decoder.js';
import { refuseForeignText, refuseUnknown, SNIFFED_BYTES } from '../foreign.js';
import type { RouteIntake } from '../intake.js';
import { bgpdumpReader, isBgpdump } from './bgpdump.js';
import { bgpkitReader, isBgpkit } from './bgpkit.js';
import { bgpreaderReader, isBgpreader } from './bgpreader.js';
import { checkLastPrefix, type LineReader } from './elements.js';
import { jsonReader } from './json-lines.js';

const LONGEST_LINE = 1024 * 1024;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const COMMENT = /[#;].*/s;
/** bgpdump logs to standard error in this form, and `2>&1` puts that among its lines. */
const BGPDUMP_NOTICE = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d \[info\] /;

function prefixReader(intake: RouteIntake): LineReader {
  const id = intake.share(NO_ATTRIBUTES);
  return (line, terminated) => {
    const [text = '', expect, ...more] = line.replace(COMMENT, '').trim().split(/\s+/);
    const prefix = parseRoutePrefix(text);
    if (more.length > 0 || (expect !== undefined && !/^(accept|reject)/i.test(expect))) {
      throw new SyntaxError('Only "accept", "reject" or a comment may follow the prefix on its line.');
    }
    if (!terminated) checkLastPrefix(text);
    intake.add(undefined, { prefix }, id);
    return expect;
  };
}

function readerFor(line: string, intake: RouteIntake, hooks: LineHooks): LineReader | undefined {
  if (/^[{[]/.test(line)) return jsonReader(line, intake, hooks);
  if (isBgpdump(line)) return bgpdumpReader(intake);
  if (isBgpreader(line)) return bgpreaderReader(intake);
  if (isBgpkit(line)) return bgpkitReader(intake);
  return /^[\da-f]*[.:]/i.test(line) ? prefixReader(intake) : undefined;
}

export class LineDecoder implements Decoder {
  private read: LineReader | undefined;
  private line = 1;
  private readonly lineBreak: number;
  private readonly head: Buffer;

  constructor(
    private readonly intake: RouteIntake,
    head: Buffer,
    private readonly hooks: LineHooks,
  ) {
    this.head = Buffer.from(head.subarray(0, SNIFFED_BYTES));
    const returnsOnly = !head.includes(LINE_FEED) && head.subarray(0, -1).includes(CARRIAGE_RETURN);
    this.lineBreak = returnsOnly ? CARRIAGE_RETURN : LINE_FEED;
  }

  get place(): string {
    return `line ${this.line}`;
  }

  take(bytes: Buffer, start: number, final: boolean): number | undefined {
    const isFirst = !this.read;
    try {
      return this.takeLine(bytes, start, final);
    } catch (error) {
      if (!isFirst || !(error instanceof SyntaxError)) throw error;
      if (this.head.includes(0)) refuseUnknown(this.head);
      refuseForeignText(this.head);
      throw error;
    }
  }

  private takeLine(bytes: Buffer, start: number, final: boolean): number | undefined {
    const lineBreak = bytes.indexOf(this.lineBreak, start);
    const end = lineBreak < 0 ? bytes.length : lineBreak + 1;
    if (end - start > LONGEST_LINE) throw new SyntaxError(`The line is longer than ${LONGEST_LINE} bytes.`);
    if (lineBreak < 0 && !final) return undefined;
    // A byte order mark counts as white space.
    const text = bytes.toString('utf8', start, end).trim();
    if (text.includes('\r') || text.includes('\n'))
      throw new SyntaxError('The file mixes kinds of line break.');
    if (text !== '' && text[0] !== '#' && text[0] !== ';' && (this.read || !BGPDUMP_NOTICE.test(text))) {
      this.read ??= readerFor(text, this.intake, this.hooks) ?? refuseUnknown(this.head);
      const result = this.read(text, lineBreak >= 0);
      if (result !== undefined)
        this.hooks.onExpected?.({ index: this.intake.size - 1, line: this.line, result });
    }
    this.line++;
    return end;
  }
}
