// Mutations of valid samples. Most respect the syntax, so that the input gets past the first stage.
import fc from 'fast-check';
import { seeded } from '../../support/documents/generate.js';
import { seeds } from './fuzz.js';

/** A stretch of text. It is best replaced with another of its `kind`, and better still of its `name`. */
interface Part {
  kind: 'value' | 'group';
  name?: string;
  start: number;
  end: number;
}

const ODD_NUMBERS = `0 1 2 -1 -0 +1 00 0.5 1e3 1e999 0x10 32 33 128 129 255 256 65535 65536 1048575 1048576
  16777215 2147483648 4294967295 4294967296 9007199254740993 18446744073709551615 18446744073709551616`.split(
  /\s+/,
);

const ODD_WORDS = [
  ...['', ' ', '*', '.', '..', '/', ':', 'a:', 'true', 'null', 'NaN', 'Infinity', 'é', '😀', 'x'.repeat(300)],
  ...['__proto__', 'constructor', 'toString', 'length', '::', '0.0.0.0', '::/0', 'fe80::1%a', '10.0.0.4%a'],
];

const ODD_CHARACTERS = [...'<>&"\'\\/{}[]()|;:,=#%@*+?^$-_. \t\r\n\0\x7f\x85\u2028\ufeff\uffff😀', '\ud800'];

const matches = (text: string, pattern: RegExp, kind: Part['kind']): Part[] =>
  Array.from(text.matchAll(pattern), ({ indices, groups }) => {
    const [start, end] = indices.groups?.part ?? indices[0];
    return { kind, name: groups?.name, start, end };
  });

/** The balanced stretches. A token has the group `open`, `close`, or `whole` for both at once. */
function groups(text: string, tokens: RegExp): Part[] {
  const open = [];
  return [...text.matchAll(tokens)].flatMap(({ 0: token, index, groups }) => {
    const name = /[\w-]+/.exec(token)?.[0];
    if (groups.open || groups.whole) open.push({ kind: 'group', name, start: index });
    return (groups.close || groups.whole) && open.length > 0
      ? { ...open.pop(), end: index + token.length }
      : [];
  });
}

export const expression = (text: string) => [
  ...matches(text, /[A-Za-z][\w-]*|\d+/dg, 'value'),
  ...groups(text, /(?<open>[([{])|(?<close>[)\]}])/g),
];

export const lines = (text: string) => [
  ...matches(text, /[^\s|,]+/dg, 'value'),
  ...matches(text, /.*\n/dg, 'group'),
];

export const xml = (text: string) => [
  ...matches(text, /<(?<name>[\w:-]+)[^<>]*>(?<part>[^<]*)<\//dg, 'value'),
  ...matches(text, / (?!xmlns)(?<name>[\w:.-]+)="(?<part>[^"]*)"/dg, 'value'),
  ...groups(text, /(?<whole><\w[^<>]*\/>)|(?<open><\w[^<>]*>)|(?<close><\/[^<>]*>)/g),
];

export const json = (text: string) => [
  ...matches(text, /"(?<name>[^"]*)": ?"(?<part>[^"]*)"/dg, 'value'),
  ...matches(text, /"(?<name>[^"]*)": ?(?<part>[\w.-]+)/dg, 'value'),
  ...matches(text, /(?<=": ?)(?:"[^"]*"|[\w.-]+)/dg, 'group'),
  ...groups(text, /"(?:[^"\\]|\\.)*"|(?<open>[[{])|(?<close>[\]}])/g),
];

const ARGUMENT = String.raw`(?:"[^"]*"|'[^']*'|[^\s;{}]+)`;

export const yang = (text: string) => [
  ...matches(text, new RegExp(String.raw`(?<name>[\w:-]+) (?<part>${ARGUMENT})\s*[;{]`, 'dg'), 'value'),
  ...groups(
    text,
    new RegExp(String.raw`[\w:-]+(?: ${ARGUMENT})?\s*(?:(?<whole>;)|(?<open>\{))|(?<close>\})`, 'g'),
  ),
];

const DEEP = 20_000;

function blindly(text: string, random) {
  const at = random.below(text.length + 1);
  const [before, after] = [text.slice(0, at), text.slice(at)];
  return random.pick([
    () => before,
    () => before + after.slice(1 + random.below(3)),
    () => before + random.pick(ODD_CHARACTERS) + after,
    () => before + random.pick(ODD_CHARACTERS) + after.slice(1),
    () => before + after.slice(0, 1 + random.below(6)).repeat(random.pick([2, 2, 300, DEEP])) + after,
  ])();
}

/** Puts a group into itself, in place of one of its parts, many times over. */
function nested(text: string, outer: Part, parts: Part[], random) {
  const inner =
    random.pick(parts.filter(({ start, end }) => start > outer.start && end < outer.end)) ?? outer;
  const [opening, closing] = [text.slice(outer.start, inner.start), text.slice(inner.end, outer.end)];
  const depth = Math.min(random.pick([2, 30, 200, DEEP]), (10 * DEEP) / (opening.length + closing.length));
  return opening.repeat(depth) + text.slice(inner.start, inner.end) + closing.repeat(depth);
}

/** Makes one to three changes to a text. What it puts in comes from the samples, `words` or the odd values. */
export function mutator(samples: string[], partsOf: (text: string) => Part[], words: string[] = []) {
  const stock = samples.flatMap((sample) =>
    partsOf(sample).map((part) => ({ ...part, text: sample.slice(part.start, part.end) })),
  );

  function once(text: string, random) {
    const parts = partsOf(text);
    const part = random.pick(parts);
    if (!part || random.chance(0.15)) return blindly(text, random);
    const own = text.slice(part.start, part.end);
    const from = (fits) => random.pick(stock.filter(fits))?.text ?? own;
    const namesake = () => from(({ kind, name }) => kind === part.kind && name === part.name);
    const other = () => from(({ kind }) => kind === part.kind);
    const odd = () => random.pick(/^\d+$/.test(own) ? ODD_NUMBERS : [...ODD_WORDS, ...words]);
    const within = () => blindly(own, random);
    const changes =
      part.kind === 'value'
        ? [namesake, namesake, other, odd, odd, within]
        : [namesake, other, () => '', () => '', () => own + other(), () => nested(text, part, parts, random)];
    return text.slice(0, part.start) + random.pick(changes)() + text.slice(part.end);
  }

  return (text: string, random) => {
    let result = text;
    // Finding the parts of what has grown huge would take longer than the target does.
    for (let left = random.pick([1, 1, 1, 2, 3]); left > 0 && result.length < text.length + 5000; left--) {
      result = once(result, random);
    }
    return result;
  };
}

export function mutants(samples: string[], partsOf: (text: string) => Part[], words: string[] = []) {
  const mutate = mutator(samples, partsOf, words);
  return seeds.map(seeded).map((random) => mutate(random.pick(samples), random));
}

export function damaged(sample: Buffer, random) {
  const at = random.below(sample.length);
  const splice = (removed: number, added: Iterable<number>) =>
    Buffer.concat([sample.subarray(0, at), Buffer.from([...added]), sample.subarray(at + removed)]);
  return random.pick([
    () => splice(1, [random.pick([0, 1, 2, 4, 32, 33, 127, 128, 129, 255])]),
    () => splice(1, [sample[at] ^ (1 << random.below(8))]),
    () => splice(1, [sample[at] + random.pick([1, -1])]),
    () => splice(4, Array(4).fill(random.pick([0, 255]))),
    () => splice(random.pick([1, 4, sample.length]), []),
    () => splice(0, sample.subarray(random.below(sample.length)).subarray(0, 16)),
  ])();
}

/** The content as it is, compressed, or compressed and then damaged. */
export const packed = (contents, compress) =>
  fc.tuple(contents, seeds.map(seeded)).map(([content, random]) => {
    const bytes = Buffer.from(content);
    if (random.chance(0.7)) return bytes;
    return random.chance(0.5) ? compress(bytes) : damaged(compress(bytes), random);
  });
