import type { Command } from 'commander';
import { ModuleErrors } from '../yang/compiler/errors.js';
import { type DataError, Refusal } from '../yang/data/errors.js';
import { formatPath } from '../yang/data/path.js';
import type { JsonObject } from '../yang/value.js';
import { runToEnd } from '../yang/work.js';
import { routingApplications } from './applications.js';
import { ConfigFiles } from './config-files.js';
import { offlinePipeline } from './offline.js';
import { type ModuleOptions, withModuleOptions } from './options.js';
import { EXIT_REFUSED } from './report.js';

interface ValidateOptions extends ModuleOptions {
  readonly json?: boolean;
}

function errorJson({ position, path, tag, appTag, message }: Partial<DataError>): JsonObject {
  return { ...position, path: path?.length ? formatPath(path) : undefined, tag, 'app-tag': appTag, message };
}

/** Throws what is wrong, and otherwise says in words what was checked. */
async function check(files: readonly string[], options: ValidateOptions): Promise<string> {
  const pipeline = offlinePipeline(routingApplications(), options);
  if (files.length === 0) return `The ${pipeline.schema.allModules.length} modules are valid.`;
  const configuration = await ConfigFiles.open(pipeline.schema, files);
  configuration.withTree((tree) => runToEnd(pipeline.prepare(undefined, tree)));
  return 'The configuration is valid.';
}

async function errorsOf(checking: Promise<unknown>): Promise<JsonObject[]> {
  try {
    await checking;
    return [];
  } catch (error) {
    if (error instanceof Refusal || error instanceof ModuleErrors) return error.errors.map(errorJson);
    throw error;
  }
}

async function validate(files: readonly string[], options: ValidateOptions): Promise<void> {
  if (!options.json) {
    process.stdout.write(`${await check(files, options)}\n`);
    return;
  }
  const errors = await errorsOf(check(files, options));
  process.stdout.write(`${JSON.stringify({ valid: errors.length === 0, errors }, undefined, 2)}\n`);
  if (errors.length > 0) process.exitCode = EXIT_REFUSED;
}

export function addValidateCommand(program: Command): void {
  withModuleOptions(program.command('validate'))
    .description('check configuration files as a commit would; with none, check the modules')
    .argument('[config...]', 'XML or JSON files, merged in order; - is standard input')
    .option('--json', 'print the verdict and the errors as JSON')
    .action(validate);
}
