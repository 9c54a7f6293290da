// A proof lets a route have any RPKI state, since tomorrow's VRPs are not known. An example is more telling if it has
// the state that today's give it, so one that does not is looked for again, with the VRPs around it.
import { due, type Work } from '../../base/index.js';
import { covers, type Prefix } from '../../yang/index.js';
import type { PrefixRange, PrefixTrie } from '../policy/index.js';
import { type Vrp, type Vrps, validateRoute } from '../rpki/index.js';
import { toTrie } from './flow.js';
import type { FlowComparison, Prover, Verdict, Witness } from './prover.js';

/** Each origin AS among them is one more thing for a proof to try. */
const MOST_VRPS = 500;
const EVERYWHERE: readonly PrefixRange[] = [
  { prefix: { family: 4, words: [0], length: 0 }, lower: 0, upper: 32 },
  { prefix: { family: 6, words: [0, 0, 0, 0], length: 0 }, lower: 0, upper: 128 },
];

/** It stops at one more than the most. */
function* listAround(vrps: Vrps, ranges: Iterable<PrefixRange>): Work<Vrp[]> {
  const found: Vrp[] = [];
  for (const { prefix } of ranges) {
    for (const vrp of vrps.around(prefix)) if (found.push(vrp) > MOST_VRPS) return found;
    if (due()) yield;
  }
  return found;
}

function narrow(range: PrefixRange, to: Prefix): PrefixRange[] {
  const prefix = covers(range.prefix, to) ? to : covers(to, range.prefix) ? range.prefix : undefined;
  const lower = Math.max(range.lower, prefix?.length ?? 0);
  return prefix && lower <= range.upper ? [{ prefix, lower, upper: range.upper }] : [];
}

/** A part of the witness's ranges with few enough VRPs: the longest of the first that they have. */
function* findNeighbourhood(vrps: Vrps, { ranges }: Witness): Work<PrefixTrie> {
  const first = (yield* listAround(vrps, ranges)).toSorted((a, b) => b.prefix.length - a.prefix.length);
  return yield* toTrie(
    first.slice(0, MOST_VRPS / 10).flatMap(({ prefix }) => ranges.flatMap((range) => narrow(range, prefix))),
  );
}

function agrees(vrps: Vrps, { route, before, after }: Witness): boolean {
  const { rpki } = route.attributes;
  const localAs = (after.steps[0] ?? before.steps[0])?.stage.environment.localAs;
  return rpki === undefined || validateRoute(vrps, route, localAs).attributes.rpki === rpki;
}

/** The same question as the witness answers, among the routes that have the state which the VRPs give them. */
export async function askWithVrps(
  prover: Prover,
  comparison: FlowComparison,
  witness: Witness,
  vrps: Vrps,
): Promise<Verdict> {
  if (agrees(vrps, witness)) return { witnesses: [witness], doubt: undefined };
  const { job } = prover;
  const all = await job.run(listAround(vrps, comparison.within ?? EVERYWHERE));
  const isWhole = all.length <= MOST_VRPS;
  const within = isWhole ? comparison.within : await job.run(findNeighbourhood(vrps, witness));
  const near = isWhole ? all : await job.run(listAround(vrps, within ?? []));
  const verdict = await prover.compare({
    ...comparison,
    within,
    vrps: near,
    changes: [witness.change],
    most: 1,
  });
  const witnesses = verdict.witnesses.filter((each) => agrees(vrps, each));
  const isSettled = isWhole && witnesses.length === verdict.witnesses.length;
  const unsettled = `a route was found only as ${witness.route.attributes.rpki}, and too many VRPs overlap the prefixes to tell whether one is`;
  return { witnesses, doubt: witnesses.length > 0 || isSettled ? verdict.doubt : unsettled };
}

/** As `Prover.compare`, but each witness is in the state that the VRPs give it, if there is such a one. */
export async function compareWithExamples(
  prover: Prover,
  comparison: FlowComparison,
  load: () => Promise<Vrps | undefined>,
): Promise<Verdict> {
  const verdict = await prover.compare(comparison);
  const vrps = verdict.witnesses.some(({ route }) => route.attributes.rpki) && (await load());
  if (!vrps) return verdict;
  const witnesses: Witness[] = [];
  for (const witness of verdict.witnesses) {
    // Each witness is to other prefixes, and stays so.
    const within =
      verdict.witnesses.length > 1 ? await prover.job.run(toTrie(witness.ranges)) : comparison.within;
    witnesses.push(
      (await askWithVrps(prover, { ...comparison, within }, witness, vrps)).witnesses[0] ?? witness,
    );
  }
  return { ...verdict, witnesses };
}
