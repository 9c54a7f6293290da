import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { treeOf } from '../../../yang/data/edit.js';
import { readJsonDocument } from '../../../yang/json/document.js';
import { OC_ACCEPT, OURS, ocPrefixSet, openconfig, Policies, prefixSets } from '../../support/policy.js';
import { OPENCONFIG_SELECTORS, tryEveryLeaf } from '../../support/policy-effects.js';
import { reference } from '../support/outside.js';

const DRAFT = 'ietf-routing-policy@2018-06-25';
const OPENCONFIG_3_0 = 'openconfig-routing-policy@2017-07-14';

/** With the published files in place of ours. */
function published(...chosen) {
  const yangDirs = ['openconfig-current', 'published', 'draft-03'].map((folder) => reference('yang', folder));
  const modules = chosen.map((each) => each.split('@')).map(([name, revision]) => ({ name, revision }));
  return Policies.with({ yangDirs, modules });
}

const sample = (name) => readFileSync(reference('data/policies', name), 'utf8');

function load(policies, name) {
  if (name.endsWith('.xml')) return policies.edit(sample(name));
  const { schema } = policies;
  return policies.commit(
    treeOf(schema, readJsonDocument(schema, sample(name), { report: expect.unreachable, file: name })),
  );
}

describe('every condition and action of the published modules takes effect', () => {
  it.each([
    ['ietf', [], 77, []],
    ['ietf', [DRAFT], 72, []],
    ['openconfig', [], 61, OPENCONFIG_SELECTORS],
    ['openconfig', [OPENCONFIG_3_0], 58, OPENCONFIG_SELECTORS],
  ])('in %s %j', (model, chosen, count, withoutEffect) => {
    const policies = published(...chosen);
    expect(policies.schema.modules.get(`${model}-routing-policy`).text).toContain('contact');
    expect(tryEveryLeaf(policies, model)).toEqual({ count, withoutEffect });
  });
});

describe('OpenConfig of 2017', () => {
  const old = published(OPENCONFIG_3_0, 'openconfig-bgp-policy@2017-07-30');

  it('takes mask-length ranges without anchors', () => {
    const sets = (range) => prefixSets(ocPrefixSet('s', 'IPV4', `10.0.0.0/8 ${range}`));
    expect(old.errors(openconfig({ sets: sets('exact') }))).toEqual([]);
    expect(old.errors(openconfig({ sets: sets('^8..24') }))[0].tag).toBe('invalid-value');
  });

  it('sets large communities', () => {
    const action = {
      config: { method: 'INLINE', options: 'ADD' },
      inline: { config: { communities: '1:2:3' } },
    };
    const actions = { ...OC_ACCEPT, 'bgp-actions': { 'set-large-community': { ...OURS, ...action } } };
    const { route } = old.edit(openconfig({ policies: { p: [{ actions }] } })).result();
    expect(route['large-community']).toEqual(['1:2:3']);
  });

  it.each([
    ['+10', 110],
    ['-10', 90],
    ['10', 10],
  ])('reads set-med %s as relative when it has a sign', (value, expected) => {
    const actions = { ...OC_ACCEPT, 'bgp-actions': { config: { 'set-med': value } } };
    expect(old.edit(openconfig({ policies: { p: [{ actions }] } })).result({ med: 100 }).route.med).toBe(
      expected,
    );
  });
});

const REJECTED = undefined;
const UNCHANGED = {};

describe.each([
  ['our', Policies.with()],
  ['the published', published()],
])('real policies on %s modules', (_, empty) => {
  it.each([
    ['rfc9067-appendix-b-1.xml', 'export-tagged-BGP', { prefix: '192.0.2.128/25', tag: [10] }, UNCHANGED],
    ['rfc9067-appendix-b-1.xml', 'export-tagged-BGP', { prefix: '192.0.2.128/25', tag: [11] }, REJECTED],
    ['rfc9067-appendix-b-1.xml', 'export-tagged-BGP', { prefix: '2001:db8::/32', tag: [10] }, REJECTED],
    [
      'rfc9067-appendix-b-2.xml',
      'export-all-OSPF-prefixes-into-IS-IS-level-2',
      { prefix: '10.0.0.0/8', 'route-type': 'ospf-internal-type' },
      { 'route-level': 'isis-level-2' },
    ],
    ['holo-redistribute.json', 'REDIST', { prefix: '1.1.1.1/32' }, UNCHANGED],
    ['holo-redistribute.json', 'REDIST', { prefix: '1.1.1.0/24' }, REJECTED],
    [
      'oc-add-communities.json',
      'GRIBI-TO-BGP',
      { prefix: '198.51.100.5/32' },
      { community: ['65534:20420', '65535:65535'] },
    ],
    ['oc-add-communities.json', 'GRIBI-TO-BGP', { prefix: '198.51.100.0/26' }, REJECTED],
    ['oc-prefix-filtering.json', 'POLICY-PREFIX-SET-B', { prefix: '2001:db8:2::1/128' }, UNCHANGED],
    ['oc-prefix-filtering.json', 'POLICY-MULTI-STMT', { prefix: '203.0.113.128/25' }, UNCHANGED],
    ['oc-prefix-filtering.json', 'POLICY-SUBNET', { prefix: '203.0.113.0/24' }, REJECTED],
    ['oc-prefix-filtering.json', 'POLICY-DENY-PREFIX-SET-A', { prefix: '198.51.100.0/24' }, REJECTED],
    ['oc-prefix-filtering.json', 'POLICY-DENY-PREFIX-SET-A', { prefix: '198.51.100.0/25' }, UNCHANGED],
  ])('%s: %s on %j', (file, policy, route, changes) => {
    const result = load(empty, file).result(route, { policy });
    expect(result.disposition === 'accept-route' ? result.route : REJECTED).toEqual(
      changes && { ...route, ...changes },
    );
  });

  it("add, remove and replace communities as the BGP model's example says", () => {
    const route = [1, 9, 17, 21].map((host) => ({
      prefix: `192.0.2.${host}/32`,
      community: ['22:22', '44:44'],
    }));
    const results = load(empty, 'ietf-bgp-set-community.xml').evaluate({ policy: 'TO_R2', route });
    expect(results.map((each) => each.route.community.join(' '))).toEqual([
      '11:11 22:22 44:44',
      '44:44',
      '33:33',
      '22:22 44:44',
    ]);
  });

  it("refuse OpenConfig 2's accept-route and reject-route", () => {
    const errors = empty.errors(sample('oc2-ydk-policy2.xml'));
    expect(errors.map(({ tag, info }) => `${tag} ${info.badElement}`)).toEqual([
      'unknown-element accept-route',
      'unknown-element accept-route',
      'unknown-element reject-route',
    ]);
  });
});
