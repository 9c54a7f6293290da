// Configuration files, taken through the same steps as a commit, with no server and no store.
import type { Application } from '../datastore/application.js';
import { Pipeline, type Prepared } from '../datastore/pipeline.js';
import { withOwnApplications } from '../server/applications.js';
import { schemaFor } from '../server/modules.js';
import { runToEnd } from '../yang/work.js';
import { ConfigFiles } from './config-files.js';
import type { ModuleOptions } from './options.js';

/** With the modules that a server with these applications and flags would have. */
export function offlinePipeline(applications: readonly Application[], options: ModuleOptions): Pipeline {
  const all = withOwnApplications(applications);
  return new Pipeline(
    schemaFor(all, { modules: options.module, yangDirs: options.yangDir, limits: options.limits }),
    all,
  );
}

/**
 * Throws a `Refusal` with the errors of the files, or of the configuration that they make, each with its line.
 * With `previous`, they replace that configuration, as in a commit.
 */
export async function loadConfiguration(
  pipeline: Pipeline,
  paths: readonly string[],
  previous?: Prepared,
): Promise<Prepared> {
  const files = await ConfigFiles.open(pipeline.schema, paths);
  return files.withTree((tree) => runToEnd(pipeline.prepare(previous, tree)));
}
