import { describe, expect, it } from 'vitest';
import { scratch, signalbox } from '../support/cli.js';

const V4 = `{ "alder": [
    { "prefix": "192.0.2.0\\/24", "exact": true },
    { "prefix": "198.51.100.0\\/24", "exact": false, "less-equal": 26 },
    { "prefix": "203.0.113.0\\/24", "exact": false,
      "greater-equal": 26, "less-equal": 27 }
] }
`;
const V6 = '{ "alder": [\n    { "prefix": "2001:db8::\\/32", "exact": false, "less-equal": 48 }\n] }\n';
const EMPTY = '{ "alder": [\n] }\n';
const statement = (conditions, actions) => ({
  'policy-definitions': {
    'policy-definition': [{ name: 'in', statements: { statement: [{ name: 's', conditions, actions }] } }],
  },
});
const match = { 'prefix-set': 'alder' };
const POLICY = JSON.stringify({
  'ietf-routing-policy:routing-policy': statement(
    { 'match-prefix-set': match },
    { 'policy-result': 'accept-route' },
  ),
});
const OPENCONFIG = JSON.stringify({
  'openconfig-routing-policy:routing-policy': statement(
    { 'match-prefix-set': { config: match } },
    { config: { 'policy-result': 'ACCEPT_ROUTE' } },
  ),
});
const IN_V4 = ['192.0.2.0/24', '198.51.100.0/24', '198.51.100.64/26', '203.0.113.0/26', '203.0.113.32/27'];
const IN_V6 = ['2001:db8::/32', '2001:db8:1::/48'];
const OUTSIDE = ['192.0.2.0/25', '198.51.100.0/27', '203.0.113.0/25', '203.0.113.0/28', '2001:db8::/49'];
const ROUTES = [...IN_V4, ...IN_V6, ...OUTSIDE].join('\n');

function accepted(files, flags = []) {
  const inFolder = Object.entries(files).map(([name, text]) => [`c/${name}`, text]);
  const cwd = scratch({ routes: ROUTES, ...Object.fromEntries(inFolder) });
  const { stdout, stderr } = signalbox(
    ['evaluate', 'c', '--policy', 'in', '--routes', 'routes', '--each', '--json', ...flags],
    { cwd },
  );
  expect(stderr).toBe('');
  const results = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(results).toHaveLength(12);
  return results.filter(({ disposition }) => disposition === 'accept-route').map(({ route }) => route.prefix);
}

function setsOf(input) {
  const { stdout, stderr } = signalbox(['convert', '-', '--to', 'json'], { input });
  expect(stderr).toBe('');
  return JSON.parse(stdout)['ietf-routing-policy:routing-policy']['defined-sets']['prefix-sets'][
    'prefix-set'
  ].map(({ name, mode, prefixes }) => `${name} ${mode} ${prefixes?.['prefix-list'].length ?? 0}`);
}

describe("bgpq4's lists", () => {
  it.each([
    ['a file for each family', { 'a.json': V4, 'b.json': V6 }, [...IN_V4, ...IN_V6]],
    ['two runs in one file', { 'a.json': V4 + V6 + V4 }, [...IN_V4, ...IN_V6]],
    ['a family of which the IRR has nothing', { 'a.json': V4, 'b.json': EMPTY }, IN_V4],
    ['nothing at all', { 'a.json': EMPTY }, []],
    ['nothing, laid out anew', { 'a.json': '{"alder":[]}' }, []],
    ['UTF-16', { 'a.json': Buffer.from(`\ufeff${V6}`, 'utf16le') }, IN_V6],
  ])('match just their ranges, with %s', (_, files, expected) => {
    expect(accepted({ ...files, 'policy.json': POLICY })).toEqual(expected);
  });

  it('load into the 2018 draft', () => {
    const files = { 'a.json': V4, 'b.json': V6, 'policy.json': POLICY };
    expect(accepted(files, ['--module', 'ietf-routing-policy@2018-06-25'])).toEqual([...IN_V4, ...IN_V6]);
  });

  it('serve an OpenConfig policy once they are translated, and say so before', () => {
    const cwd = scratch({ 'a.json': V4, 'b.json': V6, 'policy.json': OPENCONFIG });
    expect(signalbox(['validate', '.'], { cwd }).stderr).toContain('convert FILE --model openconfig');
    const { stdout } = signalbox(['convert', 'a.json', 'b.json', '--model', 'openconfig', '--to', 'xml'], {
      cwd,
    });
    expect(accepted({ 'a.xml': stdout, 'policy.json': OPENCONFIG })).toEqual([...IN_V4, ...IN_V6]);
  });

  it('keep their names, even one of RPSL or of a node', () => {
    const [entry] = JSON.parse(V6).alder;
    expect(setsOf(JSON.stringify({ 'AS1:AS-X': [], interfaces: [entry], b: JSON.parse(V4).alder }))).toEqual([
      'AS1:AS-X ipv4 0',
      'AS1:AS-X ipv6 0',
      'b ipv4 3',
      'interfaces ipv6 1',
    ]);
    expect(setsOf('{ "context": [\n] }\n')).toEqual(['context ipv4 0', 'context ipv6 0']);
  });

  it("are not mistaken for a module's empty list", () => {
    for (const input of ['{"acme:things": []}', '{"prefix-set": []}'])
      expect(signalbox(['convert', '-', '--to', 'json'], { input })).toMatchObject({ status: 1, stdout: '' });
  });

  it.each([
    [V4.replace('192.0.2.0', '192.0.2'), '2:5', '"192.0.2/24" is not an IP prefix'],
    [
      V4.replace('26 }', '23 }'),
      '3:5',
      '"less-equal" is the number 23, and must be a whole number from 24 to 32',
    ],
    [V4.replace('27', '33'), '4:5', 'from 26 to 32'],
    [V4.replace(', "less-equal": 26', ''), '3:5', '"less-equal" is missing'],
    [V4.replace('"greater-equal": 26', '"greater-equal": 8'), '4:5', '"greater-equal" is the number 8'],
    [V4.replace('true', 'true, "less-equal": 32'), '2:5', 'has a range of lengths too'],
    [V4.replace('true', 'true, "action": "deny"'), '2:5', 'no member "action"'],
    [V4.replace(', "exact": true', ''), '2:5', 'needs an "exact"'],
    [V4 + V6.replace('48', '129'), '8:5', 'from 32 to 128'],
    [V4 + V6.replace('] }\n', ''), '8:69', 'the file ends'],
    ['{ "alder": [', '1:13', 'the file ends'],
    ['{"alder": [\n  64500,64501\n]}\n', '1:2', 'is a list of AS numbers'],
    ['{"alder": [\n]}\n', '1:2', 'is a list of AS numbers'],
    [`${V4}{"alder": [\n  64500\n]}\n`, '7:2', 'is a list of AS numbers'],
  ])('are refused with line and cause, in a directory too: %#', (text, position, cause) => {
    const { status, stderr } = signalbox(['validate', 'c'], { cwd: scratch({ 'c/a.json': text }) });
    expect([status, stderr.split(': ')[0]]).toEqual([1, `c/a.json:${position}`]);
    expect(stderr).toContain(cause);
  });

  it('give their line to an error that only the whole configuration shows', () => {
    const sets = { 'prefix-sets': { 'prefix-set': [{ name: 'alder', mode: 'ipv4' }] } };
    const own = JSON.stringify({ 'ietf-routing-policy:routing-policy': { 'defined-sets': sets } });
    const cwd = scratch({ 'a.json': own, 'b.json': V6 });
    const { stderr } = signalbox(['validate', '.', '--module', 'ietf-routing-policy@2018-06-25'], { cwd });
    expect(stderr).toMatch(/^b\.json:2:5: .*IPv6 prefix cannot be in a set whose mode is ipv4/);
  });

  it('are listed where a directory does not read them', () => {
    const cwd = scratch({ 'a.json': '{}', 'alder.txt': V4 });
    expect(signalbox(['validate', '.'], { cwd }).stderr).toMatch(/^alder\.txt: Skipped/);
  });
});
