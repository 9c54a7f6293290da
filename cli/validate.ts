import type { Command } from 'commander';
import { Job, jsonText, printableName, runToEnd } from '../base/index.js';
import type { Remark } from '../datastore/index.js';
import type { JsonObject } from '../yang/index.js';
import { asRefusal, type DataError, formatPath, ModuleErrors } from '../yang/index.js';
import { withLimits } from './limits.js';
import { type OfflinePipeline, policyPipeline } from './offline.js';
import { type ModuleOptions, withModuleOptions } from './options.js';
import { EXIT_REFUSED } from './report.js';

interface ValidateOptions extends ModuleOptions {
  readonly json?: boolean;
}

const MOST_ADVICE_SHOWN = 100;

function errorJson({ position, path, tag, appTag, message }: Partial<DataError>): JsonObject {
  return { ...position, path: path?.length ? formatPath(path) : undefined, tag, 'app-tag': appTag, message };
}

interface Verdict {
  /** What was checked, in words. */
  readonly summary: string;
  readonly advice: readonly Remark[];
}

/** Throws what is wrong. */
async function check(pipeline: OfflinePipeline, files: readonly string[]): Promise<Verdict> {
  if (files.length === 0)
    return { summary: `The ${pipeline.schema.allModules.length} modules are valid.`, advice: [] };
  const configuration = await pipeline.openFiles(files);
  const prepared = configuration.withTree((tree) => runToEnd(pipeline.prepare(undefined, tree)));
  const advice: Remark[] = [];
  for (const application of pipeline.applications)
    for (const remark of (await application.advise?.(
      prepared.stateOf(application),
      new Job(),
      prepared.root,
    )) ?? [])
      advice.push(remark);
  return { summary: 'The configuration is valid.', advice };
}

function verdictText({ summary, advice }: Verdict): string {
  const lines = advice.slice(0, MOST_ADVICE_SHOWN).map(({ kind, message }) => `Advice: ${message} [${kind}]`);
  const more = advice.length - lines.length;
  if (more > 0) lines.push(`There are ${more} more pieces of advice; --json lists them all.`);
  return [...lines, summary].map(printableName).join('\n');
}

async function verdictJson(files: readonly string[], options: ValidateOptions): Promise<JsonObject> {
  let pipeline: OfflinePipeline | undefined;
  try {
    pipeline = policyPipeline(options);
    const advice = (await check(pipeline, files)).advice.map(({ kind, path, message }) => ({
      kind,
      path: formatPath(path),
      message,
    }));
    const { notes } = pipeline.schema;
    return {
      valid: true,
      errors: [],
      advice,
      ...pipeline.skippedJson(),
      notes: notes.length > 0 ? notes : undefined,
    };
  } catch (error) {
    const refusal = error instanceof ModuleErrors ? error : asRefusal(error);
    if (!refusal) throw error;
    return { valid: false, errors: refusal.errors.map(errorJson), advice: [], ...pipeline?.skippedJson() };
  }
}

async function validate(files: readonly string[], options: ValidateOptions): Promise<void> {
  if (!options.json) {
    const pipeline = policyPipeline(options);
    for (const note of pipeline.schema.notes) process.stderr.write(`Note: ${printableName(note)}\n`);
    process.stdout.write(`${verdictText(await check(pipeline, files))}\n`);
    return;
  }
  const verdict = await verdictJson(files, options);
  process.stdout.write(`${jsonText(verdict, 2)}\n`);
  if (!verdict.valid) process.exitCode = EXIT_REFUSED;
}

export function addValidateCommand(program: Command): void {
  withModuleOptions(withLimits(program.command('validate'), 'modules', 'proofs'))
    .description('check configuration files as a commit would; with none, check the modules')
    .argument('[config...]', 'XML or JSON files or directories, merged in order; - is standard input')
    .option('--json', 'print the verdict, the errors and the advice as JSON')
    .action(validate);
}
