// The flag --vrps of the commands that evaluate policy.

import type { Command } from 'commander';
import { type PolicyOptions, readGivenVrps } from '../routing/policy/index.js';
import type { FileLimits } from '../routing/shared/index.js';
import { printLines } from './evaluate/output.js';
import { notDirectory } from './options.js';

export interface VrpOptions {
  readonly vrps?: string | undefined;
}

export function withVrpsOption(command: Command): Command {
  return command.option(
    '--vrps <file>',
    "the JSON of rpki-client or Routinator, in place of the configuration's vrp-file",
    notDirectory,
  );
}

/** Throws a `RouteFileError`. */
export async function readVrpsOption({
  vrps,
  limits,
}: VrpOptions & { readonly limits?: FileLimits | undefined }): Promise<Pick<PolicyOptions, 'givenVrps'>> {
  if (vrps === undefined) return {};
  const givenVrps = await readGivenVrps(vrps, limits);
  const warning = givenVrps.result?.kind === 'loaded' && givenVrps.result.vrps.warning;
  await printLines(warning ? [`warning: ${vrps}: ${warning}`] : [], process.stderr);
  return { givenVrps };
}
