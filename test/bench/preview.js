// The cost of preview-commit on the evaluator's table and filter, as a ratio to one full evaluation, in CPU time.
// Usage: npm run build && node test/bench/preview.js [--rounds 9]
import { equal, ok } from 'node:assert/strict';
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { routingEngines, withImpact } from '../../build/app/applications.js';
import { Job } from '../../build/base/job.js';
import { runToEnd } from '../../build/base/work.js';
import { offlinePipeline } from '../../build/cli/offline.js';
import { FULL_ACCESS } from '../../build/datastore/access.js';
import { editTree } from '../../build/datastore/edit.js';
import { invoke } from '../../build/datastore/invoke.js';
import { evaluateTable } from '../../build/routing/policy/engine/evaluate-table.js';
import { compileChain } from '../../build/routing/policy/engine/program.js';
import { tableOf } from '../../build/routing/routes/table.js';
import { ErrorList } from '../../build/yang/data/errors.js';
import { EMPTY_NODE } from '../../build/yang/data/node.js';
import { readJson } from '../../build/yang/json/reader.js';
import { toJson } from '../../build/yang/json/writer.js';
import { CHAIN, EXPECTED, ietfPolicy, loadRoutes, openconfigPolicy } from './evaluator-workload.js';

const { values: options } = parseArgs({ options: { rounds: { type: 'string', default: '9' } } });

const policy = (content) => ({ 'ietf-routing-policy:routing-policy': content });
const context = (...entries) => ({ 'signalbox-policy:policy-contexts': { context: entries } });
const statements = (name, ...statement) => ({
  'policy-definitions': { 'policy-definition': [{ name, statements: { statement } }] },
});
const withPrefix = (prefix, upper, ...sets) => {
  const entry = {
    'ip-prefix': prefix,
    'mask-length-lower': Number(prefix.split('/')[1]),
    'mask-length-upper': upper,
  };
  const named = sets.map((name) => ({ name, mode: 'ipv4', prefixes: { 'prefix-list': [entry] } }));
  return { 'defined-sets': { 'prefix-sets': { 'prefix-set': named } } };
};
const bgpActions = (name, actions) => ({ name, actions: { 'ietf-bgp-policy:bgp-actions': actions } });
const chain = (...names) => ({ 'apply-policy': { 'import-policy': names } });
const OPENCONFIG = { openconfig: { 'apply-policy': { config: { 'import-policy': ['F'] } } } };

const CHANGES = {
  'one prefix joins the bogons': policy(withPrefix('4.0.0.0/9', 9, 'BOGONS')),
  'one prefix joins the set of 100,000': policy(withPrefix('8.8.0.0/16', 24, 'BIG')),
  'a new policy for one prefix': {
    ...policy({
      ...withPrefix('4.0.0.0/9', 9, 'ONE'),
      ...statements('G', {
        name: '1',
        conditions: { 'match-prefix-set': { 'prefix-set': 'ONE' } },
        actions: { 'policy-result': 'reject-route' },
      }),
    }),
    ...context({ name: 'peer', ietf: chain('G') }),
  },
  'an AS joins an AS path set': policy({
    'defined-sets': {
      'ietf-bgp-policy:bgp-defined-sets': {
        'as-path-sets': { 'as-path-set': [{ name: 'RESERVED', member: ['174'] }] },
      },
    },
  }),
  'every set and action changes': policy({
    ...withPrefix('64.0.0.0/2', 20, 'BIG', 'BOGONS'),
    ...statements('F', ...['3', '4', '5', '6'].map((name) => bgpActions(name, { 'set-med': 5 }))),
  }),
  'the same filter in OpenConfig': context({ name: 'peer', ...OPENCONFIG }),
  'another table': context({ name: 'peer', 'route-table': 'later' }),
  'another table and another filter': context({ name: 'peer', 'route-table': 'later', ...OPENCONFIG }),
};

const engines = routingEngines();
const pipeline = offlinePipeline(withImpact(engines), {});
const operation = pipeline.schema.operations.find(({ name }) => name === 'preview-commit');

function edited(tree, json) {
  const errors = new ErrorList();
  const fragment = readJson(pipeline.schema, JSON.parse(JSON.stringify(json)), { report: errors.report });
  errors.throwIfAny();
  return runToEnd(editTree(pipeline.schema, tree, { fragments: [fragment] }));
}

const { table, big } = await loadRoutes(
  resolve(process.env.SIGNALBOX_REFERENCE_DIR ?? '../shared', 'data/mrt'),
);
const base = edited(EMPTY_NODE, {
  ...policy(ietfPolicy(big)),
  'openconfig-routing-policy:routing-policy': openconfigPolicy(big),
  ...context(
    { name: 'peer', 'route-table': 'table', ietf: chain('G', 'F') },
    { name: 'spare', 'route-table': 'later' },
  ),
});
const running = runToEnd(pipeline.prepare(undefined, edited(base, policy(statements('G')))));
const { tables, libraries } = running.stateOf(engines.policy);
// Both tables are in memory, as a server has those that running names. The second lacks every 100th route.
const later = tableOf([...table].filter((_, index) => index % 100 > 0));
tables.get('table').source.result = { kind: 'loaded', table };
tables.get('later').source.result = { kind: 'loaded', table: later };

/** The whole operation: the candidate's validation, the comparison, and the reply's tree. */
function preview(tree) {
  const candidate = () => new Job().run(pipeline.prepare(running, tree));
  const contextFor = () => ({ access: FULL_ACCESS, job: new Job(), running, candidate });
  return invoke(pipeline.applications, running, { operation, at: [], input: EMPTY_NODE }, contextFor);
}

function evaluate() {
  const { rejected } = runToEnd(evaluateTable(runToEnd(compileChain(libraries.ietf, CHAIN)), table));
  equal(rejected, EXPECTED.rejected);
}

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function timed(task) {
  const start = cpuMs();
  await task();
  return cpuMs() - start;
}

/** The most CPU time between two turns of the event loop: what another session would wait. */
async function longestTurn(task) {
  let [last, longest, timer] = [cpuMs(), 0, undefined];
  const turn = () => {
    [last, longest] = [cpuMs(), Math.max(longest, cpuMs() - last)];
    timer = setImmediate(turn);
  };
  timer = setImmediate(turn);
  await task();
  clearImmediate(timer);
  return Math.max(longest, cpuMs() - last);
}

const candidates = Object.entries(CHANGES).map(([name, edit]) => ({
  name,
  tree: edited(running.tree, edit),
  times: [],
}));
const full = [];
for (let round = 0; round < Number(options.rounds); round++) {
  // In a fixed order, the full collections would fall on the same changes in every round.
  const first = (3 * round) % candidates.length;
  for (const { tree, times } of [...candidates.slice(first), ...candidates.slice(0, first)]) {
    full.push(await timed(evaluate));
    times.push(await timed(() => preview(tree)));
  }
}

// A full collection costs more than either task, and falls on whichever is running. So the target is judged on
// the least times, and the medians stand beside them. Collecting beforehand would discard compiled code.
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const unit = Math.min(...full);
const rows = {};
for (const { name, tree, times } of candidates) {
  const report = toJson(operation.output, await preview(tree));
  ok(!report.text.includes('not evaluated'), report.text);
  rows[name] = {
    'routes changed': ['newly-accepted', 'newly-rejected', 'modified'].reduce(
      (sum, each) => sum + Number(report[each]),
      0,
    ),
    'CPU ms': Number(Math.min(...times).toFixed(1)),
    'full evaluations': Number((Math.min(...times) / unit).toFixed(3)),
    'by medians': Number((median(times) / median(full)).toFixed(3)),
    'longest turn, ms': Math.round(await longestTurn(() => preview(tree))),
  };
}
console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}`);
console.log(`One full evaluation of ${table.size} routes takes ${unit.toFixed(0)} ms.`);
console.table(rows);

// For the table of targets, when `npm run bench` runs this program.
const target = (work, under, pattern) => {
  const ratios = Object.entries(rows).flatMap(([name, row]) =>
    pattern.test(name) ? row['full evaluations'] : [],
  );
  return { work, ratio: Math.max(...ratios), unit: 'full evaluations', under };
};
process.send?.([
  target('Preview of a one-prefix change', 0.1, /one prefix/),
  target('Preview of any change of policy', 2.5, /^(?!another table)/),
  target('Preview of a change of table', 2.5, /^another table$/),
  target('Preview of both together', 2.5, /^another table and/),
]);
