// Reads a state's contexts and RIBs. That is done when they are asked for, and never by a commit.

import { due, SharedWork, type Work } from '../../../base/index.js';
import { type Cursor, formatPrefix, type Node, type Prefix } from '../../../yang/index.js';
import { parseRoutePrefix } from '../../routes/index.js';
import { chainOfContext, environmentOfContext, readNeighbors } from '../adapter/chains.js';
import { CONTEXTS, RIBS } from '../adapter/modules.js';
import { inBothSpellings } from '../matching/addresses.js';
import { DIRECTIONS, type Direction, type ModelName } from '../model.js';
import type { RibDefinition } from '../ribs/definition.js';
import { RibSource } from '../ribs/rib.js';
import type { PolicyState } from '../state.js';
import { type Attachment, acceptsNothing } from './attachment.js';
import { withStates } from './sources.js';
import type { TableSource } from './tables.js';

export function tableOfContext({ tables }: PolicyState, context: Cursor): TableSource | undefined {
  const name = context.text('route-table');
  return name === undefined ? undefined : tables.get(name)?.source;
}

/** What one direction of a context says, with the entry of its RIB. */
interface Settings extends Pick<Attachment, 'context' | 'chain' | 'environment' | 'rib' | 'peers'> {
  readonly model: ModelName;
  readonly ribEntry: Node | undefined;
}

/** By the context's entry. Each preview and each scrape asks for every context, and few have changed. */
const knownSettings = new WeakMap<Node, Partial<Record<Direction, Settings>>>();

function readSettings(context: Cursor, direction: Direction): Settings {
  const known = knownSettings.get(context.node) ?? {};
  const rib = known[direction] ? known[direction].rib : context.text('rib');
  const ribEntry = rib === undefined ? undefined : context.root.entry(RIBS, rib)?.node;
  if (known[direction] && known[direction].ribEntry === ribEntry) return known[direction];
  const { model, ...chain } = chainOfContext(context, direction);
  const environment = environmentOfContext(context, direction);
  const peers = inBothSpellings(readNeighbors(context));
  known[direction] = { context: context.text('name') ?? '', model, chain, environment, rib, ribEntry, peers };
  knownSettings.set(context.node, known);
  return known[direction];
}

export function attachmentOf(state: PolicyState, context: Cursor, direction: Direction): Attachment {
  const { context: name, model, chain, environment, rib, peers } = readSettings(context, direction);
  const { vrps } = state;
  const bestPaths = rib !== undefined && direction === 'export' ? findRib(state, rib) : undefined;
  const file = bestPaths ? undefined : tableOfContext(state, context);
  return {
    context: name,
    direction,
    library: state.libraries[model],
    chain,
    environment,
    rib,
    source: bestPaths ?? withStates(file, vrps, environment.localAs),
    file,
    vrps,
    neighbors: bestPaths ? [] : peers,
    peers,
  };
}

/** By context name, import before export. */
export function* attachmentsOf(state: PolicyState): Generator<Attachment, undefined> {
  for (const context of state.root.all(CONTEXTS)) {
    for (const direction of DIRECTIONS) yield attachmentOf(state, context, direction);
  }
}

/** By RIB. */
type Members = ReadonlyMap<string | undefined, readonly Cursor[]>;

interface KnownRibs {
  /** The contexts are gone through once for all RIBs. */
  readonly members: SharedWork<Members>;
  readonly sources: Map<string, RibSource>;
}

const knownRibs = new WeakMap<PolicyState, KnownRibs>();

function* groupContexts(root: Cursor): Work<Members> {
  const members = new Map<string | undefined, Cursor[]>();
  for (const context of root.all(CONTEXTS)) {
    const rib = context.text('rib');
    const group = members.get(rib) ?? [];
    members.set(rib, group);
    if (rib !== undefined) group.push(context);
    if (due()) yield;
  }
  return members;
}

function findKnownRibs(state: PolicyState): KnownRibs {
  const known = knownRibs.get(state) ?? {
    members: new SharedWork(groupContexts(state.root)),
    sources: new Map(),
  };
  knownRibs.set(state, known);
  return known;
}

/** One direction of each of a RIB's contexts, by name. */
export function* listAttachments(state: PolicyState, rib: string, direction: Direction): Work<Attachment[]> {
  const attachments: Attachment[] = [];
  for (const context of (yield* findKnownRibs(state).members.finish()).get(rib) ?? []) {
    attachments.push(attachmentOf(state, context, direction));
    if (due()) yield;
  }
  return attachments;
}

function* defineRib(state: PolicyState, name: string, entry: Cursor): Work<RibDefinition> {
  const originated = new Map<string, Prefix>();
  for (const { value } of entry.all('originate')) {
    const prefix = parseRoutePrefix(String(value));
    originated.set(formatPrefix(prefix), prefix);
    if (due()) yield;
  }
  const imports = (yield* listAttachments(state, name, 'import')).filter((each) => !acceptsNothing(each));
  return { name, localAs: entry.number('local-as') ?? 0, originated, imports, vrps: state.vrps };
}

export function findRib(state: PolicyState, name: string): RibSource | undefined {
  const { sources } = findKnownRibs(state);
  const entry = sources.has(name) ? undefined : state.root.entry(RIBS, name);
  if (entry) sources.set(name, new RibSource(name, defineRib(state, name, entry), state.countedRibs));
  return sources.get(name);
}
