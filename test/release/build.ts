// A built checkout, run as a user would run it: this one, or a release that is being recorded.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { signalbox } from '../support/cli.js';
import { serveProcess } from '../support/serve-process.js';

export const FIXTURES = fileURLToPath(new URL('fixtures', import.meta.url));
export const INPUTS = join(FIXTURES, 'inputs');
export const DEMO = [
  'network',
  'policy',
  'openconfig-policy',
  'sr-policies',
  'tunnels',
  'contexts',
  'interlocks',
].map((name) => join(INPUTS, `demo/${name}.xml`));

export function openBuild(root: string) {
  const main = join(root, 'dist/cli/main.js');
  return {
    root,
    run: (args: string[], { input = '', env = {} } = {}) =>
      signalbox(args, { cwd: INPUTS, input, env, main }),
    serve: (args: string[], options = {}) =>
      serveProcess(['--routes-dir', join(INPUTS, 'routes'), ...args], { main, ...options }),
  };
}
