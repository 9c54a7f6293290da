// Texts for the leaves of generated documents, in canonical and other spellings.
import { baseTypesOf } from '../../../yang/schema/types.js';
import { identitiesOf } from '../../../yang/types/names.js';
import { knownTypedef } from '../../../yang/types/typedefs.js';
import { isNodePathType } from '../../../yang/types/xpath-text.js';

export interface Random {
  /** From 0 to `count - 1`. */
  below(count: number): number;
  chance(share: number): boolean;
  pick<T>(items: readonly T[]): T;
}

/** A text, and what it is in JSON. */
export interface Sample {
  text: string;
  json: unknown;
}

const FREE_TEXTS = [
  'a',
  'b',
  'c',
  'a b',
  '',
  ' a ',
  'x<&>"\'y',
  'é',
  '😀',
  'l1\nl2',
  'tab\t',
  'cr\r',
  ']]>',
  'abcd',
];

const FORMATTED_TEXTS = [
  ...['a', 'b', 'c', 'xa', 'bcd7', 'Éa', 'example.com', 'exact', '8..24', '+10', '-10', 'xmlfoo'],
  ...['192.0.2.1', '10.0.0.1%eth0', '0.0.0.0', '192.0.2.0/24', '10.1.2.3/9', '0.0.0.0/0', '10.0.0.1/32'],
  ...['2001:DB8::1', '2001:db8:0:0:1:0:0:1', '::', '::ffff:102:304', 'fe80::0001%Eth0', '1:0:2:3:4:5:6:7'],
  ...['2001:DB8::1/32', '2001:db8:ffff::/35', '::/0', '::1.2.3.4/128', '1:2:3:4:5:6:7:8/127'],
  ...['2026-01-31T12:00:00Z', '2024-03-01T01:30:00.250+02:00', '2026-12-31T23:00:00-05:30'],
  ...['00:00:5e:00:53:01', '0a:ff', '0a', '64496:1', '64496:1:2', '0:64496:1', 'route-target:64496:1'],
];

// None is a domain name with capitals, which we lower and libyang does not.
const WRONG_TEXTS = [
  ...['-1', '0', '256', '65536', '4294967296', '18446744073709551616', '1.234', '1.', '0x1', '1e1', '--1'],
  ...['yes', 'smal', 'sight sight', 'yq', 'nosuch:a', '/', '/a', '1.2.3', '1.2.3.256', '01.2.3.4'],
  ...['1.2.3.4/33', '::/129', '1::2::3', '12345::', '1:2:3:4:5:6:7', '2026-01-31', '0a:f'],
];

const string = (text: string): Sample => ({ text, json: text });

function number(type, random: Random): Sample {
  const [min, max] = random.pick<bigint[]>(type.range.intervals);
  const near = [min, max, min + 1n, 1n, 2n, 3n, 1n, 2n, 100n].filter((each) => each >= min && each <= max);
  const value = random.pick(near);
  const sign = value < 0n ? '-' : random.pick(['', '', '', '+']);
  const digits = String(value < 0n ? -value : value);
  if (type.kind === 'integer') {
    if (type.name.endsWith('64')) return string(sign + digits);
    return { text: sign + random.pick(['', '', '', '0']) + digits, json: Number(value) };
  }
  const padded = digits.padStart(type.fractionDigits + 1, '0');
  const text = `${sign}${padded.slice(0, -type.fractionDigits)}.${padded.slice(-type.fractionDigits)}`;
  return string(random.chance(0.5) ? text.replace(/\.?0*$/, '') : text);
}

function fitsLength(type, length: number) {
  return type.length?.intervals.some(([min, max]) => length >= min && length <= max) ?? true;
}

function texts(type) {
  if (isNodePathType(type)) return ['/ietf-netconf-acm:nacm'];
  const isFree = type.patterns.length === 0 && !knownTypedef(type);
  return (isFree ? FREE_TEXTS : FORMATTED_TEXTS).filter(
    (text) =>
      fitsLength(type, [...text].length) &&
      type.patterns.every((each) => each.matches(text) !== each.inverted),
  );
}

function candidates(type, schema, random: Random): Sample[] {
  switch (type.kind) {
    case 'integer':
    case 'decimal64':
      return [number(type, random)];
    case 'string':
      return texts(type).map(string);
    case 'binary':
      return ['', 'a', 'ab', '\u00ff\u00fe']
        .filter((octets) => fitsLength(type, octets.length))
        .map((octets) => string(btoa(octets)));
    case 'boolean':
      return [true, false].map((json) => ({ text: String(json), json }));
    case 'empty':
      return [{ text: '', json: [null] }];
    case 'enumeration':
      return [...type.enums.keys()].map(string);
    case 'bits':
      return [
        string(
          [...type.bits.keys()]
            .filter(() => random.chance(0.5))
            .reverse()
            .join('  '),
        ),
      ];
    case 'identityref':
      return identitiesOf(type, schema).map(({ id }) => string(id));
    default:
      return [];
  }
}

/** Prefixes are the names of modules. Undefined where none of our texts fits the type. */
export function validSample(type, schema, random: Random): Sample | undefined {
  return random.pick(candidates(random.pick(baseTypesOf(type)), schema, random));
}

/** Most likely not a value of any given type. */
export function strangeSample(schema, random: Random): Sample {
  const text = random.pick(
    random.pick([WRONG_TEXTS, WRONG_TEXTS, FORMATTED_TEXTS, ['a:b', ...schema.identities.keys()]]),
  );
  return /^-?\d{1,10}$/.test(text) && random.chance(0.5) ? { text, json: Number(text) } : string(text);
}
