import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { scratch, signalbox } from '../support/cli.js';
import { jsonLines } from '../support/impact.js';
import { PROVIDER, PROVIDER_ROUTES } from '../support/rib.js';

const configuration = `<config xmlns="urn:ietf:params:xml:ns:netconf:base:1.0">${PROVIDER.replaceAll(' nc:operation="replace"', '')}</config>`;

function rib(...args) {
  const vrps = JSON.stringify({ roas: [{ prefix: '10.0.0.0/8', asn: 2, maxLength: 16 }] });
  const cwd = scratch({ 'edge.xml': configuration, 'routes/table': jsonLines(PROVIDER_ROUTES), vrps });
  return signalbox(['rib', 'edge.xml', ...args], { cwd });
}
const MAIN = ['--rib', 'main', '--routes-dir', 'routes'];

it('sums a RIB up by context', () => {
  expect(rib(...MAIN).stdout).toMatchInlineSnapshot(`
    "RIB "main" has best paths to 7 prefixes, of 10 routes.

      received  accepted  best  announced  context
             1         1     1          6  customer
             5         5     4          1  t1
             3         3     1          1  t2
    "
  `);
  expect(JSON.parse(rib(...MAIN, '--json').stdout)).toMatchObject({ prefixes: 7, routes: 10 });
});

it('tells which path won, where each other lost, and who is told', () => {
  expect(rib(...MAIN, '--prefix', '203.0.113.0/24', '--vrps', 'vrps').stdout).toMatchInlineSnapshot(`
    "RIB "main" has best paths to 7 prefixes, of 10 routes.

    Paths to 203.0.113.0/24:
      from 192.0.2.9 in context "customer": best
          as-path 64509, origin igp, local-pref 200, community 64496:100, rpki not-found
      from 192.0.2.1 in context "t1": lost at local-pref: local-pref 100 loses to local-pref 200 from 192.0.2.9
          as-path 64500 64509, origin igp, local-pref 100, community 64496:300, rpki not-found

    Export:
      context "customer": rejected by BGP, since it came from that neighbor
      context "t1": accepted by policy "transit-out", statement "1"
          as-path 64496 64509, origin igp, community 64496:100, rpki not-found
      context "t2": accepted by policy "transit-out", statement "1"
          as-path 64496 64509, origin igp, community 64496:100, rpki not-found
    "
  `);
});

it('prints the best path as a line of a route file', () => {
  const { best, paths } = JSON.parse(rib(...MAIN, '--prefix', '10.2.0.0/16', '--json').stdout);
  expect(best).toEqual([
    { ...PROVIDER_ROUTES[2], protocol: 'bgp', 'local-pref': 100, community: ['64496:300'] },
  ]);
  expect(paths[1]).toMatchObject({ context: 't2', 'lost-at': 'as-path-length' });
  expect(JSON.parse(rib(...MAIN, '--prefix', '9.0.0.0/8', '--json').stdout).best).toEqual([]);
});

it.each([
  [['--rib', 'other'], 1, 'There is no RIB named "other".'],
  [['--rib', 'main'], 1, 'no --routes-dir was given'],
  [[...MAIN, '--vrps', 'missing'], 1, 'The VRP file "missing" cannot be read'],
  [[...MAIN, '--prefix', '10.0.0.0'], 2, 'is not an IP prefix'],
  [[], 2, '--rib'],
])('refuses %j', (args, status, message) => {
  expect(rib(...args)).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) });
});

it('prints what the manual shows', () => {
  const [, command, output] = /```sh\nsignalbox (.*)\n```\s+```text\n([^`]*)```/.exec(
    readFileSync('docs/ribs.md', 'utf8'),
  );
  expect(signalbox(command.split(' ')).stdout).toBe(output);
});
