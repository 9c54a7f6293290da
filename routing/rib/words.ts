// The rules and the steps of the decision process, for people.

import type { DecisionStep, Standing } from './decision.js';
import type { BgpRule } from './session.js';

const RULES: Readonly<Record<BgpRule, string>> = {
  'as-loop': 'its AS path holds the local AS',
  'reflection-loop': 'it has already passed this router or its cluster',
  'own-next-hop': "its next hop is the router's own address",
  'back-to-sender': 'it came from that neighbor',
  'no-advertise': 'it has the community no-advertise',
  'no-export': 'it has the community no-export or no-export-subconfed',
  'internal-to-internal': 'it came from an internal neighbor, and neither is a client',
};

/** To follow "rejected". */
export function describeRule(rule: BgpRule): string {
  return `by BGP, since ${RULES[rule]}`;
}

function describeStanding(path: Standing, step: DecisionStep): string {
  const { sender } = path;
  switch (step) {
    case 'local':
      return sender.kind === 'local' ? "the router's own route" : 'a learnt route';
    case 'local-pref':
      return `local-pref ${path.localPref}`;
    case 'aigp':
      return path.aigp === undefined ? 'no AIGP' : `AIGP ${path.aigp}`;
    case 'as-path-length':
      return `AS path length ${path.asPathLength}`;
    case 'origin':
      return path.origin === undefined ? 'no origin, which counts as incomplete,' : `origin ${path.origin}`;
    case 'med':
      return path.med === undefined ? 'no MED, which counts as 0,' : `MED ${path.med}`;
    case 'external':
      return sender.kind === 'external' ? 'an external route' : 'an internal route';
    case 'igp-cost':
      return `IGP cost ${sender.igpCost}`;
    case 'router-id':
      return `router id ${path.routerId}`;
    case 'cluster-list-length':
      return `cluster list length ${path.clusterListLength}`;
    case 'neighbor-address':
      return `neighbor ${path.neighbor}`;
    case 'order':
      return 'an equal path';
  }
}

/** As in `local-pref 100 loses to local-pref 200, from 192.0.2.1`. */
export function describeLoss(loser: Standing, step: DecisionStep, winner: Standing): string {
  if (step === 'order') return 'it ties at every step with a path that is listed earlier';
  const as = loser.neighboringAs;
  const within = step === 'med' ? ` within ${as === 'own' ? 'the local AS' : `AS ${as}`}` : '';
  const from = winner.neighbor === undefined || step === 'neighbor-address' ? '' : ` from ${winner.neighbor}`;
  return `${describeStanding(loser, step)} loses to ${describeStanding(winner, step)}${from}${within}`.replace(
    /,$/,
    '',
  );
}

const LACKING: Readonly<Partial<Record<DecisionStep, string>>> = {
  'igp-cost': 'a context has no igp-cost',
  'router-id': 'neither the table nor a peer-router-id gives the BGP identifier of a neighbor',
  'neighbor-address': 'a route has no neighbor',
};

/** `where` names the destinations, if there are several. */
export function describeAssumption(step: DecisionStep, where = ''): string {
  return `The paths${where} are taken to tie at the step ${step}, since ${LACKING[step]}.`;
}
