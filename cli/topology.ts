import { type Command, InvalidArgumentError, Option } from 'commander';
import type { AllLimits } from '../app/index.js';
import { readInput } from '../app/index.js';
import { jsonText, printableName } from '../base/index.js';
import {
  createSrApplication,
  DELAY_UNITS,
  DISTANCE_UNITS,
  decimal,
  type ImportOptions,
  importTopology,
} from '../routing/sr/index.js';
import type { JsonObject } from '../yang/index.js';
import { ErrorList, readJson, treeOf, writeXml } from '../yang/index.js';
import { withLimits } from './limits.js';
import { offlinePipeline } from './offline.js';

interface TopologyOptions extends ImportOptions {
  readonly json?: boolean;
  readonly limits: AllLimits;
}

function asXml(configuration: JsonObject, limits: AllLimits): Iterable<string> {
  const { schema } = offlinePipeline([createSrApplication()], { limits });
  const errors = new ErrorList(schema.limits);
  const fragment = readJson(schema, configuration, { report: errors.report });
  errors.throwIfAny();
  return writeXml(schema, treeOf(schema, [fragment]));
}

async function topology(path: string, options: TopologyOptions): Promise<void> {
  const { name, bytes } = await readInput(path, options.limits.topologyFileBytes);
  const { configuration, notes } = importTopology(bytes, name, options);
  const pieces = options.json ? [jsonText(configuration, 2), '\n'] : asXml(configuration, options.limits);
  for (const piece of pieces) process.stdout.write(piece);
  process.stderr.write(`${notes.map(printableName).join('\n')}\n`);
}

function factor(text: string): number {
  if (decimal(text) > 0) return decimal(text);
  throw new InvalidArgumentError('Expected a number above 0.');
}

function unitOption(name: string, units: object, assumed: string): Option {
  const description = `the unit of ${name}s that state none; without this, ${assumed}`;
  return new Option(`--${name}-unit <unit>`, description).choices(Object.keys(units));
}

export function addTopologyCommand(program: Command): void {
  withLimits(program.command('topology'), 'topology')
    .description('print a REPETITA, GML, GraphML or node-link JSON file as SR topology configuration')
    .argument('<file>', 'the graph, which may be gzipped; - is standard input')
    .requiredOption('--headend <node>', 'the node that this server stands for, by its label or id')
    .option('--network-id <id>', 'the id of the network; without this, the name in the file, or "network"')
    .addOption(unitOption('delay', DELAY_UNITS, 'us'))
    .addOption(unitOption('distance', DISTANCE_UNITS, 'km'))
    .option('--metric-scale <factor>', 'multiply the weights by this and round them', factor)
    .option('--json', 'print JSON instead of XML')
    .action(topology);
}
