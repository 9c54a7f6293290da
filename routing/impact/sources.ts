// The configuration that each part of a report tells of, and that its reader must so be free to read.

import { due, type Work } from '../../base/index.js';
import { mention } from '../../datastore/index.js';
import type { InstancePath, Schema, Value } from '../../yang/index.js';
import {
  type Attachment,
  CONTEXTS,
  compileChain,
  EvaluationError,
  mentionRib,
  mentionRouter,
  pathsOf,
  READERS,
  RIBS,
  RPKI,
  subjectKey,
  subjectsOf,
} from '../policy/index.js';
import { type Flow, listStages } from '../proof/index.js';
import type { PolicyId, PolicyState, SrState } from '../sr/index.js';
import { ATTRIBUTES, INTERFACE, mentionRivals, NETWORK, POLICY } from '../sr/index.js';
import {
  ACL,
  attachmentOf,
  PREFIX_SET,
  RD_FILTER,
  SELECTOR,
  TUNNEL_POLICY,
  VPN_FAMILIES,
} from '../tunnel/index.js';
import type { Reference } from './claims/reference.js';
import type { ChainChange } from './tables/chain-change.js';
import type { Version } from './tables/reach.js';

export const HISTORY = 'signalbox-history:commits/commit';
export const INTERLOCKS = 'signalbox-impact:interlocks/interlock';
export const ACCESS_CONTROL_SWITCH = 'ietf-netconf-acm:nacm/enable-nacm';

/** Beyond this, an objection mentions a whole list or tree, since it is kept for its notification. */
export const MOST_MENTIONS = 256;

const TOPOLOGY = [NETWORK, ATTRIBUTES];
const CHOICES = [...TOPOLOGY, POLICY, INTERFACE, TUNNEL_POLICY];
const SELECTIONS = [...CHOICES, SELECTOR, ACL, RD_FILTER, PREFIX_SET, ...VPN_FAMILIES.map(attachmentOf)];
const LIBRARIES = [READERS.ietf.root, READERS.openconfig.root];

export class Sources {
  constructor(private readonly schema: Schema) {}

  get history(): InstancePath[] {
    return this.at(HISTORY);
  }

  get interlocks(): InstancePath[] {
    return this.at(INTERLOCKS);
  }

  get accessControlSwitch(): InstancePath[] {
    return this.at(ACCESS_CONTROL_SWITCH);
  }

  get topology(): InstancePath[] {
    return TOPOLOGY.flatMap((place) => this.at(place));
  }

  get srPolicies(): InstancePath[] {
    return this.at(POLICY);
  }

  get tunnelChoices(): InstancePath[] {
    return CHOICES.flatMap((place) => this.at(place));
  }

  get tunnelSelections(): InstancePath[] {
    return SELECTIONS.flatMap((place) => this.at(place));
  }

  get libraries(): InstancePath[] {
    return LIBRARIES.flatMap((place) => this.at(place));
  }

  get everything(): InstancePath[] {
    return [INTERLOCKS, CONTEXTS, RIBS, RPKI, ...LIBRARIES, ...SELECTIONS].flatMap((place) => this.at(place));
  }

  srPolicy(id: PolicyId): InstancePath[] {
    return [...this.topology, ...this.srPolicyEntry(id)];
  }

  srPolicyEntry({ color, endpoint }: PolicyId): InstancePath[] {
    return this.at(POLICY, color, endpoint);
  }

  /** The whole trees that the policies of both versions are in. */
  librariesOf({ before, after }: ChainChange): InstancePath[] {
    return [before, after].flatMap(({ library }) => this.at(READERS[library.model].root));
  }

  /** The other policies that the reason why this one is down may name. */
  srRivals(state: SrState, own: PolicyState): InstancePath[] {
    return mentionRivals(this.schema, state, own);
  }

  context(name: string): InstancePath[] {
    return this.at(CONTEXTS, name);
  }

  get rpki(): InstancePath[] {
    return this.at(RPKI);
  }

  rib(name: string): InstancePath[] {
    return this.at(RIBS, name);
  }

  /** All that a RIB's best paths can tell of. Any context may feed it, and with any policy. */
  bestPaths(rib: string): InstancePath[] {
    return mentionRib(this.schema, rib);
  }

  /** What the results of chains tell of the RIBs that they are in. */
  ribsOf(attachments: readonly Pick<Attachment, 'rib' | 'environment'>[]): InstancePath[] {
    return attachments.flatMap(({ rib, environment }) => {
      if (rib === undefined) return [];
      return environment.session?.direction === 'export'
        ? this.bestPaths(rib)
        : mentionRouter(this.schema, rib);
    });
  }

  /** The policies and sets of both versions. */
  *chains(change: ChainChange): Work<InstancePath[]> {
    if (change.fault) return this.librariesOf(change);
    return yield* this.programs([change.before, change.after]);
  }

  /** What a proof about these contexts tells of, by these ways into them. */
  *flows(contexts: readonly Attachment[], flows: readonly Flow[]): Work<InstancePath[]> {
    const stages = [...new Set([...contexts, ...flows.flatMap(listStages)])];
    const names = new Set(stages.flatMap(({ context }) => context ?? []));
    const ribs = [
      ...new Map(
        stages.map((stage) => [`${stage.direction} ${stage.rib}`, { rib: undefined, ...stage }]),
      ).values(),
    ];
    const around = [
      ...(names.size > MOST_MENTIONS ? this.at(CONTEXTS) : [...names].flatMap((name) => this.context(name))),
      ...this.ribsOf(ribs),
    ];
    const versions: Version[] = [];
    try {
      for (const { library, chain } of stages)
        versions.push({ library, program: yield* compileChain(library, chain) });
    } catch (error) {
      if (!(error instanceof EvaluationError)) throw error;
      return [...around, ...this.libraries];
    }
    const used = yield* this.programs(versions);
    return [...around, ...(used.length > MOST_MENTIONS ? this.libraries : used)];
  }

  *claim(
    { guarded, reference }: { readonly guarded: Attachment; readonly reference: Reference | undefined },
    flows: readonly Flow[],
  ): Work<InstancePath[]> {
    const named = reference ? pathsOf(this.schema, reference.library, reference.subject) : [];
    return [...(yield* this.flows([guarded], flows)), ...named];
  }

  private *programs(versions: readonly Version[]): Work<InstancePath[]> {
    const paths: InstancePath[] = [];
    for (const { library, program } of versions) {
      const seen = new Set<string>();
      for (const subject of subjectsOf(program)) {
        if (!seen.has(subjectKey(subject))) paths.push(...pathsOf(this.schema, library, subject));
        seen.add(subjectKey(subject));
        if (due()) yield;
      }
    }
    return paths;
  }

  /** One entry if keys are given, and otherwise every one. It is empty if the schema lacks the place. */
  private at(place: string, ...keys: Value[]): InstancePath[] {
    return mention(this.schema, place, ...keys);
  }
}
