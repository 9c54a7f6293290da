// RFC 8345 ids are URIs, so they are ASCII and have no blanks (RFC 3986 §2).

const LONGEST_NAME = 200;

/** Letters lose their accents, and those that are still not ASCII are percent-encoded. May be empty. */
export function toId(label: string): string {
  return label
    .slice(0, LONGEST_NAME)
    .normalize('NFKD')
    .replace(/(?<=[A-Za-z])\p{M}+/gu, '')
    .normalize('NFC')
    .split(/[^\p{L}\p{M}\p{N}_.~,+:@/=-]+/u)
    .filter((word) => word !== '')
    .map(encodeURI)
    .join('_');
}

/** Each name that occurs several times, or is reserved, gets the suffix for its place. The others stay as they are. */
export function distinct(
  names: readonly string[],
  suffix: (index: number, turn: number) => string,
  reserved: ReadonlySet<string> = new Set(),
): string[] {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  const taken = new Set([...names, ...reserved]);
  const turns = new Map<string, number>();
  return names.map((name, index) => {
    if (counts.get(name) === 1 && !reserved.has(name)) return name;
    const turn = (turns.get(name) ?? 0) + 1;
    turns.set(name, turn);
    let id = name + suffix(index, turn);
    while (taken.has(id)) id += '_';
    taken.add(id);
    return id;
  });
}
