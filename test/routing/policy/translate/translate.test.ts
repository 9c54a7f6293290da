import { describe, expect, it } from 'vitest';
import { errorsOf } from '../../../support/data.js';
import {
  ACCEPT,
  bgpSet,
  contexts,
  ietf,
  keyed,
  OC_ACCEPT,
  ocBgpSet,
  ocPrefixSet,
  openconfig,
  Policies,
  prefixSet,
  prefixSets,
  xml,
} from '../../../support/policy.js';
import { moduleText, sourcesOf } from '../../../support/schema.js';
import { DEFAULT, DRAFT, decisions, jsonOf, translated } from '../../../support/translation.js';

const into = (text, model, empty = DEFAULT) => jsonOf(translated(empty.edit(text), model));
const expected = (text) => jsonOf(DEFAULT.edit(text));
const refusals = (text, model, empty = DEFAULT) =>
  errorsOf(() => translated(empty.edit(text), model)).map(({ message }) => message);
const bgp = (sets) => ({ sets: { 'bgp-defined-sets': sets } });
const tags = (set) => ({ sets: { 'tag-sets': { 'tag-set': set } } });

describe('sets', () => {
  const split = ietf({
    sets: prefixSets(
      prefixSet('s', 'ipv4', '0.0.0.0/0 0 0'),
      prefixSet('s', 'ipv6', '::ffff:1.2.0.0/112 120 128'),
    ),
  });
  const mixed = openconfig({
    sets: prefixSets(ocPrefixSet('s', 'MIXED', '0.0.0.0/0 exact', '::ffff:102:0/112 120..128')),
  });

  it('are joined by mode, and split again', () => {
    expect(into(split, 'openconfig')).toEqual(expected(mixed));
    expect(into(mixed, 'ietf')).toEqual(expected(split));
  });

  it('lose only the entries that say the same twice', () => {
    const twice = ocPrefixSet('s', undefined, '10.0.0.0/8 exact', '10.0.0.1/8 8..8');
    expect(into(openconfig({ sets: prefixSets(twice) }), 'ietf')).toEqual(
      expected(ietf({ sets: prefixSets(prefixSet('s', 'ipv4', '10.0.0.0/8 8 8')) })),
    );
  });

  it('keep the values of tags', () => {
    const source = openconfig(
      tags(keyed({ name: 't' }, { 'tag-value': ['0x10', '00:0a', '10', '0x0100000000'] })),
    );
    expect(into(source, 'ietf')).toEqual(
      expected(ietf(tags({ name: 't', 'tag-value': [16, 10, '01:00:00:00:00'] }))),
    );
  });

  it.each([
    ['community', 'iana-bgp-community-types:no-peer', '65535:65284'],
    ['community', '^64500:', '^64500:'],
    ['ext-community', 'raw:03:0b:00:00:00:00:00:64', 'color:00:100'],
    ['ext-community', 'route-target:192.0.2.1:5', 'route-target:192.0.2.1:5'],
    ['ext-community', '^route-target:64500:', '^route-target:64500:'],
  ])('spell the %s %s as %s', (kind, inIetf, inOpenconfig) => {
    const [a, b] = [
      ietf(bgp(bgpSet(kind, 's', inIetf))),
      openconfig(bgp(ocBgpSet(kind, 's', [inOpenconfig]))),
    ];
    expect(into(a, 'openconfig')).toEqual(expected(b));
    expect(into(b, 'ietf')).toEqual(expected(a));
  });

  it('say both subtypes for an extended community that has none', () => {
    expect(into(openconfig(bgp(ocBgpSet('ext-community', 's', ['64500:1']))), 'ietf')).toEqual(
      expected(ietf(bgp(bgpSet('ext-community', 's', '^route-(target|origin):64500:1$')))),
    );
  });

  it('keep a pattern from looking like an extended community without a subtype', () => {
    expect(into(ietf(bgp(bgpSet('ext-community', 's', '1L:1'))), 'openconfig')).toEqual(
      expected(openconfig(bgp(ocBgpSet('ext-community', 's', ['(1L:1)'])))),
    );
  });

  it('are made for inline neighbours, under a name that is free', () => {
    const statement = {
      conditions: { 'bgp-conditions': { 'match-neighbor': { 'neighbor-eq': '192.0.2.1' } } },
      actions: ACCEPT,
    };
    const sets = { 'neighbor-sets': { 'neighbor-set': { name: 'p-1', address: '192.0.2.2' } } };
    const result = translated(DEFAULT.edit(ietf({ sets, policies: { p: [statement] } })), 'openconfig');
    expect(result.state.libraries.openconfig.memberSets.get('neighbor').keysArray()).toEqual([
      'p-1',
      'p-1-2',
    ]);
    expect(['192.0.2.1', '192.0.2.2'].map((neighbor) => result.accepts({ neighbor }))).toEqual([true, false]);
  });

  it('hand their own option to the condition that uses it', () => {
    const statement = {
      conditions: { 'bgp-conditions': { config: { 'community-set': 's' } } },
      actions: OC_ACCEPT,
    };
    const source = openconfig({
      ...bgp(ocBgpSet('community', 's', ['1:1'], 'INVERT')),
      policies: { p: [statement] },
    });
    const result = translated(DEFAULT.edit(source), 'ietf');
    expect(['1:1', '2:2'].map((community) => result.accepts({ community }))).toEqual([false, true]);
  });
});

describe('the rest of a configuration', () => {
  it('keeps the order of statements and chains, and the settings of contexts', () => {
    const policies = { b: [{ name: 'z' }, { name: 'a', actions: ACCEPT }], a: [] };
    const chains = {
      'import-policy': ['b', 'a'],
      'export-policy': 'a',
      'default-export-policy': 'accept-route',
    };
    const source = DEFAULT.edit(
      ietf({ policies }) +
        contexts({ name: 'c', 'local-as': 1, ietf: { 'apply-policy': chains } }, { name: 'd' }),
    );
    const result = translated(source, 'openconfig');
    const config = {
      'import-policy': ['b', 'a'],
      'export-policy': ['a'],
      'default-import-policy': 'REJECT_ROUTE',
      'default-export-policy': 'ACCEPT_ROUTE',
    };
    expect(jsonOf(result)['signalbox-policy:policy-contexts'].context).toEqual([
      { name: 'c', 'local-as': 1, openconfig: { 'apply-policy': { config } } },
      { name: 'd' },
    ]);
    const request = { context: 'c', direction: 'import', route: { prefix: '10.0.0.0/8' } };
    expect(decisions(result, request)).toEqual(decisions(source, request));
  });

  it('gains a copy of each interface that a condition names', () => {
    const settings = { type: 'iana-if-type:ethernetCsmacd', enabled: false };
    const own = xml({
      interfaces: {
        '@xmlns': 'urn:ietf:params:xml:ns:yang:ietf-interfaces',
        interface: ['e0', 'e1'].map((name) => ({ name, ...settings })),
      },
    });
    const result = into(
      own + ietf({ policies: { p: [{ conditions: { 'match-interface': { interface: 'e1' } } }] } }),
      'openconfig',
    );
    expect(result).toMatchObject(expected(own));
    expect(result['openconfig-interfaces:interfaces'].interface).toEqual([keyed({ name: 'e1' }, settings)]);
  });

  it('leaves what is already in the model as it is', () => {
    const own = { sets: prefixSets(ocPrefixSet('s', undefined, '10.0.0.1/8 8..8')), policies: { q: [] } };
    expect(into(openconfig(own) + ietf({ policies: { p: [] } }), 'openconfig')).toEqual(
      expected(openconfig(own) + openconfig({ policies: { p: [] } })),
    );
  });
});

describe('a refusal', () => {
  it('names everything at once, each at its place', () => {
    const sets = {
      'neighbor-sets': { 'neighbor-set': { name: 'n', address: 'fe80::1%eth0' } },
      'bgp-defined-sets': {
        ...bgpSet('ipv6-ext-community', 'l', 'ipv6-route-target:2001:db8::1:5'),
        ...bgpSet('next-hop', 'h', '192.0.2.1'),
        ...bgpSet('ext-community', 'e', ':100$', 'raw:80:06:00:00:00:00:00:00'),
      },
    };
    const conditions = {
      'match-neighbor-set': { 'neighbor-set': 'n' },
      'bgp-conditions': { 'match-neighbor': { 'neighbor-eq': '192.0.2.1' } },
    };
    const source = ietf({ sets, policies: { p: [{ conditions, actions: { 'set-route-preference': 1 } }] } });
    expect(refusals(source, 'openconfig')).toMatchInlineSnapshot(`
      [
        "policy-definition "p", statement "1", conditions/bgp-conditions/match-neighbor: It needs the OpenConfig model's match-neighbor-set/config/neighbor-set, which another condition has taken.",
        "policy-definition "p", statement "1", actions/set-route-preference: OpenConfig has no action like set-route-preference.",
        "neighbor-set "n", address "fe80::1%eth0": openconfig-routing-policy:address cannot be "fe80::1%eth0".",
        "next-hop-set "h": The OpenConfig model has no next-hop-sets.",
        "ext-community-set "e", member ":100$": The pattern might match a colour or a link bandwidth, which the two models spell differently. One that says route-target or route-origin carries over.",
        "ext-community-set "e", member "raw:80:06:00:00:00:00:00:00": OpenConfig has no way to write the extended community raw:80:06:00:00:00:00:00:00.",
        "ipv6-ext-community-set "l": The OpenConfig model has no ipv6-ext-community-sets.",
      ]
    `);
  });

  it('covers the option of a set that no condition takes over', () => {
    const removal = {
      config: { method: 'REFERENCE', options: 'REMOVE' },
      reference: { config: { 'community-set-refs': 's' } },
    };
    const source = openconfig({
      ...bgp(ocBgpSet('community', 's', ['1:1'], 'INVERT')),
      policies: { p: [{ actions: { 'bgp-actions': { 'set-community': removal } } }] },
    });
    expect(refusals(source, 'ietf')).toMatchInlineSnapshot(`
      [
        "policy-definition "p", statement "1", actions/bgp-actions/set-community: The IETF model cannot remove all that is not in a set, as the INVERT of "s" asks.",
        "community-set "s", config/match-set-options: In the IETF model only a condition has an option, and none uses this one.",
      ]
    `);
  });

  it('covers a name that is in both trees', () => {
    const source =
      ietf({ sets: prefixSets(prefixSet('s', 'ipv4')), policies: { p: [] } }) +
      openconfig({ sets: prefixSets(ocPrefixSet('s', 'IPV6')), policies: { p: [], s: [] } });
    const why = 'The name is in both the IETF and the OpenConfig tree. Rename one of the two.';
    expect(refusals(source, 'ietf')).toEqual([`policy-definition "p": ${why}`, `prefix-set "s": ${why}`]);
  });

  it("covers data that only the draft's modules have", () => {
    const mtu = '<l2-mtu xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces-common">1500</l2-mtu>';
    const source = `<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces">
      <interface><name>e</name><type>iana-if-type:ethernetCsmacd</type>${mtu}</interface></interfaces>`;
    expect(refusals(source, 'ietf', DRAFT)).toEqual([
      `interface "e", l2-mtu: The output's modules have no ietf-interfaces-common:l2-mtu.`,
    ]);
  });

  describe("covers another module's", () => {
    const POLICY = '/p:routing-policy/p:policy-definitions/p:policy-definition';
    const text = moduleText(
      'vendor',
      `import ietf-routing-policy { prefix p; }
       augment "${POLICY}" { leaf remark { type string; } }
       leaf uses-policy { type leafref { path "${POLICY}/p:name"; } }`,
    );
    const empty = Policies.with({ modules: [{ name: 'vendor' }], sources: sourcesOf(text) });
    const messages = (source) =>
      errorsOf(() => translated(empty.edit(source), 'openconfig', empty)).map(({ message }) => message);
    const { namespace } = empty.schema.modules.get('vendor');

    it('nodes', () => {
      const p = { remark: { '@xmlns': namespace } };
      expect(messages(ietf({ policies: { p } }))).toEqual([
        'policy-definition "p", remark: vendor:remark cannot be translated.',
      ]);
    });

    it('references to what moves', () => {
      expect(
        messages(`${ietf({ policies: { p: [] } })}<uses-policy xmlns="${namespace}">p</uses-policy>`),
      ).toEqual([expect.stringMatching(/^The translation would be invalid\. .*uses-policy/)]);
    });
  });
});
