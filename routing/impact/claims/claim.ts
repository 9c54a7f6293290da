// An interlock's standing claims. Each says that the ways into a chain let no route through, or none of some kind.
import type { Work } from '../../../base/index.js';
import type { Cursor, Node } from '../../../yang/index.js';
import type { Attachment, Direction, PolicyState, PrefixTrie } from '../../policy/index.js';
import {
  type Flow,
  type FlowComparison,
  flowBetween,
  flowsOfAnyPath,
  type Prover,
  parseRange,
  toTrie,
} from '../../proof/index.js';
import { attachmentIn } from '../comparison.js';
import { quoted } from '../report/words.js';
import { excusing, findReference, type Reference } from './reference.js';
import { FEW_WAYS, listWays, NO_WAYS, type Ways } from './ways.js';

const CLAIM_GUARDS = ['must-reject', 'accept-only', 'never-export-from'] as const;
export type ClaimGuard = (typeof CLAIM_GUARDS)[number];

export interface Claim {
  readonly guard: ClaimGuard;
  readonly guarded: Attachment;
  readonly ways: Ways;
  readonly within: PrefixTrie | undefined;
  readonly reference: Reference | undefined;
}

export function listGuards(interlock: Cursor): ClaimGuard[] {
  return CLAIM_GUARDS.filter((guard) => interlock.get(guard)?.implicit === false);
}

/** `never-export-from` is about the export, whichever chain the interlock's other guards are about. */
function directionOf(interlock: Cursor, guard: ClaimGuard): Direction {
  return guard === 'never-export-from' ? 'export' : (interlock.text('direction') as Direction);
}

/** By the interlock's entry. The proving thread keeps a set for as long as it is the same object. */
const rejectedPrefixes = new WeakMap<Node, PrefixTrie>();

function* listRanges(interlock: Cursor): Generator<ReturnType<typeof parseRange>> {
  for (const entry of interlock.all('must-reject'))
    yield parseRange(entry.text('prefix') ?? '', entry.flag('or-longer'));
}

function* readRejected(interlock: Cursor): Work<PrefixTrie> {
  const prefixes = rejectedPrefixes.get(interlock.node) ?? (yield* toTrie(listRanges(interlock)));
  rejectedPrefixes.set(interlock.node, prefixes);
  return prefixes;
}

/** The way from each of these contexts, whether or not a RIB joins the two. */
export function listWaysFrom(
  state: PolicyState,
  sources: Iterable<string>,
  exit: Attachment | undefined,
): Ways {
  if (!exit) return NO_WAYS;
  const imports = Array.from(sources, (name) => attachmentIn({ policy: state }, name, 'import') ?? []).flat();
  return new Map(imports.map((source) => [source.context, flowBetween(source, exit)]));
}

export function findGuarded(interlock: Cursor, guard: ClaimGuard, policy: PolicyState): Attachment {
  return attachmentIn(
    { policy },
    interlock.text('context') ?? '',
    directionOf(interlock, guard),
  ) as Attachment;
}

/** The interlock is one of the state's own. `only` is as `listWays` takes it. */
export function* readClaim(
  interlock: Cursor,
  guard: ClaimGuard,
  state: PolicyState,
  only?: ReadonlySet<string>,
): Work<Claim> {
  const guarded = findGuarded(interlock, guard, state);
  const plain = { guard, guarded, within: undefined, reference: undefined };
  if (guard === 'never-export-from')
    return { ...plain, ways: listWaysFrom(state, interlock.values(guard).map(String), guarded) };
  const ways = yield* listWays(state, guarded, only);
  if (guard === 'must-reject') return { ...plain, ways, within: yield* readRejected(interlock) };
  const reference = findReference(interlock, state, guarded) as Reference;
  return { ...plain, ways: excusing(ways, reference), reference };
}

/** The question whose answers break the claim on one way, and did not on the way that was there before. */
export function askForBreach({ within }: Claim, after: Flow, before?: Flow): FlowComparison {
  return { before, after, within, changes: ['newly-accepted'], most: 1 };
}

/** A short cut for many ways: the export alone keeps the claim, whatever the imports give it. */
export async function holdsForAnyPath(
  claim: Claim,
  flows: readonly Flow[],
  prover: Prover,
): Promise<boolean> {
  if (flows.length <= FEW_WAYS) return false;
  return prover.refutes(flowsOfAnyPath(flows[0] as Flow).map((flow) => askForBreach(claim, flow)));
}

/** The routes that break it, to follow "accepts". */
export function describeBreach(
  { guard, reference }: Pick<Claim, 'guard' | 'reference'>,
  from: string | undefined,
): string {
  if (guard === 'must-reject') return 'routes that it must reject';
  if (guard === 'never-export-from')
    return `routes from context ${quoted(from ?? '')}, which it must never export`;
  const { kind, name = '' } = reference?.subject ?? {};
  return kind === 'prefix'
    ? `routes outside prefix-set ${quoted(name)}`
    : `routes that policy ${quoted(name)} does not accept`;
}
