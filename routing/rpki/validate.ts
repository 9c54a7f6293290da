// Gives routes their RPKI state.
import { due, type Work } from '../../base/index.js';
import type { Prefix } from '../../yang/index.js';
import {
  type AsPath,
  type Attributes,
  draftOf,
  type Route,
  type RouteTable,
  RPKI_STATES,
  type RpkiState,
} from '../routes/index.js';
import type { Vrps } from './vrps.js';

/** Stand for an origin AS: the NONE of RFC 6811 §2, and a local AS that was not given. */
const NONE = -1;
const UNKNOWN = -2;

/** RFC 6811 §2. */
function findOrigin(path: AsPath, localAs: number | undefined): number {
  const last = path.at(-1);
  if (typeof last === 'number') return last;
  return last?.kind === 'set' ? NONE : (localAs ?? UNKNOWN);
}

function findState(vrps: Vrps, prefix: Prefix, origin: number): RpkiState | undefined {
  const state = vrps.stateOf(prefix, origin < 0 ? undefined : origin);
  return origin === UNKNOWN && state === 'invalid' ? undefined : state;
}

function withState(attributes: Attributes, state: RpkiState | undefined): Attributes {
  const draft = draftOf(attributes);
  draft.rpki = state;
  return draft;
}

/**
 * The route with `rpki` set. One case has no answer, and leaves it undefined: a VRP covers a route that
 * started in the local AS, and `localAs` is not given. A condition on that route's state then fails.
 */
export function validateRoute(vrps: Vrps, route: Route, localAs: number | undefined): Route {
  const { prefix, attributes } = route;
  const state = findState(vrps, prefix, findOrigin(attributes.asPath, localAs));
  return { prefix, attributes: withState(attributes, state) };
}

/** The same routes in the same order, each as `validateRoute` gives it. Routes in one state still share attributes. */
export function* validateTable(vrps: Vrps, table: RouteTable, localAs: number | undefined): Work<RouteTable> {
  const { prefixIds, attributeIds, attributeSets } = table;
  const origins = new Float64Array(attributeSets.length);
  for (const [id, { asPath }] of attributeSets.entries()) {
    origins[id] = findOrigin(asPath, localAs);
    if (due()) yield;
  }
  const slotsPerSet = RPKI_STATES.length + 1;
  /** By old set and state: one more than the new set's id, or 0 until a route needs it. */
  const slots = new Uint32Array(attributeSets.length * slotsPerSet);
  const newSets: Attributes[] = [];
  const newIds = new Uint32Array(table.size);
  let lastOrigin = NONE;
  let state: RpkiState | undefined;
  for (let index = 0; index < newIds.length; index++) {
    const id = attributeIds[index] ?? 0;
    const origin = origins[id] ?? NONE;
    // The routes to one prefix stand together, and nearly always have one origin.
    if (index === 0 || prefixIds[index] !== prefixIds[index - 1] || origin !== lastOrigin)
      state = findState(vrps, table.prefixAt(index), origin);
    lastOrigin = origin;
    const slot = id * slotsPerSet + (state ? RPKI_STATES.indexOf(state) + 1 : 0);
    slots[slot] ||= newSets.push(withState(table.attributesAt(index), state));
    newIds[index] = (slots[slot] ?? 0) - 1;
    if (due()) yield;
  }
  return table.derive(prefixIds, newIds, newSets);
}
