// Configuration files, taken through the same steps as a commit, with no server and no store.
import type { Application } from '../datastore/application.js';
import { Pipeline, type Prepared } from '../datastore/pipeline.js';
import { schemaFor } from '../server/modules.js';
import { treeOf } from '../yang/data/edit.js';
import { ErrorList } from '../yang/data/errors.js';
import type { Fragment } from '../yang/data/fragment.js';
import type { Node } from '../yang/data/node.js';
import type { Schema } from '../yang/schema/model.js';
import { runToEnd } from '../yang/work.js';
import { readConfigFile } from './config-files.js';
import type { ModuleOptions } from './options.js';

/** With the modules that a server with these applications and flags would have. */
export function offlinePipeline(applications: readonly Application[], options: ModuleOptions): Pipeline {
  return new Pipeline(
    schemaFor(applications, { modules: options.module, yangDirs: options.yangDir }),
    applications,
  );
}

export async function readFragments(schema: Schema, files: readonly string[]): Promise<Fragment[]> {
  const errors = new ErrorList();
  const fragments: Fragment[] = [];
  for (const file of files)
    fragments.push(...(await readConfigFile(schema, file, { report: errors.report })));
  errors.throwIfAny();
  return fragments;
}

/** The files merged in order, not yet validated. */
export async function readTree(schema: Schema, files: readonly string[]): Promise<Node> {
  return treeOf(schema, await readFragments(schema, files));
}

/** Throws a `Refusal` with the errors of the files, or of the configuration that they make. */
export async function loadConfiguration(pipeline: Pipeline, files: readonly string[]): Promise<Prepared> {
  return runToEnd(pipeline.prepare(undefined, await readTree(pipeline.schema, files)));
}
