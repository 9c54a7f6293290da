// The configuration that each part of a report tells of, and that its reader must so be free to read.

import type { InstancePath } from '../../yang/data/path.js';
import type { Schema } from '../../yang/schema/model.js';
import type { Value } from '../../yang/value.js';
import { pathAt } from '../access.js';
import { CONTEXTS } from '../policy/adapter/modules.js';
import { subjectsOf } from '../policy/engine/program.js';
import { subjectKey } from '../policy/model.js';
import { pathsOf, READERS } from '../policy/readers/models.js';
import { ATTRIBUTES, NETWORK, POLICY } from '../sr/adapter/places.js';
import type { PolicyId } from '../sr/policy.js';
import {
  ACL,
  attachmentOf,
  INTERFACE,
  PREFIX_SET,
  RD_FILTER,
  SELECTOR,
  TUNNEL_POLICY,
} from '../tunnel/adapter/places.js';
import { VPN_FAMILIES } from '../tunnel/model.js';
import type { ChainChange } from './routes/chain-change.js';

const TOPOLOGY = [NETWORK, ATTRIBUTES];
const CHOICES = [...TOPOLOGY, POLICY, INTERFACE, TUNNEL_POLICY];
const SELECTIONS = [...CHOICES, SELECTOR, ACL, RD_FILTER, PREFIX_SET, ...VPN_FAMILIES.map(attachmentOf)];
const LIBRARIES = [READERS.ietf.root, READERS.openconfig.root];

export class Sources {
  constructor(private readonly schema: Schema) {}

  get history(): InstancePath[] {
    return this.at('signalbox-history:commits/commit');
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
    return [CONTEXTS, ...LIBRARIES, ...SELECTIONS].flatMap((place) => this.at(place));
  }

  srPolicy({ color, endpoint }: PolicyId): InstancePath[] {
    return [...this.topology, ...this.at(POLICY, color, endpoint)];
  }

  context(name: string): InstancePath[] {
    return this.at(CONTEXTS, name);
  }

  /** The policies and sets of both versions. */
  chains({ before, after }: ChainChange): InstancePath[] {
    return [before, after].flatMap(({ library, program }) => {
      const subjects = new Map(Array.from(subjectsOf(program), (each) => [subjectKey(each), each]));
      return [...subjects.values()].flatMap((subject) => pathsOf(this.schema, library, subject));
    });
  }

  /** One entry if keys are given, and otherwise every one. It is empty if the schema lacks the place. */
  private at(place: string, ...keys: Value[]): InstancePath[] {
    const path = pathAt(this.schema, place, keys);
    return path ? [path] : [];
  }
}
