// SVG markup, and the look that all parts of a drawing share.
import { printableName } from '../../../base/index.js';
import { escapeAttribute, escapeText } from '../../../yang/index.js';

type Attributes = Readonly<Record<string, string | number | undefined>>;

export const INK = '#1f2937';
export const FAINT_INK = '#5b6472';
export const LINK_GREY = '#c3c9d2';
export const FAILURE_RED = '#d11a2a';
export const PAPER = '#ffffff';

/** No red, which means failure. Each path also has a number, for those who cannot tell these apart. */
export const PATH_COLORS = [
  '#0b6fd0',
  '#e07b00',
  '#0a9160',
  '#9440d3',
  '#e0529c',
  '#00a0b8',
  '#8a5a2b',
  '#859900',
  '#27348b',
  '#64748b',
] as const;

export const FONT_FAMILY = 'Helvetica, Arial, Liberation Sans, sans-serif';
export const FONT_SIZE = 13;

export function rounded(value: number): number {
  return Math.round(value * 10) / 10;
}

/** `content` is markup. */
export function tag(name: string, attributes: Attributes, ...content: string[]): string {
  const written = Object.entries(attributes).map(([key, value]) => {
    if (value === undefined) return '';
    return ` ${key}="${typeof value === 'number' ? rounded(value) : escapeAttribute(value)}"`;
  });
  return `<${name}${written.join('')}${content.length > 0 ? `>${content.join('')}</${name}>` : '/>'}`;
}

/** `y` is the middle of the line. */
export function text(words: string, x: number, y: number, attributes: Attributes = {}): string {
  return tag('text', { x, y: y + FONT_SIZE * 0.35, ...attributes }, escapeText(printableName(words)));
}

export function tooltip(...lines: readonly string[]): string {
  return tag('title', {}, escapeText(lines.map(printableName).join('\n')));
}

/** In ems. The reader's font is not known, so these err on the wide side. */
function characterWidth(character: string): number {
  if (/[^ -\u052f]|[MWmw@%]/.test(character)) return 1;
  if (/[ .,:;()ijlftrI-]/.test(character)) return 0.36;
  return /\p{Lu}/u.test(character) ? 0.74 : 0.6;
}

export function textWidth(words: string): number {
  return [...words].reduce((sum, character) => sum + characterWidth(character), 0) * FONT_SIZE;
}

/** Cuts out the middle, since names that are alike tend to differ at the end. */
export function shortened(words: string, most: number): string {
  const characters = [...printableName(words)];
  if (characters.length <= most) return characters.join('');
  const tail = Math.floor(most / 3);
  return `${characters.slice(0, most - tail - 1).join('')}…${characters.slice(-tail).join('')}`;
}
