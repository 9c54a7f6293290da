import { type Command, Option } from 'commander';
import { routingApplications, UsageError } from '../app/index.js';
import { runToEnd } from '../base/index.js';
import { FULL_ACCESS } from '../datastore/index.js';
import type { PolicyState } from '../routing/policy/index.js';
import {
  type Attachment,
  attachmentOf,
  checkIdentities,
  compileChain,
  contextNamed,
  createPolicyApplication,
  DIRECTIONS,
  type Direction,
  type Disposition,
  type Environment,
  MODEL_NAMES,
  type ModelName,
  modelOf,
  parseDisposition,
  resultToJson,
  traceRoute,
} from '../routing/policy/index.js';
import type { Route } from '../routing/routes/index.js';
import { canonicalAddress, MAX_UINT32 } from '../routing/routes/index.js';
import { validateRoute } from '../routing/rpki/index.js';
import { fromFlags, routeOfFlags, withAttributeOptions } from './evaluate/flags.js';
import { printJson, printLines, printWarnings } from './evaluate/output.js';
import { evaluateFile, type Subject } from './evaluate/table.js';
import { traceLines } from './evaluate/text.js';
import { withLimits } from './limits.js';
import { loadConfiguration, offlinePipeline } from './offline.js';
import { integerFrom, type ModuleOptions, withModuleOptions } from './options.js';
import { readVrpsOption, type VrpOptions, withVrpsOption } from './vrps.js';

interface EvaluateOptions extends ModuleOptions, VrpOptions {
  readonly policy?: readonly string[];
  readonly model?: ModelName;
  readonly context?: string;
  readonly direction?: Direction;
  readonly defaultPolicy?: Disposition;
  readonly routes?: string;
  readonly prefix?: string;
  readonly each?: boolean;
  readonly json?: boolean;
  readonly localAs?: number;
  readonly localAddress?: readonly string[];
  readonly peerAddress?: string;
  readonly igpCost?: number;
}

function chosenChain(
  state: PolicyState,
  { policy: policies = [], model, context, direction = 'import' }: EvaluateOptions,
): Pick<Attachment, 'library' | 'chain' | 'environment' | 'neighbors'> {
  if (context !== undefined) return attachmentOf(state, contextNamed(state, context, FULL_ACCESS), direction);
  const library = state.libraries[modelOf(state, policies, model)];
  return { library, chain: { policies, defaultDisposition: 'reject-route' }, environment: {}, neighbors: [] };
}

async function subjectOf(files: readonly string[], options: EvaluateOptions): Promise<Subject> {
  const pipeline = offlinePipeline(routingApplications(), options);
  // States are kept by the application's name, so any instance of it finds this one.
  const state = (await loadConfiguration(pipeline, files)).stateOf(createPolicyApplication());
  const { library, chain, environment: configured, neighbors } = chosenChain(state, options);
  const defaultDisposition = options.defaultPolicy ?? chain.defaultDisposition;
  const environment: Environment = {
    localAs: options.localAs ?? configured.localAs,
    localAddresses: options.localAddress ?? configured.localAddresses,
    peerAddress: options.peerAddress ?? configured.peerAddress,
    igpCost: options.igpCost ?? configured.igpCost,
    session: configured.session,
  };
  const program = runToEnd(compileChain(library, { ...chain, defaultDisposition }));
  const load = (await readVrpsOption(options)).givenVrps?.result;
  const vrps = load?.kind === 'loaded' ? load.vrps : undefined;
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
  const { policy, context, routes, prefix } = options;
  if (!policy && context === undefined) throw new UsageError('Say what to run, with --policy or --context.');
  if (routes === '-' && files.includes('-'))
    throw new UsageError('Standard input can hold the configuration or the routes, not both.');
  if (routes !== undefined) return evaluateFile(await subjectOf(files, options), routes, options);
  if (prefix === undefined) throw new UsageError('Say what to run it on, with --routes or --prefix.');
  const route = fromFlags(() => routeOfFlags(prefix, command));
  return evaluateOne(await subjectOf(files, options), route, options.json);
}

function address(text: string): string {
  return fromFlags(() => canonicalAddress(text));
}

function oneOfEachFamily(text: string, earlier: readonly string[] = []): string[] {
  if (earlier.some((other) => other.includes(':') === text.includes(':'))) {
    throw new UsageError('Give --local-address at most once for each address family.');
  }
  return [...earlier, address(text)];
}

export function addEvaluateCommand(program: Command): void {
  const command = withVrpsOption(
    withModuleOptions(withLimits(program.command('evaluate'), 'modules', 'routes')),
  )
    .description('run a chain of policies on one route, with a trace, or on a route file')
    .argument('<config...>', 'XML or JSON files, merged in order; - is standard input')
    .option('--json', 'print JSON; with --each, one object on each line')
    .optionsGroup('The chain:')
    .option('--policy <name...>', 'its policies, in order')
    .addOption(new Option('--model <model>', 'their tree, if both have the names').choices(MODEL_NAMES))
    .addOption(
      new Option('--context <name>', 'or a chain of this policy context').conflicts(['policy', 'model']),
    )
    .addOption(
      new Option('--direction <direction>', 'which one; import unless given')
        .choices(DIRECTIONS)
        .conflicts('policy'),
    )
    .option('--default-policy <accept|reject>', 'for a route that no statement decides', (text) =>
      fromFlags(() => parseDisposition(text)),
    )
    .optionsGroup('The routes:')
    .option(
      '--routes <file>',
      'an MRT dump or updates file, the text of bgpdump, bgpreader or bgpkit-parser, JSON Lines or prefixes; may be gzip or bzip2; - is standard input',
    )
    .addOption(new Option('--each', "print each route's result in place of the summary").conflicts('prefix'))
    .addOption(new Option('--prefix <prefix>', 'or one route, to this prefix').conflicts('routes'))
    .optionsGroup('The router, for the statements that need it:')
    .option(
      '--local-as <asn>',
      'tells internal from external routes, and is what a prepend uses when it names no AS',
      integerFrom(0, MAX_UINT32),
    )
    .option('--local-address <address>', 'the next hop "self" (once for each family)', oneOfEachFamily)
    .option('--peer-address <address>', "the next hop PEER_ADDRESS, if not the route's neighbor", address)
    .option('--igp-cost <cost>', 'for a MED taken from the IGP', integerFrom(0, MAX_UINT32));
  withAttributeOptions(command).action(evaluate);
}
