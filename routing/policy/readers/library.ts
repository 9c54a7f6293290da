// Brings a library up to date with a change, reading only what has changed.

import { due, forEachDifference, SortedMap, type Work } from '../../../base/index.js';
import type { Change, Cursor, Entries, Report } from '../../../yang/index.js';
import { compareValues, findChild, limitsOf, type Value } from '../../../yang/index.js';
import { updatedMap } from '../../shared/index.js';
import { memberBytes, statementBytes } from '../compiled-size.js';
import { parseMember } from '../matching/members.js';
import type {
  AsPathDialect,
  Library,
  Member,
  MemberSet,
  MemberSetKind,
  Policy,
  Statement,
} from '../model.js';
import { changedEntries, nameOf } from './changes.js';
import { optionOf } from './parts.js';
import { updatePrefixSets } from './prefix-sets.js';
import { attempt, type ModelReader, POLICIES, type SetLayout, STATEMENTS } from './reader.js';
import { readStatement } from './statement.js';

/** It holds the entries and no cursor, which would keep the whole tree of its commit alive. */
function namesIn(entries: Entries | undefined): Policy['order'] {
  return function* () {
    for (const [name] of entries ?? []) yield String(name);
  };
}

function statementEntries(policy: Cursor): Entries | undefined {
  const parent = policy.get('statements');
  const list = parent && findChild(parent.schema, 'statement');
  return list && (parent.slot(list) as Entries | undefined);
}

function* allAsNew(entries: Iterable<Cursor>): Generator<Pick<Change, 'cursor' | 'after'>> {
  for (const cursor of entries) yield { cursor, after: cursor };
}

function* bytesGained<T extends MemberSet | Policy>(
  before: SortedMap<string, T>,
  after: SortedMap<string, T>,
): Work<number> {
  let bytes = 0;
  yield* forEachDifference(before, after, (was, is) => {
    bytes += (is?.compiledBytes ?? 0) - (was?.compiledBytes ?? 0);
  });
  return bytes;
}

class LibraryUpdate {
  constructor(
    private readonly reader: ModelReader,
    private readonly report: Report,
  ) {}

  *library(root: Change, before: Library): Work<Library> {
    const prefixSets = yield* updatePrefixSets(root, before.prefixSets, this.reader, this.report);
    const memberSets = new Map(before.memberSets);
    for (const [kind, layout] of this.reader.sets) {
      const sets = memberSets.get(kind) ?? new SortedMap<string, MemberSet>();
      const changes = yield* changedEntries(root, layout.list);
      memberSets.set(
        kind,
        yield* updatedMap(sets, changes, (set, old) => this.memberSet(kind, layout, set, old)),
      );
    }
    const changes = yield* changedEntries(root, POLICIES);
    const policies = yield* updatedMap(before.policies, changes, (policy, old) => this.policy(policy, old));
    let compiledBytes = before.compiledBytes + (yield* bytesGained(before.policies, policies));
    for (const [kind, sets] of memberSets)
      compiledBytes += yield* bytesGained(before.memberSets.get(kind) ?? new SortedMap(), sets);
    return { ...before, prefixSets, memberSets, policies, compiledBytes };
  }

  private *memberSet(
    kind: MemberSetKind,
    layout: SetLayout,
    change: Change,
    previous?: MemberSet,
  ): Work<MemberSet> {
    const dialect = (layout.dialect && change.cursor.text(layout.dialect)) as AsPathDialect | undefined;
    // In another dialect, every member has to be read again.
    const old = previous?.dialect === dialect ? previous : undefined;
    const entries =
      old === previous
        ? yield* changedEntries(change, layout.members)
        : allAsNew(change.cursor.all(layout.members));
    const members = old?.members.clone() ?? new SortedMap<Value, Member>(undefined, compareValues);
    let patternCount = old?.patternCount ?? 0;
    let compiledBytes = old?.compiledBytes ?? 0;
    const read = ({ value, schema }: Cursor): Member =>
      parseMember(kind, value, this.reader.model, limitsOf(schema), dialect);
    for (const { cursor, after } of entries) {
      const former = members.get(cursor.value);
      if (former?.kind === 'pattern') patternCount--;
      const member = after && attempt(after, read, this.report);
      if (member) members.set(cursor.value, member);
      else members.delete(cursor.value);
      if (member?.kind === 'pattern') patternCount++;
      compiledBytes += memberBytes(member) - memberBytes(former);
      // One pattern may be long enough to fill a slice.
      if (member?.kind === 'pattern' || due()) yield;
    }
    const option = layout.option ? optionOf(change.cursor, layout.option) : 'any';
    return { name: nameOf(change), members, patternCount, compiledBytes, option, dialect };
  }

  private *policy(change: Change, old: Policy | undefined): Work<Policy> {
    const statements = old?.statements.clone() ?? new SortedMap<string, Statement>();
    let compiledBytes = old?.compiledBytes ?? 0;
    for (const entry of yield* changedEntries(change, STATEMENTS)) {
      const { before, after } = entry;
      compiledBytes -= statementBytes(statements.get(nameOf(entry)));
      if (!after) statements.delete(nameOf(entry));
      else if (before?.node !== after.node)
        statements.set(nameOf(entry), readStatement(after, this.reader, this.report));
      compiledBytes += statementBytes(statements.get(nameOf(entry)));
      if (due()) yield;
    }
    return {
      name: nameOf(change),
      statements,
      compiledBytes,
      order: namesIn(statementEntries(change.cursor)),
    };
  }
}

/** `change` is that of the whole tree. What is wrong is reported and left out. */
export function* updateLibrary(
  change: Change,
  before: Library,
  reader: ModelReader,
  report: Report,
): Work<Library> {
  const root = change.at(reader.root).next().value;
  return root ? yield* new LibraryUpdate(reader, report).library(root, before) : before;
}
