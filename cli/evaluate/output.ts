import { once } from 'node:events';
import type { EvaluatedRoutes } from '../../routing/policy/warnings/attributes.js';
import { chainWarnings, type RunningChain, warningList } from '../../routing/policy/warnings/chain.js';
import { runToEnd } from '../../yang/work.js';
import { printable, printableName } from '../report.js';

const PIECE = 64 * 1024;

/** Writes as it goes, and waits for a slow reader, since a table gives millions of lines. */
export async function printLines(
  lines: Iterable<string>,
  stream: NodeJS.WriteStream = process.stdout,
): Promise<void> {
  let piece = '';
  for (const line of lines) {
    piece += `${line}\n`;
    if (piece.length < PIECE) continue;
    if (!stream.write(printable(piece))) await once(stream, 'drain');
    piece = '';
  }
  stream.write(printable(piece));
}

/** Prints them on standard error, and returns them for the JSON. */
export async function printWarnings(
  chain: RunningChain,
  routes: EvaluatedRoutes,
): Promise<readonly string[] | undefined> {
  const warnings = runToEnd(chainWarnings(chain, routes));
  await printLines(
    warnings.map((warning) => `warning: ${printableName(warning)}`),
    process.stderr,
  );
  return warningList(warnings);
}
