// Which chain to run, and on behalf of what router.

import { didYouMean } from '../../../base/index.js';
import { type Access, FULL_ACCESS } from '../../../datastore/index.js';
import type { Cursor } from '../../../yang/index.js';
import { Refusal } from '../../../yang/index.js';
import type { Session } from '../../rib/index.js';
import { canonicalAddress } from '../../routes/index.js';
import { inBothSpellings, inUsualSpelling } from '../matching/addresses.js';
import {
  type Chain,
  type Direction,
  type Environment,
  MODEL_NAMES,
  MODEL_TITLES,
  type ModelName,
} from '../model.js';
import { dispositionOf } from '../readers/reader.js';
import type { PolicyState } from '../state.js';
import { RIBS } from './modules.js';
import { hasVisiblePolicy } from './visibility.js';

export interface ModelChain extends Chain {
  readonly model: ModelName;
}

/** A context with neither model's apply-policy has empty chains, which reject. */
export function chainOfContext(context: Cursor, direction: Direction): ModelChain {
  const model = context.get('openconfig')?.implicit === false ? 'openconfig' : 'ietf';
  const applied = context.get(model === 'ietf' ? 'ietf/apply-policy' : 'openconfig/apply-policy/config');
  return {
    model,
    policies: applied?.values(`${direction}-policy`).map(String) ?? [],
    defaultDisposition: dispositionOf(applied?.text(`default-${direction}-policy`)) ?? 'reject-route',
  };
}

/** What `given` lacks comes from `fallback`. */
export function withFallback(given: Environment, fallback: Environment): Environment {
  return {
    localAs: given.localAs ?? fallback.localAs,
    localAddresses: given.localAddresses ?? fallback.localAddresses,
    peerAddress: given.peerAddress ?? fallback.peerAddress,
    igpCost: given.igpCost ?? fallback.igpCost,
    session: fallback.session,
  };
}

/** From the leaves of the `environment` grouping. */
export function environmentOf(node: Cursor, fallback: Environment = {}): Environment {
  const addresses = (leaf: string): string[] =>
    node.values(leaf).map((value) => canonicalAddress(String(value)));
  const localAddresses = addresses('local-address');
  const given = {
    localAs: node.number('local-as'),
    localAddresses: localAddresses.length > 0 ? localAddresses : undefined,
    peerAddress: addresses('peer-address')[0],
    igpCost: node.number('igp-cost'),
  };
  return withFallback(given, fallback);
}

/** In canonical text. */
export function readNeighbors(context: Cursor): string[] {
  return context.values('neighbor').map((address) => canonicalAddress(String(address)));
}

/** What came from a neighbour still goes to the rest of its group, unless it is the only one of its address family. */
function findSoleNeighbors(neighbors: readonly string[]): string[] {
  const distinct = [...new Set(neighbors.map(inUsualSpelling))];
  const ofFamily = (isIpv6: boolean): string[] => distinct.filter((each) => each.includes(':') === isIpv6);
  return [ofFamily(false), ofFamily(true)].flatMap((all) => (all.length === 1 ? all : []));
}

export function environmentOfContext(context: Cursor, direction: Direction): Environment {
  const name = context.text('rib');
  const rib = name === undefined ? undefined : context.root.entry(RIBS, name);
  if (!rib) return environmentOf(context);
  const neighbors = readNeighbors(context);
  const isExport = direction === 'export';
  const routerId = rib.text('router-id');
  const session: Session = {
    direction,
    routerId,
    clusterId: rib.text('cluster-id') ?? routerId,
    peerAs: context.number('peer-as'),
    peerRouterId: isExport ? undefined : context.text('peer-router-id'),
    isClient: context.flag('route-reflector-client'),
    recipients: isExport ? inBothSpellings(findSoleNeighbors(neighbors)) : [],
    unlistedContext: isExport && neighbors.length === 0 ? context.text('name') : undefined,
  };
  return environmentOf(context, { localAs: rib.number('local-as'), session });
}

function refusal(message: string): Refusal {
  return new Refusal({ tag: 'invalid-value', message });
}

/** Looking for a near miss in more would keep other sessions waiting. */
const MOST_SUGGESTED_FROM = 2000;

function unknownPolicy(
  state: PolicyState,
  name: string,
  models: readonly ModelName[],
  access: Access,
): Refusal {
  const candidates = models.flatMap((model) => {
    const { policies } = state.libraries[model];
    const names = policies.size > MOST_SUGGESTED_FROM ? [] : policies.keysArray();
    return names.filter((each) => hasVisiblePolicy(state, model, each, access));
  });
  const [only, other] = models;
  const where = only && !other ? ` in the ${MODEL_TITLES[only]} tree` : '';
  return refusal(`There is no policy named "${name}"${where}.${didYouMean(name, candidates)}`);
}

/** The one model whose tree has all these policies. Throws a `Refusal` if none has, or if both have. */
export function modelOf(
  state: PolicyState,
  names: readonly string[],
  chosen?: ModelName,
  access = FULL_ACCESS,
): ModelName {
  const models = chosen ? [chosen] : MODEL_NAMES;
  const has = (model: ModelName, name: string): boolean => hasVisiblePolicy(state, model, name, access);
  const unknown = names.find((name) => !models.some((model) => has(model, name)));
  if (unknown !== undefined) throw unknownPolicy(state, unknown, models, access);
  const [model, other] = models.filter((each) => names.every((name) => has(each, name)));
  if (!model)
    throw refusal('The policies of a chain must be all in the IETF tree or all in the OpenConfig tree.');
  if (other && names.length > 0) {
    throw refusal(
      `Both the IETF and the OpenConfig tree have a policy named "${names[0]}": say which model you mean.`,
    );
  }
  return model;
}
