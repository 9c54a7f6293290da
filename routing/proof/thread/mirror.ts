// Keeps track of the sets and policies that a proving thread has. They are immutable, so each is sent once, and a prefix
// set that a commit has changed is sent as a patch to its last version.
import { due, type Work } from '../../../base/index.js';
import {
  type Chain,
  compileChain,
  definitionOf,
  type Library,
  type MemberSet,
  type Policy,
  type PrefixRange,
  type PrefixSet,
  type PrefixTrie,
  type Program,
  statementsOf,
  subjectKey,
  subjectsOf,
  writeRows,
} from '../../policy/index.js';
import type { Definition } from '../question.js';
import type { Request } from './messages.js';

const MOST_CHANGED = 1000;
const MOST_IN_PATCH = 20_000;

/** Undefined if there are more. */
function* takeUpTo<T>(most: number, items: Iterable<T>): Work<T[] | undefined> {
  const taken: T[] = [];
  for (const item of items) {
    if (taken.push(item) > most) return undefined;
    if (due()) yield;
  }
  return taken;
}

function* listAround(prefixes: PrefixTrie, changed: Iterable<PrefixRange>): Generator<PrefixRange> {
  for (const { prefix } of changed) yield* prefixes.around(prefix);
}

export class Mirror {
  private readonly ids = new WeakMap<object, number>();
  private readonly programs = new WeakMap<Program, ReadonlyMap<string, number>>();
  /** By the prefixes in question, and the set. */
  private readonly parts = new WeakMap<PrefixTrie, WeakMap<PrefixTrie, { readonly id?: number }>>();
  /** By name: the prefix set that was last sent. */
  private readonly latest = new Map<string, WeakRef<PrefixTrie>>();
  private readonly collected = new FinalizationRegistry<{ id: number; name?: string | undefined }>(
    ({ id, name }) => {
      this.forgotten.push(id);
      if (name !== undefined && !this.latest.get(name)?.deref()) this.latest.delete(name);
    },
  );
  private definitions: [number, Definition][] = [];
  private forgotten: number[] = [];
  private count = 0;

  /** What the thread must be told before its next question. */
  takeNews(): Pick<Request, 'definitions' | 'forgotten'> {
    const { definitions, forgotten } = this;
    [this.definitions, this.forgotten] = [[], []];
    return { definitions, forgotten };
  }

  /** Sets of one name are taken for versions of each other. */
  *prefixes(prefixes: PrefixTrie, name: string): Work<number> {
    const base = this.latest.get(name)?.deref();
    const id = this.ids.get(prefixes) ?? this.define(prefixes, yield* this.describe(prefixes, base), name);
    if (base !== prefixes) this.latest.set(name, new WeakRef(prefixes));
    return id;
  }

  *members(set: MemberSet): Work<number> {
    const known = this.ids.get(set);
    if (known !== undefined) return known;
    const members = (yield* takeUpTo(Number.POSITIVE_INFINITY, set.members.values())) ?? [];
    return this.define(set, { members, option: set.option });
  }

  /**
   * The policies and sets that a chain uses. For a question about a few prefixes, a large set that the thread lacks is
   * sent only in part. Throws an `EvaluationError` if the chain cannot be compiled.
   */
  *chain(library: Library, chain: Chain, within?: PrefixTrie): Work<ReadonlyMap<string, number>> {
    const program = yield* compileChain(library, chain);
    const known = this.programs.get(program);
    if (known) return known;
    const definitions = new Map<string, number>();
    let isWhole = true;
    for (const subject of subjectsOf(program)) {
      const key = subjectKey(subject);
      if (due()) yield;
      if (definitions.has(key)) continue;
      const definition = definitionOf(library, subject) as Policy | MemberSet | PrefixSet;
      const part =
        within && 'prefixes' in definition ? yield* this.clip(definition.prefixes, within) : undefined;
      definitions.set(key, part ?? (yield* this.whole(definition, subject.name)));
      isWhole &&= part === undefined;
    }
    if (isWhole) this.programs.set(program, definitions);
    return definitions;
  }

  private *whole(definition: Policy | MemberSet | PrefixSet, name: string): Work<number> {
    if ('prefixes' in definition) return yield* this.prefixes(definition.prefixes, `set ${name}`);
    if ('members' in definition) return yield* this.members(definition);
    const known = this.ids.get(definition);
    if (known !== undefined) return known;
    const statements = (yield* takeUpTo(Number.POSITIVE_INFINITY, statementsOf(definition))) ?? [];
    return this.define(definition, { statements });
  }

  /** The entries that overlap `within`, if the set is large and those are few. */
  private *clip(prefixes: PrefixTrie, within: PrefixTrie): Work<number | undefined> {
    const parts = this.parts.get(within) ?? new WeakMap<PrefixTrie, { readonly id?: number }>();
    this.parts.set(within, parts);
    if (this.ids.has(prefixes) || parts.has(prefixes)) return parts.get(prefixes)?.id;
    const isLarge = (yield* takeUpTo(MOST_CHANGED, prefixes)) === undefined;
    const around = isLarge ? yield* takeUpTo(MOST_CHANGED, listAround(prefixes, within)) : undefined;
    const part: { id?: number } = {};
    if (around) part.id = this.define(part, { rows: yield* writeRows(around) });
    parts.set(prefixes, part);
    return part.id;
  }

  private *describe(prefixes: PrefixTrie, base: PrefixTrie | undefined): Work<Definition> {
    const changed = base && (yield* takeUpTo(MOST_CHANGED, prefixes.differencesFrom(base)));
    const added = new Set(changed?.filter((range) => prefixes.hasEntry(range)));
    const removed = changed?.filter((range) => !added.has(range));
    const around = removed && (yield* takeUpTo(MOST_IN_PATCH, listAround(prefixes, removed)));
    if (!base || !removed || !around) return { rows: yield* writeRows(prefixes) };
    const rows = yield* writeRows([...added, ...around]);
    return { rows, removed: yield* writeRows(removed), base: this.ids.get(base) ?? -1 };
  }

  private define(source: object, definition: Definition, name?: string): number {
    const id = this.count++;
    this.ids.set(source, id);
    this.collected.register(source, { id, name });
    this.definitions.push([id, definition]);
    return id;
  }
}
