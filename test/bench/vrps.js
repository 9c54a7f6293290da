// Loads a million VRPs, and validates the evaluator's routes against them.
// Usage: npm run build && node test/bench/vrps.js [--rounds 5]
import { ok, strictEqual } from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { runToEnd } from '../../build/base/work.js';
import { readVrps, validateTable } from '../../build/routing/rpki/index.js';
import { formatPrefix } from '../../build/yang/types/addresses.js';
import { seededNumbers, seededVrps } from '../interop/support/seeded-vrps.js';
import { rounded } from './format.js';

const VRPS = 1_000_000;

const { values: options } = parseArgs({
  options: { rounds: { type: 'string', default: '5' }, load: { type: 'string' } },
});

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Those made from the routes, filled up with random ones of both families, shuffled, as rpki-client writes them. */
function fileText(table) {
  const below = seededNumbers(6811);
  const entries = new Map();
  const add = ({ asn, prefix, maxLength }) =>
    entries.set(`${asn} ${prefix} ${maxLength}`, [
      below(2 ** 30),
      `\t\t{ "asn": ${asn}, "prefix": "${prefix}", "maxLength": ${maxLength}, "ta": "apnic", "expires": 4102444800 }`,
    ]);
  seededVrps(table, below).forEach(add);
  while (entries.size < VRPS) {
    const prefix = below(2)
      ? { family: 4, words: [below(224 << 16) * 256], length: 24 }
      : { family: 6, words: [0x20000000 + below(2 ** 28), below(2 ** 16) * 2 ** 16, 0, 0], length: 48 };
    add({ asn: 1 + below(400_000), prefix: formatPrefix(prefix), maxLength: prefix.length });
  }
  const lines = [...entries.values()].sort(([a], [b]) => a - b).map(([, line]) => line);
  return `{\n\t"metadata": { "buildtime": "2026-01-01T00:00:00Z" },\n\t"roas": [\n${lines.join(',\n')}\n\t]\n}\n`;
}

function bytesInUse() {
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** It needs a process of its own, whose peak nothing else has raised. */
async function measureLoad(file) {
  const [used, resident] = [bytesInUse(), process.memoryUsage.rss()];
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();
  const start = performance.now();
  const vrps = await readVrps(file, { name: file });
  const ms = performance.now() - start;
  delays.disable();
  const peak = 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
  const kept = bytesInUse() - used;
  strictEqual(vrps.size, VRPS);
  return {
    ms,
    'peak growth, MB': (peak - resident) / 1e6,
    'kept, MB': kept / 1e6,
    "others' wait at the 99th percentile, ms": delays.percentile(99) / 1e6,
    "others' longest wait, ms": delays.max / 1e6,
  };
}

/** The time is that of all threads, so it includes the collector's. */
function timeValidation(vrps, table) {
  const start = process.cpuUsage();
  const result = runToEnd(validateTable(vrps, table, 64496));
  const { user, system } = process.cpuUsage(start);
  const states = { valid: 0, invalid: 0, 'not-found': 0 };
  for (let index = 0; index < result.size; index++) states[result.attributesAt(index).rpki]++;
  ok(Object.values(states).every((count) => count > table.size / 20));
  return {
    'CPU ms': Math.round((user + system) / 1000),
    ...states,
    'attribute sets': result.attributeSets.length,
  };
}

async function measureAll(file) {
  const { loadRoutes } = await import('./evaluator-workload.js');
  const { table } = await loadRoutes(resolve(process.env.SIGNALBOX_REFERENCE_DIR ?? '../shared', 'data/mrt'));
  writeFileSync(file, fileText(table));
  const rounds = { length: Number(options.rounds) };
  const command = ['--expose-gc', fileURLToPath(import.meta.url), '--load', file];
  const loads = Array.from(rounds, () => JSON.parse(execFileSync(process.execPath, command)));
  const summary = (pick) =>
    Object.fromEntries(
      Object.keys(loads[0]).map((name) => [name, rounded(pick(loads.map((each) => each[name])))]),
    );
  console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}`);
  console.log(`Loading ${VRPS} VRPs from ${rounded(statSync(file).size / 1e6)} MB of JSON:`);
  console.table({ median: summary(median), worst: summary((values) => Math.max(...values)) });

  const vrps = await readVrps(file, { name: file });
  const runs = Array.from(rounds, () => timeValidation(vrps, table));
  console.log(`Validating ${table.size} routes with ${table.attributeSets.length} attribute sets:`);
  console.table({
    first: runs[0],
    median: { ...runs[0], 'CPU ms': median(runs.map((run) => run['CPU ms'])) },
  });
  // For the table of targets, when `npm run bench` runs this program.
  const peak = Math.max(...loads.map((each) => each['peak growth, MB']));
  process.send?.([{ work: 'Peak memory of loading a million VRPs', ratio: peak, unit: 'MB', under: 150 }]);
}

if (options.load) console.log(JSON.stringify(await measureLoad(options.load)));
else {
  const folder = mkdtempSync(join(tmpdir(), 'signalbox-vrps-'));
  await measureAll(join(folder, 'vrps.json')).finally(() => rmSync(folder, { recursive: true }));
}
