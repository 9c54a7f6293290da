// A run as Markdown, in the form that docs/performance.md quotes.
import { closeSync, fdatasyncSync, openSync, writeSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { join } from 'node:path';
import { count, formatFigure, rounded, table } from './format.js';
import { scratchFolder } from './processes.js';
import { percentile } from './sampling.js';
import { SHAPES } from './shapes.js';
import { judge } from './targets.js';

const KNOWN_PEERS = ['netconfd', 'Netopeer2', 'Clixon'];

const SERVER_WORK = {
  load: 'Load and commit',
  change: 'Change one entry and commit',
  read: 'Read everything',
  subtree: 'Read one entry, by subtree',
  xpath: 'Read one entry, by XPath',
  tiny: 'Tiny requests',
  memory: 'Memory',
  peak: 'Memory at its peak',
};

const ownWork = (commits) => ({
  memoryLater: `Memory after ${count(commits)} more commits`,
  firstLoad: 'The load beside the restarts',
  restart: 'Restart after `kill -9`',
  restartLater: `Restart after ${count(commits)} more commits`,
  restartLatest: `Restart after ${count(3 * commits)} more commits`,
  waitLoad: "Another session's wait during a load, 99th percentile",
  waitCheckpoint: 'The same during a checkpoint',
  waitRead: 'The same during a read of everything',
});

const STATE_WORK = {
  readRunning: 'Read all of running, in the OpenConfig tree',
  readOperational: 'Read all of operational',
  peakRunning: 'Memory at its peak, reading running',
  peakOperational: 'The same, reading operational',
  waitRunning: "Another session's wait during the read of running, 99th percentile",
  waitOperational: 'The same during the read of operational',
  sourceEntry: "Read one entry of an engine's list of state",
  providerEntry: "The same of a library provider's list",
  sourceWait: "Another session's wait during reads of one entry of an engine's list",
  providerWait: "The same with a library provider's list",
};

/** The floor under a durable commit. */
function syncMs() {
  const file = openSync(join(scratchFolder(), 'journal'), 'a');
  const times = Array.from({ length: 100 }, () => {
    const start = performance.now();
    writeSync(file, 'x'.repeat(500));
    fdatasyncSync(file);
    return performance.now() - start;
  });
  closeSync(file);
  return percentile(times, 0.5);
}

function setting({ figures }) {
  const absent = KNOWN_PEERS.filter((name) => !figures.some(({ server }) => server.startsWith(name)));
  return [
    `${cpus().length} x ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}.`,
    `A bare append and fdatasync takes ${rounded(syncMs())} ms.`,
    ...(absent.length > 0 ? [`Not run: ${absent.join(', ')}.`] : []),
  ].join('\n');
}

/** A row for each work and size, and a column for each server. */
function figureTable(run, heading, titles) {
  const figures = Object.keys(titles).flatMap((work) => run.figures.filter((each) => each.work === work));
  const servers = [...new Set(figures.map(({ server }) => server))];
  const rows = new Map();
  for (const { work, size } of figures) {
    const cells = servers
      .map((server) => run.figure(work, size, server))
      .map((each) => (each ? formatFigure(each) : ''));
    rows.set(`${work} ${size}`, [titles[work], count(size ?? 0), ...cells]);
  }
  return table(heading, ['Work', 'Entries', ...servers], [...rows.values()]);
}

function shapeTable(run) {
  const rows = Object.entries(SHAPES).flatMap(([name, { title }]) => {
    const [small, large] = ['small', 'large'].map((side) => run.figure(`${name}, ${side}`));
    if (!large) return [];
    const cells = [small, large].map((figure) => `${formatFigure(figure)} at ${count(figure.count)}`);
    return [[`\`${name}\``, title, ...cells, rounded(large.value / small.value)]];
  });
  return table('Other shapes of data', ['Shape', 'Data and change', 'Small', 'Large', 'Ratio'], rows);
}

export function report(run) {
  const { rows, unmeasured } = judge(run);
  return [
    setting(run),
    ...table('Targets', ['Work', 'Measured', 'Target', 'Holds'], rows),
    ...(unmeasured > 0
      ? [`${unmeasured} targets of the server need parts, sizes or peers that this run left out.`]
      : []),
    ...figureTable(run, 'Beside the peers', SERVER_WORK),
    ...figureTable(run, 'Validating a file', { validate: 'Validate' }),
    ...figureTable(run, 'Memory, restarts and waits', ownWork(run.options.commits)),
    ...figureTable(run, 'Reading state', STATE_WORK),
    ...figureTable(run, 'Writes by each protocol', { protocolWrite: 'Add one entry to running' }),
    ...figureTable(run, 'Reads by each protocol', {
      protocolRead: 'Read everything',
      peakOfProtocol: 'Memory at its peak',
    }),
    ...shapeTable(run),
    ...run.engines.flatMap(({ name, output }) => [`### The ${name} benchmark`, `\`\`\`\n${output}\`\`\``]),
    ...(run.failures.length > 0 ? ['### Failures', run.failures.map((text) => `- ${text}`).join('\n')] : []),
  ].join('\n\n');
}
