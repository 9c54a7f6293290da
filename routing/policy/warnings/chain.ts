// Why a chain's results may not be what its author meant. Whatever shows a result shows these beside it.
import { counted, due, quoted, type Work } from '../../../base/index.js';
import type { Program } from '../engine/program.js';
import type { Environment } from '../model.js';
import { attributeWarnings } from './attributes.js';
import { judgePatterns, type PatternFinding } from './members.js';
import type { EvaluatedRoutes } from './route-traits.js';

export interface RunningChain {
  readonly program: Program;
  readonly environment: Environment;
}

const MOST_WARNINGS = 20;

/** A generated set has many patterns of one habit, so only the first of each kind of finding is spelt out. */
function summarize(owner: string, findings: readonly PatternFinding[]): string[] {
  return [...new Set(findings.map(({ kind }) => kind))].map((kind) => {
    const [first, ...others] = findings.filter((finding) => finding.kind === kind);
    const more = others.length > 0 ? ` The set has ${counted(others.length, 'more such pattern')}.` : '';
    return `${owner} ${first?.text}.${more}`;
  });
}

/** A few sentences for each program. Of very many, only the first are kept, with their count. */
interface Listed {
  readonly first: readonly string[];
  readonly count: number;
}

const patternWarnings = new WeakMap<Program, Listed>();

function* warnOfPatterns(program: Program): Work<Listed> {
  const known = patternWarnings.get(program);
  if (known) return known;
  const first: string[] = [];
  let count = 0;
  for (const use of program.patternSets) {
    const findings = yield* judgePatterns(use.set, use);
    for (const warning of summarize(`The ${use.kind}-set ${quoted(use.set.name)}`, findings))
      if (++count <= MOST_WARNINGS) first.push(warning);
    if (due()) yield;
  }
  patternWarnings.set(program, { first, count });
  return { first, count };
}

/**
 * Whole sentences, without repeats. They name the chain's policies, sets and members, so they are only for
 * a reader who passes `maySeeProgram`. A table's own `warnings` are not among them.
 */
export function* chainWarnings(
  { program, environment }: RunningChain,
  routes: EvaluatedRoutes,
): Work<string[]> {
  const { first, count } = yield* warnOfPatterns(program);
  const conflicts = Array.from(
    program.conflicts,
    ([{ source, policy }, text]) => `Statement ${quoted(source.name)} of policy ${quoted(policy)} ${text}.`,
  );
  const warnings = [
    ...(yield* attributeWarnings(program, environment, routes)),
    ...conflicts,
    ...new Set(first),
  ];
  if (count === first.length) return warnings;
  const rest = counted(count - first.length, 'more warning');
  return [...warnings, `The chain's sets have ${rest}, which the advice on the configuration lists.`];
}

/** As the `warning` leaf-list of signalbox-policy has them. */
export function warningList(warnings: readonly string[]): readonly string[] | undefined {
  return warnings.length > 0 ? warnings : undefined;
}
