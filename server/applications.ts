import type { Application } from '../datastore/application.js';
import { createLibraryApplication } from './monitoring/library.js';

/** Adds those of every server that need no sessions, so that the offline commands keep the same rules. */
export function withOwnApplications(applications: readonly Application[]): Application[] {
  return [createLibraryApplication(), ...applications];
}
