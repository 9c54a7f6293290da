import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runToEnd } from '../../../../base/work.js';
import { Automaton } from '../../../../routing/policy/matching/automaton.js';
import { parseTextExpression } from '../../../../routing/policy/matching/dialects.js';
import { canBeFound } from '../../../../routing/policy/matching/intersection.js';
import { languageFor } from '../../../../routing/policy/matching/languages.js';
import { parseMember } from '../../../../routing/policy/matching/members.js';
import { spellingOf } from '../../../../routing/policy/matching/notations.js';
import { symbolsOfPath } from '../../../../routing/policy/matching/search.js';

function canMatch(kind, source, model = 'openconfig', raw = false) {
  const pattern = parseMember(kind, source, model);
  return runToEnd(canBeFound(pattern.expression, languageFor({ kind, model, raw }, pattern)));
}

describe('whether a pattern can match', () => {
  it.each([
    ['community', '^65535:65535$', '^65536:'],
    ['community', '^0:0$', '^1:01$'],
    ['community', '.{11}', '.{12}'],
    ['community', '^1:2_', '^1:2:3$'],
    ['community', '(^|x)1:', '^64500$'],
    ['community', 'export$', 'import$'],
    ['large-community', '^4294967295:.*', '^4294967296:.*'],
    ['large-community', '^1:2:.$', '^1:2$'],
    ['ext-community', '^route-target:65535:70000$', '^route-target:65536:70000$'],
    ['ext-community', '^route-target:1\\.2\\.3\\.255:', '^route-target:1\\.2\\.3\\.256:'],
    ['ext-community', '^route-target:65535L:', '^route-target:65536L:'],
    ['ext-community', '^raw:00:05', '^raw:00:02'],
    ['ext-community', '^raw:03:0b:00:01', '^raw:03:0b:00:00'],
    ['ext-community', '^color:11:', '^color:2'],
    ['ipv6-ext-community', 'db8::1:5$', ':0db8:'],
    ['as-path', '^$', '^ '],
    ['as-path', '$^', '1$2'],
    ['as-path', '_4294967295 ', '_4294967296 '],
    ['as-path', '\\{1,2\\}', '\\{1 2\\}'],
    ['as-path', '1 2', '1  2'],
    ['as-path', '_65535\\.0_', '_0\\.100_'],
    ['as-path', '_0_.', '_007_.'],
    ['as-path', 'through|1', "passes-through '1'"],
  ])('a %s can be found by %s, but not by %s', (kind, possible, impossible) => {
    expect([canMatch(kind, possible), canMatch(kind, impossible)]).toEqual([true, false]);
  });

  it('stops going through the copies of a counted repeat once they change nothing', () => {
    const pattern = parseMember('as-path', '(.{100}){20} 1', 'ietf');
    const language = languageFor({ kind: 'as-path', model: 'ietf', raw: false }, pattern);
    const pauses = [...canBeFound(pattern.expression, language)];
    expect(pauses.length).toBeLessThan(3);
    expect(canMatch('as-path', '(.{100}){20} 1', 'ietf')).toBe(true);
    expect(canMatch('as-path', '(.{100}){20} ^1', 'ietf')).toBe(false);
  });

  it('depends on the dialect, the model and the form that the condition asks for', () => {
    expect(['^1 2$', '1 ^2', '([^0-4294967295])'].map((each) => canMatch('as-path', each, 'ietf'))).toEqual([
      true,
      false,
      false,
    ]);
    expect(canMatch('ext-community', '^raw:03:0b:00:00', 'ietf')).toBe(true);
    expect(canMatch('ext-community', '^raw:00:02', 'ietf', true)).toBe(true);
    expect(canMatch('ext-community', '^route-target:', 'ietf', true)).toBe(false);
  });

  it('is decided in few steps for deeply nested loops', () => {
    const pattern = parseMember('as-path', `^${'(.'.repeat(90)}${')*'.repeat(90)}x`, 'openconfig');
    const language = languageFor({ kind: 'as-path', model: 'openconfig', raw: false }, pattern);
    const work = canBeFound(pattern.expression, language);
    let turns = 0;
    let step = work.next();
    for (; !step.done && turns < 10_000; step = work.next()) turns++;
    expect(step).toEqual({ done: true, value: false });
  });

  it('agrees with a search of every text of a small language', () => {
    const end = { edges: [], isFinal: true };
    const [a, b] = ['a', 'b'].map((letter) => letter.charCodeAt(0));
    const second = { edges: [[b, b, end]], isFinal: true };
    const first = { edges: [[a, b, second]], isFinal: false };
    const start = { edges: [[a, a, first]], isFinal: true };
    const texts = ['', 'aa', 'ab', 'aab', 'abb'];
    const language = { start, states: new Set([start, first, second, end]) };
    const { source } = fc.letrec((tie) => ({
      source: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom('a', 'b', '.', '^', '$', '[^a]', 'ba'),
        fc.array(tie('source'), { minLength: 2, maxLength: 4 }).map((parts) => parts.join('')),
        fc.tuple(tie('source'), tie('source')).map(([one, other]) => `(${one}|${other})`),
        fc
          .tuple(tie('source'), fc.constantFrom('*', '+', '?', '{2}', '{1,2}'))
          .map(([body, times]) => `(${body})${times}`),
      ),
    }));
    fc.assert(
      fc.property(source, (text) => {
        const expression = parseTextExpression(text);
        const automaton = new Automaton(expression);
        expect(runToEnd(canBeFound(expression, language))).toBe(texts.some((each) => automaton.finds(each)));
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});

describe('the languages', () => {
  function accepts({ start }, text) {
    let states = [start];
    for (const code of Buffer.from(text))
      states = states.flatMap(({ edges }) =>
        edges.filter(([low, high]) => low <= code && code <= high).map(([, , next]) => next),
      );
    return states.some(({ isFinal }) => isFinal);
  }
  const octets = (count) =>
    fc
      .array(fc.oneof(fc.constantFrom(0, 0, 255), fc.nat(255)), { minLength: count, maxLength: count })
      .map((each) => Buffer.from(each).toString('hex'));
  const typed = (types, count) =>
    fc.tuple(fc.constantFrom(...types), octets(count)).map((parts) => parts.join(''));
  const notations = fc.subarray(['asdot', 'named']);

  it.each([
    ['community', fc.oneof(fc.nat(2 ** 32 - 1), fc.integer({ min: 0xffffff00, max: 0xffffff05 }))],
    ['large-community', octets(12)],
    ['ext-community', typed(['0002', '0103', '0202', '030b', '4004', '0004', '8006'], 6)],
    [
      'ipv6-ext-community',
      fc.oneof(typed(['0002', '0003', '4002'], 18), typed([`0002${'0'.repeat(20)}ffff`], 6)),
    ],
  ])('have every text of a %s', (kind, values) => {
    fc.assert(
      fc.property(
        values,
        fc.constantFrom('ietf', 'openconfig'),
        fc.boolean(),
        notations,
        (value, model, raw, used) => {
          const language = languageFor({ kind, model, raw }, { over: 'text', notations: used });
          expect(
            spellingOf(kind, model, raw)(value, used).filter((text) => !accepts(language, text)),
          ).toEqual([]);
        },
      ),
      { seed: 1, numRuns: 500 },
    );
  });

  it('have every text of an AS path', () => {
    const asn = fc.oneof(fc.nat(70_000), fc.nat(2 ** 32 - 1));
    const segment = fc.record({
      kind: fc.constantFrom('set', 'confed-sequence', 'confed-set'),
      members: fc.array(asn, { minLength: 1, maxLength: 3 }),
    });
    const pattern = { over: 'text', notations: ['asdot'] };
    const language = languageFor({ kind: 'as-path', model: 'openconfig', raw: false }, pattern);
    fc.assert(
      fc.property(fc.array(fc.oneof(asn, segment), { maxLength: 4 }), (path) =>
        symbolsOfPath(path, pattern).every((text) => accepts(language, text)),
      ),
      { seed: 1, numRuns: 300 },
    );
  });
});
