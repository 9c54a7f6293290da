import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { GROWTH } from '../bench/proof-workload.js';
import { scratch, signalbox } from '../support/cli.js';

const FILE = 'examples/proof/provider.xml';
const PROVIDER = readFileSync(FILE, 'utf8');
const WITHOUT_SCRUB = PROVIDER.replace(/^.*of transit-a.*\n/m, '');
const MANUAL = readFileSync('docs/proof.md', 'utf8');
const json = (args, options?) => {
  const { status, stdout } = signalbox([...args, '--json'], options);
  return { status, ...JSON.parse(stdout) };
};

describe('signalbox prove', () => {
  it('proves the provider free of leaks, and shows the route that leaks without one scrub, as the manual has it', () => {
    const [sound, leaking] = [PROVIDER, WITHOUT_SCRUB].map((input) => signalbox(['prove', '-'], { input }));
    expect([sound.status, leaking.status]).toEqual([0, 1]);
    expect(sound.stdout).toContain('Proved: 4 claims, for every route.');
    expect(leaking.stdout).toContain(
      '203.0.113.0/24 from 192.0.2.1 in context "transit-a" (AS path 64510, community 64496:100)',
    );
    expect(MANUAL).toContain(sound.stdout);
    expect(MANUAL).toContain(leaking.stdout.split('\n\n')[0]);
  });

  it('gives a route that is a line of a route file, and that the RIB then announces', () => {
    const { status, verdict, guards } = json(['prove', '-'], { input: WITHOUT_SCRUB });
    expect([status, verdict, guards.map((guard) => guard.verdict)]).toEqual([
      1,
      'counterexample',
      ['proved', 'proved', 'counterexample'],
    ]);
    const { route } = guards[2];
    const cwd = scratch({
      'a.xml': WITHOUT_SCRUB.replace('<peer-as>64510', '<route-table>t</route-table>$&'),
      t: JSON.stringify(route),
    });
    const { exports } = json(
      ['rib', 'a.xml', '--rib', 'edge', '--routes-dir', '.', '--prefix', route.prefix],
      { cwd },
    );
    expect(exports).toContainEqual(
      expect.objectContaining({ context: 'transit-b', disposition: 'accept-route' }),
    );
  });
});

describe('signalbox equivalent', () => {
  it('fails with a route for a difference, and passes the same configuration in the other tree', () => {
    const converted = signalbox(['convert', FILE, '--to', 'json', '--model', 'openconfig']);
    expect(converted.stderr).toBe(
      'Equivalent: every route is proved to fare alike in 5 policies and 3 contexts.\n',
    );
    const cwd = scratch({ 'a.xml': PROVIDER, 'b.json': converted.stdout, 'c.xml': WITHOUT_SCRUB });
    expect(json(['equivalent', 'a.xml', 'b.json'], { cwd })).toMatchObject({
      status: 0,
      verdict: 'equivalent',
      differences: [],
    });
    expect(json(['prove', 'b.json'], { cwd }).verdict).toBe('proved');
    expect(json(['equivalent', 'b.json', 'c.xml'], { cwd })).toMatchObject({
      status: 1,
      verdict: 'different',
      differences: [{ context: 'transit-a', change: 'modified', route: { community: ['64496:100'] } }],
    });
    expect(json(['equivalent', 'b.json', 'c.xml', '--policy', 'scrub', 'to-transit'], { cwd }).status).toBe(
      0,
    );
  });

  it('fails when the verdict is unknown, while convert prints its result and says that it is unproved', () => {
    const cwd = scratch({
      'a.xml': Object.values(GROWTH)[0](100).replaceAll(
        '<value>500</value><gt-or-eq/>',
        '<value>500</value><eq/>',
      ),
    });
    const limit = ['--limit', 'proof-memory=1MiB'];
    expect(json(['equivalent', 'a.xml', 'a.xml', '--policy', 'old', ...limit], { cwd })).toMatchObject({
      status: 1,
      verdict: 'unknown',
    });
    expect(
      signalbox(['convert', 'a.xml', '--to', 'xml', '--model', 'openconfig', ...limit], { cwd }),
    ).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('<routing-policy'),
      stderr: expect.stringMatching(
        /^warning: The translation could not be proved equivalent\.\n.*proof-memory/,
      ),
    });
  });
});

describe('signalbox search', () => {
  it('finds a route or proves that there is none, and succeeds either way', () => {
    const search = ['search', FILE, '--context', 'transit-b', '--direction', 'export', '--result', 'accept'];
    const { status, stdout } = signalbox([...search, '--from', 'customer', '--community', '64496:1002']);
    expect(status).toBe(0);
    expect(stdout).toContain('as-path: 64500 -> 64496 64496 64496 64500');
    expect(MANUAL).toContain(stdout);
    expect(json([...search, '--from', 'customer', '--within', '8.0.0.0/8'])).toEqual({
      status: 0,
      verdict: 'none',
    });
  });
});

it.each([
  [['search', FILE, '--result', 'accept'], 2, 'with --policy or --context'],
  [['search', FILE, '--policy', 'scrub'], 2, '--result'],
  [['search', FILE, '--policy', 'scrub', '--result', 'maybe'], 2, 'maybe'],
  [['search', FILE, '--policy', 'scrub', '--result', 'accept', '--within', '10/8'], 2, 'not an IP prefix'],
  [['search', FILE, '--policy', 'scrub', '--result', 'accept', '--community', 'x:y'], 2, 'x:y'],
  [['search', FILE, '--policy', 'scrub', '--result', 'accept', '--from', 'customer'], 2, '--from needs'],
  [['search', FILE, '--policy', 'scrup', '--result', 'accept'], 1, 'Did you mean "scrub"?'],
  [['equivalent', FILE, FILE, '--new-policy', 'scrub'], 2, 'exactly one --policy'],
  [['equivalent', FILE, FILE, '--context', 'nosuch'], 1, 'no policy context named "nosuch"'],
  [['equivalent', '-', '-'], 2, 'only once'],
  [['prove', FILE, '--interlock', 'nosuch'], 1, 'no interlock named "nosuch"'],
])('refuses %j', (args, status, words) => {
  expect(signalbox(args)).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(words) });
});
