// `signalbox evaluate --routes`: a summary or each route's result, and the check of what the file expects.

import { jsonText, runToEnd } from '../../base/index.js';
import type { Environment, Program } from '../../routing/policy/index.js';
import {
  checkIdentities,
  describeVerdict,
  differencesFrom,
  Evaluator,
  type Expectation,
  evaluateTable,
  hitsOf,
  outcomeToJson,
  parseExpectation,
} from '../../routing/policy/index.js';
import type { Route, RouteTable } from '../../routing/routes/index.js';
import { selectRoutes, warningsToJson } from '../../routing/routes/index.js';
import { type Vrps, validateTable } from '../../routing/rpki/index.js';
import type { FileLimits } from '../../routing/shared/index.js';
import type { Schema } from '../../yang/index.js';
import { formatPrefix } from '../../yang/index.js';
import { readWithProgress } from '../progress.js';
import { EXIT_REFUSED } from '../report.js';
import { printJson, printLines, printWarnings } from './output.js';
import { nameOfRoute, resultLine, summaryLines } from './text.js';

/** What to run routes through. */
export interface Subject {
  readonly schema: Schema;
  readonly program: Program;
  readonly environment: Environment;
  /** With none, the routes of all. */
  readonly neighbors: readonly string[];
  readonly vrps: Vrps | undefined;
  /** The members of the JSON that list what --skip-unknown left out of the configuration. */
  readonly skipped: object;
}

interface Test {
  readonly index: number;
  readonly line: number;
  readonly expectation: Expectation;
}

interface Mismatch {
  readonly line: number;
  readonly route: Route;
  readonly verdict: string;
  readonly differences: readonly string[];
}

function mismatchesOf(
  { program, environment, neighbors }: Subject,
  table: RouteTable,
  tests: readonly Test[],
): Mismatch[] {
  const evaluator = new Evaluator(program, environment);
  return tests.flatMap(({ index, line, expectation }) => {
    const route = table.routeAt(index);
    if (neighbors.length > 0 && !neighbors.includes(route.attributes.neighbor ?? '')) {
      return [{ line, route, verdict: 'left out', differences: ["neighbor: not one of the context's"] }];
    }
    const outcome = evaluator.evaluate(route.prefix, route.attributes);
    const differences = differencesFrom(expectation, outcome);
    return differences.length > 0 ? [{ line, route, verdict: describeVerdict(outcome), differences }] : [];
  });
}

function* testLines(file: string, checked: number, mismatches: readonly Mismatch[]): Generator<string> {
  for (const { line, route, verdict, differences } of mismatches) {
    yield `${file}:${line}: ${nameOfRoute(route)} is ${verdict}`;
    for (const difference of differences) yield `    ${difference}`;
  }
  if (checked > 0)
    yield `Expected results: ${checked - mismatches.length} passed, ${mismatches.length} failed.`;
}

function testsToJson(checked: number, mismatches: readonly Mismatch[]): object {
  return {
    passed: checked - mismatches.length,
    failed: mismatches.length,
    mismatches: mismatches.map(({ line, route, differences }) => ({
      line,
      prefix: formatPrefix(route.prefix),
      differences,
    })),
  };
}

function* eachResult(
  { program, environment }: Subject,
  table: RouteTable,
  indexes: Iterable<number>,
  json: boolean,
): Generator<string> {
  const evaluator = new Evaluator(program, environment);
  for (const index of indexes) {
    const route = table.routeAt(index);
    const outcome = evaluator.evaluate(route.prefix, route.attributes);
    yield json ? jsonText(outcomeToJson(route, outcome)) : resultLine(route, outcome);
  }
}

export async function evaluateFile(
  subject: Subject,
  file: string,
  {
    each = false,
    json = false,
    limits,
  }: { readonly each?: boolean; readonly json?: boolean; readonly limits?: FileLimits },
): Promise<void> {
  const { schema, program, environment, neighbors, vrps } = subject;
  const tests: Test[] = [];
  const read = await readWithProgress(file, {
    mostRoutes: limits?.routes,
    mostBytes: limits?.routeFileBytes,
    check: (attributes) => checkIdentities(schema, attributes),
    onExpected: ({ index, line, result }) =>
      tests.push({ index, line, expectation: parseExpectation(result) }),
  });
  const table = vrps ? runToEnd(validateTable(vrps, read, environment.localAs)) : read;
  await printLines(
    table.warnings.map(({ message }) => `warning: ${file}: ${message}`),
    process.stderr,
  );
  const warnings = await printWarnings(subject, { table, neighbors });
  const selection = runToEnd(selectRoutes(table, neighbors));
  const mismatches = mismatchesOf(subject, table, tests);
  if (mismatches.length > 0) process.exitCode = EXIT_REFUSED;
  const report = testLines(file, tests.length, mismatches);
  if (each) {
    await printLines(eachResult(subject, table, selection ?? table.prefixIds.keys(), json));
    return printLines(report, process.stderr);
  }
  const totals = { ...runToEnd(evaluateTable(program, table, { environment, selection })), program };
  if (!json) return printLines([...summaryLines(totals), ...(tests.length > 0 ? ['', ...report] : [])]);
  const { routes, accepted, rejected, modified } = totals;
  const expected = tests.length > 0 ? testsToJson(tests.length, mismatches) : undefined;
  return printJson({
    routes,
    accepted,
    rejected,
    modified,
    statements: hitsOf(totals),
    expected,
    warnings,
    'table-warnings': warningsToJson(table.warnings),
    ...subject.skipped,
  });
}
