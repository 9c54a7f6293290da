// Which blanks around a value are layout, and which are part of it.

function isSpace(code: number): boolean {
  return code === 0x20 || code === 0xa || code === 0x9;
}

/** The parser turns line ends into line feeds, so a carriage return was written on purpose. */
export function isBlank(text: string): boolean {
  for (let i = 0; i < text.length; i++) if (!isSpace(text.charCodeAt(i))) return false;
  return true;
}

export function isPadded(text: string): boolean {
  return isSpace(text.charCodeAt(0)) || isSpace(text.charCodeAt(text.length - 1));
}

/** The part of a text from its first CDATA section to its last. */
export type Verbatim = readonly [start: number, end: number];

function contentRange(text: string, [first, last]: Verbatim = [text.length, 0]): Verbatim {
  let start = 0;
  let end = text.length;
  while (start < first && isSpace(text.charCodeAt(start))) start++;
  while (end > Math.max(start, last) && isSpace(text.charCodeAt(end - 1))) end--;
  return [start, end];
}

export function trimmed(text: string): string {
  return text.slice(...contentRange(text));
}

/** Takes away the indentation of one line, or of CDATA, that has line breaks between it and both tags. */
export function withoutIndentation(text: string, verbatim?: Verbatim): string {
  if (!isPadded(text)) return text;
  const [start, end] = contentRange(text, verbatim);
  const content = text.slice(start, end);
  const isSetOff = text.slice(0, start).includes('\n') && text.includes('\n', end);
  return isSetOff && (verbatim || !content.includes('\n')) ? content : text;
}
