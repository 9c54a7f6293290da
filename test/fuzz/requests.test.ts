import { describe, expect, it } from 'vitest';
import { descendantsOf } from '../../yang/schema/navigate.js';
import { group, nacm, permit, ruleList } from '../server/access/nacm.js';
import { DS, NC, NMDA } from '../support/client.js';
import { seeded } from '../support/documents/generate.js';
import { BASE } from '../support/impact.js';
import { AXES } from '../support/xpath.js';
import { attributesOf, oddEnvelope } from './support/envelope.js';
import { fuzz, NOT_OUR_WORDS, seeds } from './support/fuzz.js';
import { expression, mutator, xml } from './support/mutate.js';
import { INTERLOCKS, TRANSPORT } from './support/network.js';
import { Oddities } from './support/oddities.js';
import { routingServer } from './support/routing-server.js';

const ACCESS = nacm(group('staff', 'ann') + ruleList('main', 'staff', [permit('read', { path: '/' })]));
const CONFIGURATION = BASE + TRANSPORT + INTERLOCKS + ACCESS;
const REQUESTS_PER_SESSION = 25;

const XPATHS = [
  "/networks/network[network-id = 'core']/node[2]/router-id | //policy[color > 1]//oper-state",
  "/policy-contexts/context[re-match(name, 'p.*')]/import[accepted = count(//prefix-list)]",
  "deref(//interlock/context)/.. | /interfaces/interface[derived-from(type, 'iana-if-type:iana-interface-type')]",
  '/netconf-state/sessions/session[last()]/preceding-sibling::* | /commits/commit[id mod 2 = 1]/ancestor::*',
];

const PREDICATES = [
  '1',
  'last()',
  'deref(.)',
  'enum-value(.) = 1',
  'string-length() = 2',
  're-match(., name())',
];

const SAMPLES = [
  ...XPATHS.map((xpath) => `<get><filter type="xpath" select="${xpath}"/></get>`),
  `<get-data xmlns="${NMDA}" xmlns:ds="${DS}" xmlns:or="urn:ietf:params:xml:ns:yang:ietf-origin">
     <datastore>ds:operational</datastore><subtree-filter><routing/><networks><network><node><node-id>r1</node-id>
     </node></network></networks></subtree-filter><origin-filter>or:intended</origin-filter><max-depth>5</max-depth>
     <with-origin/></get-data>`,
  `<edit-config xmlns:yang="urn:ietf:params:xml:ns:yang:1"><target><candidate/></target><config>${nacm(
    `<rule-list nc:operation="replace" yang:insert="before" yang:key="[name='main']"><name>more</name><group>*</group>
       <rule><name>a</name><path>/nacm/rule-list[name='main']</path><action>deny</action></rule></rule-list>`,
  )}</config></edit-config>`,
  `<edit-config><target><running/></target><test-option>test-only</test-option><config>${BASE}</config></edit-config>`,
  `<validate><source><config>${TRANSPORT}</config></source></validate>`,
  '<get-schema><identifier>signalbox-history</identifier><format>yang</format></get-schema>',
  `<compare xmlns:ds="${DS}"><source>ds:running</source><target>ds:operational</target><all/><report-origin/></compare>`,
  `<create-subscription><stream>NETCONF</stream><filter type="xpath" select="/*[edit/operation = 'create']"/>
     <startTime>2020-01-01T00:00:00Z</startTime></create-subscription>`,
  `<evaluate-route><context>peer</context><direction>import</direction><route><prefix>10.0.0.0/16</prefix>
     <as-path>1 {2,3}</as-path><community>1:2</community></route></evaluate-route>`,
  `<trace-route><route><prefix>203.0.113.0/24</prefix><next-hop>10.0.0.4</next-hop>
     <ext-community>color:00:1</ext-community></route><service-label>100</service-label></trace-route>`,
  '<select-tunnel><next-hop>10.0.0.4</next-hop><route-distinguisher>64999:1</route-distinguisher></select-tunnel>',
  '<simulate-failure><link>r1-r2</link><node>r3</node><srlg>1</srlg></simulate-failure>',
];

/** Sends each request that `generator` makes, and checks after each that the server is unharmed. */
async function fuzzRequests(runs: number, generator) {
  const { server, admin, schema, root } = await routingServer(CONFIGURATION, { boot: 'startup' });
  const operations = [schema, ...descendantsOf(schema)].flatMap((node) => node.operations ?? []);

  function oddCall(random) {
    const oddities = new Oddities(root, random);
    return oddities.call(random.pick(operations), () => oddities.edit());
  }

  const generate = generator(oddCall);
  let client = admin;
  let sent = 0;
  await fuzz(
    seeds
      .map(seeded)
      .map(generate)
      .filter((request) => request !== ''),
    {
      runs,
      async attempt(request) {
        const reply = await client.request(request);
        expect(server.logged('internal error')).toEqual([]);
        expect(reply.root).toBe('rpc-reply');
        const [sentAttributes, echoed] = [attributesOf(request), attributesOf(reply.text)];
        expect(echoed, reply.text).toBeDefined();
        if (sentAttributes && reply.errors.length === 0) expect(echoed).toEqual(sentAttributes);
        for (const { message } of reply.errors) expect(message).not.toMatch(NOT_OUR_WORDS);
        // A new session is rid of locks and subscriptions, and gets the configuration back.
        if ((reply.ok && request.includes('<close-session')) || ++sent % REQUESTS_PER_SESSION === 0) {
          await client.drop();
          client = await server.connect();
          await client.rpc('<discard-changes/>');
          await client.edit('running', CONFIGURATION, '<default-operation>replace</default-operation>');
        }
        await client.must('<get><filter/></get>');
        return reply.errors.length === 0;
      },
    },
  );
  expect(server.logged('internal error')).toEqual([]);
}

const enveloped = (operation) => `<rpc xmlns="${NC}" xmlns:nc="${NC}" message-id="1">${operation}</rpc>`;

it('starts from requests that are valid', async () => {
  const { admin } = await routingServer(CONFIGURATION);
  for (const sample of SAMPLES) expect((await admin.rpc(sample)).errors, sample).toEqual([]);
});

describe('the server replies in well-formed XML with the same attributes, logs no internal error and goes on, when a request is', () => {
  it('any operation of the schema with odd parameters', () =>
    fuzzRequests(120, (oddCall) => (random) => enveloped(oddCall(random))));

  it('a valid one that has been mutated', () =>
    fuzzRequests(120, (oddCall) => {
      const mutate = mutator(SAMPLES.map(enveloped), xml, XPATHS);
      return (random) =>
        mutate(enveloped(random.chance(0.7) ? random.pick(SAMPLES) : oddCall(random)), random);
    }));

  it('one with odd attributes, prefixes and names', () =>
    fuzzRequests(100, () => (random) => oddEnvelope(random)));

  it('a read with an odd XPath filter', () =>
    fuzzRequests(40, () => {
      const mutate = mutator(XPATHS, expression, ['text()', '@*', 'current()']);
      return (random) => {
        const step = `${random.pick(AXES)}::${random.pick(['*', 'node()', 'text()'])}[${random.pick(PREDICATES)}]`;
        const xpath = `(${random.pick(XPATHS)})/${step}`;
        return enveloped(
          `<get><filter type="xpath" select="${random.chance(0.6) ? mutate(xpath, random) : xpath}"/></get>`,
        );
      };
    }));
});
