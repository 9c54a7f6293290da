// A report's lines, and their two renderings.
import { grouped, printableJsonLine } from '../../base/index.js';

/** A line, with the lines that belong under it. */
export interface Item {
  readonly text: string;
  readonly items: readonly Item[];
}

export function item(text: string, ...items: (Item | string | false | undefined)[]): Item {
  return { text, items: items.flatMap((each) => (typeof each === 'string' ? item(each) : each || [])) };
}

function linesOf({ items }: Item, format: (text: string) => string, indent: string): string[] {
  return items.flatMap((each) => [indent + format(each.text), ...linesOf(each, format, `${indent}  `)]);
}

export function toText(sections: readonly Item[]): string {
  return sections
    .map((each) => [printableJsonLine(each.text), ...linesOf(each, printableJsonLine, '  ')].join('\n'))
    .join('\n\n');
}

/** CommonMark §6.1. */
function codeSpan(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const fence = '`'.repeat(longest + 1);
  const padding = /^[` ]|[` ]$/.test(text) ? ' ' : '';
  return fence + padding + text + padding + fence;
}

const WORD = /(?:"(?:[^"\\]|\\.)*"|\S)+/g;
const PLAIN = /^(?:[a-z][a-z\d]*(?:['-][a-z\d]+)*|[\d,]+(?:\.\d+)?%?|-?>)$/i;

/**
 * Whatever is not a plain word or a number goes into a code span. Backslashes would not do, since a forge
 * makes links of addresses, `@names` and `#1` after it has read them.
 */
function inert(text: string): string {
  return printableJsonLine(text).replace(WORD, (token) => {
    const [, opening = '', word = '', closing = ''] = /^(\(?)(.+?)([),.:;]{0,2})$/s.exec(token) ?? [];
    if (PLAIN.test(word)) return token.replace('>', '&gt;');
    return opening + codeSpan(word.replace(/^"([^"]+)"$/, '$1')) + closing;
  });
}

export function toMarkdown(sections: readonly Item[]): string {
  const bullet = (text: string): string => `- ${inert(text)}`;
  return sections
    .flatMap((each) =>
      each.items.length > 0
        ? [`### ${inert(each.text)}`, linesOf(each, bullet, '').join('\n')]
        : inert(each.text),
    )
    .join('\n\n');
}

/** Of any one list. The data has them all. */
const MOST_SHOWN = 50;

export function shown<T>(all: readonly T[], itemOf: (each: T) => Item): Item[] {
  const items = all.slice(0, MOST_SHOWN).map(itemOf);
  return all.length > items.length
    ? [...items, item(`and ${grouped(all.length - items.length)} more`)]
    : items;
}

/** `whole` is how many there are to show. */
export function examplesItem(examples: readonly Item[], whole: number): Item | undefined {
  return examples.length > 0
    ? item(examples.length < whole ? 'for example:' : 'namely:', ...examples)
    : undefined;
}
