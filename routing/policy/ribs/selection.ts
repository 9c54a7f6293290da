// Runs the imports of a RIB, and has the best of their paths chosen.

import { inTurns, type Work } from '../../../base/index.js';
import { assessPath, Candidates, type Selection } from '../../rib/index.js';
import { type Attributes, Column, type RouteTable } from '../../routes/index.js';
import { COST_PER_TURN, Evaluator, type Outcome } from '../engine/evaluate.js';
import { type Counts, evaluateTable } from '../engine/evaluate-table.js';
import { compileChain, type Program } from '../engine/program.js';
import { inContext, type Offer, ORIGINATOR, PathMaker } from './paths.js';

const ROUTES_PER_TURN = 16_384;

/** One offer's part in a selection. Its standings have the ids from `firstId` on. */
class Contribution {
  /** By standing: a route that has it. */
  private readonly examples = new Column();

  private constructor(
    private readonly offer: Offer,
    private readonly paths: PathMaker,
    private readonly firstId: number,
  ) {}

  static *of(offer: Offer, firstId: number): Work<Contribution> {
    return new Contribution(offer, yield* PathMaker.of(offer), firstId);
  }

  get endId(): number {
    return this.firstId + this.examples.length;
  }

  *addTo(candidates: Candidates): Work<Counts> {
    const { offer, paths, examples, firstId } = this;
    const { routes, attachment } = offer;
    const label = ({ disposition, attributes }: Outcome): number => {
      if (disposition === 'reject-route') return 0;
      examples.push(0);
      return candidates.addStanding(assessPath(attributes, paths.findSender(attributes))) + 1;
    };
    const options = { environment: attachment.environment, label };
    const { labelAt, verdictAt: _, ...counts } = yield* evaluateTable(yield* this.compile(), routes, options);
    yield* inTurns(routes.size, ROUTES_PER_TURN, (start, end) => {
      for (let index = start; index < end; index++) {
        const id = labelAt(index) - 1;
        if (id < 0) continue;
        candidates.add(routes, index, id);
        examples.values[id - firstId] = index;
      }
    });
    return counts;
  }

  /** Runs the chain again for these standings, since keeping the attributes of all paths would take more than a table. */
  *describe(ids: Uint32Array, into: Attributes[]): Work {
    const { routes, attachment } = this.offer;
    const evaluator = new Evaluator(yield* this.compile(), attachment.environment);
    let at = 0;
    const takeTurn = (): void => {
      for (
        const stop = evaluator.cost + COST_PER_TURN + at;
        at < ids.length && evaluator.cost + at < stop;
        at++
      ) {
        const index = this.examples.values[(ids[at] as number) - this.firstId] ?? 0;
        const outcome = evaluator.advance(
          evaluator.destinationOf(routes.prefixAt(index)),
          routes.attributesAt(index),
        );
        if (!outcome) return;
        into.push(this.paths.make(outcome.attributes));
      }
    };
    for (; at < ids.length; takeTurn()) yield;
  }

  private compile(): Work<Program> {
    return compileChain(this.offer.attachment.library, this.offer.attachment.chain);
  }
}

/** `ids` are those of their standings, which the originated routes come first in. */
function* describeWinners(
  own: RouteTable,
  contributions: readonly Contribution[],
  ids: Uint32Array,
): Work<Attributes[]> {
  const described: Attributes[] = [];
  const takeBelow = (endId: number): Uint32Array => {
    let end = described.length;
    while (end < ids.length && (ids[end] as number) < endId) end++;
    return ids.subarray(described.length, end);
  };
  for (const id of takeBelow(own.attributeSets.length)) described.push(own.attributeSets[id] as Attributes);
  for (const contribution of contributions)
    yield* contribution.describe(takeBelow(contribution.endId), described);
  return described;
}

export interface BestPaths extends Selection {
  /** By context: what its import has made of its offer. */
  readonly imported: ReadonlyMap<string, Counts>;
}

/** `own` has the routes that the RIB originates. Throws an `EvaluationError` if a route cannot be evaluated. */
export function* selectBest(own: RouteTable, offers: readonly Offer[]): Work<BestPaths> {
  const most = { 4: 0, 6: 0 };
  for (const routes of [own, ...offers.map((offer) => offer.routes)]) {
    const ipv6 = routes.countIpv6();
    most[4] += routes.size - ipv6;
    most[6] += ipv6;
    yield;
  }
  const candidates = new Candidates(most);
  for (const attributes of own.attributeSets) candidates.addStanding(assessPath(attributes, ORIGINATOR));
  yield* inTurns(own.size, ROUTES_PER_TURN, (start, end) => {
    for (let index = start; index < end; index++) candidates.add(own, index, own.attributeIds[index] ?? 0);
  });
  const contributions: Contribution[] = [];
  const imported = new Map<string, Counts>();
  for (const offer of offers) {
    const contribution = yield* Contribution.of(
      offer,
      contributions.at(-1)?.endId ?? own.attributeSets.length,
    );
    imported.set(
      offer.attachment.context,
      yield* inContext(offer.attachment, contribution.addTo(candidates)),
    );
    contributions.push(contribution);
  }
  const selection = yield* candidates.select((ids) => describeWinners(own, contributions, ids));
  return { ...selection, imported };
}
