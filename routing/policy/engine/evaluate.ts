// The flow of RFC 9067 §4.4 and §5. Single routes, traces and whole tables all run through this one loop.

import { runToEnd, type Work } from '../../../base/index.js';
import type { Prefix } from '../../../yang/index.js';
import { BGP_RULES, type BgpRule, createSessionRules, type SessionRules } from '../../rib/index.js';
import { type Attributes, type Draft, draftOf, isSameAttributes, NO_ATTRIBUTES } from '../../routes/index.js';
import type { Condition, Disposition, Environment } from '../model.js';
import type { Effect } from './actions.js';
import type { Test } from './conditions.js';
import { Destination } from './destination.js';
import { EvaluationError, Obstacle } from './errors.js';
import type { CompiledStatement, Program } from './program.js';

export interface Outcome {
  readonly disposition: Disposition;
  /** Absent when the chain's default decided. */
  readonly decidedBy: CompiledStatement | undefined;
  /** The rule of BGP that rejected the route before the chain. */
  readonly rule: BgpRule | undefined;
  /** With every change made on the way, also when the route was rejected. */
  readonly attributes: Attributes;
  /** The chain accepted the route, and with other attributes than it got. What BGP itself changes does not count. */
  readonly modified: boolean;
}

/** Numbers what decides a route, from 0: the default, the rules of BGP, and then the statements. */
export function numberDecider({ decidedBy, rule }: Outcome): number {
  if (decidedBy !== undefined) return 1 + BGP_RULES.length + decidedBy.id;
  return rule === undefined ? 0 : 1 + BGP_RULES.indexOf(rule);
}

/** Told of each statement once it is settled, so of a called policy's statements before their caller. */
export interface Observer {
  matched(statement: CompiledStatement, depth: number, before: Attributes, after: Attributes): void;
  /** `failed` is the first condition that did not hold, or absent if the called policy returned false. */
  missed?(statement: CompiledStatement, depth: number, failed: Condition | undefined): void;
}

interface EvaluatorOptions {
  readonly observer?: Observer;
  /** A count has no use for what BGP strips and prepends after the chain, or for the attributes before a statement. */
  readonly isCounting?: boolean;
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

/** Where the evaluation of a route goes on. */
interface Pause {
  /** In the chain. */
  readonly position: number;
  readonly statement: CompiledStatement | undefined;
  readonly returned: Disposition | undefined;
}

/** What has become of a statement. Numbers, since the loop over a table is a fifth slower with mixed types. */
const MISSED = 0;
const MATCHED = 1;
const UNFINISHED = 2;
type Progress = typeof MISSED | typeof MATCHED | typeof UNFINISHED;

export class Evaluator {
  /** How many statements it has tried, over all routes. */
  steps = 0;
  /** Grows with the time that it has taken, by one for a plain statement. */
  cost = 0;
  private stepLimit = 0;
  private turnEnds = 0;
  private searchSteps = 0;
  private statementCost = 1;
  /** A table takes one set of attributes through all classes of prefixes, and it is weighed once for them all. */
  private original: Attributes | undefined;
  /** Those attributes as the chain gets them, or the rule that stops them. */
  private admitted: Attributes | BgpRule = NO_ATTRIBUTES;
  /** The `sets` of the statements that have changed the route. */
  private sets = 0;
  private readonly observer: Observer | undefined;
  private readonly isCounting: boolean;
  private readonly rules: SessionRules | undefined;
  private attributes = NO_ATTRIBUTES;
  private readonly callers: CompiledStatement[] = [];
  private pause: Pause | undefined;
  /** The rest of a statement, one of whose conditions or actions takes long. */
  private rest: Work<Progress> | undefined;

  constructor(
    private readonly program: Program,
    private readonly environment: Environment = {},
    { observer, isCounting = false }: EvaluatorOptions = {},
  ) {
    this.observer = observer;
    this.isCounting = isCounting;
    const { session, localAs = 0, localAddresses = [] } = environment;
    this.rules = session && createSessionRules(session, { localAs, localAddresses });
  }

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
    const { pause } = this;
    let position = 0;
    let decidedBy: CompiledStatement | undefined;
    if (pause === undefined) {
      if (original !== this.original) this.admit(original);
      const { admitted } = this;
      if (typeof admitted === 'string')
        return {
          disposition: 'reject-route',
          decidedBy,
          rule: admitted,
          attributes: original,
          modified: false,
        };
      this.attributes = admitted;
      this.sets = 0;
      this.stepLimit = this.steps + statements.length + MOST_REPEATED_STEPS;
      this.searchSteps = 0;
    } else {
      this.pause = undefined;
      position = pause.position + 1;
      decidedBy = this.run(pause.position, pause.statement, pause.returned, destination);
    }
    for (; position < chain.length && decidedBy === undefined && this.pause === undefined; position++)
      decidedBy = this.run(position, chain[position]?.first, undefined, destination);
    if (this.pause !== undefined) return undefined;
    let { attributes } = this;
    const disposition = decidedBy?.result ?? defaultDisposition;
    const isAccepted = disposition === 'accept-route';
    const modified = isAccepted && !isSameAttributes(this.admitted as Attributes, attributes);
    if (isAccepted && this.rules && !this.isCounting)
      attributes = this.rules.release(attributes, this.sets, destination.family);
    return { disposition, decidedBy, rule: undefined, attributes, modified };
  }

  private admit(original: Attributes): void {
    this.statementCost = costFor(original);
    this.original = original;
    this.admitted = this.rules ? this.rules.admit(original) : original;
  }

  /**
   * The statement that gives this policy of the chain its result, if one does before a pause. `from` is where
   * to begin, and `called` is what the policy that it calls has returned.
   */
  private run(
    position: number,
    from: CompiledStatement | undefined,
    called: Disposition | undefined,
    destination: Destination,
  ): CompiledStatement | undefined {
    const { callers } = this;
    let statement = from;
    let returned = called;
    for (;;) {
      if (statement === undefined) {
        statement = callers.pop();
        if (statement === undefined) return undefined;
        returned = this.program.defaultDisposition;
      } else if (
        statement.gate >= 0 &&
        destination.isKnownOutside(statement.gate) &&
        ++this.cost < this.turnEnds
      ) {
        this.steps++;
        statement = statement.next;
      } else if (statement.callee !== undefined && returned === undefined) {
        callers.push(statement);
        statement = statement.callee.first;
      } else {
        const progress =
          this.cost < this.turnEnds ? this.attempt(statement, destination, returned) : UNFINISHED;
        if (progress === UNFINISHED) {
          this.pause = { position, statement, returned };
          return undefined;
        }
        if (progress === MATCHED && statement.result !== undefined) {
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
  ): Progress {
    try {
      if (this.rest !== undefined) return this.push(this.rest);
      if (++this.steps > this.stepLimit) {
        throw new Obstacle(`the calls that lead to it have run over ${MOST_REPEATED_STEPS} statements`);
      }
      this.cost += this.statementCost;
      return returned === 'reject-route'
        ? this.miss(statement, undefined)
        : this.test(statement, 0, destination);
    } catch (error) {
      this.callers.length = 0;
      this.rest = undefined;
      throw error instanceof Obstacle ? explain(error, statement) : error;
    }
  }

  /** Tries the conditions from this index on, and applies the statement if they hold. */
  private test(statement: CompiledStatement, from: number, destination: Destination): Progress {
    const { tests, effects } = statement;
    for (let index = from; index < tests.length; index++) {
      const answer = (tests[index] as Test)(this.attributes, destination, this.environment);
      if (answer === false) return this.miss(statement, index);
      if (answer !== true) return this.push(this.finishTest(answer, statement, index, destination));
    }
    if (effects.length > 0) return this.apply(statement, 0, this.takeDraft(), destination);
    this.observer?.matched(statement, this.callers.length, this.attributes, this.attributes);
    return MATCHED;
  }

  /** A draft of this route's own is changed further, unless an observer is to see it as it was. */
  private takeDraft(): Draft {
    return this.isCounting && this.attributes !== this.admitted ? this.attributes : draftOf(this.attributes);
  }

  /** `failed` is the index of the condition, unless it was the call that failed. */
  private miss(statement: CompiledStatement, failed: number | undefined): Progress {
    this.observer?.missed?.(
      statement,
      this.callers.length,
      failed === undefined ? undefined : statement.source.conditions[failed],
    );
    return MISSED;
  }

  private apply(
    statement: CompiledStatement,
    from: number,
    draft: Draft,
    destination: Destination,
  ): Progress {
    const { effects } = statement;
    for (let index = from; index < effects.length; index++) {
      const work = (effects[index] as Effect)(draft, destination, this.environment);
      if (work !== undefined) return this.push(this.finishEffect(work, statement, index, draft, destination));
    }
    this.observer?.matched(statement, this.callers.length, this.attributes, draft);
    this.attributes = draft;
    this.sets |= statement.sets;
    if (statement.lengthens) this.statementCost = Math.max(this.statementCost, costFor(draft));
    return MATCHED;
  }

  private *finishTest(
    work: Work<boolean>,
    statement: CompiledStatement,
    index: number,
    destination: Destination,
  ): Work<Progress> {
    if (yield* work) return this.test(statement, index + 1, destination);
    return this.miss(statement, index);
  }

  private *finishEffect(
    work: Work,
    statement: CompiledStatement,
    index: number,
    draft: Draft,
    destination: Destination,
  ): Work<Progress> {
    yield* work;
    return this.apply(statement, index + 1, draft, destination);
  }

  /** Runs the rest of a statement up to its next yield. If it ends, a later part may have left a rest of its own. */
  private push(rest: Work<Progress>): Progress {
    this.rest = undefined;
    this.cost += SEARCH_COST;
    const step = rest.next();
    if (step.done) return step.value;
    this.rest = rest;
    if (++this.searchSteps > MOST_SEARCH_STEPS)
      throw new Obstacle('the patterns take too long on this route');
    return UNFINISHED;
  }
}

function explain({ message }: Obstacle, { policy, source }: CompiledStatement): EvaluationError {
  return new EvaluationError(
    `Statement "${source.name}" of policy "${policy}" cannot be evaluated: ${message}.`,
  );
}
