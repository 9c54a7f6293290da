import { describe, expect, it } from 'vitest';
import { jsonText, printable, printableName } from '../../base/text/escape.js';
import { quoted } from '../../base/text/wording.js';

const NAME = 'a\nb\tc\x1b\x9b\u202e\u200b\u2028\u2029\u{e0041}\ud800 Zürich 東京 🚦';
const REST = '\\x1b\\x9b\\u202e\\u200b\\u2028\\u2029\\udb40\\udc41\\ud800 Zürich 東京 🚦';

describe('text for a terminal', () => {
  it('puts a name on one line, with nothing invisible in it', () => {
    expect(printableName(NAME)).toBe(`a\\nb\\tc${REST}`);
    expect(printableName(printableName(NAME))).toBe(printableName(NAME));
  });

  it('keeps the newlines and tabs of text that is laid out', () => {
    expect(printable(NAME)).toBe(`a\nb\tc${REST}`);
  });

  it('escapes the same in JSON, which still reads back', () => {
    for (const text of [jsonText([NAME], 2), `[${quoted(NAME)}]`]) {
      expect(printable(text)).toBe(text);
      expect(JSON.parse(text)).toEqual([NAME]);
    }
  });
});
