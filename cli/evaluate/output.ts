import { once } from 'node:events';
import { jsonText, printableName, runToEnd } from '../../base/index.js';
import type { EvaluatedRoutes } from '../../routing/policy/index.js';
import { chainWarnings, type RunningChain, warningList } from '../../routing/policy/index.js';

const PIECE = 64 * 1024;

/**
 * Writes as it goes, and waits for a slow reader, since a table gives millions of lines. Each line is escaped,
 * so that no name in it can start another.
 */
export async function printLines(
  lines: Iterable<string>,
  stream: NodeJS.WriteStream = process.stdout,
): Promise<void> {
  let piece = '';
  for (const line of lines) {
    piece += `${printableName(line)}\n`;
    if (piece.length < PIECE) continue;
    if (!stream.write(piece)) await once(stream, 'drain');
    piece = '';
  }
  stream.write(piece);
}

export function printJson(json: object): Promise<void> {
  return printLines(jsonText(json, 2).split('\n'));
}

/** Prints them on standard error, and returns them for the JSON. */
export async function printWarnings(
  chain: RunningChain,
  routes: EvaluatedRoutes,
): Promise<readonly string[] | undefined> {
  const warnings = runToEnd(chainWarnings(chain, routes));
  await printLines(
    warnings.map((warning) => `warning: ${warning}`),
    process.stderr,
  );
  return warningList(warnings);
}
