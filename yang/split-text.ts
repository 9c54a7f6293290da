const PART_LENGTH = 4096;

function* splitLongText(text: string): Generator<string> {
  for (let start = 0; start < text.length; ) {
    const cutsPair = (text.charCodeAt(start + PART_LENGTH) & 0xfc00) === 0xdc00;
    const end = start + PART_LENGTH + Number(cutsPair);
    yield text.slice(start, end);
    start = end;
  }
}

/** In parts that are short enough to work on without a pause, and that each hold whole characters. */
export function splitText(text: string): Iterable<string> {
  return text.length <= PART_LENGTH ? [text] : splitLongText(text);
}
