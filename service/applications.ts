import type { Application } from '../datastore/index.js';
import { ACCESS_RULES } from './access/rules.js';
import { createLibraryApplication, type SchemaLocator } from './yang-library.js';

/** Adds those of every server that need no sessions, so that the offline commands keep the same rules. */
export function withOwnApplications(
  applications: readonly Application[],
  locateSchema?: SchemaLocator,
): Application[] {
  return [createLibraryApplication(locateSchema), ACCESS_RULES, ...applications];
}
