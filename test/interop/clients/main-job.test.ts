// The whole job, from a first commit to a crash, through ncclient and through Ansible.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { NC, parseMessage } from '../../support/client.js';
import { serveProcess } from '../../support/serve-process.js';
import { DELETE, explicit, policy, square, sr } from '../../support/sr-xml.js';
import { ansible, ncclient } from '../support/clients.js';
import { reference } from '../support/outside.js';

const POLICY = 'urn:signalbox:signalbox-policy';
const wrapped = (xml) => `<config xmlns="${NC}" xmlns:nc="${NC}">${xml}</config>`;

/** Each takes steps of `{ commit }`, `{ evaluate }` or `{ get }`, and gives `{ text }` or `{ error }` for each. */
const CLIENTS = {
  async ncclient(port, steps) {
    const calls = steps.map(({ commit, evaluate, get }) => {
      if (commit)
        return [
          ['discard_changes'],
          ['edit_config', { target: 'candidate', config: wrapped(commit) }],
          ['commit'],
        ];
      if (get) return [['get', { filter: ['xpath', get] }]];
      return [['dispatch', { xml: `<evaluate-route xmlns="${POLICY}">${evaluate}</evaluate-route>` }]];
    });
    const results = await ncclient(port, calls.flat());
    return calls
      .map(({ length }) => results.splice(0, length))
      .map((own) => own.find(({ error }) => error) ?? own.at(-1));
  },
  async ansible(port, steps) {
    const tasks = steps.map(({ commit, evaluate, get }) => {
      if (commit) return ['netconf_config', { content: wrapped(commit) }];
      return get
        ? ['netconf_get', { filter: get }]
        : ['netconf_rpc', { rpc: 'evaluate-route', xmlns: POLICY, content: evaluate }];
    });
    return (await ansible(port, tasks)).map(({ failed, msg, stdout }) =>
      failed ? { error: msg } : { text: stdout },
    );
  },
};

const example = (n) => readFileSync(reference(`data/policies/rfc9067-appendix-b-${n}.xml`), 'utf8');
const routingPolicy = (xml) =>
  `<routing-policy xmlns="urn:ietf:params:xml:ns:yang:ietf-routing-policy">${xml}</routing-policy>`;
const definitions = (conditionsByName) =>
  routingPolicy(
    `<policy-definitions>${Object.entries(conditionsByName)
      .map(
        ([name, conditions]) => `<policy-definition><name>${name}</name><statements><statement><name>10</name>
        <conditions>${conditions}</conditions></statement></statements></policy-definition>`,
      )
      .join('')}</policy-definitions>`,
  );

const DANGLING = definitions({
  lost: '<match-prefix-set><prefix-set>nowhere</prefix-set></match-prefix-set>',
});
const RECURSIVE = definitions({
  ping: '<call-policy>pong</call-policy>',
  pong: '<call-policy>ping</call-policy>',
});
const FAILING_MUST =
  routingPolicy(`<defined-sets><prefix-sets><prefix-set><name>backwards</name><mode>ipv4</mode>
  <prefixes><prefix-list><ip-prefix>192.0.2.0/24</ip-prefix><mask-length-lower>28</mask-length-lower>
  <mask-length-upper>26</mask-length-upper></prefix-list></prefixes></prefix-set></prefix-sets></defined-sets>`);
const TWO_PATHS =
  square() +
  sr({
    lists: { north: [16002, 16004], south: [16003, 16004] },
    policies: [policy([explicit('north', { preference: 200 }), explicit('south', { preference: 100 })])],
  });

const EVALUATE = {
  evaluate: `<policy>export-tagged-BGP</policy><policy>export-all-OSPF-prefixes-into-IS-IS-level-2</policy>
    <route><prefix>192.0.2.128/25</prefix><tag>10</tag></route>
    <route><prefix>203.0.113.0/24</prefix><route-type>ospf-internal-type</route-type></route>
    <route><prefix>192.0.2.128/25</prefix></route>`,
};
const DECISIONS = [
  { disposition: 'accept-route', policy: 'export-tagged-BGP', statement: 'term-0' },
  { disposition: 'accept-route', route: { 'route-level': expect.stringContaining('isis-level-2') } },
  { disposition: 'reject-route' },
];
const READ_POLICIES = { get: '/ietf-routing-policy:routing-policy' };
const READ_PATHS = { get: '/routing/segment-routing/sr-policy/policies' };

const body = ({ text }) => parseMessage(text).body;
const data = (result) => body(result).data ?? body(result);
const srPolicy = (result) => data(result).routing['segment-routing']['sr-policy'].policies.policy;
const paths = (...candidates) => ({
  'oper-state': 'UP',
  'candidate-paths': { 'candidate-path': candidates },
});
const best = (label) => ({
  'is-best-candidate-path': 'true',
  'forwarding-paths': { 'forwarding-path': { 'next-hop-address': label } },
});
const lost = (reason) => ({
  'is-best-candidate-path': 'false',
  'non-selection-reason': expect.stringContaining(reason),
});

it.each(Object.keys(CLIENTS))(
  '%s commits, is refused, evaluates, moves a path, and finds it all after a crash',
  async (name) => {
    const server = await serveProcess();
    const steps = {
      first: { commit: example(1) },
      second: { commit: example(2) },
      policies: READ_POLICIES,
      dangling: { commit: DANGLING },
      must: { commit: FAILING_MUST },
      recursive: { commit: RECURSIVE },
      untouched: READ_POLICIES,
      evaluated: EVALUATE,
      twoPaths: { commit: TWO_PATHS },
      onFirst: READ_PATHS,
      emptied: { commit: sr({ lists: { north: DELETE } }) },
      onSecond: READ_PATHS,
    };
    const results = await CLIENTS[name](server.port, Object.values(steps));
    const seen = Object.fromEntries(Object.keys(steps).map((step, index) => [step, results[index]]));

    expect(Object.keys(steps).filter((step) => seen[step].error)).toEqual(['dangling', 'must', 'recursive']);
    expect(seen.dangling.error).toMatch(/policy-definition "lost", statement "10".* refers to "nowhere"/);
    expect(seen.must.error).toMatch(/prefix-set "backwards ipv4".*mask-length-upper/);
    expect(seen.recursive.error).toMatch(/ping.*pong.*ping|pong.*ping.*pong/);
    expect(data(seen.policies)['routing-policy']['policy-definitions']['policy-definition']).toHaveLength(2);
    expect(data(seen.untouched)).toEqual(data(seen.policies));
    expect(body(seen.evaluated).result).toMatchObject(DECISIONS);
    expect(srPolicy(seen.onFirst)).toMatchObject(paths(best('10.0.0.2'), lost('not-best')));
    const onSecond = paths(lost('empty-segment-list'), best('10.0.0.3'));
    expect(srPolicy(seen.onSecond)).toMatchObject(onSecond);

    await server.stop('SIGKILL');
    const restarted = await serveProcess([], { dataDir: server.dataDir });
    const [policies, evaluated, state] = await CLIENTS[name](restarted.port, [
      READ_POLICIES,
      EVALUATE,
      READ_PATHS,
    ]);
    expect(data(policies)).toEqual(data(seen.policies));
    expect(body(evaluated).result).toMatchObject(DECISIONS);
    expect(srPolicy(state)).toMatchObject(onSecond);
  },
);
