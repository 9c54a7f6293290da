// The benchmarks of the engines, each a program of its own.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';

/** The program sends its targets as a message: rows of `{ work, ratio, unit }` with `atLeast` or `under`. */
export const measureEngine = (name) => async (run) => {
  const child = fork(new URL(`../${name}.js`, import.meta.url), {
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });
  const targets = [];
  child.on('message', (rows) => targets.push(...rows));
  const [output, [status]] = await Promise.all([text(child.stdout), once(child, 'close')]);
  if (status !== 0) throw new Error(`test/bench/${name}.js failed. ${output}`);
  run.engines.push({ name, output, targets });
};
