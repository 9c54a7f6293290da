import { groupBy } from '../../../base/index.js';
import { addressBits } from '../../../yang/index.js';
import type { Vrp } from '../../rpki/index.js';
import { type Bdd, not } from '../logic/bdd.js';
import { originatedBy } from '../theories/path-machines.js';
import { SymbolicRoute } from './route.js';
import type { Universe } from './universe.js';

/** The routes that arrive in the state that these VRPs give them (RFC 6811 §2). */
export function agreesWithVrps(universe: Universe, vrps: readonly Vrp[], localAs: number | undefined): Bdd {
  const { arena, prefixes } = universe;
  const route = new SymbolicRoute(universe);
  const isWithin = (some: readonly Vrp[], longest: (vrp: Vrp) => number): Bdd =>
    prefixes.isIn(
      prefixes.space.fromRanges(
        some.map((vrp) => ({ prefix: vrp.prefix, lower: vrp.prefix.length, upper: longest(vrp) })),
      ),
    );
  const byOrigin = groupBy(
    vrps.filter(({ as }) => as !== 0),
    ({ as }) => as,
  );
  const isValid = arena.any(
    Array.from(byOrigin, ([as, own]) =>
      arena.and(
        isWithin(own, ({ maxLength }) => maxLength),
        route.hasPath(originatedBy(as, localAs)),
      ),
    ),
  );
  const isCovered = isWithin(vrps, ({ prefix }) => addressBits(prefix.family));
  return arena.any([
    arena.all([route.isOneOf('rpki', ['valid']), isValid]),
    arena.all([route.isOneOf('rpki', ['invalid']), isCovered, not(isValid)]),
    arena.all([route.isOneOf('rpki', ['not-found']), not(isCovered)]),
  ]);
}
