import type { Command } from 'commander';
import { routingApplications } from '../app/index.js';
import { counted, grouped, Job, runToEnd } from '../base/index.js';
import { FULL_ACCESS } from '../datastore/index.js';
import type { PolicyState, PrefixDecision, Rib } from '../routing/policy/index.js';
import {
  acceptsNothing,
  CountGroups,
  compileChain,
  countChain,
  createPolicyApplication,
  DIRECTIONS,
  decideOn,
  decisionToJson,
  describeVerdict,
  EvaluationError,
  inContext,
  listAttachments,
  loadRoutes,
  ribNamed,
  summarizeRib,
} from '../routing/policy/index.js';
import {
  type Attributes,
  attributesToJson,
  parseRoutePrefix,
  type RouteTable,
  routeToJson,
} from '../routing/routes/index.js';
import { formatPrefix, type Prefix } from '../yang/index.js';
import { fromFlags } from './evaluate/flags.js';
import { printJson, printLines } from './evaluate/output.js';
import { columns } from './evaluate/text.js';
import { withLimits } from './limits.js';
import { loadConfiguration, offlinePipeline } from './offline.js';
import { directory, type ModuleOptions, withModuleOptions } from './options.js';
import { readVrpsOption, type VrpOptions, withVrpsOption } from './vrps.js';

interface RibOptions extends ModuleOptions, VrpOptions {
  readonly rib: string;
  readonly routesDir?: string;
  readonly prefix?: Prefix;
  readonly json?: boolean;
}

interface ContextCounts {
  readonly name: string;
  received: number;
  accepted: number;
  best: number;
  announced: number;
}

/** What each context gives and gets, and the warnings of their tables and chains. */
async function countContexts(
  state: PolicyState,
  rib: Rib,
  best: RouteTable,
): Promise<[ContextCounts[], string[]]> {
  const rows = new Map<string | undefined, ContextCounts>();
  const warnings = new Set<string>();
  const shared = { groups: new CountGroups(), ribs: new Map([[rib.name, rib]]) };
  const chains = DIRECTIONS.flatMap((direction) => runToEnd(listAttachments(state, rib.name, direction))).map(
    (attachment) => {
      const program = runToEnd(inContext(attachment, compileChain(attachment.library, attachment.chain)));
      shared.groups.add(attachment, program);
      return { attachment, program };
    },
  );
  for (const { attachment, program } of chains) {
    const { context: name, direction, source } = attachment;
    const row = rows.get(name) ?? { name, received: 0, accepted: 0, best: 0, announced: 0 };
    rows.set(name, row);
    if (!source || (direction === 'export' && acceptsNothing(attachment))) continue;
    const table = await loadRoutes(source, new Job());
    const totals = runToEnd(inContext(attachment, countChain(attachment, program, table, shared)));
    if (direction === 'export') row.announced = totals.accepted;
    else [row.received, row.accepted] = [totals.routes, totals.accepted];
    for (const { message } of table.warnings) warnings.add(`Table "${source.name}": ${message}`);
    for (const warning of totals.warnings) warnings.add(`Context "${name}", ${direction}: ${warning}`);
  }
  for (let index = 0; index < best.size; index++) {
    const row = rows.get(best.attributesAt(index).sender?.context);
    if (row) row.best++;
  }
  return [[...rows.values()], [...warnings]];
}

function* decisionLines({ prefix, paths, exports, assumptions }: PrefixDecision): Generator<string> {
  const inWords = (attributes: Attributes): string => {
    const { neighbor: _, 'neighbor-as': __, protocol: ___, ...shown } = attributesToJson(attributes);
    return Object.entries({ ...shown, rpki: attributes.rpki })
      .flatMap(([name, value]) => (value === undefined ? [] : `${name} ${[value].flat().join(' ')}`))
      .join(', ');
  };
  yield paths.length > 0
    ? `Paths to ${formatPrefix(prefix)}:`
    : `No context has a route to ${formatPrefix(prefix)}.`;
  for (const { context, attributes, lostAt, reason } of paths) {
    const from = attributes.neighbor === undefined ? '' : `from ${attributes.neighbor} `;
    const fate =
      reason === undefined ? 'best' : lostAt ? `lost at ${lostAt}: ${reason}` : reason.replace(/^it is /, '');
    yield `  ${context === undefined ? 'originated' : `${from}in context "${context}"`}: ${fate}`;
    if (inWords(attributes)) yield `      ${inWords(attributes)}`;
  }
  for (const assumption of assumptions) yield `  ${assumption}`;
  if (exports.length > 0) yield* ['', 'Export:'];
  for (const { context, outcome } of exports) {
    yield `  context "${context}": ${describeVerdict(outcome)}`;
    if (outcome.disposition === 'accept-route') yield `      ${inWords(outcome.attributes)}`;
  }
}

function contextLines(contexts: readonly ContextCounts[]): string[] {
  const rows = contexts.map(({ name, ...counts }) => [...Object.values(counts).map(grouped), name]);
  return rows.length > 0
    ? columns([['received', 'accepted', 'best', 'announced', 'context'], ...rows], 4)
    : [];
}

async function rib(files: readonly string[], options: RibOptions): Promise<void> {
  const { prefix, json } = options;
  const pipeline = offlinePipeline(
    routingApplications({ ...options, ...(await readVrpsOption(options)) }),
    options,
  );
  const state = (await loadConfiguration(pipeline, files)).stateOf(createPolicyApplication());
  const source = ribNamed(state, options.rib, FULL_ACCESS);
  const vrps = await state.vrps?.load(new Job());
  if (vrps?.kind === 'failed') throw new EvaluationError(vrps.error);
  const built = await source.load(new Job());
  if (built.kind === 'failed') throw new EvaluationError(built.error);
  const { prefixes, routes, assumption: assumptions = [] } = summarizeRib(built);
  const heading = `RIB "${source.name}" has best paths to ${counted(prefixes, 'prefix', 'prefixes')}, of ${counted(routes, 'route')}.`;
  if (prefix) {
    const decision = await decideOn(state, source, { prefix }, new Job());
    if (!json) return printLines([heading, '', ...decisionLines(decision)]);
    const winners = decision.paths.filter(({ reason }) => reason === undefined);
    const best = winners.map(({ attributes }) => routeToJson({ prefix, attributes }));
    const { path: paths = [], export: exports = [] } = decisionToJson(decision);
    return printJson({
      prefixes,
      routes,
      best,
      paths,
      exports,
      assumptions: decision.assumptions,
      ...pipeline.skippedJson(),
    });
  }
  const [contexts, warnings] = await countContexts(state, runToEnd(source.resolve()), built.table);
  await printLines(
    warnings.map((warning) => `warning: ${warning}`),
    process.stderr,
  );
  if (json)
    return printJson({ prefixes, routes, contexts, assumptions, warnings, ...pipeline.skippedJson() });
  return printLines([heading, ...assumptions, '', ...contextLines(contexts)]);
}

export function addRibCommand(program: Command): void {
  withVrpsOption(withModuleOptions(withLimits(program.command('rib'), 'modules', 'routes')))
    .description('choose the best paths of a RIB, and tell for one prefix which path won and why')
    .argument('<config...>', 'XML or JSON files, merged in order; - is standard input')
    .requiredOption('--rib <name>', 'the RIB')
    .option('--routes-dir <dir>', "where the contexts' route tables are", directory)
    .option('--prefix <prefix>', 'show the paths to this prefix, and what each context announces', (text) =>
      fromFlags(() => parseRoutePrefix(text)),
    )
    .option('--json', 'print JSON')
    .action(rib);
}
