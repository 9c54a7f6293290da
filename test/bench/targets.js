// Each target as `{ work, ratio, unit }` with one of `atLeast`, `atMost` and `under`.

import { count, rounded } from './format.js';
import { READS, WRITES } from './parts/protocols.js';
import { LIST_SIZES } from './parts/state.js';
import { SHAPES } from './shapes.js';

const [SMALL, MIDDLE, LARGE] = [1000, 100_000, 1_000_000];
/** "Does not grow" has to allow for the noise between restarts. */
const RESTART_NOISE = 1.25;
/** Two starts on one store differ by a few percent in what the heap has grown to. */
const MEMORY_NOISE = 1.05;

/** A peer that was given up on bounds the ratio from below; our own bound says nothing. */
function quotient(above, below, unit) {
  if (!above || !below || below.isBound) return {};
  return { ratio: above.value / below.value, isBound: above.isBound, unit };
}

function serverTargets(run) {
  const own = (work, size) => run.figure(work, size);
  const faster = (work, size) => {
    const [peer] = run.peerFigures(work, size);
    const asked = work === 'validate' ? [] : run.options.peers.map(({ name }) => name);
    const absent = asked.filter((name) => !run.figure(work, size, name));
    const note = absent.length > 0 ? ` (no figure for ${absent.join(', ')})` : '';
    return quotient(peer, own(work, size), `times as fast as ${peer?.server}${note}`);
  };
  const longer = (above, below) => quotient(above, below, 'times as long');
  const plain = (work, size, unit) => ({ ratio: own(work, size)?.value, unit });
  const { commits } = run.options;
  const afterCommits = [own('restartLater', MIDDLE), own('restartLatest', MIDDLE)];
  return [
    { work: 'Change at 100,000', atLeast: 500, ...faster('change', MIDDLE) },
    {
      work: 'Change at 1,000,000, against 1,000',
      atMost: 2,
      ...longer(own('change', LARGE), own('change', SMALL)),
    },
    { work: 'Load 100,000', atLeast: 3, ...faster('load', MIDDLE) },
    {
      work: 'Load 1,000,000, against 100,000',
      atMost: 12,
      ...longer(own('load', LARGE), own('load', MIDDLE)),
    },
    { work: 'Read everything at 100,000', atLeast: 1, ...faster('read', MIDDLE) },
    { work: 'Read one entry at 100,000, by subtree', atLeast: 1, ...faster('subtree', MIDDLE) },
    { work: 'Read one entry at 100,000, by XPath', atLeast: 1, ...faster('xpath', MIDDLE) },
    { work: 'Tiny requests', atLeast: 1, ...faster('tiny') },
    { work: 'Validate a file of 100,000', atLeast: 10, ...faster('validate', MIDDLE) },
    ...[
      [MIDDLE, 200],
      [LARGE, 600],
    ].flatMap(([size, under]) => [
      { work: `Memory at ${count(size)}`, under, ...plain('memory', size, 'MB') },
      {
        work: `Memory at ${count(size)}, after ${count(commits)} commits`,
        under,
        ...plain('memoryLater', size, 'MB'),
      },
    ]),
    {
      work: 'Restart at 100,000, against loading',
      under: 1,
      ...longer(own('restart', MIDDLE), own('firstLoad', MIDDLE)),
    },
    ...afterCommits.map((figure, i) => ({
      work: `Restart after ${count((1 + 2 * i) * commits)} commits, against none`,
      atMost: RESTART_NOISE,
      ...longer(figure, own('restart', MIDDLE)),
    })),
    ...['Load', 'Checkpoint', 'Read'].map((name) => ({
      work: `Another session's wait during a ${name.toLowerCase()} of 1,000,000`,
      under: 100,
      ...plain(`wait${name}`, LARGE, 'ms'),
    })),
    {
      work: 'Read one entry of state at 500,000, against 1,000',
      atMost: 2,
      ...longer(own('sourceEntry', LIST_SIZES[1]), own('sourceEntry', LIST_SIZES[0])),
    },
    {
      work: 'Peak memory of a read of operational at 1,000,000, against running',
      atMost: MEMORY_NOISE,
      ...quotient(own('peakOperational', LARGE), own('peakRunning', LARGE), 'times as much'),
    },
    {
      work: "Another session's wait during a read of operational at 1,000,000",
      under: 100,
      ...plain('waitOperational', LARGE, 'ms'),
    },
    ...Object.entries(SHAPES).map(([name, { sizes }]) => {
      const large = own(`${name}, large`);
      const measured = large?.count === sizes[1] && longer(large, own(`${name}, small`));
      return { work: `Change in the shape \`${name}\`, large against small`, atMost: 2, ...measured };
    }),
  ];
}

function protocolTargets(run) {
  const against = (work, name, unit) =>
    quotient(run.figure(work, MIDDLE, name), run.figure(work, MIDDLE, 'NETCONF'), unit);
  const write = (name, size) => run.figure('protocolWrite', size, name);
  const others = (ways) => Object.keys(ways).slice(1);
  return [
    ...others(WRITES).flatMap((name) => [
      {
        work: `Write at 100,000 by ${name}, against NETCONF`,
        atMost: 1.5,
        ...against('protocolWrite', name, 'times as long'),
      },
      {
        work: `Write by ${name} at 1,000,000, against 1,000`,
        atMost: 2,
        ...quotient(write(name, LARGE), write(name, SMALL), 'times as long'),
      },
    ]),
    ...others(READS).flatMap((name) => [
      {
        work: `Read of 100,000 by ${name}, against NETCONF`,
        atMost: 1.5,
        ...against('protocolRead', name, 'times as long'),
      },
      {
        work: `Peak memory of that read by ${name}`,
        atMost: MEMORY_NOISE,
        ...against('peakOfProtocol', name, 'times as much'),
      },
    ]),
  ];
}

function verdict({ ratio, atLeast, atMost, under }) {
  if (atLeast !== undefined) return [`at least ${atLeast}`, ratio >= atLeast];
  return atMost === undefined ? [`under ${under}`, ratio < under] : [`at most ${atMost}`, ratio <= atMost];
}

/** Table rows for the targets that this run measured, and the number of those that it did not. */
export function judge(run) {
  const targets = [
    ...serverTargets(run),
    ...protocolTargets(run),
    ...run.engines.flatMap((engine) => engine.targets),
  ];
  const measured = targets.filter(({ ratio }) => ratio !== undefined);
  const rows = measured.map((target) => {
    const [limit, holds] = verdict(target);
    const miss = target.isBound ? 'unknown' : '**no**';
    const result = `${target.isBound ? 'over ' : ''}${rounded(target.ratio)} ${target.unit}`;
    return [target.work, result, limit, holds ? 'yes' : miss];
  });
  return { rows, unmeasured: targets.length - measured.length };
}
