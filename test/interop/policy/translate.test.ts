// Published example policies through `signalbox convert --model`, with yanglint as the judge of the output.

import fc from 'fast-check';
import { expect, it } from 'vitest';
import { signalbox } from '../../support/cli.js';
import { treeFromJson, xmlOf } from '../../support/codec.js';
import { ietf, ocPrefixSet, openconfig, prefixSet, prefixSets } from '../../support/policy.js';
import { caseXml, randomCase } from '../../support/random-policies.js';
import { DEFAULT, decisions, translated } from '../../support/translation.js';
import { reference } from '../support/outside.js';
import { yanglintFor } from '../support/yanglint.js';

const ACCEPTED = { status: 0, stderr: expect.not.stringContaining('err') };
const route = [
  ...['192.0.2.0/25', '192.0.2.1/32', '192.0.2.9/32', '192.0.2.17/32', '198.51.100.0/24', '198.51.100.1/32'],
  ...['203.0.113.0/28', '100.64.1.0/25', '1.1.1.1/32', '2001:db8:2::/64', '2001:db8:3::/65', '10.0.0.0/8'],
].map((prefix) => ({ prefix, tag: 10, community: ['22:22', '5:5'] }));

const convert = (name, ...flags) => signalbox(['convert', reference('data/policies', name), ...flags]);
const loaded = (text) => DEFAULT.commit(treeFromJson(DEFAULT.schema, JSON.parse(text)));

it.each([
  ['rfc9067-appendix-b-1.xml', 'ietf', 'openconfig'],
  ['ietf-bgp-set-community.xml', 'ietf', 'openconfig'],
  ['holo-redistribute.json', 'ietf', 'openconfig'],
  ['oc-add-communities.json', 'openconfig', 'ietf'],
  ['oc-prefix-filtering.json', 'openconfig', 'ietf'],
])('%s goes from %s to %s, is valid and decides alike', async (name, from, to) => {
  const { status, stdout, stderr } = convert(name, '--to', 'json', '--model', to);
  expect({ status, stderr }).toEqual({
    status: 0,
    stderr: expect.stringMatching(
      /^Equivalent: every route is proved to fare alike in \d+ polic(y|ies)\.\n$/,
    ),
  });
  const [source, result] = [loaded(convert(name, '--to', 'json').stdout), loaded(stdout)];
  const yanglint = yanglintFor(DEFAULT.schema);
  expect(await yanglint('json', stdout)).toMatchObject(ACCEPTED);
  expect(await yanglint('xml', xmlOf(DEFAULT.schema, result.prepared.tree))).toMatchObject(ACCEPTED);
  const names = source.state.libraries[from].policies.keysArray();
  expect(result.state.libraries[to].policies.keysArray()).toEqual(names);
  for (const policy of names)
    expect(decisions(result, { policy, route })).toEqual(decisions(source, { policy, route }));
});

it('gives yanglint valid translations of random policies, in both models', async () => {
  const yanglint = yanglintFor(DEFAULT.schema);
  for (const given of fc.sample(randomCase, { seed: 1, numRuns: 5 })) {
    const [source] = caseXml(given).split(/(?=<routing-policy )/);
    const there = translated(DEFAULT.edit(source), 'openconfig');
    for (const { schema, prepared } of [there, translated(there, 'ietf')])
      expect(await yanglint('xml', xmlOf(schema, prepared.tree))).toMatchObject(ACCEPTED);
  }
});

it("refuses RFC 9067's IS-IS example with both causes and their lines", () => {
  const { status, stdout, stderr } = convert(
    'rfc9067-appendix-b-2.xml',
    '--to',
    'xml',
    '--model',
    'openconfig',
  );
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect(stderr).toMatch(
    /:9:13: .*conditions\/match-route-type: .*\n.*\n.*:14:13: .*actions\/set-route-level: /,
  );
});

it('refuses a file for OpenConfig 2, as validate does', () => {
  const { status, stderr } = convert('oc2-ydk-policy2.xml', '--to', 'xml', '--model', 'ietf');
  expect(status).toBe(1);
  expect(stderr).toContain('Unknown node "accept-route"');
});

const ENTRIES = ['10.0.0.0/8 8 24', '2001:db8::/32 32 48'];
const OLDER = {
  'ietf-routing-policy@2018-06-25': ietf({
    sets: prefixSets(prefixSet('s', 'mixed', ...ENTRIES)),
  }).replaceAll('mask-length', 'masklength'),
  'openconfig-routing-policy@2017-07-14': openconfig({
    sets: prefixSets(ocPrefixSet('s', 'MIXED', '10.0.0.0/8 8..24', '2001:db8::/32 32..48')),
  }),
};

it.each(
  Object.keys(OLDER).flatMap((module) => [
    [module, 'ietf'],
    [module, 'openconfig'],
  ]),
)('reads the published %s and writes the default %s modules', (module, model) => {
  const folders = ['openconfig-current', 'published', 'draft-03'].flatMap((each) => [
    '--yang-dir',
    reference('yang', each),
  ]);
  const flags = ['--to', 'xml', '--model', model, '--module', module, ...folders];
  const { stdout, stderr } = signalbox(['convert', '-', ...flags], { input: OLDER[module] });
  expect(stderr).toBe('');
  expect(stdout).toContain(model === 'ietf' ? '<mask-length-upper>48<' : '<masklength-range>32..48<');
  expect(signalbox(['validate', '-'], { input: stdout }).status).toBe(0);
});
