// The ways by which routes get to a context's chain, as flows for a proof.
import type { Work } from '../../../base/index.js';
import { type Attachment, findRib, type PolicyState, type Rib } from '../../policy/index.js';
import { type Flow, flowBetween, flowFromOrigin, flowOf } from '../../proof/index.js';

/** By a name that the same way has in another configuration. */
export type Ways = ReadonlyMap<string, Flow>;

export const NO_WAYS: Ways = new Map();
export const ORIGINATED_WAY = 'originated';

/** With more ways into an export, it pays to ask first what the export does with any best path at all. */
export const FEW_WAYS = 4;

export function nameWayFrom({ context }: Attachment): string {
  return `from ${context}`;
}

/** The RIB whose best paths a chain runs on. */
export function* findFeedingRib(
  state: PolicyState,
  attachment: Attachment | undefined,
): Work<Rib | undefined> {
  const source =
    attachment?.direction === 'export' && attachment.rib !== undefined && findRib(state, attachment.rib);
  return source ? yield* source.resolve() : undefined;
}

/** The export of a RIB gets what the RIB originates and what each of its contexts imports. `only` names some of those. */
export function* listWays(
  state: PolicyState,
  attachment: Attachment | undefined,
  only?: ReadonlySet<string>,
): Work<Ways> {
  if (!attachment || only?.size === 0) return NO_WAYS;
  const rib = yield* findFeedingRib(state, attachment);
  if (!rib) return new Map([['', flowOf(attachment)]]);
  const { imports, originated } = rib.definition;
  const wanted = only ? imports.filter((source) => only.has(nameWayFrom(source))) : imports;
  const ways = new Map(wanted.map((source) => [nameWayFrom(source), flowBetween(source, attachment)]));
  if (originated.size === 0 || (only && !only.has(ORIGINATED_WAY))) return ways;
  return ways.set(ORIGINATED_WAY, yield* flowFromOrigin(originated.values(), attachment));
}
