// The pieces that messages are made of.
import { jsonText } from './escape.js';

const LONGEST_QUOTED = 120;

export function shortened(text: string): string {
  return text.length > LONGEST_QUOTED ? `${text.slice(0, LONGEST_QUOTED)}...` : text;
}

/** A client's text for a message: on one line, and cut short. */
export function quoted(text: string): string {
  return jsonText(shortened(text));
}

/** `a, b or c`. */
export function alternatives(items: readonly string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} or ${items.at(-1)}`;
}

/** A whole number with commas. `toLocaleString` would first load the locale's data, which takes 14 ms. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}

/** For text of a module, whose line breaks are layout. */
export function oneLine(text: string): string {
  return text.trim().replace(/\s+/g, ' ');
}

/** In the largest unit that gives a whole number. */
export function sizeText(bytes: number): string {
  const units = [
    ['GiB', 2 ** 30],
    ['MiB', 2 ** 20],
    ['KiB', 2 ** 10],
  ] as const;
  const [unit, factor] = units.find(([, each]) => bytes % each === 0) ?? ['bytes', 1];
  return `${bytes / factor} ${unit}`;
}
