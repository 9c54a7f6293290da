import { due, type Work } from '../../../base/index.js';
import type { Change, Cursor, Report } from '../../../yang/index.js';
import { addressBits } from '../../../yang/index.js';
import { type PrefixRange, PrefixTrie, PrefixTrieDraft } from '../matching/prefix-trie.js';
import type { Library, PrefixMode, PrefixSet } from '../model.js';
import { changedEntries, nameOf } from './changes.js';
import { attempt, type ModelReader, PREFIX_SETS } from './reader.js';

const NO_SET: PrefixSet = { modes: [], prefixes: PrefixTrie.EMPTY };
const FAMILIES = [4, 6] as const;

function modeOf(set: Cursor, reader: ModelReader): PrefixMode {
  return (set.text(reader.prefixMode)?.toLowerCase() ?? 'unspecified') as PrefixMode;
}

function allows(mode: PrefixMode, family: 4 | 6): boolean {
  return mode !== (family === 4 ? 'ipv6' : 'ipv4');
}

/** What RFC 9067 §7.2 demands in prose alone. */
function checked(range: PrefixRange, mode: PrefixMode): PrefixRange {
  const { prefix, lower, upper } = range;
  const longest = addressBits(prefix.family);
  if (!allows(mode, prefix.family)) {
    throw new SyntaxError(`An IPv${prefix.family} prefix cannot be in a set whose mode is ${mode}.`);
  }
  if (lower < prefix.length) {
    throw new SyntaxError(
      `The lower mask length ${lower} is less than the prefix's own length ${prefix.length}.`,
    );
  }
  if (upper > longest) {
    throw new SyntaxError(
      `The upper mask length ${upper} is more than the ${longest} bits of an IPv${prefix.family} address.`,
    );
  }
  return range;
}

function* updateEntries(
  change: Change,
  mode: PrefixMode,
  from: PrefixTrie,
  reader: ModelReader,
  report: Report,
): Work<PrefixTrie> {
  const draft = new PrefixTrieDraft(from);
  const read = (entry: Cursor): PrefixRange => checked(reader.rangeOf(entry), mode);
  // An entry is all keys, so one that is in both versions means the same in both.
  for (const { before, after } of yield* changedEntries(change, reader.prefixList)) {
    const added = after && !before ? attempt(after, read, report) : undefined;
    if (added) draft.add(added);
    if (before && !after) draft.delete(reader.rangeOf(before));
    if (due()) yield;
  }
  const prefixes = draft.finish();
  const isNewMode = change.before && modeOf(change.before, reader) !== mode;
  if (isNewMode && FAMILIES.some((family) => !allows(mode, family) && prefixes.has(family))) {
    yield* recheckKept(change, reader, (entry) => attempt(entry, read, report));
  }
  return prefixes;
}

function* recheckKept({ before, after }: Change, reader: ModelReader, check: (entry: Cursor) => void): Work {
  for (const entry of after?.all(reader.prefixList) ?? []) {
    if (before?.entry(reader.prefixList, ...(entry.path().at(-1)?.keys ?? []))) check(entry);
    if (due()) yield;
  }
}

function withoutMode(prefixes: PrefixTrie, mode: PrefixMode): PrefixTrie {
  const draft = new PrefixTrieDraft(prefixes);
  for (const family of FAMILIES) if (allows(mode, family)) draft.clear(family);
  return draft.finish();
}

function* updateSet(change: Change, old: PrefixSet, reader: ModelReader, report: Report): Work<PrefixSet> {
  const was = change.before && modeOf(change.before, reader);
  const others = old.modes.filter((mode) => mode !== was);
  const mode = modeOf(change.cursor, reader);
  if (!change.after) return { modes: others, prefixes: withoutMode(old.prefixes, mode) };
  const prefixes = yield* updateEntries(change, mode, old.prefixes, reader, report);
  return { modes: others.concat(mode).sort(), prefixes };
}

/** `change` is that of the model's root. */
export function* updatePrefixSets(
  change: Change,
  before: Library['prefixSets'],
  reader: ModelReader,
  report: Report,
): Work<Library['prefixSets']> {
  let sets = before;
  for (const entry of yield* changedEntries(change, PREFIX_SETS)) {
    if (sets === before) sets = before.clone();
    const name = nameOf(entry);
    const set = yield* updateSet(entry, sets.get(name) ?? NO_SET, reader, report);
    if (set.modes.length > 0) sets.set(name, set);
    else sets.delete(name);
    if (due()) yield;
  }
  return sets;
}
