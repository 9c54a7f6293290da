// The output is ASCII: some clients decode each chunk by itself, and break on a split character.

const NAMED: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const NOT_PLAIN = /[^ !#-%'-;=?-~]/;
const IN_TEXT = /[^\t\n -%'-;=?-~]/gu;
const IN_ATTRIBUTE = /[^ !#-%'-;=?-~]/gu;
const NOT_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

export function isXmlText(text: string): boolean {
  return !NOT_XML.test(text);
}

/** What XML 1.0 cannot hold at all, as an error message may, becomes the replacement character. */
function reference(character: string): string {
  return NAMED[character] ?? `&#${isXmlText(character) ? character.codePointAt(0) : 0xfffd};`;
}

export function escapeText(text: string): string {
  return NOT_PLAIN.test(text) ? text.replace(IN_TEXT, reference) : text;
}

/** For a value between double quotes. */
export function escapeAttribute(text: string): string {
  return text.replace(IN_ATTRIBUTE, reference);
}
