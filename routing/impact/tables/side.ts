import type { Work } from '../../../base/index.js';
import type { Prefix } from '../../../yang/index.js';
import type { Destination, Environment, Program } from '../../policy/index.js';
import { Evaluator, type Outcome, PrefixClasses } from '../../policy/index.js';
import type { Attributes } from '../../routes/index.js';

/** A chain as it is run before a change, or after it. */
export interface Side {
  readonly program: Program;
  readonly environment: Environment;
  /** With none, it takes the routes of all. */
  readonly neighbors: readonly string[];
}

/** Runs one side in a comparison. It gives no outcome for a route that the side does not have. */
export class SideEvaluator {
  readonly classes: PrefixClasses;
  private readonly evaluator: Evaluator;
  private readonly neighbors: ReadonlySet<string | undefined> | undefined;
  /** By class: the last outcome, and the attributes that it was for. */
  private readonly outcomes: Outcome[] = [];
  private readonly inputs: Attributes[] = [];

  constructor({ program, environment, neighbors }: Side) {
    this.classes = new PrefixClasses(program.prefixSets);
    this.evaluator = new Evaluator(program, environment);
    this.neighbors = neighbors.length > 0 ? new Set(neighbors) : undefined;
  }

  get cost(): number {
    return this.evaluator.cost;
  }

  *ofRoute(prefix: Prefix, attributes: Attributes | undefined): Work<Outcome | undefined> {
    return this.has(attributes) ? yield* this.evaluator.evaluateInTurns(prefix, attributes) : undefined;
  }

  /** The same without a generator, which would cost a small preview more than its routes do. */
  ofPrefix(prefix: Prefix, attributes: Attributes | undefined): Outcome | 'unfinished' | undefined {
    if (!this.has(attributes)) return undefined;
    return this.evaluator.advance(this.evaluator.destinationOf(prefix), attributes) ?? 'unfinished';
  }

  /**
   * Routes that only the other side tells apart are evaluated once. `unfinished` asks for the same call again,
   * in a further turn.
   */
  ofClass(
    id: number,
    destination: Destination,
    attributes: Attributes | undefined,
  ): Outcome | 'unfinished' | undefined {
    if (!this.has(attributes)) return undefined;
    if (this.inputs[id] !== attributes) {
      const outcome = this.evaluator.advance(destination, attributes);
      if (!outcome) return 'unfinished';
      this.outcomes[id] = outcome;
      this.inputs[id] = attributes;
    }
    return this.outcomes[id];
  }

  private has(attributes: Attributes | undefined): attributes is Attributes {
    return attributes !== undefined && (this.neighbors?.has(attributes.neighbor) ?? true);
  }
}
