// BIRD's side of the RIB benchmark. It gets the routes over BGP sessions on loopback, before any clock runs.
import { deepStrictEqual, equal } from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { announcement, freePort, octets, Speaker } from '../interop/support/bgp-speaker.js';
import { startBird } from '../interop/support/bird.js';
import { birdRouter, sessionAddress } from './rib-workload.js';

const ORIGINS = ['igp', 'egp', 'incomplete'];
const [WELL_KNOWN, OPTIONAL, OPTIONAL_TRANSITIVE, EXTENDED_LENGTH] = [0x40, 0x80, 0xc0, 0x10];
const AS_SEQUENCE = 2;
const IDLE_MS = 300;
const IDLE_CPU_SECONDS = 0.003;

const attribute = (flags, code, value) => [
  flags | EXTENDED_LENGTH,
  code,
  ...octets(2, value.length),
  ...value,
];
const words = (values) => values.flatMap((value) => octets(4, value));

function updateOf({ prefix, attributes: { origin, asPath, nextHop, med, communities } }) {
  const attributes = [
    attribute(WELL_KNOWN, 1, [ORIGINS.indexOf(origin)]),
    attribute(WELL_KNOWN, 2, asPath.length > 0 ? [AS_SEQUENCE, asPath.length, ...words(asPath)] : []),
    attribute(WELL_KNOWN, 3, nextHop.split('.').map(Number)),
    med === undefined ? [] : attribute(OPTIONAL, 4, words([med])),
    communities.length > 0 ? attribute(OPTIONAL_TRANSITIVE, 8, words(communities)) : [],
  ];
  return announcement(attributes.flat(), [
    prefix.length,
    ...words(prefix.words).slice(0, Math.ceil(prefix.length / 8)),
  ]);
}

function updatesFrom(table, { address }) {
  const updates = [];
  for (let index = 0; index < table.size; index++) {
    if (table.attributesAt(index).neighbor === address) updates.push(updateOf(table.routeAt(index)));
  }
  return updates;
}

/** For each neighbour, how many of its routes are in the table, and how many it has been sent. */
async function countsOf(bird, neighbors) {
  const protocols = (await bird.ask('show protocols all')).split(/^(?=\S)/m);
  const routes = neighbors.map(({ name }) =>
    /(\d+) imported, (\d+) exported/.exec(protocols.find((text) => text.startsWith(`${name} `))),
  );
  return {
    imported: routes.map((match) => Number(match[1])),
    exported: routes.map((match) => Number(match[2])),
  };
}

/** BIRD's CPU time from a command until it is idle. Its counts must then be the expected ones. */
async function timeCommand(bird, command, neighbors, expected) {
  const start = bird.cpuSeconds();
  await bird.ask(command);
  for (let tries = 1; ; tries++) {
    let end;
    do {
      end = bird.cpuSeconds();
      await bird.awaitAll([setTimeout(IDLE_MS)]);
    } while (bird.cpuSeconds() - end > IDLE_CPU_SECONDS);
    const counts = await countsOf(bird, neighbors);
    // On a busy machine, BIRD may only have been kept waiting.
    if (tries < 5 && !isDeepStrictEqual(counts, expected)) continue;
    deepStrictEqual(
      counts,
      expected,
      `After "${command}", BIRD has ${JSON.stringify(counts)}, and not ${JSON.stringify(expected)}.`,
    );
    return end - start;
  }
}

/** `show route export` applies BGP's rules and the filter to each best path, and neither keeps nor sends the result. */
async function timeFiltering(bird, neighbors, { exported }) {
  const start = bird.cpuSeconds();
  for (const { name, rank } of neighbors.filter(({ isExported }) => isExported)) {
    const [, count] = /(\d+) of \d+ routes/.exec(await bird.ask(`show route export ${name} count`));
    equal(Number(count), exported[rank], `BIRD's export to ${name}`);
  }
  return bird.cpuSeconds() - start;
}

/** The seconds of each phase in each round. `expected` has the counts of Signalbox. */
export async function timeBird(path, { table, big, neighbors }, expected, rounds) {
  const port = await freePort();
  const router = (open) => birdRouter({ big, neighbors, port }, open);
  const bird = await startBird(path, router({}), 1);
  const speakers = [];
  try {
    const open = (neighbor) =>
      Speaker.open(port, { ...neighbor, address: sessionAddress(neighbor), families: [4] });
    speakers.push(...(await bird.awaitAll(neighbors.map(open))));
    await bird.awaitAll(speakers.map((speaker, i) => speaker.announce(updatesFrom(table, neighbors[i]))));
    const none = neighbors.map(() => 0);
    const times = [];
    for (let round = 0; round < rounds; round++) {
      await bird.configureSoftly(router({ imports: true }));
      const importing = await timeCommand(bird, 'reload in "peer*"', neighbors, {
        ...expected,
        exported: none,
      });
      await bird.configureSoftly(router({ imports: true, exports: true }));
      const filtering = await timeFiltering(bird, neighbors, expected);
      const sending = await timeCommand(bird, 'reload out "peer_a*"', neighbors, expected);
      times.push({ importing, filtering, sending });
      await bird.configureSoftly(router({}));
      await timeCommand(bird, 'reload "peer*"', neighbors, { imported: none, exported: none });
    }
    return { times, version: (await bird.ask('show status')).match(/BIRD [\d.]+/)[0] };
  } finally {
    for (const speaker of speakers) speaker.close();
    await bird.stop();
  }
}
