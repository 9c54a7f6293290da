// The policy evaluator beside BIRD 2, on the same routes and filter, in CPU time.
// Usage: npm run build && node test/bench/evaluator.js [--rounds 9] [--without-bird]
import { deepStrictEqual, match } from 'node:assert/strict';
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { runToEnd } from '../../build/base/work.js';
import { evaluateTable } from '../../build/routing/policy/engine/evaluate-table.js';
import { compileChain } from '../../build/routing/policy/engine/program.js';
import { startBird } from '../interop/support/bird.js';
import {
  birdConfiguration,
  CHAIN,
  countsOf,
  EXPECTED,
  libraryMaker,
  loadRoutes,
} from './evaluator-workload.js';

const { values: options } = parseArgs({
  options: {
    rounds: { type: 'string', default: '9' },
    bird: { type: 'string', default: '/usr/sbin/bird' },
    'without-bird': { type: 'boolean', default: false },
  },
});

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

function bytesInUse() {
  // The second collection waits for the first one's sweeping, which would otherwise be timed or counted.
  collectGarbage();
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Compiling is timed too. The time is that of all threads, so it includes the collector's and the compiler's. */
function timeSignalbox(library, table) {
  const start = process.cpuUsage();
  const result = runToEnd(evaluateTable(runToEnd(compileChain(library, CHAIN)), table));
  const { user, system } = process.cpuUsage(start);
  deepStrictEqual(countsOf(result), EXPECTED);
  return (user + system) / 1e6;
}

async function timeBird(bird, filter, accepted) {
  const start = bird.cpuSeconds();
  const answer = await bird.ask(`show route table master4 filter ${filter} count`);
  const seconds = bird.cpuSeconds() - start;
  match(answer, new RegExp(`${accepted} of ${EXPECTED.routes} routes`));
  return seconds;
}

async function measure(workload, bird) {
  const rounds = Number(options.rounds) + 1;
  // A library of its own for every run, so that nothing compiled or remembered carries over.
  const libraries = ['ietf', 'openconfig'].map((model) =>
    Array.from({ length: rounds }, libraryMaker(model, workload.big)),
  );
  bytesInUse();
  const times = { ietf: [], openconfig: [], filter: [], walk: [] };
  for (let round = 0; round < rounds; round++) {
    for (const each of libraries) times[each[round].model].push(timeSignalbox(each[round], workload.table));
    if (!bird) continue;
    times.filter.push(await timeBird(bird, 'F', EXPECTED.routes - EXPECTED.rejected));
    times.walk.push(await timeBird(bird, 'PASS', EXPECTED.routes));
  }
  return times;
}

function report(times) {
  const [ietf, openconfig, filter, walk] = Object.values(times).map((each) => median(each.slice(1)));
  const row = (seconds) => ({
    'CPU ms': Math.round(seconds * 1000),
    'routes per CPU second': Math.round(EXPECTED.routes / seconds),
    ...(filter && {
      'times BIRD': Number((filter / seconds).toFixed(1)),
      'times BIRD less its walk': Number(((filter - walk) / seconds).toFixed(1)),
    }),
  });
  console.table({
    ...(filter && { BIRD: row(filter), 'BIRD less its walk': row(filter - walk) }),
    'Signalbox, IETF': row(ietf),
    'Signalbox, IETF, first run': row(times.ietf[0]),
    'Signalbox, OpenConfig': row(openconfig),
  });
  // For the table of targets, when `npm run bench` runs this program.
  const target = { work: 'Evaluate a route table', unit: 'times as fast as BIRD', atLeast: 5 };
  if (filter) process.send?.([{ ...target, ratio: filter / ietf }]);
}

const mrtDir = resolve(process.env.SIGNALBOX_REFERENCE_DIR ?? '../shared', 'data/mrt');
const workload = await loadRoutes(mrtDir);
const bird = options['without-bird']
  ? undefined
  : await startBird(options.bird, birdConfiguration(workload), EXPECTED.routes);
try {
  const version = bird && (await bird.ask('show status')).match(/BIRD [\d.]+/)[0];
  console.log(
    [`${cpus().length} x ${cpus()[0].model}`, `Node ${process.version}`, version].filter(Boolean).join(', '),
  );
  report(await measure(workload, bird));
} finally {
  await bird?.stop();
}
const summary = `${workload.table.size} routes with ${workload.table.attributeSets.length} attribute sets`;
const withTable = bytesInUse();
workload.table = undefined;
const megabytes = (withTable - bytesInUse()) / 1e6;
console.log(`The table of ${summary} takes ${megabytes.toFixed(1)} MB.`);
process.send?.([{ work: 'Memory of the route table', ratio: megabytes, unit: 'MB', under: 100 }]);
