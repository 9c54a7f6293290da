import { writeFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { routingApplications } from '../app/index.js';
import { alternatives, jsonText, printableName, quoted, runToEnd } from '../base/index.js';
import type { Application } from '../datastore/index.js';
import type { Network, SrState } from '../routing/sr/index.js';
import {
  changedPolicies,
  drawPaths,
  isSameAddress,
  MOST_DRAWN_POLICIES,
  withFailures,
} from '../routing/sr/index.js';
import type { JsonObject } from '../yang/index.js';
import { formatAddress, parseAddress, Refusal } from '../yang/index.js';
import { withLimits } from './limits.js';
import { loadConfiguration, offlinePipeline } from './offline.js';
import { integerFrom, type ModuleOptions, repeated, withModuleOptions } from './options.js';
import { policyJson } from './paths/json.js';
import { type Summary, summarize } from './paths/summary.js';
import { drawnPolicy, policyLines, totalsLine } from './paths/text.js';

interface PathsOptions extends ModuleOptions {
  readonly failLink?: readonly string[];
  readonly failNode?: readonly string[];
  readonly failSrlg?: readonly number[];
  readonly color?: readonly number[];
  readonly endpoint?: readonly string[];
  readonly svg?: string;
  readonly json?: boolean;
}

function refuse(message: string): never {
  throw new Refusal({ tag: 'invalid-value', message });
}

async function loadState(
  files: readonly string[],
  options: ModuleOptions,
): Promise<{ readonly intact: SrState; readonly skipped: JsonObject }> {
  const applications = routingApplications();
  const sr = applications.find(({ name }) => name === 'sr') as Application<SrState>;
  const pipeline = offlinePipeline(applications, options);
  const intact = (await loadConfiguration(pipeline, files)).stateOf(sr);
  return { intact, skipped: pipeline.skippedJson() };
}

/** A link may also be named by its ends, as A-B, if it is the only one between them. */
function linkId(network: Network, name: string): string {
  const { arcs } = network;
  if (arcs.some(({ link }) => link.id === name)) return name;
  const forward = arcs.filter(({ hop }) => `${hop.from}-${hop.to}` === name);
  const backward = arcs.filter((arc) => `${arc.hop.to}-${arc.hop.from}` === name && !network.twinOf(arc));
  const ids = [...forward, ...backward].map(({ link }) => link.id);
  if (ids.length > 1) refuse(`${quoted(name)} fits several links. Choose ${alternatives(ids.map(quoted))}.`);
  return ids[0] ?? name;
}

function isSpellingOf(text: string, address: string): boolean {
  const parsed = parseAddress(text);
  return parsed !== undefined && isSameAddress(formatAddress(parsed), address);
}

function chosen(summaries: readonly Summary[], { color, endpoint }: PathsOptions): readonly Summary[] {
  if (!color && !endpoint) return summaries;
  const found = summaries.filter(
    ({ state: { policy }, endpoints }) =>
      (color?.includes(policy.color) ?? true) &&
      (endpoint?.some((wanted) => isSpellingOf(wanted, policy.endpoint) || endpoints.includes(wanted)) ??
        true),
  );
  return found.length > 0 ? found : refuse('No SR policy has that color and endpoint.');
}

async function draw(file: string, network: Network, summaries: readonly Summary[]): Promise<void> {
  if (!network.headend) refuse('There is nothing to draw: no network in the configuration has a headend.');
  await writeFile(file, drawPaths(network, summaries.map(drawnPolicy)));
  if (summaries.length <= MOST_DRAWN_POLICIES) return;
  const shown = `the first ${MOST_DRAWN_POLICIES} of ${summaries.length} policies`;
  process.stderr.write(`The drawing shows ${shown}. Choose others with --color and --endpoint.\n`);
}

function asText(summaries: readonly Summary[], hasFailures: boolean): string {
  if (summaries.length === 0) return 'The configuration has no SR policies.';
  const lines = [
    ...summaries.flatMap((each) => [...policyLines(each), '']),
    totalsLine(summaries, hasFailures),
  ];
  // A name must not be able to pass for a line of the report.
  return lines.map(printableName).join('\n');
}

async function paths(files: readonly string[], options: PathsOptions): Promise<void> {
  const { intact, skipped } = await loadState(files, options);
  const { failLink = [], failNode: nodes = [], failSrlg: srlgs = [] } = options;
  const links = failLink.map((name) => linkId(intact.network, name));
  const hasFailures = links.length + nodes.length + srlgs.length > 0;
  const state = hasFailures
    ? runToEnd(withFailures(intact, { links, nodes, srlgs }, options.limits))
    : intact;
  const earlier = new Map(changedPolicies(intact, state).map(({ before, after }) => [after, before]));
  const { topology } = state.network;
  const all = Array.from(state.policies.values(), (policy) =>
    summarize(policy, state.network, earlier.get(policy)),
  );
  const summaries = chosen(all, options);

  if (options.svg !== undefined) await draw(options.svg, state.network, summaries);
  const report = options.json
    ? jsonText({ headend: topology.headend, policies: summaries.map(policyJson), ...skipped }, 2)
    : asText(summaries, hasFailures);
  process.stdout.write(`${report}\n`);
}

export function addPathsCommand(program: Command): void {
  const uint32 = integerFrom(0, 2 ** 32 - 1);
  withModuleOptions(withLimits(program.command('paths'), 'modules'))
    .description("print each SR policy's active path and stack, or why it is down")
    .argument('<config...>', 'XML or JSON files, merged in order; - is standard input')
    .option(
      '--fail-link <id>',
      'take a link down both ways; also as NODE-NODE (repeatable)',
      repeated(String),
    )
    .option('--fail-node <id>', 'take a node down (repeatable)', repeated(String))
    .option(
      '--fail-srlg <number>',
      'take the links of a shared risk group down (repeatable)',
      repeated(uint32),
    )
    .option('--color <number>', 'show only policies of this color (repeatable)', repeated(uint32))
    .option('--endpoint <address|node>', 'show only policies to this endpoint (repeatable)', repeated(String))
    .option('--svg <file>', 'also draw the network, with the paths on it')
    .option('--json', 'print the policies as JSON')
    .action(paths);
}
