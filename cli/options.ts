// Flags that several commands share.

import { statSync } from 'node:fs';
import { type Command, InvalidArgumentError } from 'commander';
import type { AllLimits } from '../app/index.js';
import { type ModuleRequest, parseModuleRequest } from '../yang/index.js';

export const DEFAULT_DATA_DIR = 'signalbox-data';

export interface ModuleOptions {
  readonly yangDir?: readonly string[] | undefined;
  readonly skipUnknown?: boolean | undefined;
  readonly module?: readonly ModuleRequest[] | undefined;
  readonly limits?: AllLimits | undefined;
}

export function directory(path: string): string {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory())
    throw new InvalidArgumentError('There is no such directory.');
  return path;
}

/** Node's own error for reading a directory does not name it. */
export function notDirectory(path: string): string {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory())
    throw new InvalidArgumentError('It is a directory.');
  return path;
}

export function integerFrom(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`Expected a whole number ${range}.`);
  };
}

/** Makes a flag repeatable. */
export function repeated<T>(parse: (text: string) => T): (text: string, earlier?: readonly T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

function moduleRequest(text: string): ModuleRequest {
  const request = parseModuleRequest(text);
  if (request) return request;
  throw new InvalidArgumentError(
    'Expected NAME or NAME@YYYY-MM-DD. Give the folder of its file with --yang-dir.',
  );
}

export function withModuleOptions(command: Command): Command {
  return command
    .option('--yang-dir <dir>', 'also look for YANG modules here (repeatable)', repeated(directory))
    .option('--module <name[@revision]>', 'implement this module too (repeatable)', repeated(moduleRequest))
    .option('--skip-unknown', 'leave out, and list, state data and the data of unknown modules');
}
