// How a command tells of what went wrong.
import { getSystemErrorMap } from 'node:util';
import { CommanderError } from 'commander';
import { formatError, UsageError } from '../app/index.js';
import { printable, printableName } from '../base/index.js';
import { StoreError } from '../datastore/index.js';
import { EvaluationError } from '../routing/policy/index.js';
import { RouteFileError } from '../routing/routes/index.js';
import { asRefusal, ModuleErrors } from '../yang/index.js';

export const EXIT_REFUSED = 1;
const EXIT_USAGE = 2;

/** Their messages say all that a user needs. */
const EXPECTED = [UsageError, RouteFileError, EvaluationError];

interface SystemError extends NodeJS.ErrnoException {
  readonly address?: string;
  readonly port?: number;
  readonly hostname?: string;
}

/** In place of Node's "listen EADDRINUSE: …". */
function describeSystemError({
  syscall,
  code,
  errno,
  message,
  path,
  address,
  port,
  hostname,
}: SystemError): string {
  const reason = getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
  if (syscall === 'listen') {
    const hint = code === 'EACCES' ? ' A port below 1024 needs privileges.' : '';
    return `Cannot listen on ${address}${port ? ` port ${port}` : ''}: ${reason}.${hint}`;
  }
  if (hostname !== undefined) return `Cannot find the address of "${hostname}": ${reason}.`;
  if (path === undefined) return message;
  return `Cannot use ${path}: ${syscall === 'mkdir' && code === 'EEXIST' ? 'not a directory' : reason}.`;
}

function describe(error: unknown): string {
  const refusal = asRefusal(error);
  if (refusal) return refusal.errors.map(formatError).join('\n');
  if (error instanceof ModuleErrors) return error.errors.map(formatError).join('\n');
  // A store that cannot start lists its faults, one on each line.
  if (error instanceof StoreError) return `signalbox: ${error.message}`;
  if (!(error instanceof Error)) return `signalbox: ${String(error)}`;
  if ('syscall' in error) return `signalbox: ${printableName(describeSystemError(error as SystemError))}`;
  const isExpected = EXPECTED.some((kind) => error instanceof kind);
  return isExpected
    ? `signalbox: ${printableName(error.message)}`
    : `signalbox: internal error: ${error.stack}`;
}

/** Prints the error and returns the exit status. */
export function reportFailure(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_USAGE;
  process.stderr.write(`${printable(describe(error))}\n`);
  return error instanceof UsageError ? EXIT_USAGE : EXIT_REFUSED;
}
