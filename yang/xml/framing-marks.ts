// The framing of RFC 6242 §4, in messages that were saved from a session.

const END_OF_MESSAGE = /\]\]>\]\]>/g;
const DECLARATION = /<\?xml(?<=(^|\]\]>\]\]>|<\/(\w+:)?(rpc|rpc-reply|hello)>)\s*<\?xml)\s[^<>]*\?>/g;
const FIRST_CHUNK = /#(?<=(^|\]\]>\]\]>)\s*#)\d+\r?\n(?=\s*<)/;
const CHUNK_MARK = /(?:^|\r?\n)#(?:\d+\r?\n|#(?=[\r\n]|$))/g;
const AFTER_END_TAG = /(<\/[^<>]+>|\/>)\s*$/;
/** How far back the end tag before a mark is looked for. */
const LONGEST_TAG = 500;

const blanked = (text: string): string => text.replace(/[^\r\n]/g, ' ');

/** Whether the text starts with the mark of a chunk. */
export function isChunked(text: string): boolean {
  return /^\s*#\d+\r?\n\s*</.test(text);
}

/** A terminal may have turned each line feed into CRLF. */
function hasSize(chunk: string, size: number): boolean {
  return [chunk, chunk.replaceAll('\r\n', '\n')].some((each) => Buffer.byteLength(each) === size);
}

/**
 * A mark between elements becomes blanks. Elsewhere it may split a name or a value, or be a line of a value,
 * so it goes only if the chunk before it has the size that was announced.
 */
function withoutChunkMarks(text: string, refuse: (message: string) => never): string {
  let chunkStart = 0;
  let size = 0;
  let hasKeptMark = false;
  const joined = text.replace(CHUNK_MARK, (mark: string, offset: number) => {
    const before = text.slice(Math.max(chunkStart, offset - LONGEST_TAG), offset);
    const isBetweenElements = size === 0 || AFTER_END_TAG.test(before);
    const isDue = offset - chunkStart <= 2 * size && hasSize(text.slice(chunkStart, offset), size);
    if (!isDue && (hasKeptMark || !isBetweenElements)) {
      hasKeptMark = true;
      return mark;
    }
    hasKeptMark = false;
    chunkStart = offset + mark.length;
    size = Number(/\d+/.exec(mark)?.[0] ?? 0);
    return isBetweenElements ? blanked(mark) : '';
  });
  if (hasKeptMark)
    refuse('The chunks of the saved message do not have their sizes. Remove marks such as "#123" by hand.');
  return joined;
}

/** What is left is the messages, one after the other. */
export function withoutFraming(text: string, refuse: (message: string) => never): string {
  const hasEndMarks = text.includes(']]>]]>');
  if (!hasEndMarks && !isChunked(text)) return text;
  const start = text.search(FIRST_CHUNK);
  const joined = start < 0 ? text : text.slice(0, start) + withoutChunkMarks(text.slice(start), refuse);
  return joined.replace(DECLARATION, blanked).replace(END_OF_MESSAGE, blanked);
}
