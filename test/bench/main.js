// `npm run bench`. docs/performance.md has the workload and the method.

import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError } from 'commander';
import { integerFrom, repeated } from '../../build/cli/options.js';
import { measureEngine } from './parts/engines.js';
import { measureProtocols } from './parts/protocols.js';
import { measureRestart } from './parts/restart.js';
import { measureScale, SCALE_PARTS } from './parts/scale.js';
import { measureShapes } from './parts/shapes.js';
import { measureState } from './parts/state.js';
import { measureValidate } from './parts/validate.js';
import { measureWait } from './parts/wait.js';
import { report } from './report.js';
import { Run } from './run.js';
import { netconfd } from './servers/netconfd.js';
import { parsePeer } from './servers/peer.js';
import { SHAPES } from './shapes.js';

const OTHER_PARTS = {
  restart: measureRestart,
  wait: measureWait,
  state: measureState,
  protocols: measureProtocols,
  validate: measureValidate,
  shapes: measureShapes,
  evaluator: measureEngine('evaluator'),
  paths: measureEngine('paths'),
  preview: measureEngine('preview'),
  rib: measureEngine('rib'),
  vrps: measureEngine('vrps'),
  proof: measureEngine('proof'),
};
const PARTS = [...SCALE_PARTS, ...Object.keys(OTHER_PARTS)];
const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

const someOf = (names) => (text) => {
  const chosen = text.split(',');
  if (chosen.every((name) => names.includes(name))) return chosen;
  throw new InvalidArgumentError(`Expected some of ${names.join(',')}.`);
};

const sizesOf = (text) =>
  [...new Set(text.split(',').map(integerFrom(100, 1_000_000)))].sort((a, b) => a - b);

const command = new Command('npm run bench --')
  .option('--parts <names>', 'what to measure', someOf(PARTS), PARTS)
  .option('--sizes <entries>', 'the sizes of the workload', sizesOf, [1000, 10_000, 100_000, 1_000_000])
  .option(
    '--shapes <names>',
    'the shapes of the part "shapes"',
    someOf(Object.keys(SHAPES)),
    Object.keys(SHAPES),
  )
  .option('--commits <count>', 'the further commits of "memory" and "restart"', integerFrom(2), 10_000)
  .option('--no-netconfd', "do not start Debian's netconfd")
  .option(
    '--peer <settings>',
    'an empty server on loopback: name=NAME,port=PORT,user=USER,key=FILE (repeatable)',
    repeated(parsePeer),
  )
  .option(
    '--yanglint <program>',
    'compare with this yanglint, not that on PATH (repeatable)',
    repeated(String),
  )
  .option('--no-yanglint', 'run no yanglint')
  .option('--time-limit <seconds>', 'give up on a peer that takes longer over one sample', integerFrom(1), 60)
  .option('--signalbox <file>', "another build's cli/main.js", (path) => resolve(path))
  .option('--profile <folder>', 'write a CPU profile of each Signalbox process here', (path) => resolve(path))
  .parse();

function optionsOf(flags) {
  const { parts, sizes, peer = [], yanglint = ['yanglint'], signalbox = MAIN } = flags;
  const hasPeers = parts.some((part) => SCALE_PARTS.includes(part));
  const names = ['Signalbox', ...peer.map(({ name }) => name)];
  if (new Set(names).size < names.length) throw new Error('Each server needs a name of its own.');
  return {
    ...flags,
    signalbox,
    isOwnBuild: signalbox === MAIN,
    yanglint: yanglint || [],
    peers: [...peer, ...(hasPeers && flags.netconfd ? [netconfd()] : [])],
    middleSize: sizes.findLast((size) => size <= 100_000) ?? sizes[0],
    ownLimitMs: 600_000,
  };
}

let run;
try {
  run = new Run(optionsOf(command.opts()));
} catch (error) {
  command.error(error.message);
}
await measureScale(run);
for (const [part, measure] of Object.entries(OTHER_PARTS)) {
  if (run.options.parts.includes(part)) await run.attempt(`The part ${part}`, () => measure(run));
}
// A failed part may have left a session open.
process.stdout.write(`${report(run)}\n`, () => process.exit(run.failures.length > 0 ? 1 : 0));
