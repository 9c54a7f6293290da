// Proofs on a real server over SSH: commits under guards, a first proof, and how proofs grow.
// Usage: npm run build && node test/bench/proof.js [--rounds 3] [--commits 200] [--size 100000]
import { match, rejects } from 'node:assert/strict';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { rounded } from './format.js';
import { megabytes, settle } from './processes.js';
import { COMMITS, edge, GROWTH, GUARDS, LEAK } from './proof-workload.js';
import { percentile } from './sampling.js';
import { withSignalbox } from './servers/signalbox.js';

const flag = (value) => ({ type: 'string', default: value });
const { values: flags } = parseArgs({
  options: { rounds: flag('3'), commits: flag('200'), size: flag('100000'), profile: { type: 'string' } },
});
const OPTIONS = {
  signalbox: fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url)),
  profile: flags.profile,
};
const PROOF = 'xmlns="urn:signalbox:signalbox-proof"';
const CONFIGURATION = edge(Number(flags.size));

const median = (values) => percentile(values, 0.5);

async function timeVerdict(client, operation, verdict) {
  return client.time(async () => match(/<verdict[^>]*>(\w+)/.exec(await client.rpc(operation))[1], verdict));
}

/** Each round has a new server, whose proving thread has not started. */
async function measureCold() {
  const rounds = [];
  for (let round = 0; round < Number(flags.rounds); round++) {
    await withSignalbox(OPTIONS, async ({ client, pid }) => {
      const load = await client.time(() => client.commit(CONFIGURATION + GUARDS));
      await settle(pid);
      const before = megabytes(pid);
      const prove = await timeVerdict(client, `<prove ${PROOF}/>`, /proved/);
      const memory = megabytes(pid) - before;
      const commit = await client.time(() => client.commit(COMMITS['a prefix'](0)));
      rounds.push({
        'load, ms': load,
        'first proof, ms': prove,
        'memory that it adds, MB': memory,
        'first commit under guards, ms': commit,
      });
    });
  }
  const medians = Object.fromEntries(
    Object.keys(rounds[0]).map((name) => [name, median(rounds.map((each) => each[name]))]),
  );
  console.table({
    median: Object.fromEntries(Object.entries(medians).map(([name, value]) => [name, rounded(value)])),
  });
  return {
    work: 'Proving five claims from cold, against loading the configuration',
    ratio: medians['first proof, ms'] / medians['load, ms'],
    unit: 'times',
    under: 2,
  };
}

/** The two servers take the same commits in turn. */
async function measureCommits(plain, guarded) {
  await plain.client.commit(CONFIGURATION);
  await guarded.client.commit(CONFIGURATION + GUARDS);
  for (const { pid } of [plain, guarded]) await settle(pid);
  const times = Object.fromEntries(Object.keys(COMMITS).map((kind) => [kind, [[], []]]));
  for (let n = 0; n < Number(flags.commits); n++) {
    for (const [kind, commit] of Object.entries(COMMITS))
      for (const [side, { client }] of [plain, guarded].entries())
        times[kind][side].push(await client.time(() => client.commit(commit(n))));
  }
  await timeVerdict(guarded.client, `<prove ${PROOF}/>`, /proved/);
  await rejects(guarded.client.commit(LEAK), /interlock-broken/);
  const rows = Object.entries(times).map(([kind, [without, under]]) => ({
    kind,
    without: median(without),
    under: median(under),
    slow: percentile(under, 0.95),
  }));
  console.table(
    Object.fromEntries(
      rows.map(({ kind, without, under, slow }) => [
        kind,
        {
          'plain, ms': rounded(without),
          'under guards, ms': rounded(under),
          '95th percentile, ms': rounded(slow),
        },
      ]),
    ),
  );
  return rows.map(({ kind, without, under }) => ({
    work: `Commit of ${kind} under proved guards, against a plain commit`,
    ratio: under / without,
    unit: 'times',
    under: 20,
  }));
}

/** Each size has a new server. A small proof has started its thread. */
async function measureGrowth(name, size) {
  const compare = (other) =>
    `<equivalent ${PROOF}><new>running</new><policy>old</policy><new-policy>${other}</new-policy><default-policy>reject-route</default-policy></equivalent>`;
  const rounds = [];
  for (let round = 0; round < Number(flags.rounds); round++) {
    await withSignalbox(OPTIONS, async ({ client }) => {
      await client.commit(GROWTH[name](size));
      await client.rpc(`<search ${PROOF}><result>reject-route</result></search>`);
      rounds.push([
        await timeVerdict(client, compare('same'), /equivalent/),
        await timeVerdict(client, compare('other'), /different/),
      ]);
    });
  }
  const [same, other] = [0, 1].map((at) => rounded(median(rounds.map((each) => each[at]))));
  return [`${size} ${name}`, { 'proved equivalent, ms': same, 'found different, ms': other }];
}

console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}`);
const targets = [
  await measureCold(),
  ...(await withSignalbox(OPTIONS, (plain) =>
    withSignalbox(OPTIONS, (guarded) => measureCommits(plain, guarded)),
  )),
];
const growth = [];
for (const [at, name] of Object.keys(GROWTH).entries())
  for (const size of [100, 200]) growth.push(await measureGrowth(name, size * (1 + at)));
console.table(Object.fromEntries(growth));
// For the table of targets, when `npm run bench` runs this program.
if (process.send) process.send(targets);
else for (const { work, ratio } of targets) console.log(`${work}: ${rounded(ratio)}`);
