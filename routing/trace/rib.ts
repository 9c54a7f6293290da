// The stages of a trace between import and forwarding: whether the route wins in its RIB, and who is told of it.

import type { RpcContext } from '../../datastore/index.js';
import type { JsonObject, Prefix } from '../../yang/index.js';
import type { Outcome, PolicyState } from '../policy/index.js';
import { asRefusal, CONTEXTS, decideOn, decisionToJson, describeVerdict, ribNamed } from '../policy/index.js';
import type { Step } from './transport.js';

/** Undefined unless the context that has accepted the route is in a RIB. */
export async function followInRib(
  state: PolicyState,
  context: string | undefined,
  prefix: Prefix,
  outcome: Outcome,
  { access, job }: Pick<RpcContext, 'access' | 'job'>,
): Promise<{ readonly steps: readonly Step[]; readonly json: JsonObject } | undefined> {
  const name = context === undefined ? undefined : state.root.entry(CONTEXTS, context)?.text('rib');
  if (context === undefined || name === undefined) return undefined;
  const rib = ribNamed(state, name, access);
  const decision = await decideOn(state, rib, { prefix, given: { context, outcome } }, job).catch(
    (error: unknown) => {
      throw asRefusal(error);
    },
  );
  const own = decision.paths.find(({ isGiven }) => isGiven);
  const message =
    own?.reason === undefined
      ? `The route is the best path in RIB "${name}".`
      : `The route is not the best path in RIB "${name}": ${own.reason}. What follows holds once it is.`;
  const exports = decision.exports.filter(({ best }) => best === own);
  const steps = exports.map(
    (each): Step => ({
      stage: 'export-policy',
      message: `In context "${each.context}" it is ${describeVerdict(each.outcome)}.`,
    }),
  );
  return { steps: [{ stage: 'best-path', message }, ...steps], json: { name, ...decisionToJson(decision) } };
}
