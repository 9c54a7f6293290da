import { type Command, Option } from 'commander';
import { UsageError } from '../app/index.js';
import { Job, runToEnd } from '../base/index.js';
import { FULL_ACCESS } from '../datastore/index.js';
import {
  checkIdentities,
  chooseChain,
  loadedVrps,
  resultToJson,
  traceRoute,
} from '../routing/policy/index.js';
import type { Route } from '../routing/routes/index.js';
import { validateRoute } from '../routing/rpki/index.js';
import { type ChainOptions, chainOfFlags, withChainOptions, withRouterOptions } from './evaluate/chain.js';
import { fromFlags, routeOfFlags, withAttributeOptions } from './evaluate/flags.js';
import { printJson, printLines, printWarnings } from './evaluate/output.js';
import { evaluateFile, type Subject } from './evaluate/table.js';
import { traceLines } from './evaluate/text.js';
import { withLimits } from './limits.js';
import { loadPolicy, policyPipeline } from './offline.js';
import { type ModuleOptions, withModuleOptions } from './options.js';
import { readVrpsOption, type VrpOptions, withVrpsOption } from './vrps.js';

interface EvaluateOptions extends ModuleOptions, VrpOptions, ChainOptions {
  readonly routes?: string;
  readonly prefix?: string;
  readonly each?: boolean;
  readonly json?: boolean;
}

async function subjectOf(files: readonly string[], options: EvaluateOptions): Promise<Subject> {
  const pipeline = policyPipeline(options);
  const state = await loadPolicy(pipeline, files);
  const {
    program,
    environment,
    neighbors = [],
  } = runToEnd(chooseChain(state, chainOfFlags(options), FULL_ACCESS));
  const vrps = await loadedVrps((await readVrpsOption(options)).givenVrps, new Job());
  return { schema: pipeline.schema, program, environment, neighbors, vrps, skipped: pipeline.skippedJson() };
}

async function evaluateOne(subject: Subject, route: Route, json = false): Promise<void> {
  const { schema, program, environment, vrps } = subject;
  fromFlags(() => checkIdentities(schema, route.attributes));
  const trace = runToEnd(
    traceRoute(program, vrps ? validateRoute(vrps, route, environment.localAs) : route, environment),
  );
  const warnings = await printWarnings(subject, { given: [route] });
  if (!json) return printLines(traceLines(route, trace));
  const accepted = Number(trace.disposition === 'accept-route');
  const counts = { routes: 1, accepted, rejected: 1 - accepted, modified: Number(trace.modified) };
  return printJson({ ...counts, result: resultToJson(route, trace, true), warnings, ...subject.skipped });
}

async function evaluate(files: readonly string[], options: EvaluateOptions, command: Command): Promise<void> {
  const { routes, prefix } = options;
  chainOfFlags(options);
  if (routes === '-' && files.includes('-'))
    throw new UsageError('Standard input can hold the configuration or the routes, not both.');
  if (routes !== undefined) return evaluateFile(await subjectOf(files, options), routes, options);
  if (prefix === undefined) throw new UsageError('Say what to run it on, with --routes or --prefix.');
  const route = fromFlags(() => routeOfFlags(prefix, command));
  return evaluateOne(await subjectOf(files, options), route, options.json);
}

export function addEvaluateCommand(program: Command): void {
  const command = withVrpsOption(
    withModuleOptions(withLimits(program.command('evaluate'), 'modules', 'routes')),
  )
    .description('run a chain of policies on one route, with a trace, or on a route file')
    .argument('<config...>', 'XML or JSON files, merged in order; - is standard input')
    .option('--json', 'print JSON; with --each, one object on each line');
  withChainOptions(command)
    .optionsGroup('The routes:')
    .option(
      '--routes <file>',
      'an MRT dump or updates file, the text of bgpdump, bgpreader or bgpkit-parser, JSON Lines or prefixes; may be gzip or bzip2; - is standard input',
    )
    .addOption(new Option('--each', "print each route's result in place of the summary").conflicts('prefix'))
    .addOption(new Option('--prefix <prefix>', 'or one route, to this prefix').conflicts('routes'));
  withAttributeOptions(withRouterOptions(command)).action(evaluate);
}
