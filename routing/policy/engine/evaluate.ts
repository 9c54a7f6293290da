// The flow of RFC 9067 §4.4 and §5. Single routes, traces and whole tables all run through this one loop.

import type { Prefix } from '../../../yang/types/addresses.js';
import { runToEnd, type Work } from '../../../yang/work.js';
import { type Attributes, type Draft, draftOf, isSameAttributes, NO_ATTRIBUTES } from '../../routes/route.js';
import type { Condition, Disposition, Environment } from '../model.js';
import { Destination } from './destination.js';
import { EvaluationError, Obstacle } from './errors.js';
import type { CompiledStatement, Program } from './program.js';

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

/** A turn, in the units of `Evaluator.cost`. */
export const COST_PER_TURN = 4096;
/** Of a step of a search, which takes up to a millisecond. */
const SEARCH_COST = 1024;
/** Patterns that take this many steps for one route have run for about half a minute. */
const MOST_SEARCH_STEPS = 50_000;

/** What trying a statement on such a route may cost, since its conditions and actions walk the lists. */
function costFor(route: Attributes): number {
  const items =
    route.asPath.length +
    route.tags.length +
    route.communities.length +
    route.extCommunities.length +
    route.ipv6ExtCommunities.length +
    route.largeCommunities.length;
  return 1 + (items >> 4);
}

/** A condition or an action that has had its turn, and is not done. */
interface Interruption {
  /** Among the statement's conditions, or with a draft among its actions. */
  readonly index: number;
  readonly work: Work<unknown>;
  readonly draft: Draft | undefined;
}

/** Where the evaluation of a route goes on. */
interface Pause {
  /** In the chain. */
  readonly position: number;
  readonly statement: CompiledStatement | undefined;
  readonly returned: Disposition | undefined;
}

const PAUSED = Symbol('paused');

export class Evaluator {
  /** How many statements it has tried, over all routes. */
  steps = 0;
  /** Grows with the time that it has taken, by one for a plain statement. */
  cost = 0;
  private stepLimit = 0;
  private turnEnds = 0;
  private searchSteps = 0;
  private statementCost = 1;
  private attributes = NO_ATTRIBUTES;
  private readonly callers: CompiledStatement[] = [];
  private pause: Pause | undefined;
  private interruption: Interruption | undefined;

  constructor(
    private readonly program: Program,
    private readonly environment: Environment = {},
    private readonly observer?: Observer,
  ) {}

  /** For the offline commands, where nobody else waits. Throws as `advance` does. */
  evaluate(prefix: Prefix, attributes: Attributes): Outcome {
    return runToEnd(this.evaluateInTurns(prefix, attributes));
  }

  *evaluateInTurns(prefix: Prefix, attributes: Attributes): Work<Outcome> {
    const destination = this.destinationOf(prefix);
    for (;;) {
      const outcome = this.advance(destination, attributes);
      if (outcome) return outcome;
      yield;
    }
  }

  destinationOf(prefix: Prefix): Destination {
    return new Destination(prefix, this.program.prefixSets);
  }

  /**
   * Undefined if the route needs more than a turn: the next call must then be for the same route, and goes on
   * with it. Throws an `EvaluationError` if a statement needs something that the environment lacks.
   */
  advance(destination: Destination, original: Attributes): Outcome | undefined {
    const { chain, defaultDisposition, statements } = this.program;
    this.turnEnds = this.cost + COST_PER_TURN;
    if (!this.pause) {
      this.take(original);
      this.stepLimit = this.steps + statements.length + MOST_REPEATED_STEPS;
      this.searchSteps = 0;
    }
    let decidedBy: CompiledStatement | undefined;
    for (let position = this.pause?.position ?? 0; position < chain.length && !decidedBy; position++) {
      const decider = this.run(position, destination);
      if (decider === PAUSED) return undefined;
      decidedBy = decider;
    }
    const { attributes } = this;
    const disposition = decidedBy?.result ?? defaultDisposition;
    const modified = disposition === 'accept-route' && !isSameAttributes(original, attributes);
    return { disposition, decidedBy, attributes, modified };
  }

  private take(attributes: Attributes): void {
    this.attributes = attributes;
    this.statementCost = costFor(attributes);
  }

  /** The statement of this policy of the chain that gives a result, if one does. */
  private run(position: number, destination: Destination): CompiledStatement | undefined | typeof PAUSED {
    const { callers, pause } = this;
    this.pause = undefined;
    let statement = pause ? pause.statement : this.program.chain[position]?.first;
    /** What the policy that `statement` calls has returned. */
    let returned = pause?.returned;
    for (;;) {
      if (statement === undefined) {
        statement = callers.pop();
        if (statement === undefined) return undefined;
        returned = this.program.defaultDisposition;
      } else if (statement.callee !== undefined && returned === undefined) {
        callers.push(statement);
        statement = statement.callee.first;
      } else {
        const matched = this.cost < this.turnEnds ? this.attempt(statement, destination, returned) : PAUSED;
        if (matched === PAUSED) {
          this.pause = { position, statement, returned };
          return PAUSED;
        }
        if (matched && statement.result !== undefined) {
          if (callers.length === 0) return statement;
          returned = statement.result;
          statement = callers.pop();
        } else {
          returned = undefined;
          statement = statement.next;
        }
      }
    }
  }

  private attempt(
    statement: CompiledStatement,
    destination: Destination,
    returned: Disposition | undefined,
  ): boolean | typeof PAUSED {
    try {
      if (!this.interruption && ++this.steps > this.stepLimit) {
        throw new Obstacle(`the calls that lead to it have run over ${MOST_REPEATED_STEPS} statements`);
      }
      this.cost += this.statementCost;
      if (returned === 'reject-route') {
        this.observer?.missed?.(statement, this.callers.length, undefined);
        return false;
      }
      const holds = this.interruption?.draft ? true : this.holds(statement, destination);
      return holds === true ? this.apply(statement, destination) : holds;
    } catch (error) {
      this.callers.length = 0;
      this.interruption = undefined;
      throw error instanceof Obstacle ? explain(error, statement) : error;
    }
  }

  private holds(statement: CompiledStatement, destination: Destination): boolean | typeof PAUSED {
    const { tests } = statement;
    for (let index = this.interruption?.index ?? 0; index < tests.length; index++) {
      const answer =
        this.interruption?.work ?? tests[index]?.(this.attributes, destination, this.environment);
      const holds = typeof answer === 'object' ? this.push(answer, index, undefined) : answer;
      if (holds === true) continue;
      if (holds === PAUSED) return PAUSED;
      this.observer?.missed?.(statement, this.callers.length, statement.source.conditions[index]);
      return false;
    }
    return true;
  }

  private apply(statement: CompiledStatement, destination: Destination): true | typeof PAUSED {
    const { effects } = statement;
    const before = this.attributes;
    if (effects.length > 0) {
      const draft = this.interruption?.draft ?? draftOf(before);
      for (let index = this.interruption?.index ?? 0; index < effects.length; index++) {
        const work = this.interruption?.work ?? effects[index]?.(draft, destination, this.environment);
        if (work !== undefined && this.push(work, index, draft) === PAUSED) return PAUSED;
      }
      this.take(draft);
    }
    this.observer?.matched(statement, this.callers.length, before, this.attributes);
    return true;
  }

  /** Runs the work of a condition or an action up to its next yield, and keeps it if that is not its end. */
  private push(work: Work<unknown>, index: number, draft: Draft | undefined): unknown {
    const { done, value } = work.next();
    this.cost += SEARCH_COST;
    this.interruption = done ? undefined : { index, work, draft };
    if (done) return value;
    if (++this.searchSteps > MOST_SEARCH_STEPS)
      throw new Obstacle('the patterns take too long on this route');
    return PAUSED;
  }
}

function explain({ message }: Obstacle, { policy, source }: CompiledStatement): EvaluationError {
  return new EvaluationError(
    `Statement "${source.name}" of policy "${policy}" cannot be evaluated: ${message}.`,
  );
}
