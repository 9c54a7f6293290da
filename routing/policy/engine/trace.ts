import type { Work } from '../../../base/index.js';
import { shortened } from '../../../base/index.js';
import { describeRule } from '../../rib/index.js';
import type { Route } from '../../routes/index.js';
import { describeChanges } from '../../routes/index.js';
import type { Condition, Disposition, Environment, MatchOption } from '../model.js';
import { Evaluator, type Observer, type Outcome } from './evaluate.js';
import type { CompiledStatement, Program } from './program.js';

/** One statement that was tried. The statements of a called policy come before the one that called it. */
export interface Step {
  readonly policy: string;
  readonly statement: string;
  /** How many calls deep it is. */
  readonly depth: number;
  readonly matched: boolean;
  /** The first condition that did not hold, in words. */
  readonly failedCondition: string | undefined;
  /** What its actions changed: `local-pref: 100 -> 200`. */
  readonly changes: readonly string[];
  /** Its result, if it matched and has one. */
  readonly result: Disposition | undefined;
}

export interface Trace extends Outcome {
  readonly steps: readonly Step[];
  /** How many later steps were left out. */
  readonly omittedSteps: number;
}

export const MOST_STEPS = 100_000;

const SIGNS = { eq: '=', le: '<=', ge: '>=' } as const;

function suffix(option: MatchOption | 'of-set'): string {
  return option === 'all' || option === 'invert' ? ` (${option})` : '';
}

/** As in `prefix-set "bogons" (invert)`. */
function describeCondition(condition: Condition): string {
  switch (condition.kind) {
    case 'prefix-set':
      return `prefix-set "${shortened(condition.set)}"${suffix(condition.option)}`;
    case 'member-set':
      return `${condition.of}-set "${shortened(condition.set)}"${suffix(condition.option)}`;
    case 'address':
      return `${condition.of} ${condition.addresses.join(' or ')}${suffix(condition.option)}`;
    case 'identity':
      return `${condition.of} ${condition.names.join(' or ')}${suffix(condition.option)}`;
    case 'interface': {
      const { name, subinterface } = condition;
      const parts = [
        name !== undefined && `interface "${shortened(name)}"`,
        subinterface !== undefined && `subinterface ${subinterface}`,
      ];
      return parts.filter(Boolean).join(' ');
    }
    case 'compare':
      return `${condition.of} ${SIGNS[condition.operator]} ${condition.value}`;
    case 'origin':
      return `origin ${condition.origin}`;
    case 'rpki':
      return `rpki ${condition.states.join(' or ')}`;
  }
}

/** As in `accepted by policy "in", statement "10"`. */
export function describeVerdict({ disposition, decidedBy, rule }: Outcome): string {
  if (rule) return `rejected ${describeRule(rule)}`;
  const decider = decidedBy
    ? `policy "${decidedBy.policy}", statement "${decidedBy.source.name}"`
    : 'default';
  return `${disposition === 'accept-route' ? 'accepted' : 'rejected'} by ${decider}`;
}

function stepOf(
  at: CompiledStatement,
  depth: number,
  failedCondition?: string,
  changes: string[] = [],
): Step {
  const matched = failedCondition === undefined;
  const result = matched ? at.result : undefined;
  return { policy: at.policy, statement: at.source.name, depth, matched, failedCondition, changes, result };
}

export function* traceRoute(
  program: Program,
  { prefix, attributes }: Route,
  environment: Environment = {},
  mostSteps = MOST_STEPS,
): Work<Trace> {
  const steps: Step[] = [];
  const observer: Observer = {
    matched(statement, depth, before, after) {
      if (steps.length < mostSteps)
        steps.push(stepOf(statement, depth, undefined, describeChanges(before, after)));
    },
    missed(statement, depth, failed) {
      if (steps.length >= mostSteps) return;
      steps.push(
        stepOf(
          statement,
          depth,
          failed ? describeCondition(failed) : `call-policy "${shortened(statement.source.call ?? '')}"`,
        ),
      );
    },
  };
  const evaluator = new Evaluator(program, environment, { observer });
  const outcome = yield* evaluator.evaluateInTurns(prefix, attributes);
  return { ...outcome, steps, omittedSteps: evaluator.steps - steps.length };
}
