// The `trace-route` operation of signalbox-trace.

import type { RpcContext } from '../../datastore/index.js';
import { ReaderRights } from '../../datastore/index.js';
import type { Cursor, JsonObject } from '../../yang/index.js';
import type { PolicyState } from '../policy/index.js';
import {
  describeVerdict,
  MOST_STEPS,
  readRoutes,
  requestedTracer,
  resultToJson,
  type Trace,
  warningList,
} from '../policy/index.js';
import type { Route } from '../routes/index.js';
import { describeChanges } from '../routes/index.js';
import type { Sid } from '../sr/index.js';
import { ATTRIBUTES, activePath, NETWORK, POLICY } from '../sr/index.js';
import type { TunnelState } from '../tunnel/index.js';
import { demandSources, namedStart, selectionToJson } from '../tunnel/index.js';
import type { Path } from './paths.js';
import { followInRib } from './rib.js';
import { type Step, type Transport, transportOf } from './transport.js';

interface States {
  readonly policy: PolicyState;
  readonly tunnel: TunnelState;
}

export async function traceRoute(
  input: Cursor,
  states: States,
  { access, job }: Pick<RpcContext, 'access' | 'job'>,
): Promise<JsonObject> {
  await states.policy.vrps?.load(job);
  const rights = new ReaderRights(states.policy.root, access);
  const [received] = (await job.run(readRoutes(input))) as [Route];
  const start = namedStart(input, states.tunnel, rights);
  const hasChain = input.get('policy') ?? input.get('context');
  const tracer = hasChain && (await job.run(requestedTracer(input, states.policy, access)));
  const trace = tracer && (await job.run(tracer.trace(received, MOST_STEPS)));
  const imported: Step = { stage: 'import-policy', message: describeImport(received, trace) };
  const json = {
    'import-policy': trace && resultToJson(received, trace, true),
    warning: tracer && warningList(await job.run(tracer.warnings([received]))),
  };
  if (trace?.disposition === 'reject-route') return { ...json, outcome: 'rejected', step: [{ ...imported }] };

  const route = { ...received, attributes: trace?.attributes ?? received.attributes };
  const serviceSids = [...input.values('service-label'), ...input.values('service-sid')] as Sid[];
  const transport = await job.run(transportOf(states.tunnel, route, { serviceSids, start }));
  demandAllConsulted(rights, transport);
  const flow =
    trace &&
    (await followInRib(states.policy, input.text('context'), received.prefix, trace, { access, job }));
  const steps = [imported, ...(flow?.steps ?? []), ...transport.steps];
  return { ...json, rib: flow?.json, ...transportToJson({ ...transport, steps }) };
}

function describeImport(route: Route, trace: Trace | undefined): string {
  if (!trace) return 'No import policy is given, so the route is accepted as it is.';
  if (trace.rule) return `The route is ${describeVerdict(trace)}.`;
  const { decidedBy: by, disposition, attributes } = trace;
  const decider = by ? `Statement "${by.source.name}" of policy "${by.policy}"` : "The chain's default";
  if (disposition === 'reject-route') return `${decider} rejects the route.`;
  const changes = describeChanges(route.attributes, attributes);
  return `${decider} accepts the route${changes.length > 0 ? `, with ${changes.join('; ')}` : ''}.`;
}

function demandAllConsulted(
  rights: ReaderRights,
  { colored, srPolicy, tunnels, steps, paths }: Transport,
): void {
  if (colored) rights.demand(POLICY);
  // An SRv6 binding SID lies in the headend's locator, and the warning of a loss names nodes and links.
  if (srPolicy && (typeof srPolicy.binding?.sid === 'string' || activePath(srPolicy)?.loss))
    rights.demand(NETWORK);
  if (tunnels) demandSources(rights, tunnels.start, tunnels.selection);
  if (paths.some(({ segmentList }) => segmentList !== undefined)) rights.demand(ATTRIBUTES);
  if (paths.some(({ nextHop }) => nextHop) || steps.some(({ stage }) => stage === 'igp'))
    rights.demand(NETWORK);
}

function transportToJson({ outcome, steps, srPolicy, tunnels, paths }: Transport): JsonObject {
  return {
    outcome,
    step: steps.map(({ stage, message }) => ({ stage, message })),
    'sr-policy': srPolicy && {
      color: srPolicy.policy.color,
      endpoint: srPolicy.policy.endpoint,
      name: srPolicy.policy.name,
      'binding-sid': srPolicy.binding?.sid,
    },
    'tunnel-selection': tunnels && selectionToJson(tunnels.selection),
    path: paths.map(pathToJson),
  };
}

function pathToJson({ tunnel, segmentList, address, nextHop, weight, stack }: Path): JsonObject {
  return {
    tunnel,
    'segment-list': segmentList,
    'next-hop-address': address,
    'next-hop-node': nextHop?.to,
    'outgoing-link': nextHop?.link,
    weight,
    stack: stack.map((sid, depth) => ({ index: depth + 1, sid })),
  };
}
