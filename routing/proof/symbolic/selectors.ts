// What a question's conditions and actions look for in each list attribute. The classes of values follow from it, so it
// is gathered before any chain runs.

import { groupBy } from '../../../base/index.js';
import {
  type Action,
  type ActionOf,
  type CommunityKind,
  type Condition,
  type Literal,
  type Member,
  type MemberSetKind,
  type ModelName,
  type Statement,
  subjectKey,
} from '../../policy/index.js';
import { NO_ADVERTISE, NO_EXPORT, NO_EXPORT_SUBCONFED } from '../../rib/index.js';
import { otherBandwidthType } from '../../routes/index.js';
import type { Bdd } from '../logic/bdd.js';
import type { MemberSetData, StageData } from '../question.js';
import type { Probe } from '../theories/probe.js';
import type { Interest, ListKind, Selector } from '../theories/value-classes.js';
import type { Workbench } from './workbench.js';

export function isListKind(kind: MemberSetKind): kind is Exclude<ListKind, 'cluster'> {
  return kind === 'tag' || kind.endsWith('community');
}

export function literalsOf({ members }: MemberSetData): Literal[] {
  return members.flatMap((member) => (member.kind === 'literal' ? member.value : []));
}

/** With the other spelling or encoding of each. */
export function matchedLiteralsOf(members: readonly Member[]): Literal[] {
  return members.flatMap((member) => {
    if (member.kind !== 'literal') return [];
    return member.alias === undefined ? member.value : [member.value, member.alias];
  });
}

export function setIn(bench: Workbench, stage: StageData, kind: MemberSetKind, name: string): MemberSetData {
  return bench.members(stage.definitions.get(subjectKey({ kind, name })) ?? -1);
}

/** Those of the chain's policies, and of the policies that they call. */
export function listStatements(bench: Workbench, { definitions }: StageData): Statement[] {
  return [...definitions].flatMap(([key, id]) => (key.startsWith('policy ') ? bench.statements(id) : []));
}

export function prefixesIn(bench: Workbench, stage: StageData, name: string): Bdd {
  return bench.prefixes(stage.definitions.get(subjectKey({ kind: 'prefix', name })) ?? -1);
}

/** An inline link bandwidth is removed in both its types. */
export function removedInline({ of, inline }: ActionOf<'communities'>): Literal[] {
  return [
    ...inline,
    ...(of === 'ext-community' ? inline.flatMap((each) => otherBandwidthType(String(each)) ?? []) : []),
  ];
}

/** For one list attribute. */
export class Selectors implements Interest {
  readonly selectors: Selector[] = [];
  readonly removing = new Set<Probe>();
  readonly singles = new Set<Literal>();
  private readonly known = new Map<object, Map<string, Selector>>();

  constructor(
    private readonly kind: ListKind,
    private readonly bench: Workbench,
  ) {}

  /** For any of a set's members, or for one member. */
  of(source: MemberSetData | Member, model: ModelName, isRaw: boolean): Selector {
    // Only extended communities are spelt differently by the models, or on request.
    const form = { model: this.kind === 'ext-community' ? model : 'ietf', raw: isRaw } as const;
    const formKey = `${form.model} ${form.raw}`;
    const forms = this.known.get(source) ?? new Map<string, Selector>();
    this.known.set(source, forms);
    let selector = forms.get(formKey);
    if (!selector) {
      const members = 'members' in source ? source.members : [source];
      const patterns = members.filter((member) => member.kind === 'pattern');
      const probes = Array.from(groupBy(patterns, ({ notations }) => notations.join()).values(), (alike) =>
        this.bench.probeOf(this.kind as CommunityKind, form, alike),
      );
      selector = { literals: matchedLiteralsOf(members), probes };
      forms.set(formKey, selector);
      this.selectors.push(selector);
    }
    return selector;
  }

  gather(stage: StageData): void {
    const { session } = stage.environment;
    if (this.kind === 'cluster' && session?.clusterId !== undefined) this.singles.add(session.clusterId);
    if (this.kind === 'community' && session) this.addSingles([NO_EXPORT, NO_ADVERTISE, NO_EXPORT_SUBCONFED]);
    for (const { conditions, actions } of listStatements(this.bench, stage)) {
      for (const condition of conditions) this.gatherCondition(condition, stage);
      for (const action of actions) this.gatherAction(action, stage);
    }
  }

  private addSingles(values: Iterable<Literal>): void {
    for (const value of values) this.singles.add(value);
  }

  private gatherCondition(condition: Condition, stage: StageData): void {
    if (condition.kind !== 'member-set' || condition.of !== this.kind) return;
    const set = setIn(this.bench, stage, condition.of, condition.set);
    const option = condition.option === 'of-set' ? set.option : condition.option;
    for (const source of option === 'all' ? set.members : [set]) this.of(source, stage.model, condition.raw);
  }

  private gatherAction(action: Action, stage: StageData): void {
    const { kind, bench } = this;
    if (kind === 'tag' && action.kind === 'assign' && action.attribute === 'tags')
      this.addSingles(action.value);
    if (kind === 'tag' && action.kind === 'tags-from-set')
      this.addSingles(literalsOf(setIn(bench, stage, kind, action.set)));
    if (action.kind !== 'communities' || action.of !== kind) return;
    this.addSingles(action.operation === 'remove' ? removedInline(action) : action.inline);
    for (const name of action.sets) {
      const set = setIn(bench, stage, action.of, name);
      if (action.operation !== 'remove') this.addSingles(literalsOf(set));
      else for (const probe of this.of(set, stage.model, false).probes) this.removing.add(probe);
    }
  }
}
