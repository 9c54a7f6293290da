// Text from a file or a client must not steer a terminal, reorder what it shows, or pass for a line of ours.

/** Controls, format characters (bidi and zero-width ones), lone surrogates, and line and paragraph separators. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;
const UNPRINTABLE_BUT_LAYOUT = /[^\P{Cc}\n\t]|[\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;
const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\t': '\\t' };

function escapeAsJson(character: string): string {
  return character
    .split('')
    .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .join('');
}

function escapeCharacter(character: string): string {
  const code = character.charCodeAt(0);
  if (code > 0xff) return escapeAsJson(character);
  return SHORT_ESCAPES[character] ?? `\\x${code.toString(16).padStart(2, '0')}`;
}

/**
 * Escapes a name, or a whole line that has names in it, for a terminal. The result is one line.
 * Backslashes stay as they are, so escaping twice does no harm.
 */
export function printableName(name: string): string {
  return name.replace(UNPRINTABLE, escapeCharacter);
}

/** Like `printableName`, for a line whose names are JSON strings, so that they stay valid ones. */
export function printableJsonLine(line: string): string {
  return line.replace(UNPRINTABLE, escapeAsJson);
}

/** Escapes the same characters but for newline and tab, for text that is already laid out. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE_BUT_LAYOUT, escapeCharacter);
}

/** JSON with the same characters escaped, most of which `JSON.stringify` leaves as they are. */
export function jsonText(json: object | string, indent?: number): string {
  return JSON.stringify(json, undefined, indent).replace(UNPRINTABLE_BUT_LAYOUT, escapeAsJson);
}
