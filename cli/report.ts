// How a command tells of what went wrong.
import { CommanderError } from 'commander';
import { StoreError } from '../datastore/store/storage.js';
import { EvaluationError } from '../routing/policy/engine/errors.js';
import { RouteFileError } from '../routing/routes/read/file.js';
import { ModuleErrors } from '../yang/compiler/errors.js';
import { type DataError, Refusal } from '../yang/data/errors.js';
import { formatPath } from '../yang/data/path.js';
import { formatPosition } from '../yang/position.js';
import { UsageError } from './options.js';

export const EXIT_REFUSED = 1;
export const EXIT_USAGE = 2;

/** Text from a file or a client must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

export function formatError({ position, message, path }: DataError): string {
  const place = position ? `${formatPosition(position)}: ` : '';
  return `${place}${message}${path?.length ? `\n    at ${formatPath(path)}` : ''}`;
}

/** Their messages say all that a user needs. */
const EXPECTED = [UsageError, StoreError, RouteFileError, EvaluationError];

function describe(error: unknown): string {
  if (error instanceof Refusal) return error.errors.map(formatError).join('\n');
  if (error instanceof ModuleErrors) return error.message;
  if (!(error instanceof Error)) return `signalbox: ${String(error)}`;
  const isExpected = EXPECTED.some((kind) => error instanceof kind) || 'syscall' in error;
  return isExpected ? `signalbox: ${error.message}` : `signalbox: internal error: ${error.stack}`;
}

/** Prints the error and returns the exit status. */
export function reportFailure(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_USAGE;
  process.stderr.write(`${printable(describe(error))}\n`);
  return error instanceof UsageError ? EXIT_USAGE : EXIT_REFUSED;
}
