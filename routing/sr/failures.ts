import type { Work } from '../../base/index.js';
import { quoted } from '../../base/index.js';
import type { InputLimits } from '../../yang/index.js';
import { ErrorList } from '../../yang/index.js';
import type { SrState } from './state.js';
import { update } from './update.js';

export interface Failures {
  /** Each fails in both directions, as a cut fibre does. */
  readonly links?: readonly string[];
  readonly nodes?: readonly string[];
  readonly srlgs?: readonly number[];
}

/** The state that the headend would be in. What the topology lacks is refused. */
export function* withFailures(state: SrState, failures: Failures, limits?: InputLimits): Work<SrState> {
  const { network } = state;
  const { topology } = network;
  const [links, nodes, srlgs] = [new Set(failures.links), new Set(failures.nodes), new Set(failures.srlgs)];

  const errors = new ErrorList(limits);
  const demand = (found: boolean, what: string): void => {
    if (!found) errors.report({ tag: 'invalid-value', message: `The SR topology has no ${what}.` });
  };
  const knownLinks = new Set(topology.links.map(({ id }) => id));
  const knownSrlgs = new Set(topology.links.flatMap((link) => link.srlgs));
  for (const id of links) demand(knownLinks.has(id), `link ${quoted(id)}`);
  for (const id of nodes) demand(network.routersById.has(id), `node ${quoted(id)}`);
  for (const srlg of srlgs) demand(knownSrlgs.has(srlg), `link in SRLG ${srlg}`);
  errors.throwIfAny();

  const cut = network.arcs.filter(
    ({ link }) => links.has(link.id) || link.srlgs.some((srlg) => srlgs.has(srlg)),
  );
  const lost = new Set(cut.flatMap((arc) => [arc.link, network.twinOf(arc)?.link]));
  return yield* update(state, {
    now: state.updatedAt,
    topology: {
      ...topology,
      nodes: topology.nodes.map((node) => (nodes.has(node.id) ? { ...node, enabled: false } : node)),
      links: topology.links.map((link) => (lost.has(link) ? { ...link, enabled: false } : link)),
    },
  });
}
