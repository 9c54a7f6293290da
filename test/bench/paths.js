// 1,000 constrained dynamic SR policies after a link failure, beside networkx's plain shortest paths, in CPU time.
// Usage: npm run build && node test/bench/paths.js [--rounds 21] [--topology CONFIG]
import { equal, ok } from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { runToEnd } from '../../build/base/work.js';
import { loadConfiguration, offlinePipeline } from '../../build/cli/offline.js';
import { editTree } from '../../build/datastore/edit.js';
import { createSrApplication } from '../../build/routing/sr/application.js';
import { changedPolicies, revisitedPolicies } from '../../build/routing/sr/changes.js';
import { withFailures } from '../../build/routing/sr/failures.js';
import { activePath } from '../../build/routing/sr/result.js';
import { findPolicy } from '../../build/routing/sr/state.js';
import { update } from '../../build/routing/sr/update.js';
import { readJson } from '../../build/yang/json/reader.js';
import { attributesFor, linksConfiguration, plainRequests, policiesFor } from './paths-workload.js';

const { values: options } = parseArgs({
  options: { rounds: { type: 'string', default: '21' }, topology: { type: 'string' } },
});
/** Until then, much of the CPU time is the JavaScript compiler's. */
const WARM_UP_ROUNDS = 8;
const beside = (path) => fileURLToPath(new URL(path, import.meta.url));
const application = createSrApplication();
const pipeline = offlinePipeline([application], { module: [], yangDir: [] });

async function loadTopology() {
  if (options.topology) return loadConfiguration(pipeline, [options.topology]);
  const kdl = resolve(process.env.SIGNALBOX_REFERENCE_DIR ?? '../shared', 'data/topologies/Kdl.graphml');
  const folder = mkdtempSync(join(tmpdir(), 'signalbox-bench-'));
  try {
    const command = [beside('../../dist/cli/main.js'), 'topology', kdl, '--headend', 'Rolla'];
    writeFileSync(
      join(folder, 'kdl.xml'),
      execFileSync(process.execPath, command, { maxBuffer: 2 ** 30, stdio: 'pipe' }),
    );
    return await loadConfiguration(pipeline, [join(folder, 'kdl.xml')]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** All of a commit but the disk: the edit, validation, the rules, and the engine. */
function commit(before, json) {
  const report = ({ message }) => ok(false, message);
  const fragments = [readJson(pipeline.schema, json, { report })];
  return runToEnd(pipeline.prepare(before, runToEnd(editTree(pipeline.schema, before.tree, { fragments }))));
}

const upIn = (state) => [...state.policies.values()].filter(activePath);

/** Both directions of the link that carries the most policies, of those whose loss cuts no node off. */
function busiestLink(state) {
  const load = new Map();
  for (const { link } of upIn(state).flatMap((policy) => activePath(policy).hops)) {
    load.set(link, (load.get(link) ?? 0) + 1);
  }
  for (const [link] of [...load].sort((a, b) => b[1] - a[1])) {
    const { network } = runToEnd(withFailures(state, { links: [link] }));
    if (network.plane(0).fromHeadend('igp').includes(Infinity)) continue;
    return network.topology.links.filter(({ enabled }) => !enabled);
  }
  throw new Error('The topology is a tree.');
}

function startNetworkx(state) {
  const python = process.env.SIGNALBOX_PYTHON ?? '/usr/bin/python3';
  const child = spawn(python, [beside('paths-networkx.py')], { stdio: ['pipe', 'pipe', 'inherit'] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  child.stdin.write(`${JSON.stringify(plainRequests(state))}\n`);
  return {
    async run() {
      child.stdin.write('\n');
      const { value } = await lines.next();
      ok(value, 'networkx did not answer. On Debian: apt-get install python3-networkx');
      return JSON.parse(value);
    },
    stop: () => child.stdin.end(),
  };
}

/** Where a path differs from the plain shortest one, a bound must be the cause. */
function check(state, lengths) {
  for (const [i, { policy, candidates }] of [...state.policies.values()].entries()) {
    const { path } = candidates[0];
    const [metric, plain] = [path.computed?.metric ?? Infinity, lengths[i] ?? Infinity];
    ok(!path.limitReached && metric >= plain);
    if (metric === plain || policy.candidates[0].path.bounds.latency !== undefined) continue;
    const freed = structuredClone(policy);
    freed.candidates[0].path.bounds = {};
    const unbounded = runToEnd(update(state, { now: new Date(), policies: [freed] }));
    equal(activePath(findPolicy(unbounded, policy)).computed.metric, plain);
  }
}

/** The time is that of all threads, so it includes the collector's and the compiler's. */
function cpuSeconds(task) {
  const start = process.cpuUsage();
  task();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

function failureOf(networkId, links, more) {
  const down = (link) => ({ 'link-id': link.id, 'signalbox-sr:enabled': false, ...more(link) });
  return linksConfiguration(networkId, links.map(down));
}

/** Each round starts from the healthy network, so nothing that was computed on the broken one carries over. */
async function measure(healthy, edits, networkx) {
  const timeEdits = () =>
    Object.entries(edits).map(([name, edit]) => [name, cpuSeconds(() => commit(healthy, edit))]);
  for (let round = 0; round < WARM_UP_ROUNDS; round++) timeEdits();
  const rounds = [];
  for (let round = 0; round < Number(options.rounds); round++) {
    rounds.push({ ...(await networkx.run()).seconds, ...Object.fromEntries(timeEdits()) });
  }
  return rounds;
}

/** Ratios are taken within each round, since a shared machine's speed drifts. */
function report(rounds) {
  const median = (of) => rounds.map(of).sort((a, b) => a - b)[rounds.length >> 1];
  const row = (name) => ({
    'CPU ms': Math.round(1000 * median((round) => round[name])),
    ...Object.fromEntries(
      ['single_source_dijkstra', 'bidirectional_dijkstra'].map((peer) => [
        `times ${peer}`,
        Number(median((round) => round[peer] / round[name]).toFixed(1)),
      ]),
    ),
  });
  console.table(Object.fromEntries(Object.keys(rounds[0]).map((name) => [name, row(name)])));
  // For the table of targets, when `npm run bench` runs this program.
  const target = (work, name) => {
    const [, ...ratios] = Object.values(row(name));
    return { work, ratio: Math.min(...ratios), unit: 'times as fast as networkx at its best', atLeast: 5 };
  };
  process.send?.([
    target('Paths after a link failure', 'Signalbox, the commit'),
    target('The same, made to recompute all', 'Signalbox, made to recompute all'),
  ]);
}

const bare = await loadTopology();
const networkId = bare.root.text('/ietf-network:networks/network/network-id');
const colored = commit(bare, attributesFor(networkId, bare.stateOf(application).network));
const healthy = commit(colored, policiesFor(colored.stateOf(application).network));
const before = healthy.stateOf(application);
const failed = busiestLink(before);
const failure = failureOf(networkId, failed, () => ({}));
// A new IGP metric can affect any policy, so with it none is skipped. The link is down, so the paths are the same.
const forced = failureOf(networkId, failed, (link) => ({ 'signalbox-sr:igp-metric': link.igpMetric + 1 }));
const firstTime = cpuSeconds(() => commit(healthy, failure));
const [after, afterForced] = [failure, forced].map((edit) => commit(healthy, edit).stateOf(application));
equal(changedPolicies(after, afterForced).length, 0);
equal(revisitedPolicies(before, afterForced).length, before.policies.size);

const networkx = startNetworkx(after);
const { version, lengths } = await networkx.run();
const edits = { 'Signalbox, the commit': failure, 'Signalbox, made to recompute all': forced };
const rounds = await measure(healthy, edits, networkx);
networkx.stop();
check(after, lengths);

console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}, networkx ${version}`);
console.log(
  `${before.network.routers.length} nodes, ${before.policies.size} policies: ${upIn(before).length} are up before`,
  `the failure and ${upIn(after).length} after. ${revisitedPolicies(before, after).length} are recomputed,`,
  `and ${changedPolicies(before, after).length} change.`,
);
report(rounds);
console.log(`Before the compiler had warmed up, the commit took ${Math.round(1000 * firstTime)} ms of CPU.`);
