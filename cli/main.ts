#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { packagePath } from '../base/index.js';
import { readEnvironment } from './environment.js';
import { addExamples } from './examples.js';
import { reportFailure } from './report.js';

/** By the name of the file's first command. Loading them all takes longer than most of them run. */
const COMMANDS = new Map<string, () => Promise<(program: Command) => void>>([
  ['serve', async () => (await import('./serve.js')).addServeCommand],
  ['validate', async () => (await import('./validate.js')).addValidateCommand],
  ['convert', async () => (await import('./convert.js')).addConvertCommand],
  ['evaluate', async () => (await import('./evaluate.js')).addEvaluateCommand],
  ['rib', async () => (await import('./rib.js')).addRibCommand],
  ['topology', async () => (await import('./topology.js')).addTopologyCommand],
  ['paths', async () => (await import('./paths.js')).addPathsCommand],
  ['impact', async () => (await import('./impact.js')).addImpactCommand],
  ['prove', async () => (await import('./proof.js')).addProofCommands],
  ['user', async () => (await import('./user.js')).addUserCommand],
  ['backup', async () => (await import('./backup.js')).addBackupCommands],
]);

const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as {
  version: string;
  description: string;
};

const program = new Command('signalbox').description(description).version(version).exitOverride();
const named = COMMANDS.get(process.argv[2] ?? '');
for (const load of named ? [named] : COMMANDS.values()) (await load())(program);
addExamples(program);
program.hook('preAction', (_, command) => readEnvironment(command));

// A reader such as `head` may leave early; that is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? undefined : reportFailure(error)),
);

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}
