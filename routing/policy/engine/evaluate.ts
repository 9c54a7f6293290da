// The flow of RFC 9067 §4.4 and §5. Single routes, traces and whole tables all run through this one loop.
import type { Prefix } from '../../../yang/types/addresses.js';
import { type Attributes, draftOf, isSameAttributes, NO_ATTRIBUTES } from '../../routes/route.js';
import type { Condition, Disposition, Environment } from '../model.js';
import { Destination } from './destination.js';
import { EvaluationError, Obstacle } from './errors.js';
import type { CompiledPolicy, CompiledStatement, Program } from './program.js';

export interface Outcome {
  readonly disposition: Disposition;
  /** Absent when the chain's default decided. */
  readonly decidedBy: CompiledStatement | undefined;
  /** With every change made on the way, also when the route was rejected. */
  readonly attributes: Attributes;
  /** The route was accepted, and with other attributes than it came with. */
  readonly modified: boolean;
}

/** Told of each statement once it is settled, so of a called policy's statements before their caller. */
export interface Observer {
  matched(statement: CompiledStatement, depth: number, before: Attributes, after: Attributes): void;
  /** `failed` is the first condition that did not hold, or absent if the called policy returned false. */
  missed?(statement: CompiledStatement, depth: number, failed: Condition | undefined): void;
}

/** Calls cannot recurse, but policies that each call the next twice would still take for ever. */
const MOST_REPEATED_STEPS = 1_000_000;

export class Evaluator {
  /** How many statements it has tried, over all routes. */
  steps = 0;
  private stepLimit = 0;
  private attributes = NO_ATTRIBUTES;
  private readonly callers: CompiledStatement[] = [];

  constructor(
    private readonly program: Program,
    private readonly environment: Environment = {},
    private readonly observer?: Observer,
  ) {}

  /** Throws an `EvaluationError` if a statement needs something that the environment lacks. */
  evaluate(prefix: Prefix, attributes: Attributes): Outcome {
    return this.evaluateFor(new Destination(prefix, this.program.prefixSets), attributes);
  }

  evaluateFor(destination: Destination, original: Attributes): Outcome {
    const { chain, defaultDisposition, statements } = this.program;
    this.attributes = original;
    this.stepLimit = this.steps + statements.length + MOST_REPEATED_STEPS;
    let decidedBy: CompiledStatement | undefined;
    for (const policy of chain) {
      decidedBy = this.run(policy, destination);
      if (decidedBy) break;
    }
    const { attributes } = this;
    const disposition = decidedBy?.result ?? defaultDisposition;
    const modified = disposition === 'accept-route' && !isSameAttributes(original, attributes);
    return { disposition, decidedBy, attributes, modified };
  }

  /** The statement of this policy that gives a result, if one does. */
  private run(policy: CompiledPolicy, destination: Destination): CompiledStatement | undefined {
    const { callers } = this;
    let statement = policy.first;
    /** What the policy that `statement` calls has returned. */
    let returned: Disposition | undefined;
    for (;;) {
      if (statement === undefined) {
        statement = callers.pop();
        if (statement === undefined) return undefined;
        returned = this.program.defaultDisposition;
      } else if (statement.callee !== undefined && returned === undefined) {
        callers.push(statement);
        statement = statement.callee.first;
      } else if (this.attempt(statement, destination, returned) && statement.result !== undefined) {
        if (callers.length === 0) return statement;
        returned = statement.result;
        statement = callers.pop();
      } else {
        returned = undefined;
        statement = statement.next;
      }
    }
  }

  private attempt(
    statement: CompiledStatement,
    destination: Destination,
    returned: Disposition | undefined,
  ): boolean {
    try {
      if (++this.steps > this.stepLimit) {
        throw new Obstacle(`the calls that lead to it have run over ${MOST_REPEATED_STEPS} statements`);
      }
      if (returned === 'reject-route') this.observer?.missed?.(statement, this.callers.length, undefined);
      else if (this.holds(statement, destination)) return this.apply(statement, destination);
      return false;
    } catch (error) {
      this.callers.length = 0;
      throw error instanceof Obstacle ? explain(error, statement) : error;
    }
  }

  private holds(statement: CompiledStatement, destination: Destination): boolean {
    let index = 0;
    for (const test of statement.tests) {
      if (!test(this.attributes, destination, this.environment)) {
        this.observer?.missed?.(statement, this.callers.length, statement.source.conditions[index]);
        return false;
      }
      index++;
    }
    return true;
  }

  private apply(statement: CompiledStatement, destination: Destination): true {
    const before = this.attributes;
    if (statement.effects.length > 0) {
      const draft = draftOf(before);
      for (const effect of statement.effects) effect(draft, destination, this.environment);
      this.attributes = draft;
    }
    this.observer?.matched(statement, this.callers.length, before, this.attributes);
    return true;
  }
}

function explain({ message }: Obstacle, { policy, source }: CompiledStatement): EvaluationError {
  return new EvaluationError(
    `Statement "${source.name}" of policy "${policy}" cannot be evaluated: ${message}.`,
  );
}
