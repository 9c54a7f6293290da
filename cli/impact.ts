import { type Command, Option } from 'commander';
import { routingEngines, UsageError, withImpact } from '../app/index.js';
import { jsonText } from '../base/index.js';
import { FULL_ACCESS } from '../datastore/index.js';
import { describePreview, isIncomplete, preview, statesOf } from '../routing/impact/index.js';
import { toMarkdown, toText } from '../routing/shared/index.js';
import { diffConfigurations } from './impact/diff.js';
import { describeDiff, diffToJson } from './impact/diff-output.js';
import { checkOverride } from './impact/override.js';
import { withLimits } from './limits.js';
import { loadConfiguration, offlinePipeline } from './offline.js';
import { directory, integerFrom, type ModuleOptions, withModuleOptions } from './options.js';
import { EXIT_REFUSED } from './report.js';
import { readVrpsOption, type VrpOptions, withVrpsOption } from './vrps.js';

interface ImpactOptions extends ModuleOptions, VrpOptions {
  readonly routesDir?: string;
  readonly examples: number;
  readonly override?: string;
  readonly json?: boolean;
  readonly markdown?: boolean;
}

async function impact(oldPath: string, newPath: string, options: ImpactOptions): Promise<void> {
  if (oldPath === '-' && newPath === '-') throw new UsageError('Standard input can be given only once.');
  const engines = routingEngines({ ...options, ...(await readVrpsOption(options)) });
  const pipeline = offlinePipeline(withImpact(engines), options);
  const { override } = options;
  if (override !== undefined) checkOverride(pipeline.schema, override);
  const before = await loadConfiguration(pipeline, [oldPath], { otherSide: newPath });
  const after = await loadConfiguration(pipeline, [newPath], { previous: before, otherSide: oldPath });
  const report = await preview(statesOf(before, engines), statesOf(after, engines), {
    access: FULL_ACCESS,
    examples: options.examples,
    limits: options.limits,
  });
  const diff = diffConfigurations(pipeline.schema, before.tree, after.tree);
  const isObjectedTo = report.violation.length > 0;
  const text = options.json
    ? jsonText({ ...report, override, 'configuration-diff': diffToJson(diff), ...pipeline.skippedJson() }, 2)
    : (options.markdown ? toMarkdown : toText)([...describePreview(report, override), ...describeDiff(diff)]);
  process.stdout.write(`${text}\n`);
  // A check that could not be made must not look like one that passed.
  if ((isObjectedTo && override === undefined) || isIncomplete(report)) process.exitCode = EXIT_REFUSED;
}

export function addImpactCommand(program: Command): void {
  withVrpsOption(withModuleOptions(withLimits(program.command('impact'), 'modules', 'routes', 'proofs')))
    .description(
      "tell what a change of configuration would do, and check it against the old one's interlocks",
    )
    .argument('<old>', 'an XML or JSON file, a directory of them, or - for standard input')
    .argument('<new>', 'the whole configuration after the change, likewise')
    .option('--routes-dir <dir>', "where the contexts' route tables are", directory)
    .option('--examples <count>', 'how many routes to show of each group', integerFrom(0, 100), 3)
    .option('--override <reason>', 'show what the interlocks object to, but let it pass for this reason')
    .option('--json', 'print the report as JSON')
    .addOption(new Option('--markdown', 'print the report as Markdown').conflicts('json'))
    .action(impact);
}
