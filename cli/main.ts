#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { addBackupCommands } from './backup.js';
import { addConvertCommand } from './convert.js';
import { addEvaluateCommand } from './evaluate.js';
import { addPathsCommand } from './paths.js';
import { reportFailure } from './report.js';
import { addServeCommand } from './serve.js';
import { addTopologyCommand } from './topology.js';
import { addUserCommand } from './user.js';
import { addValidateCommand } from './validate.js';

const { version, description } = JSON.parse(
  readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
) as {
  version: string;
  description: string;
};

const program = new Command('signalbox').description(description).version(version).exitOverride();
addServeCommand(program);
addValidateCommand(program);
addConvertCommand(program);
addEvaluateCommand(program);
addTopologyCommand(program);
addPathsCommand(program);
addUserCommand(program);
addBackupCommands(program);

// A reader such as `head` may leave early; that is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? undefined : reportFailure(error)),
);

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}
