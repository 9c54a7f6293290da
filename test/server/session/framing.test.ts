import { isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Deframer, END_OF_MESSAGE, FramingError, frame } from '../../../server/netconf/messages/framing.js';

const SEEDED = { seed: 6242, numRuns: 300 };

function messagesOf(framing, reads) {
  const deframer = new Deframer();
  deframer.framing = framing;
  const messages = [];
  const pieces = [];
  for (const read of reads) {
    for (const piece of deframer.push(Buffer.from(read))) {
      if (piece !== END_OF_MESSAGE) pieces.push(piece);
      else messages.push(Buffer.concat(pieces.splice(0)).toString());
    }
  }
  return messages;
}

function cut(bytes, places) {
  const ends = [...new Set(places.map((place) => place % bytes.length)), bytes.length].sort((a, b) => a - b);
  return ends.map((end, i) => bytes.subarray(ends[i - 1] ?? 0, end)).filter(({ length }) => length > 0);
}

const awkward = fc.constantFrom(']', ']]>', '>', '\n', '#', '\n##\n', '\n#3\n', 'é', '😀', 'x', ' ');
const message = fc.string({ unit: awkward }).map((text) => `<${text}.`);
const places = fc.array(fc.nat(), { maxLength: 40 });

describe('reading frames', () => {
  it('finds delimited messages wherever the reads end', () => {
    const messages = fc.array(
      message.filter((text) => !text.includes(']]>]]>')),
      { minLength: 1 },
    );
    fc.assert(
      fc.property(messages, places, (sent, cuts) => {
        const stream = Buffer.from(sent.map((text) => `${text}]]>]]>`).join('\n'));
        expect(messagesOf('end-of-message', cut(stream, cuts))).toEqual(sent);
      }),
      SEEDED,
    );
  });

  it('finds chunked messages wherever the chunks and the reads end', () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(message, places), { minLength: 1 }), places, (sent, cuts) => {
        const parts = sent.flatMap(([text, ends]) => [
          ...cut(Buffer.from(text), ends).flatMap((chunk) => [`\n#${chunk.length}\n`, chunk]),
          '\n##\n',
        ]);
        const stream = Buffer.concat(parts.map((part) => Buffer.from(part)));
        expect(messagesOf('chunked', cut(stream, cuts))).toEqual(sent.map(([text]) => text));
      }),
      SEEDED,
    );
  });

  it('makes the same of any bytes, messages or a framing error, however they are cut', () => {
    const noise = fc.string({ unit: fc.oneof(awkward, fc.constantFrom('0', '1', '\n#1\n')), minLength: 1 });
    const outcome = (framing, reads) => {
      try {
        return messagesOf(framing, reads);
      } catch (error) {
        if (error instanceof FramingError) return error.message;
        throw error;
      }
    };
    fc.assert(
      fc.property(
        fc.constantFrom('chunked', 'end-of-message', undefined),
        noise,
        places,
        (framing, text, cuts) => {
          expect(outcome(framing, cut(Buffer.from(text), cuts))).toEqual(outcome(framing, [text]));
        },
      ),
      SEEDED,
    );
  });

  it.each([
    ['a size of zero', '\n#0\n'],
    ['a leading zero', '\n#01\nx'],
    ['a size past 32 bits', '\n#4294967296\n'],
    ['a size that is no number', '\n#x\n'],
    ['a negative size', '\n#-1\n'],
    ['more data than the size says', '\n#1\nxy\n##\n'],
    ['no header', '<rpc/>'],
  ])('refuses a chunk with %s', (_, stream) => {
    expect(() => messagesOf('chunked', [stream])).toThrow(FramingError);
  });

  it('hands on the start of the largest chunk without waiting for the rest', () => {
    const deframer = new Deframer();
    expect([...deframer.push(Buffer.from('\n#4294967295\n<rpc'))].join()).toBe('<rpc');
  });

  it('changes framing between two messages of one read', () => {
    const deframer = new Deframer();
    const seen = [];
    for (const piece of deframer.push(Buffer.from('<hello/>]]>]]>\n#6\n]]>]]>\n##\n'))) {
      if (piece === END_OF_MESSAGE) deframer.framing = 'chunked';
      else seen.push(String(piece));
    }
    expect(seen).toEqual(['<hello/>', ']]>]]>']);
  });
});

describe('writing frames', () => {
  it('writes UTF-8 in frames that each hold whole characters, in both framings', () => {
    const piece = fc.tuple(fc.constantFrom('<a/>', 'é', '😀', 'x'), fc.integer({ min: 1, max: 9000 }));
    const pieces = fc.array(
      piece.map(([text, count]) => text.repeat(count)),
      { minLength: 1, maxLength: 5 },
    );
    fc.assert(
      fc.property(fc.constantFrom('chunked', 'end-of-message'), pieces, (framing, sent) => {
        const [text, ...others] = messagesOf(framing, frame(sent, framing));
        expect(others).toEqual([]);
        expect(text).toBe(sent.join(''));
        expect([...frame(sent, framing)].every((bytes) => isUtf8(bytes))).toBe(true);
      }),
      { ...SEEDED, numRuns: 50 },
    );
  });

  it('never ends with an empty chunk', () => {
    const written = Buffer.concat([...frame(['x'.repeat(64 * 1024)], 'chunked')]).toString();
    expect(written.match(/\n#\d+\n/g)).toEqual(['\n#32768\n', '\n#32768\n']);
  });
});
