import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch, signalbox } from '../support/cli.js';
import { readDrawing } from '../support/drawing.js';
import { dynamic, explicit, link, network, policy, router, square, sr } from '../support/sr-xml.js';

const POLICIES = sr({
  lists: { north: ['10.0.0.2', '15024'] },
  policies: [
    policy([explicit('north', { name: 'pinned', preference: 200 }), dynamic({}, { preference: 100 })], {
      name: 'voice',
    }),
    policy([dynamic({}, { preference: 100 })], { color: 2 }),
  ],
});

function paths(
  flags,
  files = { 'net.xml': square({ 'r1-r2': { srlg: 5 }, 'r1-r3': { srlg: 5 } }), 'sr.xml': POLICIES },
) {
  const cwd = scratch(files);
  return { ...signalbox(['paths', ...Object.keys(files), ...flags], { cwd }), cwd };
}

it("prints each policy's path and stack, with every equal-cost branch", () => {
  expect(paths([]).stdout).toBe(`voice: color 1 to 10.0.0.4 (r4) is up
  active       pinned (explicit, preference 200)
  path         r1 > r2 > r4
  stack        [15024] to r2 over r1-r2
  binding SID  24000 (dynamic)

color 2 to 10.0.0.4 (r4) is up
  active       candidate 1 (dynamic, preference 100), IGP metric 20
  path         r1 > r2 > r4
               and r1 > r3 > r4
  stack        [16004] to r2 over r1-r2, weight 1
  stack        [16004] to r3 over r1-r3, weight 1
  binding SID  24001 (dynamic)

Policies: 2 up, 0 down.
`);
});

it('shows and draws what a failure changes, for a link that is named by its ends', () => {
  const { stdout, cwd } = paths([
    '--fail-link',
    'r2-r1',
    '--fail-node',
    'r2',
    '--color',
    '1',
    '--svg',
    'out.svg',
  ]);
  expect(stdout).toMatch(
    /path +r1 > r3 > r4\n.*invalid +pinned \(explicit, preference 200\): .*was +r1 > r2 > r4\n/s,
  );
  expect(stdout).toContain('Policies: 1 up, 0 down; 1 changed by the failure.');
  const { lines, texts } = readDrawing(readFileSync(join(cwd, 'out.svg'), 'utf8'));
  expect(lines.map((line) => `${line.about.split(':')[0]} ${line.class}`)).toEqual([
    'r1-r2 link down',
    'r2-r4 link down',
    'r1-r3 path path-1',
    'r3-r4 path path-1',
  ]);
  expect(texts).toContain('stack [16004], IGP metric 20');
});

it('gives the path as JSON', () => {
  const { headend, policies } = JSON.parse(paths(['--json', '--endpoint', 'r4']).stdout);
  expect(headend).toBe('r1');
  expect(policies[0]).toMatchObject({
    color: 1,
    'oper-state': 'up',
    changed: false,
    'forwarding-paths': [{ 'next-hop-node': 'r2', 'outgoing-link': 'r1-r2', stack: [15024], weight: 1 }],
    hops: [
      { from: 'r1', to: 'r2' },
      { from: 'r2', to: 'r4' },
    ],
    'candidate-paths': [{ active: true }, { active: false }],
  });
});

it('says why a policy is down', () => {
  const { status, stdout } = paths(['--fail-srlg', '5', '--color', '2']);
  expect(status).toBe(0);
  expect(stdout).toContain('color 2 to 10.0.0.4 (r4) is down, as it has no valid candidate path');
  expect(stdout).toContain('The headend has no path to node "r4".');
});

const PARALLEL = network([
  router(1),
  router(2),
  link(1, 2, { id: 'x' }),
  link(1, 2, { id: 'y', 'adjacency-sid': 100, 'reverse-adjacency-sid': 100 }),
]);

it.each([
  [['--fail-link', 'r1-r9'], square(), 'The SR topology has no link "r1-r9".'],
  [['--fail-link', 'r1-r2'], PARALLEL, '"r1-r2" fits several links. Choose "x" or "y".'],
  [['--color', '9'], square(), 'No SR policy has that color and endpoint.'],
  [['--svg', 'out.svg'], '{}', 'There is nothing to draw: no network in the configuration has a headend.'],
])('refuses %j', (flags, config, message) => {
  expect(paths(flags, { config })).toMatchObject({ status: 1, stdout: '', stderr: `${message}\n` });
});

it('lets no name steer the terminal or start a line', () => {
  const policies = sr({ policies: [policy([], { name: 'a&#155;2J&#10;b' })] });
  expect(paths([], { 'net.xml': square(), 'sr.xml': policies }).stdout).toMatch(/^a\\x9b2J\\nb: color 1/);
});

it('says in the text, the JSON and the drawing that a policy is up but loses its traffic', () => {
  const policies = [policy([explicit('via3')])];
  const files = { 'net.xml': square(), 'sr.xml': sr({ lists: { via3: [16002, 16003, 16004] }, policies }) };
  const warnings = [
    'In segment list "via3", segment 2 (label 16003) leads to node "r3", which is down.',
    'The traffic on segment list "via3" is lost.',
    'The path cannot be followed as far as 10.0.0.4.',
  ];
  const { stdout, cwd } = paths(['--fail-node', 'r3', '--svg', 'out.svg'], files);
  const drawing = readFileSync(join(cwd, 'out.svg'), 'utf8');
  expect(stdout).toContain('color 1 to 10.0.0.4 (r4) is up, but its traffic is lost\n');
  expect(stdout).toContain('Policies: 1 up (1 losing traffic), 0 down; 1 changed by the failure.');
  expect(drawing).toContain('>its traffic is lost, stack [16003 16004]<');
  for (const warning of warnings) for (const output of [stdout, drawing]) expect(output).toContain(warning);

  const json = paths(['--fail-node', 'r3', '--json', '--endpoint', '::FFFF:A00:4'], files).stdout;
  expect(JSON.parse(json).policies).toMatchObject([{ 'oper-state': 'up', 'traffic-lost': 'all', warnings }]);
});

it('escapes what reorders or breaks a line, in the text, the JSON and the drawing', () => {
  const name = 'a\u202eb\u2028c\td';
  const files = { 'net.xml': square(), 'sr.xml': sr({ policies: [policy([dynamic()], { name })] }) };
  const { stdout, cwd } = paths(['--svg', 'out.svg'], files);
  for (const output of [stdout, readFileSync(join(cwd, 'out.svg'), 'utf8')]) {
    expect(output).toContain('a\\u202eb\\u2028c\\td: color 1');
    expect(output).not.toMatch(/[\u202e\u2028\t]/);
  }
  expect(paths(['--json'], files).stdout).toContain('"a\\u202eb\\u2028c\\td"');
  expect(paths(['--fail-node', 'x\ny'], files).stderr).toBe('The SR topology has no node "x\\ny".\n');
});
