// Configuration files, taken through the same steps as a commit, with no server and no store.

import {
  type ApplicationOptions,
  ConfigFiles,
  type ConfigOptions,
  printSkipped,
  routingApplications,
  type Skipped,
} from '../app/index.js';
import { runToEnd } from '../base/index.js';
import type { Application } from '../datastore/index.js';
import { Pipeline, type Prepared } from '../datastore/index.js';
import { createPolicyApplication, type PolicyState } from '../routing/policy/index.js';
import { schemaFor, withOwnApplications } from '../service/index.js';
import type { ModuleOptions } from './options.js';

/** A pipeline that reads configuration files as a command's flags say. */
export class OfflinePipeline extends Pipeline {
  private readonly skipped: Skipped[] = [];
  private readonly skipUnknown: boolean | undefined;

  constructor(applications: readonly Application[], options: ModuleOptions) {
    const { module: modules, yangDir: yangDirs, limits } = options;
    super(schemaFor(applications, { modules, yangDirs, limits }), applications);
    this.skipUnknown = options.skipUnknown;
  }

  /** What is left out of them is listed on standard error. */
  openFiles(
    paths: readonly string[],
    options: Pick<ConfigOptions, 'state' | 'otherSide'> = {},
  ): Promise<ConfigFiles> {
    const onSkipped = (item: Skipped): void => {
      this.skipped.push(item);
      printSkipped(item);
    };
    return ConfigFiles.open(this.schema, paths, { ...options, skipUnknown: this.skipUnknown, onSkipped });
  }

  /** The member for a command's JSON output. It is there with `--skip-unknown`, or if a file was left out. */
  skippedJson(): { readonly skipped?: readonly Skipped[] } {
    return this.skipUnknown || this.skipped.length > 0 ? { skipped: this.skipped } : {};
  }
}

/** With the modules that a server with these applications and flags would have. */
export function offlinePipeline(
  applications: readonly Application[],
  options: ModuleOptions,
): OfflinePipeline {
  return new OfflinePipeline(withOwnApplications(applications), options);
}

/**
 * Throws a `Refusal` with the errors of the files, or of the configuration that they make, each with its line.
 * With `previous`, they replace that configuration, as in a commit.
 */
export async function loadConfiguration(
  pipeline: OfflinePipeline,
  paths: readonly string[],
  { previous, otherSide }: { readonly previous?: Prepared; readonly otherSide?: string } = {},
): Promise<Prepared> {
  const files = await pipeline.openFiles(paths, { otherSide });
  return files.withTree((tree) => runToEnd(pipeline.prepare(previous, tree)));
}

/** With all the routing engines. */
export function policyPipeline(options: ModuleOptions & ApplicationOptions): OfflinePipeline {
  return offlinePipeline(routingApplications(options), options);
}

export function policyOf(prepared: Prepared): PolicyState {
  // States are kept by the application's name, so any instance of it finds this one.
  return prepared.stateOf(createPolicyApplication());
}

export async function loadPolicy(pipeline: OfflinePipeline, paths: readonly string[]): Promise<PolicyState> {
  return policyOf(await loadConfiguration(pipeline, paths));
}
