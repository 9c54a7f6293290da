// Why a chain's results may not be what its author meant. Whatever shows a result shows these beside it.
import { counted } from '../../../yang/text/wording.js';
import type { Work } from '../../../yang/work.js';
import type { Program } from '../engine/program.js';
import type { Environment } from '../model.js';
import { attributeWarnings, type EvaluatedRoutes } from './attributes.js';

export interface RunningChain {
  readonly program: Program;
  readonly environment: Environment;
}

const MOST_WARNINGS = 20;

/**
 * Whole sentences, without repeats. They name the chain's policies, sets and members, so they are only for
 * a reader who passes `maySeeProgram`. A table's own `warnings` are not among them.
 */
export function* chainWarnings(
  { program, environment }: RunningChain,
  routes: EvaluatedRoutes,
): Work<string[]> {
  const all = [...new Set(yield* attributeWarnings(program, environment, routes))];
  if (all.length <= MOST_WARNINGS) return all;
  const rest = counted(all.length - MOST_WARNINGS, 'more warning');
  return [...all.slice(0, MOST_WARNINGS), `The chain has ${rest}. The advice on the configuration has them.`];
}

/** As the `warning` leaf-list of signalbox-policy has them. */
export function warningList(warnings: readonly string[]): readonly string[] | undefined {
  return warnings.length > 0 ? warnings : undefined;
}
