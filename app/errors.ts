// Errors as the command and the library both report them.
import { printableName } from '../base/index.js';
import type { DataError } from '../yang/index.js';
import { formatPath, formatPosition } from '../yang/index.js';

/** Wrong usage, which ends a command with exit status 2. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

export function formatError({
  position,
  message,
  path,
}: Pick<DataError, 'position' | 'message' | 'path'>): string {
  const place = position ? `${formatPosition(position)}: ` : '';
  const lines = [place + message, ...(path?.length ? [`    at ${formatPath(path)}`] : [])];
  return lines.map(printableName).join('\n');
}
