// BIRD gets the routes over a BGP session on loopback, since its static routes cannot have an AS_SET.

import { connect } from 'node:net';
import { expect, it, onTestFinished, vi } from 'vitest';
import { runToEnd } from '../../../base/index.js';
import { RPKI_STATES, readRouteTable, routeToJson, tableOf } from '../../../routing/routes/index.js';
import { validateTable } from '../../../routing/rpki/index.js';
import { formatPrefix } from '../../../yang/index.js';
import { attribute, bytes, ip, message, nlri, reach, segment, u16, u32, update } from '../../support/mrt.js';
import { readVrpText } from '../../support/vrps.js';
import { freePort } from '../support/bgp-speaker.js';
import { startBird } from '../support/bird.js';
import { program, reference } from '../support/outside.js';
import { seededNumbers, seededVrps } from '../support/seeded-vrps.js';

const LOCAL_AS = 4200000000;
const FILES = [
  'ris-20100701-ipv4-full.txt.gz',
  'routeviews-20140523-ipv4-head.mrt.gz',
  'routeviews-20151101-ipv6-head.mrt.gz',
];

const endsInSet = ({ attributes }) => attributes.asPath.at(-1)?.kind === 'set';

/** One route for each prefix and last element of a path. For an empty path, BIRD takes AS 0 and not the local AS. */
async function realRoutes(file) {
  const routes = new Map();
  for (const route of await readRouteTable(reference('data/mrt', file))) {
    const { asPath } = route.attributes;
    if (asPath.length > 0 && asPath.every((each) => Number.isInteger(each) || each.kind === 'set'))
      routes.set(`${formatPrefix(route.prefix)} ${JSON.stringify(asPath.at(-1))}`, route);
  }
  return [...routes.values()];
}

function birdConfiguration(entries, port) {
  const tables = [4, 6].map((family) => {
    const own = entries.filter(({ prefix }) => prefix.includes(':') === (family === 6));
    const routes = new Set(
      own.map(({ prefix, maxLength, asn }) => `route ${prefix} max ${maxLength} as ${asn};`),
    );
    return `roa${family} table vrps${family};
      protocol static { roa${family} { table vrps${family}; };\n${[...routes].join('\n')} }`;
  });
  return `${tables.join('\n')}
    protocol bgp {
      local 127.0.0.1 port ${port} as ${LOCAL_AS}; neighbor 127.0.0.2 as ${LOCAL_AS};
      strict bind; passive; hold time 0;
      ipv4 { import all; export none; add paths rx; };
      ipv6 { import all; export none; add paths rx; };
    }`;
}

/** OPEN with both families, four-octet AS numbers and ADD-PATH, and then KEEPALIVE. */
function greeting() {
  const families = [1, 2].flatMap((afi) => [1, 4, ...u16(afi), 0, 1]);
  const addPath = [69, 8, ...[1, 2].flatMap((afi) => [...u16(afi), 1, 2])];
  const capabilities = [...families, 65, 4, ...u32(LOCAL_AS), ...addPath];
  const parameters = [capabilities.length + 2, 2, capabilities.length, ...capabilities];
  return bytes(message(1, [4], u16(23456), u16(0), ip('127.0.0.2'), parameters), message(4));
}

/** A route's index is its path identifier and its MED. */
function announcement({ prefix, attributes }, index) {
  const path = attributes.asPath.map((each) =>
    each.members ? segment(1, each.members) : segment(2, [each]),
  );
  const common = bytes(
    attribute(1, [0]),
    attribute(2, ...path),
    attribute(4, u32(index)),
    attribute(5, u32(100)),
  );
  const announced = bytes(u32(index), nlri(formatPrefix(prefix)));
  return prefix.family === 4
    ? update({ attributes: bytes(common, attribute(3, ip('192.0.2.1'))), announced })
    : update({ attributes: bytes(common, reach(2, 1, ip('2001:db8::1'), announced)) });
}

/** By route. */
async function birdStates(routes, entries, vrpCount) {
  const port = await freePort();
  const bird = await startBird(program('bird', 'bird2'), birdConfiguration(entries, port), vrpCount);
  onTestFinished(() => bird.stop());
  const waiting = { timeout: 120_000, interval: 200 };
  await vi.waitFor(async () => expect(await bird.ask('show protocols')).toContain('Passive'), waiting);
  const session = connect({ host: '127.0.0.1', port, localAddress: '127.0.0.2' }).resume();
  onTestFinished(() => void session.destroy());
  session.write(Buffer.concat([greeting(), ...routes.map(announcement)]));
  await vi.waitFor(
    async () => expect(await bird.ask('show route count')).toContain(`Total: ${vrpCount + routes.length} of`),
    waiting,
  );
  const states = [];
  for (const family of [4, 6]) {
    for (const [state, name] of [
      ['valid', 'VALID'],
      ['invalid', 'INVALID'],
      ['not-found', 'UNKNOWN'],
    ]) {
      const answer = await bird.ask(
        `show route table master${family} where roa_check(vrps${family}) = ROA_${name} all`,
      );
      for (const [, index] of answer.matchAll(/BGP\.med: (\d+)/g)) states[index] = state;
    }
  }
  return states;
}

it.each(FILES)("the routes of %s get the states of BIRD's roa_check", { timeout: 300_000 }, async (file) => {
  const routes = await realRoutes(file);
  const table = tableOf(routes);
  const entries = seededVrps(table, seededNumbers(6811));
  const vrps = await readVrpText(JSON.stringify({ roas: entries }));
  const ours = Array.from(
    runToEnd(validateTable(vrps, table, LOCAL_AS)),
    ({ attributes }) => attributes.rpki,
  );
  const theirs = await birdStates(routes, entries, vrps.size);

  const differences = routes.flatMap((route, i) =>
    ours[i] === theirs[i] ? [] : { ...routeToJson(route), ours: ours[i], theirs: theirs[i] },
  );
  expect(differences.slice(0, 10)).toEqual([]);
  for (const state of RPKI_STATES)
    expect(ours.filter((each) => each === state).length, state).toBeGreaterThan(routes.length / 20);
  expect(new Set(ours.filter((_, i) => endsInSet(routes[i])))).toEqual(new Set(['invalid', 'not-found']));
});
