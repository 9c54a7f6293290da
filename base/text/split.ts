const PART_LENGTH = 4096;

/** The index itself, or the one before if it lies within a surrogate pair. */
export function startOfCharacter(text: string, index: number): number {
  return (text.charCodeAt(index) & 0xfc00) === 0xdc00 ? index - 1 : index;
}

function* splitLongText(text: string): Generator<string> {
  for (let start = 0; start < text.length; ) {
    const end = startOfCharacter(text, start + PART_LENGTH);
    yield text.slice(start, end);
    start = end;
  }
}

/** In parts that are short enough to work on without a pause, and that each hold whole characters. */
export function splitText(text: string): Iterable<string> {
  return text.length <= PART_LENGTH ? [text] : splitLongText(text);
}
