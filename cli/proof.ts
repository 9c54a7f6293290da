// The commands that answer for every possible route: prove, equivalent and search.
import { type Command, Option } from 'commander';
import { UsageError } from '../app/index.js';
import { Job, jsonText } from '../base/index.js';
import { FULL_ACCESS } from '../datastore/index.js';
import { prove } from '../routing/impact/index.js';
import {
  checkIdentities,
  type Disposition,
  type ModelName,
  type PolicyState,
  type PrefixRange,
} from '../routing/policy/index.js';
import {
  checkEquivalence,
  describeEquivalence,
  describeSearch,
  Prover,
  parseRange,
  search,
} from '../routing/proof/index.js';
import {
  attributesOf,
  givenAttributesFromJson,
  RPKI_STATES,
  type RpkiState,
} from '../routing/routes/index.js';
import { type Item, toText } from '../routing/shared/index.js';
import {
  type ChainOptions,
  chainOfFlags,
  disposition,
  environmentOfFlags,
  modelOption,
  type RouterOptions,
  withChainOptions,
  withRouterOptions,
} from './evaluate/chain.js';
import { attributesOfFlags, fromFlags, withAttributeOptions } from './evaluate/flags.js';
import { printLines } from './evaluate/output.js';
import { withLimits } from './limits.js';
import { loadConfiguration, loadPolicy, type OfflinePipeline, policyOf, policyPipeline } from './offline.js';
import { directory, type ModuleOptions, repeated, withModuleOptions } from './options.js';
import { EXIT_REFUSED } from './report.js';
import { readVrpsOption, type VrpOptions, withVrpsOption } from './vrps.js';

interface ProofOptions extends ModuleOptions, VrpOptions {
  readonly routesDir?: string;
  readonly json?: boolean;
}

interface EquivalentOptions extends ProofOptions, RouterOptions {
  readonly policy?: readonly string[];
  readonly newPolicy?: string;
  readonly model?: ModelName;
  readonly context?: readonly string[];
  readonly defaultPolicy?: Disposition;
}

interface SearchOptions extends ProofOptions, ChainOptions {
  readonly from?: string;
  readonly result: Disposition;
  readonly within?: readonly PrefixRange[];
  readonly prefix?: readonly PrefixRange[];
  readonly rpkiState?: RpkiState;
}

async function openPipeline(options: ProofOptions): Promise<OfflinePipeline> {
  return policyPipeline({ ...options, ...(await readVrpsOption(options)) });
}

/** The answer does not need them, but with --routes-dir the user expects them to count. */
async function warnOfVrps({ vrps }: PolicyState, { routesDir }: ProofOptions): Promise<void> {
  const load = routesDir === undefined ? undefined : await vrps?.load(new Job());
  if (load?.kind === 'failed')
    await printLines([`warning: ${load.error} A route may so have any RPKI state.`], process.stderr);
}

function print(
  pipeline: OfflinePipeline,
  { json }: ProofOptions,
  data: object,
  text: readonly Item[],
  passes: boolean,
): void {
  process.stdout.write(`${json ? jsonText({ ...data, ...pipeline.skippedJson() }, 2) : toText(text)}\n`);
  if (!passes) process.exitCode = EXIT_REFUSED;
}

async function runProve(
  files: readonly string[],
  options: ProofOptions & { readonly interlock?: readonly string[] },
): Promise<void> {
  const pipeline = await openPipeline(options);
  const state = await loadPolicy(pipeline, files);
  await warnOfVrps(state, options);
  const { report, text } = await prove(state, options.interlock ?? [], new Prover(options), FULL_ACCESS);
  const guards = report.guard.map(({ claim, ...guard }) => ({ ...guard, claims: claim }));
  print(pipeline, options, { verdict: report.verdict, guards }, text, report.verdict === 'proved');
}

async function runEquivalent(oldPath: string, newPath: string, options: EquivalentOptions): Promise<void> {
  const { policy: policies = [], newPolicy, context: contexts = [], model, defaultPolicy } = options;
  if (oldPath === '-' && newPath === '-') throw new UsageError('Standard input can be given only once.');
  if (newPolicy !== undefined && policies.length !== 1)
    throw new UsageError('--new-policy needs exactly one --policy.');
  const pipeline = await openPipeline(options);
  const before = await loadConfiguration(pipeline, [oldPath], { otherSide: newPath });
  const after =
    oldPath === newPath
      ? before
      : await loadConfiguration(pipeline, [newPath], { previous: before, otherSide: oldPath });
  await warnOfVrps(policyOf(after), options);
  const request = {
    policies,
    newPolicy,
    contexts,
    model,
    defaultDisposition: defaultPolicy,
    environment: environmentOfFlags(options),
  };
  const report = await checkEquivalence(
    [policyOf(before), policyOf(after)],
    request,
    new Prover(options),
    FULL_ACCESS,
  );
  const { difference: differences, ...others } = report;
  print(
    pipeline,
    options,
    { ...others, differences },
    describeEquivalence(report),
    report.verdict === 'equivalent',
  );
}

async function runSearch(files: readonly string[], options: SearchOptions, command: Command): Promise<void> {
  const { from, result, within = [], prefix = [], rpkiState } = options;
  const chain = chainOfFlags(options);
  if (from !== undefined && options.direction !== 'export')
    throw new UsageError('--from needs --context and --direction export.');
  const given = fromFlags(() => givenAttributesFromJson(attributesOfFlags(command)));
  const pipeline = await openPipeline(options);
  fromFlags(() => checkIdentities(pipeline.schema, attributesOf(given)));
  const state = await loadPolicy(pipeline, files);
  await warnOfVrps(state, options);
  const request = {
    ...chain,
    from,
    result,
    within: [...within, ...prefix],
    fixed: rpkiState ? { ...given, rpki: rpkiState } : given,
  };
  const report = await search(state, request, new Prover(options), FULL_ACCESS);
  print(pipeline, options, report, describeSearch(report, result), report.verdict !== 'unknown');
}

function addCommand(program: Command, name: string, description: string): Command {
  return withVrpsOption(withModuleOptions(withLimits(program.command(name), 'modules', 'routes', 'proofs')))
    .description(description)
    .option('--routes-dir <dir>', "where the configuration's vrp-file is", directory)
    .option('--json', 'print the answer as JSON');
}

const CONFIG = [
  '<config...>',
  'XML or JSON files or directories, merged in order; - is standard input',
] as const;

export function addProofCommands(program: Command): void {
  addCommand(
    program,
    'prove',
    "prove the interlocks' standing claims for every route, or show one that breaks them",
  )
    .argument(...CONFIG)
    .option('--interlock <name...>', 'only these')
    .action(runProve);

  const equivalent = addCommand(
    program,
    'equivalent',
    'prove that two configurations treat every route alike, or show one that they do not',
  )
    .argument('<old>', 'an XML or JSON file, a directory of them, or - for standard input')
    .argument('<new>', 'the other, likewise')
    .optionsGroup('What to compare; by default every policy and context:')
    .option('--policy <name...>', 'these policies, each by itself')
    .option('--new-policy <name>', "the one policy's name in NEW")
    .addOption(modelOption())
    .option('--context <name...>', 'both directions of these contexts')
    .option(
      '--default-policy <accept|reject>',
      'for a route that no statement decides; a policy is otherwise tried with both',
      disposition,
    );
  withRouterOptions(equivalent).action(runEquivalent);

  const range = (isOrLonger: boolean): ReturnType<typeof repeated<PrefixRange>> =>
    repeated((text) => fromFlags(() => parseRange(text, isOrLonger)));
  const finder = withChainOptions(
    addCommand(
      program,
      'search',
      'find a route that a chain accepts or rejects, or prove that there is none',
    ).argument(...CONFIG),
  )
    .option('--from <context>', "with a context's export: the context whose import comes first")
    .optionsGroup('The route:')
    .requiredOption('--result <accept|reject>', 'what must become of it', disposition)
    .option('--within <prefix>', 'it is to this prefix, or a longer one in it (repeatable)', range(true))
    .option('--prefix <prefix>', 'or to exactly this one (repeatable)', range(false))
    .addOption(
      new Option('--rpki-state <state>', 'it is in this state, whatever the VRPs say').choices(RPKI_STATES),
    );
  withAttributeOptions(
    withRouterOptions(finder),
    'Attributes that it has exactly; the others are free:',
  ).action(runSearch);
}
