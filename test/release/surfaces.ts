import { readHelp, readRuns } from './commands.js';
import { readLibrary } from './library.js';
import { readServer } from './server.js';

/** What programs depend on, by the name of its file among a release's fixtures. */
export const SURFACES = {
  'help.txt': ({ build }) => readHelp(build),
  'runs.txt': ({ build, folder }) => readRuns(build, folder),
  'server.txt': ({ build, loadSchema }) => readServer(build, loadSchema),
  'library.txt': ({ build }) => readLibrary(build),
};
