import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Automaton } from '../../routing/policy/matching/automaton.js';
import { parseMember } from '../../routing/policy/matching/members.js';
import { routeFromJson, routeToJson } from '../../routing/routes/route-json.js';
import { Deframer, END_OF_MESSAGE, FramingError } from '../../server/netconf/messages/framing.js';
import { Refusal } from '../../yang/data/errors.js';
import { formatPath } from '../../yang/data/path.js';
import { formatPrefix, parsePrefix } from '../../yang/types/addresses.js';
import { instancePathOf } from '../../yang/types/instance-identifier.js';
import { InvalidValue } from '../../yang/types/invalid-value.js';
import { parseValue } from '../../yang/types/parse.js';
import { compilePattern } from '../../yang/types/pattern.js';
import { jsonScope } from '../../yang/types/scope.js';
import { evaluateBoolean } from '../../yang/xpath/evaluate.js';
import { reachOf } from '../../yang/xpath/reach.js';
import { chunked, DELIMITER } from '../support/client.js';
import { subject } from '../support/documents/schemas.js';
import { limitInput } from '../support/limits.js';
import { schemaOf } from '../support/schema.js';
import {
  AXES,
  RANDOM_MODEL,
  randomContent,
  randomExpressions,
  rootOfJson,
  xpathOf,
} from '../support/xpath.js';
import { fuzz, surely } from './support/fuzz.js';
import { expression, mutants } from './support/mutate.js';

describe('framing', () => {
  function deframed(stream: Buffer, size: number) {
    const deframer = new Deframer();
    const messages = [''];
    try {
      for (let at = 0; at < stream.length; at += size) {
        for (const piece of deframer.push(stream.subarray(at, at + size))) {
          if (piece === END_OF_MESSAGE) messages.push('');
          else messages.push(messages.pop() + piece.toString('latin1'));
        }
      }
    } catch (error) {
      if (!(error instanceof FramingError)) throw error;
      return { messages, error: error.message };
    }
    return { messages };
  }

  it('finds the same messages, or the same fault, however the stream is cut', () => {
    const streams = [
      chunked('<a>', 'é\n##\n', '</a>') + chunked('<b/>'),
      `<a>]]>]]</a>${DELIMITER}\n${chunked('#1', 'x'.repeat(12))}<b/>${DELIMITER}`,
    ];
    return fuzz(fc.tuple(mutants(streams, expression), fc.integer({ min: 1, max: 9 })), {
      runs: 300,
      attempt([text, size]) {
        const stream = Buffer.from(text);
        const whole = deframed(stream, Infinity);
        expect(deframed(stream, size)).toEqual(whole);
        return !whole.error;
      },
    });
  });
});

describe('XPath', () => {
  const schema = schemaOf(RANDOM_MODEL);
  const [content] = fc.sample(
    randomContent.filter(({ e }) => e.length === 2),
    { seed: 1, numRuns: 1 },
  );
  const context = rootOfJson(schema, content).get('r');
  const samples = [
    ...fc.sample(randomExpressions([...'aekncbvu']).value, { seed: 1, numRuns: 60 }),
    "re-match(a, '[a-z]+(x|y){1,2}') or re-match(a, string(v))",
    "derived-from-or-self(a, 't:x') or derived-from(a, v) or bit-is-set(a, 'x')",
    "deref(e/k)/../n div enum-value(current()/a) = count(id('x')) or lang('en')",
    'concat(name(/t:r/t:*), namespace-uri(@a), boolean(comment()), true(), 1 div 0)',
  ];

  it('is refused, or can be analysed and evaluated', () => {
    limitInput({ constraintSteps: 1_000_000 });
    return fuzz(mutants(samples, expression, [...AXES, 'attribute', 'namespace', 'div', 'or', '$a', 't:*']), {
      runs: 400,
      refusal: SyntaxError,
      attempt(source) {
        const xpath = xpathOf(source);
        return surely(() => {
          reachOf(xpath, context.schema);
          try {
            evaluateBoolean(xpath, context);
          } catch (error) {
            if (!(error instanceof Refusal)) throw error;
          }
        });
      },
    });
  });
});

describe('a pattern', () => {
  const MISPLACED = String.raw`( ) [ [^ [9-1] [[:a:]] a{2,1} a{99999} \q (*) (|+) a{1`.split(' ');

  it('of XML Schema is refused, or can be matched', () => {
    const samples = [
      String.raw`(([0-9]|[1-9][0-9]|25[0-5])\.){3}(%[\p{N}\p{L}]+)?`,
      String.raw`[a-z-[aeiou-[e]]]{2,8}|[^\d\s-]*\i\c*`,
      String.raw`^\p{IsBasicLatin}+(\P{Lu}|[\-\]\\^]|\w{0,}).?$`,
    ];
    return fuzz(fc.tuple(mutants(samples, expression), fc.boolean()), {
      runs: 120,
      refusal: SyntaxError,
      attempt([source, anchored]) {
        const matches = compilePattern(source, { anchored });
        return surely(() => ['', '1.2.3.%a', 'bcd', '😀\n'].map(matches));
      },
    });
  });

  it.each([
    ['as-path', 'ietf', ['^64500 [1 5-9]* .$', '(1|2 3){2,4} [^4-7, 9]+ 8?', '[^1 2]', '_64500_']],
    ['as-path', 'openconfig', ['^64500(_[0-9]+){1,3}$', String.raw`(_1\d|[[:digit:]]{2})*_\{[^]a-c]`]],
    ['community', 'ietf', ['64500:1', 'no-export', '^6450[0-9]:(1|2.*)$']],
    ['large-community', 'ietf', ['64500:1:2', '^1:(2|3){1,2}:.+']],
    ['ext-community', 'openconfig', ['route-target:10.0.0.1:1', '64500:1', 'color:01:7', '^route-.*:(1|2)$']],
    ['ipv6-ext-community', 'ietf', ['ipv6-route-target:2001:db8::1:5', 'ipv6-.*:[1-5]{2}']],
  ])('for an %s set of %s is refused, or can be matched', (kind, model, samples) =>
    fuzz(mutants(samples, expression, MISPLACED), {
      runs: 120,
      refusal: SyntaxError,
      attempt(source) {
        const member = parseMember(kind, source, model);
        return surely(
          () =>
            member.expression &&
            ['', '64500 1', '64500:1'].map((text) => new Automaton(member.expression).finds(text)),
        );
      },
    }),
  );
});

describe('a value that is accepted is the same when read from its canonical form:', () => {
  it('a prefix', () =>
    fuzz(mutants(['192.0.2.0/24', '2001:DB8::1/32', '::ffff:1.2.3.4/128', '1:0:0:4:0:0:0:8/7'], expression), {
      runs: 300,
      attempt(text) {
        const prefix = parsePrefix(text);
        if (prefix) expect(parsePrefix(formatPrefix(prefix))).toEqual(prefix);
        return prefix !== undefined;
      },
    }));

  it.each([
    ['as-path', ['(65001 65002) [65003] 1 70000 {4,3}']],
    ['community', ['1:2', '4294967295']],
    ['large-community', ['1:2:3']],
    ['ext-community', ['route-target:1L:7', 'route-origin:1.2.3.4:5', 'color:01:7', 'link-bandwidth:1:10M']],
    ['ipv6-ext-community', ['ipv6-route-target:2001:db8::1:5']],
    ['tag', ['0x10', '01:02:03:04:05', '7']],
    ['next-hop', ['192.0.2.1', 'fe80::1%eth0']],
  ])("a route's %s", (name, samples) =>
    fuzz(mutants(samples, expression), {
      runs: 100,
      refusal: SyntaxError,
      attempt(text) {
        const route = routeFromJson({ prefix: '::/0', [name]: /community|tag/.test(name) ? [text] : text });
        return surely(() => expect(routeFromJson(routeToJson(route))).toEqual(route));
      },
    }),
  );

  it('an instance-identifier', () => {
    const { schema } = subject('every type');
    const { type } = schema.childrenByName.get('scalars')[0].childrenByName.get('anywhere')[0];
    const samples = [
      `/zoo:park/pen[name='a']/animal[kind="zoo:bat"][ id = '1' ]/food[.='small']`,
      "/zoo:park/zoo:pen[name='abc']/limits/low",
      "/zoo:scalars/mixed[.='1']",
      `/zoo:scalars/mixed[.="it's 2 or 3 words, to take any change"]`,
      `/zoo:scalars/mixed[. = 'a "quoted" [text] / 4']`,
      "/zoo:known/prefix[.='2001:DB8::1/32']",
    ];
    return fuzz(mutants(samples, expression), {
      runs: 300,
      attempt(text) {
        const value = parseValue(type, text, jsonScope(schema));
        if (value instanceof InvalidValue) return false;
        expect(formatPath(instancePathOf(value, schema))).toBe(value);
        return true;
      },
    });
  });
});
