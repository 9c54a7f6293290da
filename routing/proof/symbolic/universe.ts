// All routes at once, as they arrive: a theory for each attribute, made when a chain first needs it.
import { LISTS, type Literal } from '../../policy/index.js';
import type { Attributes } from '../../routes/index.js';
import type { Arena, Bdd } from '../logic/bdd.js';
import type { Budget } from '../logic/budget.js';
import { Solver } from '../logic/solver.js';
import type { Model } from '../logic/theory.js';
import type { StageData } from '../question.js';
import { ListTheory } from '../theories/lists.js';
import { PathTheory } from '../theories/paths.js';
import { PrefixTheory } from '../theories/prefixes.js';
import { ChoiceTheory, type Fixed, FreeTheory, NumberTheory } from '../theories/scalars.js';
import { type ListKind, ValueClasses } from '../theories/value-classes.js';
import { CHOICES, type ChoiceName, choiceRules } from './choices.js';
import { ListRules } from './list-changes.js';
import { NUMBERS, type NumberName, numberRules } from './numbers.js';
import { pathRules } from './prepends.js';
import { Selectors } from './selectors.js';
import type { Workbench } from './workbench.js';

export const LIST_ATTRIBUTES = { ...LISTS, cluster: 'clusterList' } as const satisfies Record<
  ListKind,
  string
>;

export interface UniverseOptions {
  /** Every chain that will run in it. */
  readonly stages: readonly StageData[];
  readonly fixed?: Partial<Attributes> | undefined;
  /** Sets that the routes' prefixes are in. */
  readonly scope?: readonly Bdd[];
  /** A test of what a stand-in has changed may go either way, so that a proof holds whatever the real setting is. */
  readonly isOpaque?: boolean;
}

function lazily<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

export class Universe {
  readonly solver: Solver;
  readonly arena: Arena;
  readonly prefixes: PrefixTheory;
  readonly path: ReturnType<typeof pathRules>;
  readonly isOpaque: boolean;
  /** Some test has depended on a stand-in. */
  reliesOnStandIn = false;
  private readonly pathTheory: PathTheory;
  private readonly free = new FreeTheory();
  private readonly choiceTheories = new Map<ChoiceName, ChoiceTheory>();
  private readonly numberTheories = new Map<NumberName, NumberTheory>();
  private readonly gathered = new Map<ListKind, Selectors>();
  private readonly lists = new Map<ListKind, ListRules>();

  constructor(
    readonly bench: Workbench,
    budget: Budget,
    private readonly options: UniverseOptions,
  ) {
    this.solver = new Solver(budget);
    this.arena = this.solver.arena;
    this.isOpaque = options.isOpaque === true;
    this.prefixes = new PrefixTheory(this.solver, bench.space, options.scope ?? []);
    this.pathTheory = new PathTheory(this.solver, bench.paths, options.fixed?.asPath);
    this.path = pathRules(this.arena, this.pathTheory);
  }

  choice(name: ChoiceName): ReturnType<typeof choiceRules> {
    return choiceRules(this.choiceTheory(name), this.choiceTheory('neighbor'), (parts) =>
      this.arena.all(parts),
    );
  }

  number(name: NumberName): ReturnType<typeof numberRules> {
    const make = (): NumberTheory => {
      const fixed = this.findFixed(name);
      const value = fixed?.value === undefined ? undefined : BigInt(fixed.value);
      return new NumberTheory(this.solver, NUMBERS[name], fixed && { value });
    };
    return numberRules(this.arena, lazily(this.numberTheories, name, make));
  }

  /** More may be added until `list` is called. */
  selectors(kind: ListKind): Selectors {
    return lazily(this.gathered, kind, () => {
      const selectors = new Selectors(kind, this.bench);
      for (const stage of this.options.stages) selectors.gather(stage);
      return selectors;
    });
  }

  list(kind: ListKind): ListRules {
    return lazily(this.lists, kind, () => {
      const classes = new ValueClasses(kind, this.selectors(kind), this.bench.regions, this.solver.budget);
      const fixed: readonly Literal[] | undefined = this.options.fixed?.[LIST_ATTRIBUTES[kind]];
      return new ListRules(this.arena, new ListTheory(this.solver, classes, fixed));
    });
  }

  /** A statement that may or may not hold. Equal keys mean the same. */
  unknown(key: string): Bdd {
    return this.solver.atom(this.free, key, key);
  }

  /** The attributes that nothing has asked about are left out. */
  describe(model: Model): Partial<Attributes> {
    const attributes: Partial<Record<keyof Attributes, unknown>> = { asPath: model.of(this.pathTheory) };
    for (const [name, theory] of this.choiceTheories) attributes[name] = model.of(theory);
    for (const [name, theory] of this.numberTheories) {
      const value = model.of(theory);
      attributes[name] = name === 'aigp' || value === undefined ? value : Number(value);
    }
    for (const [kind, { theory }] of this.lists)
      attributes[LIST_ATTRIBUTES[kind]] = [...model.of(theory).values()].flat();
    return { ...(attributes as Partial<Attributes>), ...this.options.fixed };
  }

  private choiceTheory(name: ChoiceName): ChoiceTheory {
    return lazily(
      this.choiceTheories,
      name,
      () => new ChoiceTheory(this.solver, CHOICES[name], this.findFixed(name)),
    );
  }

  private findFixed<Name extends keyof Attributes>(name: Name): Fixed<Attributes[Name] | undefined> {
    const { fixed = {} } = this.options;
    return name in fixed ? { value: fixed[name] } : undefined;
  }
}
