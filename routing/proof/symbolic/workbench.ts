// What the proving thread keeps from one question to the next.

import type { CommunityKind, Pattern, Statement, Viewer } from '../../policy/index.js';
import type { AsPath } from '../../routes/index.js';
import { type Bdd, FALSE, not } from '../logic/bdd.js';
import type { Budget } from '../logic/budget.js';
import type { Finding } from '../logic/theory.js';
import type { Definition, MemberSetData } from '../question.js';
import { createMachines, type Machine } from '../theories/path-machines.js';
import { PrefixSpace } from '../theories/prefix-space.js';
import { Probe } from '../theories/probe.js';
import { Regions } from '../theories/value-regions.js';

export class Workbench {
  readonly space: PrefixSpace;
  readonly paths = new Map<string, Finding<AsPath>>();
  readonly regions = new Regions();
  private readonly definitions = new Map<number, Bdd | readonly Statement[] | MemberSetData>();
  private readonly machines = new Map<number, readonly Machine[]>();
  private readonly probes = new Map<string, Probe>();
  private readonly patternIds = new Map<string, number>();
  private readonly knownPatterns = new WeakMap<Pattern, number>();

  constructor(budget: Budget) {
    this.space = new PrefixSpace(budget);
  }

  define(id: number, definition: Definition): void {
    if ('members' in definition) this.definitions.set(id, definition);
    else if ('statements' in definition) this.definitions.set(id, definition.statements);
    else {
      const { space } = this;
      const { rows, base, removed = new Uint32Array() } = definition;
      const kept =
        base === undefined ? FALSE : space.arena.and(this.prefixes(base), not(space.fromRows(removed)));
      this.definitions.set(id, space.arena.or(kept, space.fromRows(rows)));
    }
  }

  forget(id: number): void {
    this.definitions.delete(id);
  }

  prefixes(id: number): Bdd {
    return this.lookUp(id) as Bdd;
  }

  statements(id: number): readonly Statement[] {
    return this.lookUp(id) as readonly Statement[];
  }

  members(id: number): MemberSetData {
    return this.lookUp(id) as MemberSetData;
  }

  /** Equal for patterns that are written alike. */
  private identify(pattern: Pattern): number {
    const known = this.knownPatterns.get(pattern);
    if (known !== undefined) return known;
    const text = JSON.stringify([pattern.over, pattern.notations, pattern.expression]);
    const id = this.patternIds.get(text) ?? this.patternIds.size;
    this.patternIds.set(text, id);
    this.knownPatterns.set(pattern, id);
    return id;
  }

  machinesOf(pattern: Pattern): readonly Machine[] {
    const id = this.identify(pattern);
    const machines = this.machines.get(id) ?? createMachines(pattern, id);
    this.machines.set(id, machines);
    return machines;
  }

  /** The patterns have the same notations. */
  probeOf(
    kind: CommunityKind,
    { model, raw }: Omit<Viewer, 'notations'>,
    patterns: readonly Pattern[],
  ): Probe {
    const key = `${kind} ${model} ${raw} ${patterns.map((pattern) => this.identify(pattern))}`;
    const viewer = { model, raw, notations: patterns[0]?.notations ?? [] };
    const probe = this.probes.get(key) ?? new Probe(this.probes.size, kind, viewer, patterns);
    this.probes.set(key, probe);
    return probe;
  }

  private lookUp(id: number): unknown {
    const definition = this.definitions.get(id);
    if (definition === undefined) throw new Error(`The proving thread lacks definition ${id}.`);
    return definition;
  }
}
