// The protection that a change takes away. No interlock refuses that, so a report has to show it.

import { due, type Work } from '../../../base/index.js';
import type { Access } from '../../../datastore/index.js';
import { mayReadAll } from '../../../datastore/index.js';
import { type Cursor, firstDifference, storedChange } from '../../../yang/index.js';
import {
  CONTEXTS,
  type Direction,
  definitionOf,
  type PrefixTrie,
  prefixesNamed,
} from '../../policy/index.js';
import { readPolicyId } from '../../sr/index.js';
import { findReference, isSameReference } from '../claims/reference.js';
import { attachmentIn, type Comparison } from '../comparison.js';
import type { WeakenedInterlock } from '../report/model.js';
import { describeSrPolicy, quoted } from '../report/words.js';
import { ACCESS_CONTROL_SWITCH, INTERLOCKS } from '../sources.js';
import { ROUTE_CHANGES } from '../tables/tally.js';

const LIMITS = ROUTE_CHANGES.flatMap((harm) => [`${harm}/max-routes`, `${harm}/max-percent`]);
const PREFIX_LISTS = ['must-accept', 'must-reject'];

function describeChain(interlock: Cursor): string | undefined {
  const context = interlock.text('context');
  return context === undefined ? undefined : `context ${quoted(context)}, on ${interlock.text('direction')}`;
}

function compareLimits(before: Cursor, after: Cursor | undefined): string[] {
  return LIMITS.flatMap((leaf) => {
    const [old, current] = [before.number(leaf), after?.number(leaf)];
    if (old === undefined || (current !== undefined && current <= old)) return [];
    const name = leaf.replace('/', ' ');
    return current === undefined
      ? `${name} ${old} is dropped`
      : `${name} is raised from ${old} to ${current}`;
  });
}

/** What the interlock's own settings lose. With no `after`, that is all of them. */
function* compareSettings(before: Cursor, after: Cursor | undefined): Work<string[]> {
  const [chain, nextChain] = [describeChain(before), after && describeChain(after)];
  const lost = compareLimits(before, after);
  if (chain !== undefined && chain !== nextChain)
    lost.unshift(`it stops guarding ${chain}${nextChain === undefined ? '' : `, and guards ${nextChain}`}`);
  for (const list of PREFIX_LISTS) {
    for (const entry of before.all(list)) {
      const [prefix, kept] = [entry.text('prefix'), after?.root.follow(entry.path())];
      if (!kept) lost.push(`${list} ${prefix}${entry.flag('or-longer') ? ' or-longer' : ''} is dropped`);
      else if (entry.flag('or-longer') && !kept.flag('or-longer'))
        lost.push(`${list} ${prefix} loses or-longer`);
      if (due()) yield;
    }
  }
  for (const leaf of ['accept-only/prefix-set', 'accept-only/policy']) {
    const name = before.text(leaf);
    if (name !== undefined && name !== after?.text(leaf))
      lost.push(`${leaf.replace('/', ' ')} ${quoted(name)} is dropped`);
  }
  for (const entry of before.all('never-export-from')) {
    if (!after?.root.follow(entry.path()))
      lost.push(`never-export-from ${quoted(String(entry.value))} is dropped`);
    if (due()) yield;
  }
  for (const entry of before.all('expect')) {
    const kept = after?.root.follow(entry.path());
    const isSame = kept && !(yield* firstDifference(storedChange(entry.schema, entry.node, kept.node)));
    if (!isSame) lost.push(`expect ${quoted(entry.text('name') ?? '')} is ${kept ? 'changed' : 'dropped'}`);
    if (due()) yield;
  }
  for (const entry of before.all('must-stay-up')) {
    if (!after?.root.follow(entry.path()))
      lost.push(
        `must-stay-up is dropped for the ${describeSrPolicy({ ...readPolicyId(entry), name: undefined })}`,
      );
    if (due()) yield;
  }
  return lost;
}

function compareNeighbors(
  interlock: Cursor | undefined,
  old: readonly string[],
  current: readonly string[],
): string[] {
  const [had, has] = [new Set(old), new Set(current)];
  const dropped = current.length === 0 ? [] : old.filter((neighbor) => !has.has(neighbor));
  const isNarrowed = old.length === 0 && current.length > 0;
  const isWidened = old.length > 0 && (current.length === 0 || current.some((each) => !had.has(each)));
  const hasShare = LIMITS.some((leaf) => leaf.endsWith('percent') && interlock?.get(leaf));
  const hasPrefixes = interlock?.get('must-accept') !== undefined;
  return [
    isNarrowed && `is narrowed to the routes from ${current.join(', ')}`,
    dropped.length > 0 && `loses the routes from ${dropped.join(', ')}`,
    isWidened && hasShare && 'gains neighbors, so max-percent is a share of more routes',
    hasPrefixes &&
      old[0] !== current[0] &&
      `has unannounced prefixes tried from ${current[0] ?? 'no neighbor'}, in place of ${old[0] ?? 'no neighbor'}`,
  ].filter((each) => each !== false);
}

/** A guard sees only the routes of its context, so it loses what the context does. */
function compareRoutes(interlock: Cursor, before: Cursor, after: Cursor): string[] {
  const rib = before.text('rib');
  if (rib !== undefined && interlock.text('direction') === 'export')
    return rib === after.text('rib') ? [] : [`no longer exports the best paths of RIB ${quoted(rib)}`];
  return compareTables(interlock, before, after);
}

/** The export of a RIB sees only the routes that the RIB's contexts have. */
function* compareImports(rib: string, { before, after }: Comparison): Work<string[]> {
  const lost: string[] = [];
  for (const old of before.policy.root.all(CONTEXTS)) {
    if (due()) yield;
    if (old.text('rib') !== rib || !old.get('route-table')) continue;
    const current = after.policy.root.follow(old.path());
    const losses = current?.text('rib') === rib ? compareTables(undefined, old, current) : ['leaves it'];
    lost.push(
      ...losses.map((loss) => `in RIB ${quoted(rib)}, context ${quoted(old.text('name') ?? '')} ${loss}`),
    );
  }
  return lost;
}

function compareTables(interlock: Cursor | undefined, before: Cursor, after: Cursor): string[] {
  const [old, current] = [before.text('route-table'), after.text('route-table')];
  if (old !== undefined && current === undefined) return [`loses its route-table ${quoted(old)}`];
  const neighbors = (context: Cursor): string[] => context.values('neighbor').map(String);
  const replaced =
    old !== undefined && current !== undefined && old !== current
      ? [`gets the route-table ${quoted(current)} in place of ${quoted(old)}`]
      : [];
  const lost = old === undefined ? [] : compareNeighbors(interlock, neighbors(before), neighbors(after));
  return [...replaced, ...lost];
}

function* gainsEntries(old: PrefixTrie, current: PrefixTrie): Work<boolean> {
  for (const range of current.differencesFrom(old)) {
    if (current.hasEntry(range)) return true;
    if (due()) yield;
  }
  return false;
}

/** An `accept-only` allows whatever its set or policy does. */
function* compareReference(
  interlock: Cursor,
  { before, after, sources }: Comparison,
  access: Access,
): Work<string[]> {
  const guarded = attachmentIn(
    before,
    interlock.text('context') ?? '',
    interlock.text('direction') as Direction,
  );
  const reference = guarded && findReference(interlock, before.policy, guarded);
  if (!reference || !mayReadAll(access, sources.libraries)) return [];
  const { subject, library } = reference;
  const next = after.policy.libraries[library.model];
  if (!definitionOf(next, subject) || (yield* isSameReference(reference, after.policy))) return [];
  if (subject.kind === 'policy')
    return [`accept-only policy ${quoted(subject.name)}, or something that it uses, is changed`];
  const isWider = yield* gainsEntries(
    prefixesNamed(library, subject.name),
    prefixesNamed(next, subject.name),
  );
  return isWider ? [`accept-only prefix-set ${quoted(subject.name)} gains entries`] : [];
}

/** What an interlock that stays loses through the configuration around it. */
function* compareSurroundings(interlock: Cursor, comparison: Comparison, access: Access): Work<string[]> {
  const { before, after, sources } = comparison;
  const [oldRoot, newRoot] = [before.policy.root, after.policy.root];
  const lost = yield* compareReference(interlock, comparison, access);
  const name = interlock.text('context');
  if (name !== undefined && mayReadAll(access, sources.context(name))) {
    const [old, current] = [oldRoot.entry(CONTEXTS, name), newRoot.entry(CONTEXTS, name)];
    if (old && current && old.node !== current.node)
      lost.push(...compareRoutes(interlock, old, current).map((each) => `context ${quoted(name)} ${each}`));
    const rib =
      interlock.text('direction') === 'export' && comparison.touchesPolicy ? old?.text('rib') : undefined;
    if (rib !== undefined && mayReadAll(access, () => sources.bestPaths(rib)))
      lost.push(...(yield* compareImports(rib, comparison)));
  }
  const isSwitchedOff = oldRoot.flag(ACCESS_CONTROL_SWITCH) && !newRoot.flag(ACCESS_CONTROL_SWITCH);
  if (isSwitchedOff && mayReadAll(access, sources.accessControlSwitch))
    lost.push('access control is switched off, so any user may override or remove it');
  return lost;
}

/** As far as the reader may know. An interlock is the same if its name is. */
export function* findWeakened(comparison: Comparison, access: Access): Work<WeakenedInterlock[]> {
  const found: WeakenedInterlock[] = [];
  for (const old of comparison.before.policy.root.all(INTERLOCKS)) {
    if (due()) yield;
    if (!mayReadAll(access, [old.path()])) continue;
    const current = comparison.after.policy.root.follow(old.path());
    const loss = [
      ...(old.node === current?.node ? [] : yield* compareSettings(old, current)),
      ...(current ? yield* compareSurroundings(old, comparison, access) : []),
    ];
    if (loss.length > 0)
      found.push({ interlock: old.text('name') ?? '', change: current ? 'weakened' : 'removed', loss });
  }
  return found;
}
