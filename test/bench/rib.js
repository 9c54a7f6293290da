// A RIB of the evaluator's routes beside BIRD 2, a preview through it, and many contexts on one table, in CPU time.
// Usage: npm run build && node test/bench/rib.js [--rounds 5] [--without-bird]
import { deepStrictEqual, equal, ok } from 'node:assert/strict';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { collectGarbage, keepHeapSmall } from '../../build/base/heap.js';
import { formatPrefix } from '../../build/yang/types/addresses.js';
import { EXPECTED, loadRoutes } from './evaluator-workload.js';
import { reference } from './processes.js';
import { timeBird } from './rib-bird.js';
import { openServer } from './rib-server.js';
import {
  dealtContexts,
  dealtOver,
  EXPORTS,
  ietfPolicies,
  neighborsOf,
  routerContexts,
} from './rib-workload.js';
import { percentile } from './sampling.js';

const { values: options } = parseArgs({
  options: {
    rounds: { type: 'string', default: '5' },
    bird: { type: 'string', default: '/usr/sbin/bird' },
    'without-bird': { type: 'boolean', default: false },
  },
});
const ROUNDS = Number(options.rounds);
const PREVIEWS = 3;
const MANY = 500;

const median = (values) => percentile(values, 0.5);
const sum = (values) => values.reduce((a, b) => a + b, 0);
const ratio = (value) => Number(value.toPrecision(3));

function megabytes() {
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}

function keptMegabytes() {
  // The second collection waits for the first one's sweeping.
  collectGarbage();
  collectGarbage();
  return megabytes();
}

/** The time is that of all threads, so it includes the collector's and the compiler's. */
async function timed(task) {
  const start = process.cpuUsage();
  const result = await task();
  const { user, system } = process.cpuUsage(start);
  return { ms: (user + system) / 1000, result };
}

async function withServer(policies, task) {
  const server = await openServer(policies);
  try {
    return await task(server);
  } finally {
    await server.close();
  }
}

function checkImports({ rib, contexts }) {
  const total = (leaf) => sum(contexts.map((context) => context.import[leaf]));
  deepStrictEqual([total('routes'), total('rejected')], [EXPECTED.routes, EXPECTED.rejected]);
  if (rib) equal(rib.routes, total('accepted'));
  for (const context of contexts) equal(context.export.routes, rib ? rib.prefixes : context.import.routes);
}

/** Prefixes that the most neighbours have, and so are the dearest to decide anew, each with its number of routes. */
function busiestPrefixes(table) {
  const counts = new Map();
  for (const { prefix, attributes } of table) {
    const isAccepted =
      prefix.length <= 20 && attributes.asPath.every((asn) => asn !== 23456 && (asn < 64496 || asn > 65551));
    if (isAccepted) counts.set(formatPrefix(prefix), (counts.get(formatPrefix(prefix)) ?? 0) + 1);
  }
  return [...counts].sort(([, a], [, b]) => b - a).slice(0, PREVIEWS * (ROUNDS + 1));
}

/** One prefix joins the bogons of every import. The preview must show that all lose it, the exports too. */
async function timePreview(server, [prefix, routes]) {
  const length = Number(prefix.split('/')[1]);
  const entry = { 'ip-prefix': prefix, 'mask-length-lower': length, 'mask-length-upper': length };
  const bogons = { name: 'BOGONS', mode: 'ipv4', prefixes: { 'prefix-list': [entry] } };
  await server.edit('candidate', {
    'ietf-routing-policy:routing-policy': { 'defined-sets': { 'prefix-sets': { 'prefix-set': [bogons] } } },
  });
  const { ms, result } = await timed(server.preview);
  const lost = (direction) =>
    sum(
      result.context
        .filter((each) => each.direction === direction)
        .map((each) => Number(each['newly-rejected'])),
    );
  equal(lost('import'), routes, result.text);
  ok(lost('export') > 0 && lost('export') <= EXPORTS, result.text);
  await server.discard();
  return ms;
}

/** A server of its own for every round, so that nothing compiled or remembered carries over. */
async function timeRouter({ table, neighbors, policies }) {
  const prefixes = busiestPrefixes(table);
  const rounds = [];
  for (let round = 0; round <= ROUNDS; round++) {
    await withServer(policies, async (server) => {
      await server.attach(routerContexts(neighbors), table);
      const { ms, result } = await timed(server.counts);
      checkImports(result);
      const accepted = (direction) =>
        neighbors.map(({ name }) => result.contexts.find((each) => each.name === name)[direction].accepted);
      const counts = { imported: accepted('import'), exported: accepted('export') };
      deepStrictEqual(counts, rounds[0]?.counts ?? counts);
      const previews = [];
      for (const prefix of prefixes.splice(0, PREVIEWS)) previews.push(await timePreview(server, prefix));
      rounds.push({ ms, counts, previews, prefixes: result.rib.prefixes });
    });
  }
  return rounds;
}

/** What the heap and the buffers gain by the RIB: at most, between two slices of work, and in the end. */
function measureMemory({ table, neighbors, policies }) {
  return withServer(policies, async (server) => {
    const before = keptMegabytes();
    let peak = before;
    const timer = setInterval(() => {
      peak = Math.max(peak, megabytes());
    }, 1);
    await server.attach(routerContexts(neighbors), table);
    checkImports(await server.counts());
    clearInterval(timer);
    return { peak: Math.max(peak, megabytes()) - before, kept: keptMegabytes() - before };
  });
}

/** Many contexts must announce what one does, but a RIB sends no best path back to the one that it came from. */
async function timeContexts({ table, neighbors: [like], policies }, hasRib) {
  const dealt = dealtOver(table, MANY);
  const times = new Map([
    [1, []],
    [MANY, []],
  ]);
  for (let round = 0; round < ROUNDS; round++) {
    const exported = [];
    for (const [count, list] of times) {
      await withServer(policies, async (server) => {
        await server.attach(dealtContexts(count, like, hasRib), dealt);
        const { ms, result } = await timed(server.counts);
        checkImports(result);
        exported.push(sum(result.contexts.map((context) => context.export.accepted)));
        list.push(ms);
      });
    }
    equal(exported[1], exported[0] * (hasRib ? MANY - 1 : 1));
  }
  const [one, many] = [...times.values()].map(median);
  return {
    '1 context, CPU ms': Math.round(one),
    [`${MANY} contexts, CPU ms`]: Math.round(many),
    ratio: ratio(many / one),
  };
}

function reportRouter([first, ...rounds], bird) {
  const ours = median(rounds.map(({ ms }) => ms));
  const birdMs = (...phases) =>
    bird && 1000 * median(bird.times.map((times) => sum(phases.map((phase) => times[phase]))));
  const [sending, filtering] = [birdMs('importing', 'sending'), birdMs('importing', 'filtering')];
  const row = (ms) => ({
    'CPU ms': Math.round(ms),
    ...(bird && { 'times BIRD': ratio(sending / ms), 'times BIRD without sending': ratio(filtering / ms) }),
  });
  const { imported, exported } = first.counts;
  console.log(
    `${imported.length} neighbors give ${sum(imported)} paths to ${first.prefixes} prefixes. ` +
      `${EXPORTS} of them are announced ${sum(exported)} routes.`,
  );
  console.table({
    ...(bird && {
      BIRD: row(sending),
      'BIRD without sending': row(filtering),
      'BIRD, import alone': { 'CPU ms': Math.round(birdMs('importing')) },
    }),
    Signalbox: row(ours),
    'Signalbox, first run': row(first.ms),
  });
  const share = (ms) => ({ 'CPU ms': ratio(ms), 'of the RIB': ratio(ms / ours) });
  const previews = {
    'the first on a RIB': share(median(rounds.map(({ previews }) => previews[0]))),
    'a later one': share(median(rounds.flatMap(({ previews }) => previews.slice(1)))),
    'the first of the process': share(first.previews[0]),
  };
  console.log('The preview of one prefix that joins the bogons:');
  console.table(previews);
  const slower = Math.max(
    previews['the first on a RIB']['of the RIB'],
    previews['a later one']['of the RIB'],
  );
  const work = `Build a RIB and export to ${EXPORTS} neighbors`;
  return [
    ...(bird
      ? [{ work, ratio: filtering / ours, unit: 'times as fast as BIRD without sending', atLeast: 3 }]
      : []),
    {
      work: 'Preview of a one-prefix change through a RIB',
      ratio: slower,
      unit: 'builds of the RIB',
      under: 0.1,
    },
  ];
}

async function measureAll(workload) {
  const rounds = await timeRouter(workload);
  const bird = options['without-bird']
    ? undefined
    : await timeBird(options.bird, workload, rounds[0].counts, ROUNDS);
  console.log(
    [`${cpus().length} x ${cpus()[0].model}`, `Node ${process.version}`, bird?.version]
      .filter(Boolean)
      .join(', '),
  );
  const targets = reportRouter(rounds, bird);
  const memory = await measureMemory(workload);
  const contexts = {
    'without a RIB': await timeContexts(workload, false),
    'in a RIB': await timeContexts(workload, true),
  };
  console.table(contexts);
  for (const [where, row] of Object.entries(contexts)) {
    targets.push({
      work: `Count ${MANY} contexts ${where}, against one`,
      ratio: row.ratio,
      unit: 'times as long',
      atMost: 2,
    });
  }
  return { targets, memory };
}

/** Taken first, on a reading of its own, since nothing else may refer to the table. */
async function measureTable() {
  const loaded = await loadRoutes(reference('data/mrt'));
  const withTable = keptMegabytes();
  loaded.table = undefined;
  return withTable - keptMegabytes();
}

const tableMegabytes = await measureTable();
keepHeapSmall();
const workload = await loadRoutes(reference('data/mrt'));
workload.neighbors = neighborsOf(workload.table);
workload.policies = ietfPolicies(workload.big, workload.neighbors);
const { targets, memory } = await measureAll(workload);
const [kept, peak] = [memory.kept, memory.peak].map((more) => tableMegabytes + more);
console.log(
  `The table takes ${ratio(tableMegabytes)} MB. With the RIB that is ${ratio(kept)} MB, and ${ratio(peak)} MB at the peak.`,
);
// For the table of targets, when `npm run bench` runs this program.
process.send?.([
  ...targets,
  { work: 'Memory of the RIB with its table', ratio: kept, unit: 'MB', under: 200 },
  { work: 'The same at its peak, garbage included', ratio: peak, unit: 'MB', under: 200 },
]);
