// Configuration as routers and their tools write it.
import { describe, expect, it } from 'vitest';
import { routingApplications } from '../../app/applications.js';
import { ConfigFiles } from '../../app/config/files.js';
import { describeSkipped } from '../../app/config/skipped.js';
import { runToEnd } from '../../base/work.js';
import { offlinePipeline } from '../../cli/offline.js';
import { treeOf } from '../../yang/data/edit.js';
import { readJson } from '../../yang/json/reader.js';
import { toJson } from '../../yang/json/writer.js';
import { descendantsOf } from '../../yang/schema/navigate.js';
import { InvalidValue } from '../../yang/types/invalid-value.js';
import { parseValue } from '../../yang/types/parse.js';
import { jsonScope } from '../../yang/types/scope.js';
import { parseXml } from '../../yang/xml/parser.js';
import { XmlDataReader } from '../../yang/xml/reader.js';
import { scratch, signalbox } from '../support/cli.js';

const pipeline = offlinePipeline(routingApplications(), {});
const { schema } = pipeline;
const OC = 'openconfig-routing-policy:routing-policy';
const IETF = 'ietf-routing-policy:routing-policy';
const NC = 'xmlns="urn:ietf:params:xml:ns:netconf:base:1.0"';
const JUNOS = 'xmlns:junos="http://xml.juniper.net/junos/23.4R0/junos"';

/** The valid configuration that a file holds, or else its errors. */
async function load(content, skipUnknown = false) {
  const skipped = [];
  const text = typeof content === 'string' ? content : JSON.stringify(content, undefined, 1);
  const options = { skipUnknown, onSkipped: (item) => skipped.push(item) };
  const files = (await ConfigFiles.open(schema, [], options)).withText('f', text);
  try {
    return {
      data: files.withTree((tree) => toJson(schema, runToEnd(pipeline.prepare(undefined, tree)).tree)),
      skipped,
    };
  } catch (error) {
    if (!error.errors) throw error;
    return { error: error.message, errors: error.errors, skipped };
  }
}

const named = (name, rest = {}) => ({ name, config: { name }, ...rest });
const policies = (...list) => ({ 'policy-definitions': { 'policy-definition': list } });
const statements = (...list) => ({ statements: { statement: list } });
const ocStatement = (body) => policies(named('p', statements(named('s', body))));
const ietfStatement = (body) => policies({ name: 'p', ...statements({ name: 's', ...body }) });
const P = { [OC]: policies(named('p')) };
const ACCEPT = { actions: { config: { 'policy-result': 'ACCEPT_ROUTE' } } };

const ocXml = (body) =>
  `<routing-policy xmlns="http://openconfig.net/yang/routing-policy">${body}</routing-policy>`;
const policyXml = (body = '<name>p</name>', attributes = '') =>
  ocXml(
    `<policy-definitions><policy-definition${attributes}>${body}</policy-definition></policy-definitions>`,
  );
const statementXml = (body, attributes = '') =>
  policyXml(
    `<name>p</name><statements><statement${attributes}><name>s</name>${body}</statement></statements>`,
  );
const REPLY = `<rpc-reply ${NC} message-id="1"><data>${policyXml()}</data></rpc-reply>`;
const HELLO = `<?xml version="1.0"?><hello ${NC}><capabilities><capability>c</capability></capabilities></hello>`;
const chunked = (...chunks) =>
  `${chunks.map((chunk) => `\n#${Buffer.byteLength(chunk)}\n${chunk}`).join('')}\n##\n`;

describe('JSON in a file', () => {
  it('needs no module names where the content tells the tree', async () => {
    expect((await load({ 'routing-policy': P[OC] })).data).toEqual(P);
    const ietf = ietfStatement({ actions: { 'policy-result': 'accept-route' } });
    expect((await load({ 'routing-policy': ietf })).data).toEqual({ [IETF]: ietf });
    expect((await load({ 'oc-rpol:routing-policy': P[OC] })).data).toEqual(P);
    expect((await load({ 'routing-policy': {} })).data).toEqual({});
  });

  it('says what to write where both trees fit', async () => {
    const { error } = await load({ 'routing-policy': policies({ name: 'p' }) }, true);
    expect(error).toContain(`Write it as "${IETF}" or "${OC}"`);
  });

  it('gives the errors of the tree that fits best', async () => {
    const { errors } = await load({ 'routing-policy': ocStatement({ actoins: {} }) }, true);
    expect(errors).toMatchObject([{ message: expect.stringContaining('Did you mean "actions"?') }]);
  });

  it('takes bare identities and augments, and numbers and strings for each other', async () => {
    const loose = {
      conditions: { config: { 'install-protocol-eq': 'STATIC' } },
      actions: {
        config: { 'policy-result': 'openconfig-routing-policy:ACCEPT_ROUTE' },
        'bgp-actions': { config: { 'set-local-pref': '200' } },
      },
    };
    const strict = {
      conditions: { config: { 'install-protocol-eq': 'openconfig-policy-types:STATIC' } },
      actions: {
        ...ACCEPT.actions,
        'openconfig-bgp-policy:bgp-actions': { config: { 'set-local-pref': 200 } },
      },
    };
    expect((await load({ [OC]: policies(named('p', statements(named(10, loose)))) })).data).toEqual({
      [OC]: policies(named('p', statements(named('10', strict)))),
    });
  });

  it.each([
    ['a fraction as a name', { [OC]: policies({ name: 1.1 }) }, 'written as a string'],
    ['a boolean as a name', { [OC]: policies({ name: false }) }, 'written as a string'],
    [
      'digits that could be hexadecimal',
      { [IETF]: ietfStatement({ actions: { 'set-tag': '100' } }) },
      'as a number',
    ],
    [
      'statements without an order',
      { [OC]: policies(named('p', { statements: { statement: { a: named('a'), b: named('b') } } })) },
      'Write them as an array',
    ],
    [
      'a label that is not the key',
      { [OC]: { 'policy-definitions': { 'policy-definition': { q: named('p') } } } },
      'labelled "q"',
    ],
    ['one node in two spellings', { ...P, 'routing-policy': P[OC] }, 'given twice'],
    ['a gNMI deletion', { update: [], delete: ['routing-policy'] }, 'deletes or replaces'],
    ['a RESTCONF error', { 'ietf-restconf:errors': { error: [] } }, 'holds an error'],
  ])('is refused with %s', async (_, json, cause) => {
    expect((await load(json, true)).error).toContain(cause);
  });

  const path = 'routing-policy/policy-definitions/policy-definition[name=p]';
  const base64 = Buffer.from(JSON.stringify(P[OC])).toString('base64');
  it.each([
    ['a single entry', { [OC]: { 'policy-definitions': { 'policy-definition': named('p') } } }],
    [
      'labelled entries',
      { 'routing-policy': { 'policy-definitions': { 'policy-definition': { p: named('p') } } } },
    ],
    ['a RESTCONF subtree', { 'openconfig-routing-policy:policy-definitions': P[OC]['policy-definitions'] }],
    ['a bare subtree', P[OC]],
    ['in a Markdown fence', ['```json', JSON.stringify(P), '```'].join('\n')],
    ['a converted reply', { 'rpc-reply': { data: P } }],
    [
      "gnmic's output",
      [{ source: 'r1', updates: [{ Path: 'routing-policy', values: { 'routing-policy': P[OC] } }] }],
    ],
    [
      "pygnmi's output",
      { notification: [{ prefix: null, update: [{ path, val: { config: { name: 'p' } } }] }] },
    ],
    [
      'a GetResponse',
      {
        notification: [
          { update: [{ path: { elem: [{ name: 'routing-policy' }] }, val: { jsonIetfVal: base64 } }] },
        ],
      },
    ],
    [
      'one leaf',
      { prefix: `openconfig:/${path}`, update: [{ path: 'config/name', val: { stringVal: 'p' } }] },
    ],
    ['a prompt around it', `[/]\nA:admin@r1# info json\n${JSON.stringify(P)}\n\n[/]\nA:admin@r1# `],
  ])('may be %s', async (_, json) => {
    expect(await load(json)).toEqual({ data: P, skipped: [] });
  });
});

describe('a key and its copy in config', () => {
  it.each([
    policyXml('<name>p</name>'),
    policyXml('<config/><name>p</name>'),
    policyXml('<config><name>p</name></config>'),
    { [OC]: policies({ name: 'p' }) },
    { [OC]: policies({ config: { name: 'p' } }) },
  ])('stand for each other in a file: %#', async (content) => {
    expect((await load(content)).data).toEqual(P);
  });

  it('must agree', async () => {
    expect((await load(policyXml('<name>p</name><config><name>q</name></config>'))).error).toContain('"p"');
  });

  it('are not completed in what is deleted', async () => {
    const deletion = policyXml('<name>p</name>', ' operation="delete"');
    expect((await load(policyXml() + deletion)).data).toEqual({});
  });
});

describe('a message', () => {
  it('must have both the key and its copy', () => {
    const reader = new XmlDataReader(schema, { report: expect.unreachable, edit: true });
    parseXml(policyXml(), reader);
    expect(() => runToEnd(pipeline.prepare(undefined, treeOf(schema, reader.fragments)))).toThrow(
      'config/name',
    );
  });

  it('must follow RFC 7951', () => {
    const errors = [];
    const loose = ocStatement({
      conditions: { config: { 'install-protocol-eq': 'STATIC' } },
      actions: { 'bgp-actions': {} },
    });
    readJson(schema, { 'routing-policy': {}, [OC]: loose }, { report: ({ tag }) => errors.push(tag) });
    expect(errors).toEqual(['unknown-element', 'invalid-value', 'unknown-element']);
  });
});

describe('XML in a file', () => {
  const split = REPLY.indexOf('p</name>');
  it.each([
    [
      'a session of NETCONF 1.0',
      `${HELLO}]]>]]>\n<rpc ${NC}><get-config/></rpc>]]>]]><?xml version="1.0"?>${REPLY}]]>]]><rpc-reply><ok/></rpc-reply>]]>]]>`,
    ],
    ['one chunk', chunked(`<?xml version="1.0"?>\n${REPLY}`)],
    [
      'chunks that split a tag and a value',
      `${HELLO}]]>]]>${chunked(REPLY.slice(0, 5), REPLY.slice(5, split), REPLY.slice(split))}`,
    ],
    ['chunks from a terminal', chunked(REPLY.slice(0, split), REPLY.slice(split)).replaceAll('\n', '\r\n')],
    [
      'a terminal of IOS XR',
      `RP/0/RP0/CPU0:r1#show run | xml openconfig\nFri Dec 25 06:00:00.123 UTC\nBuilding configuration...\n<data>${policyXml()}</data>\n\nRP/0/RP0/CPU0:r1#`,
    ],
    [
      'a terminal of Junos',
      `ann@r1> show configuration | display xml\n<rpc-reply ${JUNOS}><configuration junos:commit-user="ann">${policyXml('<name junos:key="key">p</name>', ' junos:changed-seconds="1"')}</configuration><cli><banner>{master}</banner></cli></rpc-reply>\n\n{master}\nann@r1> `,
    ],
    ['followed by a comment', `${REPLY}<!--\nend-->\n`],
    ['two commands', `r1#show a\n<data/>\nr1#show b\n${REPLY}\nr1#`],
  ])('may be %s', async (_, text) => {
    expect(await load(text)).toEqual({ data: P, skipped: [] });
  });

  it('keeps a line of a value that looks like the mark of a chunk', async () => {
    const { data } = await load(chunked(policyXml('<name>a\n#5\nb</name>')));
    expect(data).toEqual({ [OC]: policies(named('a\n#5\nb')) });
  });

  it('keeps its line numbers', async () => {
    const { errors } = await load(
      `r1#show run\n${chunked(`<data>\n${policyXml('<name>p</name>\n<nope/>')}</data>`)}`,
    );
    expect(errors).toMatchObject([{ position: { line: 6, column: 1 } }]);
  });

  it('takes a bare identity', async () => {
    const { data } = await load(
      statementXml(
        '<conditions><config><install-protocol-eq>BGP</install-protocol-eq></config></conditions>',
      ),
    );
    expect(JSON.stringify(data)).toContain('"openconfig-policy-types:BGP"');
  });

  it.each([
    [`r1#no route-map x\n${REPLY}`, 'neither XML'],
    [`${REPLY}\nroute-map x deny 10`, 'stands where only elements may'],
    ['r1#show run\nhostname r1\nroute-map x permit 10\n', "a router's own language"],
    [`${HELLO}]]>]]>`, 'holds no data'],
    [chunked(policyXml('<name>a\n#5\nb</name>')).replace('a\n', 'edited\n'), 'do not have their sizes'],
    [`<rpc-reply ${NC}/>`, 'holds no data'],
    [`<rpc ${NC}><edit-config><config/></edit-config></rpc>]]>]]>${REPLY}`, 'whole request'],
    [statementXml('', ' inactive="inactive"'), 'never ignored'],
    [`<configuration inactive="inactive">${policyXml()}</configuration>`, 'cannot take effect'],
    [
      `<interfaces xmlns="http://openconfig.net/yang/interfaces" xmlns:v="urn:v" v:active="false"/>`,
      'never ignored',
    ],
    [
      { [OC]: policies(named('p', { '@': { 'junos-configuration-metadata:active': false } })) },
      'never ignored',
    ],
  ])('is refused where more than spelling is at stake: %#', async (content, cause) => {
    expect((await load(content, true)).error).toContain(cause);
  });
});

describe('skipping', () => {
  const VENDOR = 'xmlns="urn:example:vendor"';
  const dump = `<data>\n<clock ${VENDOR}><zone>UTC</zone></clock>\n${policyXml()}</data>`;
  const vendorLeaf = (name) => ({ name, config: { name, 'vendor:kind': 'MAP' } });

  it('leaves out, and lists, the data of unknown modules', async () => {
    const xml = await load(dump, true);
    expect(xml.data).toEqual(P);
    expect(xml.skipped.map(describeSkipped)).toEqual(['f:2:1: Skipped "clock" of urn:example:vendor.']);
    const json = await load({ [OC]: policies(vendorLeaf('p'), vendorLeaf('q')) }, true);
    expect(json.data).toEqual({ [OC]: policies(named('p'), named('q')) });
    expect(json.skipped).toMatchObject([{ name: 'kind', module: 'vendor', line: 9, count: 2 }]);
  });

  it('is named, with the module, by the error without it', async () => {
    expect((await load(dump)).error).toMatch(/urn:example:vendor.*--skip-unknown leaves it out/);
    expect((await load({ [OC]: policies(vendorLeaf('p')) })).error).toMatch(
      /"vendor".*--skip-unknown leaves it out/,
    );
  });

  it.each([
    [{ system: { config: {} }, acl: { 'acl-sets': {} }, 'routing-policy': P[OC] }, ['system', 'acl']],
    [
      {
        ...P,
        'ietf-routing:routing': {
          'control-plane-protocols': { 'control-plane-protocol': [{ type: 'vendor:eigrp', name: '1' }] },
        },
      },
      ['control-plane-protocol'],
    ],
    [
      `${policyXml()}<routing xmlns="urn:ietf:params:xml:ns:yang:ietf-routing"><control-plane-protocols><control-plane-protocol><type xmlns:v="urn:v">v:eigrp</type><name>1</name></control-plane-protocol></control-plane-protocols></routing>`,
      ['control-plane-protocol'],
    ],
    [{ 'vendor:routing-policy': { sets: {} }, ...P }, ['routing-policy']],
    [{ [OC]: { ...P[OC], 'defined-sets': { 'vendor:rd-sets': { set: [{}] } } } }, ['rd-sets']],
    [
      `<configuration><interfaces><interface><name>e</name></interface></interfaces>${policyXml()}</configuration>`,
      ['interfaces'],
    ],
    [policyXml('<name>p</name><state><name>p</name></state>'), ['state']],
    [policyXml('<name>p</name>', ' xmlns:v="urn:v" v:comment="why"'), ['comment']],
  ])('takes what cannot change a policy: %#', async (content, names) => {
    const { data, skipped } = await load(content, true);
    expect([data, skipped.map(({ name }) => name)]).toEqual([P, names]);
  });

  it.each([
    ['policy-type', 'ROUTE_MAP'],
    ['owner', 'peering-calls'],
    ['lastModifiedBy', 'determined'],
    ['policy-description', 'deny all'],
  ])('takes the label %s on a policy', async (name, value) => {
    const { data, skipped } = await load({ [OC]: policies(named('p', { [`vendor:${name}`]: value })) }, true);
    expect([data, skipped.length]).toEqual([P, 1]);
  });

  it.each([
    ['otherwise', 'stop'],
    ['negate', true],
    ['local-pref', 200],
    ['address-family', 'v4'],
    ['body', 'drop'],
    ['policy-type', 'RCF'],
    ['route-type', 'internal'],
    ['peer-name', 'a'],
    ['match-description', 'uplink'],
  ])('never takes %s on a policy, or on all of them', async (name, value) => {
    const leaf = { [`vendor:${name}`]: value };
    for (const tree of [policies(named('p', leaf)), leaf, { 'defined-sets': leaf }])
      expect((await load({ [OC]: tree }, true)).error).toContain('does not leave it out');
  });

  const ethernet = { name: 'e', config: { name: 'e', type: 'iana-if-type:ethernetCsmacd' } };
  const interfaces = (entry) => ({ 'openconfig-interfaces:interfaces': { interface: [entry] } });
  const interfaceXml = (config) =>
    `<interfaces xmlns="http://openconfig.net/yang/interfaces"><interface><name>e</name><config><type>ethernetCsmacd</type>${config}</config></interface></interfaces>`;

  it("takes vendors' and OpenConfig's nodes that share names with ours", async () => {
    const members = { interfaces: { interface: [named('e')] } };
    const sets = { 'community-set': ['a', 'b'].map((name) => ({ name, member: ['1:1'] })) };
    const { data, skipped } = await load(
      { qos: members, lacp: members, 'v:routing-policy': sets, ...P },
      true,
    );
    expect([data, skipped.length]).toEqual([P, 3]);
  });

  it('takes what another revision has in an interface', async () => {
    const json = await load(interfaces({ ...ethernet, ethernet: { config: {} } }), true);
    const xml = await load(interfaceXml('<forwarding-viable>true</forwarding-viable>'), true);
    expect([json, xml]).toMatchObject([
      { data: interfaces(ethernet), skipped: [{ name: 'ethernet' }] },
      { data: interfaces(ethernet), skipped: [{ name: 'forwarding-viable' }] },
    ]);
    expect((await load(interfaceXml('<enabeld>false</enabeld>'), true)).error).toContain('Did you mean');
    expect((await load(interfaces({ ...ethernet, enabled: false }), true)).error).toContain('"enabled"');
  });

  it('is not needed for the boolean loopback-mode of earlier revisions', async () => {
    const withMode = (mode) =>
      interfaces({ ...ethernet, config: { ...ethernet.config, 'loopback-mode': mode } });
    expect((await load(withMode(false))).data).toEqual(withMode('NONE'));
    expect((await load(interfaceXml('<loopback-mode>true</loopback-mode>'))).data).toEqual(
      withMode('TERMINAL'),
    );
  });

  const set = (body) => ({
    [OC]: { 'defined-sets': { 'prefix-sets': { 'prefix-set': [named('a', body)] } } },
  });
  it.each([
    ['a condition', { [OC]: ocStatement({ conditions: { 'vendor:match-rpki': {} } }) }],
    ['an action', statementXml(`<actions><config><drop ${VENDOR}/></config></actions>`)],
    ['an action of the IETF tree', { [IETF]: ietfStatement({ actions: { 'vendor:weight': 5 } }) }],
    [
      'a test of a description',
      { [OC]: ocStatement({ conditions: { 'vendor:interface-description': 'up' } }) },
    ],
    ['settings for all policies', { [OC]: { 'vendor:global': { otherwise: 'reject' } } }],
    ['a leaf of a statement', { [OC]: ocStatement({ 'vendor:seq': 5 }) }],
    ['an attribute of a statement', statementXml('', ' xmlns:v="urn:v" v:tags="x"')],
    ["a policy's default action", { [OC]: policies(named('p', { 'vendor:default-action': 'x' })) }],
    ['a verdict by any name', { [OC]: policies(named('p', { 'vendor:otherwise': 'deny' })) }],
    ['a container in a policy', policyXml(`<name>p</name><more ${VENDOR}><a/></more>`)],
    ['a part of a set', set({ 'vendor:except': '10.0.0.0/8' })],
    [
      'a part of a selector',
      { 'tunnel-management:tunnelSelectors': { tunnelSelector: [{ name: 't', 'vendor:x': 1 }] } },
    ],
    [
      'a part of an SR policy',
      { 'ietf-routing:routing': { 'ietf-sr-policy:segment-routing': { 'vendor:x': 1 } } },
    ],
    [
      'a part of an access rule',
      {
        'ietf-netconf-acm:nacm': {
          'rule-list': [{ name: 'l', rule: [{ name: 'r', 'vendor:context': 'cli' }] }],
        },
      },
    ],
  ])('never takes %s', async (_, content) => {
    expect((await load(content, true)).error).toContain('--skip-unknown does not leave it out');
  });

  it.each([
    [
      'a condition without its module',
      { 'routing-policy': ocStatement({ conditions: { 'isis-conditions': {} } }) },
      'no such node',
    ],
    [
      'a misspelt module',
      { 'openconfig-routing-polcy:routing-policy': P[OC] },
      `Did you mean "${IETF}" or "${OC}"`,
    ],
    [
      'a misspelt namespace',
      policyXml().replace('yang/routing-policy', 'yang/routing-polcy'),
      'Write it with',
    ],
    ['a wrong module', { 'rpol:routing-policy': ocStatement(ACCEPT) }, 'Did you mean'],
    [
      'a wrong namespace',
      statementXml('').replace('http://openconfig.net/yang/routing-policy', 'urn:x'),
      'Write it with',
    ],
    [
      "a vendor's protocol in a condition",
      { [IETF]: ietfStatement({ conditions: { 'source-protocol': 'vendor:eigrp' } }) },
      'names no module',
    ],
    ['a misspelt node', { 'routing-polcy': P[OC] }, 'Did you mean'],
    ['a misplaced node', statements(named('s', ACCEPT)), 'no such node'],
    ['a wrapper of known XML', `<device ${VENDOR}>${policyXml()}</device>`, 'It holds'],
    ['a wrapper of known JSON', { result: [{ 'routing-policy': P[OC] }] }, 'It holds'],
    ['two wrappers of bare JSON', { r1: { running: { 'routing-policy': ocStatement(ACCEPT) } } }, 'It holds'],
    [
      'a wrapper of bare XML',
      `<r1><x>${statementXml('').replace(/ xmlns="[^"]*"/, '')}</x></r1>`,
      'It holds',
    ],
    ['a wrapper of a JSON subtree', { 'v:x': { 'openconfig-routing-policy:statements': {} } }, 'It holds'],
    [
      'a wrapper of an XML subtree',
      `<x ${VENDOR}>${ocXml('').replaceAll(/(?<=<\/?)routing-policy/g, 'actions')}</x>`,
      'It holds',
    ],
    [
      'a JSON subtree of a wrong module',
      { 'rpol:policy-definitions': ocStatement(ACCEPT)['policy-definitions'] },
      '"rpol"',
    ],
    [
      'an XML subtree of a wrong namespace',
      statementXml('')
        .replaceAll(/<\/?routing-policy[^>]*>/g, '')
        .replace('>', ' xmlns="urn:x">'),
      'urn:x',
    ],
    ['a wrapper of statements', { term: statements(named('s', ACCEPT)) }, 'It holds'],
    [
      "a vendor's empty leaf in state",
      statementXml(`<actions><state><drop ${VENDOR}/></state></actions>`),
      '"state" has "drop"',
    ],
    [
      "a vendor's container in state",
      { [OC]: ocStatement({ actions: { state: { 'v:set': { weight: 1 } } } }) },
      '"state" has "set"',
    ],
    ['XML in a string', { changed: false, stdout: REPLY }, 'It holds'],
    ['JSON in an element', `<output ${VENDOR}>${JSON.stringify(P)}</output>`, 'It holds'],
    [
      "a vendor's action that only state has",
      { [OC]: ocStatement({ actions: { state: { 'vendor:next-policy': true } } }) },
      '"state" has "next-policy"',
    ],
    [
      'an action that only XML state has',
      statementXml('<actions><state><policy-result>REJECT_ROUTE</policy-result></state></actions>'),
      '"state" has "policy-result"',
    ],
    [
      'an action that only JSON state has',
      { [OC]: ocStatement({ actions: { state: ACCEPT.actions.config } }) },
      '"state" has "policy-result"',
    ],
  ])('does not mistake %s for one', async (_, content, cause) => {
    expect((await load(content, true)).error).toContain(cause);
  });

  it('is listed on standard error and in JSON', () => {
    const { status, stdout, stderr } = signalbox(['validate', '--json', '--skip-unknown', '-'], {
      input: dump,
    });
    expect([status, stderr]).toEqual([0, '<stdin>:2:1: Skipped "clock" of urn:example:vendor.\n']);
    expect(JSON.parse(stdout).skipped).toEqual([
      {
        kind: 'node',
        file: '<stdin>',
        line: 2,
        column: 1,
        name: 'clock',
        module: 'urn:example:vendor',
        parent: '/',
        count: 1,
      },
    ]);
  });
});

describe("one model's spelling in the other's tree", () => {
  const ietfAction = (name, value) => ({
    [IETF]: ietfStatement({
      actions: { 'bgp-actions': { [name]: { options: 'add', communities: [value] } } },
    }),
  });
  const ocAction = (name, value) => ({
    [OC]: ocStatement({
      actions: {
        'bgp-actions': {
          [name]: {
            config: { method: 'INLINE', options: 'ADD' },
            inline: { config: { communities: [value] } },
          },
        },
      },
    }),
  });

  it.each([
    [
      ietfAction('set-ext-community', 'color:00:100'),
      'ietf-bgp-policy writes "color:00:100" as "raw:03:0b:00:00:00:00:00:64".',
    ],
    [ocAction('set-ext-community', 'raw:03:0b:00:00:00:00:00:64'), 'as "color:00:100".'],
    [ietfAction('set-ext-community', 'target:64496:1'), 'as "route-target:64496:1".'],
    [ietfAction('set-community', 'NOPEER'), 'as "no-peer".'],
    [ietfAction('set-community', 'GRACEFUL_SHUTDOWN'), 'as "65535:0".'],
    [ocAction('set-community', 'iana-bgp-community-types:no-export'), 'as "NO_EXPORT".'],
    [{ [IETF]: ietfStatement({ conditions: { 'source-protocol': 'DIRECTLY_CONNECTED' } }) }, 'as "direct".'],
    [{ [IETF]: ietfStatement({ actions: { 'policy-result': 'ACCEPT_ROUTE' } }) }, 'as "accept-route".'],
    [{ [IETF]: ietfStatement({ actions: { 'set-tag': '0x10' } }) }, 'as "16".'],
    [{ [IETF]: ietfStatement(ACCEPT) }, 'without "config".'],
    [
      { [OC]: ocStatement({ conditions: { 'source-protocol': 'static' } }) },
      'writes it as "config/install-protocol-eq".',
    ],
    [{ [OC]: ocStatement({ actions: { config: { 'accept-route': [null] } } }) }, 'ACCEPT_ROUTE'],
    [ocAction('set-ext-community', 'nonsense'), 'is not an extended community such as route-target:64496:1.'],
  ])('gets what to write: %#', async (json, ending) => {
    expect((await load(json)).errors.map(({ message }) => message)).toEqual([
      expect.stringContaining(ending),
    ]);
  });
});

it('refuses a value of any leaf in a few words', () => {
  const scope = jsonScope(schema);
  const messages = [...descendantsOf(schema)].flatMap((node) => {
    const value = 'type' in node ? parseValue(node.type, '?!', scope) : undefined;
    return value instanceof InvalidValue ? [value.message] : [];
  });
  expect(messages.length).toBeGreaterThan(300);
  expect(messages.filter((message) => message.length > 300)).toEqual([]);
});

it('escapes the names in errors and in advice', () => {
  const name = 'a\nb\u202e';
  const cwd = scratch({
    'good.json': JSON.stringify({ [OC]: policies(named(name)) }),
    'bad\n.json': JSON.stringify({ [OC]: policies(named(name, { nope: 1 })) }),
  });
  expect(signalbox(['validate', 'good.json'], { cwd }).stdout).toContain('"a\\nb\\u202e" has no statements');
  expect(signalbox(['validate', 'bad\n.json'], { cwd }).stderr).toMatch(
    /^bad\\n\.json:.*"a\\nb\\u202e".*\n {4}at .*'a\\nb\\u202e'\]\n$/,
  );
});
